#include <doctest/doctest.h>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/default_sum.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/simd_sum.hpp"
#include "ferrodrop/summation/single_sum.hpp"
#include "ferrodrop/summation/stored_sum.hpp"

#include "support/clouds.hpp"

namespace {

template <fd::Kernel K>
void check_direct_sums(const fd::Cloud& sources, const fd::Cloud& targets) {
    const fd::Table strengths = support::random_table(sources.size(), 3 * K::inputs, 3);
    const fd::Table exact = fd::ScalarSum{}.prepare(K{}, sources, targets)(strengths);
    const auto error = [&](const fd::Summation auto& summation) {
        return (summation.prepare(K{}, sources, targets)(strengths) - exact).norm();
    };
    CAPTURE(sources.size());
    CHECK(error(fd::SimdSum{}) <= 1e-14 * exact.norm());
    CHECK(error(fd::SymmetricSum{}) <= 1e-14 * exact.norm());
    CHECK(error(fd::StoredSum{}) <= 1e-14 * exact.norm());
    CHECK(error(fd::SingleSum{}) <= 2e-6 * exact.norm());
    CHECK(error(fd::DefaultSum{.single = true}) <= 2e-6 * exact.norm());
}

}  // namespace

TEST_CASE("the scalar sum gives the flow of a point force") {
    const fd::Cloud source{fd::Vectors::Zero(1, 3), fd::Vectors::Zero(1, 3)};
    const fd::Cloud targets{fd::Vectors{{2, 0, 0}, {0, 2, 0}, {0, 0, 0}}, fd::Vectors::Zero(3, 3)};
    const fd::Table flow =
        fd::ScalarSum{}.prepare(fd::Stokeslet{}, source, targets)(fd::Table{{1, 0, 0}});
    CHECK(flow == fd::Table{{1, 0, 0}, {0.5, 0, 0}, {0, 0, 0}});
}

TEST_CASE_TEMPLATE("the direct sums equal the scalar sum", K, fd::Stokeslet, fd::Stresslet,
                   fd::CapillaryKernel, fd::Dipole, support::ScreenedKernel) {
    for (const int size : {0, 1, 2, 7, 8, 33, 101, 530}) {
        const fd::Cloud cloud = support::random_cloud(size, 1);
        check_direct_sums<K>(cloud, cloud);
        check_direct_sums<K>(cloud, support::random_cloud(70, 2));
        check_direct_sums<K>(support::random_cloud(70, 2), cloud);
    }
    fd::Vectors positions = support::random_table(300, 3, 4);
    positions.row(5) << 0.0, 0.5, 0.5;
    positions.row(290) << -0.0, 0.5, 0.5;
    const fd::Cloud with_twins{positions, support::random_table(300, 3, 5)};
    check_direct_sums<K>(with_twins, with_twins);
}

TEST_CASE("single precision holds at tips, far from the origin and in any units") {
    const fd::Cloud tip = support::spiral_cloud(400, 4);
    const fd::Table strengths = support::random_table(400, 3, 1);
    for (const double scale : {1e-12, 1e-3, 1.0, 1e12}) {
        const fd::Cloud cloud{scale * (tip.positions().array() + 1e6), tip.normals()};
        const fd::Table exact = fd::ScalarSum{}.prepare(fd::Stokeslet{}, cloud, cloud)(strengths);
        const fd::PairSum sum = fd::SingleSum{}.prepare(fd::Stokeslet{}, cloud, cloud);
        CHECK(support::relative_error(sum(strengths), exact) < 1e-6);
        CHECK(support::relative_error(1e60 * sum(1e-60 * strengths), exact) < 1e-6);
    }
}

TEST_CASE("single precision gives way to double where a float would overflow") {
    const fd::Cloud cloud{fd::Vectors{{-1, 0, 0}, {0, 0, 0}, {1e-9, 0, 0}, {1, 0, 0}},
                          fd::Vectors::Ones(4, 3)};
    check_direct_sums<fd::Stresslet>(cloud, cloud);
}

TEST_CASE("a position that is not a number spoils the sum visibly") {
    fd::Vectors positions = support::random_table(20, 3, 1);
    positions(3, 1) = std::nan("");
    const fd::Cloud cloud{positions, fd::Vectors::Ones(20, 3)};
    const fd::Table values =
        fd::SymmetricSum{}.prepare(fd::Dipole{}, cloud, cloud)(fd::Table::Ones(20, 1));
    CHECK(values.array().isNaN().all());
}

TEST_CASE("sums refuse strengths of the wrong shape, and a matrix that is too large") {
    const fd::Cloud cloud = support::random_cloud(10, 1);
    const fd::PairSum sum = fd::SymmetricSum{}.prepare(fd::Stokeslet{}, cloud, cloud);
    CHECK_THROWS_AS(sum(fd::Table::Ones(10, 4)), fd::InputError);
    CHECK_THROWS_AS(sum(fd::Table::Ones(9, 3)), fd::InputError);
    CHECK_THROWS_AS(fd::StoredSum{.max_bytes = 7000}.prepare(fd::Stokeslet{}, cloud, cloud),
                    fd::InputError);
}
