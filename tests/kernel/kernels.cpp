#include <doctest/doctest.h>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"

#include "support/clouds.hpp"

namespace {

// The integral over the unit sphere of a constant density, at the centre or at one other point.
template <fd::Kernel K>
fd::Table sphere_integral(const fd::Table& density, double height = 0) {
    const fd::Cloud sphere = support::spiral_cloud(4000);
    const fd::Cloud target{fd::Vectors{{0, 0, height}}, fd::Vectors{{0, 0, 1}}};
    return fd::ScalarSum{}.prepare(K{}, sphere, target)(density.replicate(4000, 1)) *
           (4 * fd::pi / 4000);
}

}  // namespace

TEST_CASE("the kernels have their known integrals over a sphere") {
    const fd::Table one{{1}};
    const fd::Table v{{1, -2, 3}};
    CHECK(sphere_integral<fd::Monopole>(one, 2)(0) == doctest::Approx(2 * fd::pi).epsilon(1e-4));
    // Inside a surface a double layer is twice its principal value, and outside it is zero.
    CHECK(sphere_integral<fd::Dipole>(one, 0.3)(0) ==
          doctest::Approx(2 * fd::Dipole::closed_surface_integral).epsilon(1e-4));
    CHECK(sphere_integral<fd::Stresslet>(v, 2).norm() < 1e-2);
    CHECK(support::relative_error(sphere_integral<fd::Stresslet>(v, 0.3),
                                  2 * fd::Stresslet::closed_surface_integral * v) < 1e-4);
    CHECK(support::relative_error(sphere_integral<fd::Stokeslet>(v), 16 * fd::pi / 3 * v) < 1e-4);
    CHECK(sphere_integral<fd::NormalStokeslet>(one, 0.3).norm() < 1e-3);
}

TEST_CASE_TEMPLATE("a kernel's matrix holds its responses to unit densities", K, fd::Stresslet,
                   fd::Stokeslet, support::ScreenedKernel) {
    const fd::Pair<double> pair{{2, -3, 6}, {0.6, 0, 0.8}, {0, 1, 0.5}, 1.0 / 7};
    const auto matrix = fd::detail::MatrixOf<K>{}(pair, {0.7});
    for (int i = 0; i < K::inputs; ++i) {
        fd::Tuple<double, K::inputs> unit{};
        unit[i] = 0.7;
        for (int o = 0; o < K::outputs; ++o) {
            CHECK(std::abs(matrix[i * K::outputs + o] - K{}(pair, unit)[o]) < 1e-15);
        }
    }
}
