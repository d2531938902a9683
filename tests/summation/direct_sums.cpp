#include <doctest/doctest.h>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/simd_sum.hpp"

#include "support/random.hpp"

TEST_CASE("the scalar sum gives the flow of a point force") {
    const fd::Cloud source{fd::Vectors::Zero(1, 3), fd::Vectors::Zero(1, 3)};
    const fd::Cloud targets{fd::Vectors{{2, 0, 0}, {0, 2, 0}, {0, 0, 0}}, fd::Vectors::Zero(3, 3)};
    const fd::Table flow =
        fd::ScalarSum{}.prepare(fd::Stokeslet{}, source, targets)(fd::Table{{1, 0, 0}});
    CHECK(flow == fd::Table{{1, 0, 0}, {0.5, 0, 0}, {0, 0, 0}});
}

TEST_CASE_TEMPLATE("the SIMD sum equals the scalar sum", K, fd::Stokeslet, fd::Stresslet,
                   fd::CapillaryKernel, fd::Dipole) {
    for (const int size : {2, 7, 8, 101}) {
        const fd::Cloud cloud{support::random_table(size, 3, 1), support::random_table(size, 3, 2)};
        const fd::Table strengths = support::random_table(size, 2 * K::inputs, 3);
        const fd::Table exact = fd::ScalarSum{}.prepare(K{}, cloud, cloud)(strengths);
        const fd::Table fast = fd::SimdSum{}.prepare(K{}, cloud, cloud)(strengths);
        CHECK((fast - exact).norm() <= 1e-14 * exact.norm());
    }
}
