#include "ferrodrop/summation/fast_sum.hpp"

#include <doctest/doctest.h>
#include <string>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/default_sum.hpp"
#include "ferrodrop/summation/fast/tree.hpp"

#include "support/clouds.hpp"

namespace {

fd::Cloud spheroid_cloud(fd::Index size, double aspect) {
    fd::Vectors positions = support::spiral_cloud(size).positions();
    fd::Vectors normals = positions;
    positions.col(2) *= aspect;
    normals.col(2) /= aspect;
    return {positions, normals.rowwise().normalized()};
}

fd::Cloud awkward_cloud(const std::string& name, fd::Index size) {
    if (name == "tip") {
        return support::spiral_cloud(size, 4);
    }
    if (name == "disc" || name == "needle") {
        return spheroid_cloud(size, name == "disc" ? 0.02 : 10);
    }
    fd::Vectors positions = support::spiral_cloud(size).positions();
    fd::Vectors normals = positions;
    if (name == "rough") {
        normals += 1e-3 * support::random_table(size, 3, 1);
    } else if (name == "distant") {
        positions = 1e-5 * (positions.array() + 1e4);
    } else if (name == "plane" || name == "line") {
        positions = support::random_table(size, 3, 2);
        positions.rightCols(name == "plane" ? 1 : 2).setZero();
        normals.setOnes();
    } else if (name == "twins") {
        positions.bottomRows(size / 2) = positions.topRows(size / 2).eval();
        positions.topRows(300).setOnes();
    }
    return {positions, normals};
}

// Also requires that the fast sum did not merely give way to the direct one.
template <fd::Kernel K>
void check_fast_sum(const fd::Cloud& sources, const fd::Cloud& targets, double tolerance) {
    const fd::Table strengths = support::random_table(sources.size(), K::inputs, 3);
    const double error =
        support::relative_error(fd::FastSum{tolerance}.prepare(K{}, sources, targets)(strengths),
                                fd::SymmetricSum{}.prepare(K{}, sources, targets)(strengths));
    CAPTURE(tolerance);
    CHECK(error <= tolerance);
    CHECK(error > 0);
}

// Jumps at a distance of 1, where no interpolation can follow it.
struct CutOffKernel {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& density) const {
        return fd::if_positive(pair.inverse_distance - T(1), pair.inverse_distance, T(0)) * density;
    }
};

}  // namespace

TEST_CASE("the fast sum meets its tolerance on awkward clouds") {
    for (const std::string name :
         {"sphere", "tip", "disc", "needle", "rough", "distant", "plane", "line", "twins"}) {
        CAPTURE(name);
        const fd::Cloud cloud = awkward_cloud(name, 9000);
        for (const double tolerance : {1e-3, 1e-6}) {
            check_fast_sum<fd::Stresslet>(cloud, cloud, tolerance);
            check_fast_sum<fd::Stokeslet>(cloud, cloud, tolerance);
        }
    }
}

TEST_CASE("the fast sum serves kernels that read both normals, and separate targets") {
    const fd::Cloud cloud = spheroid_cloud(9000, 2);
    check_fast_sum<fd::CapillaryKernel>(cloud, cloud, 1e-4);
    check_fast_sum<support::ScreenedKernel>(cloud, cloud, 1e-6);
    check_fast_sum<fd::Dipole>(cloud, cloud, 1e-8);
    check_fast_sum<fd::Stokeslet>(cloud, support::random_cloud(3000, 1), 1e-5);
    check_fast_sum<fd::Stresslet>(cloud, spheroid_cloud(5000, 2.01), 1e-5);
}

TEST_CASE("the fast sum stays fast when the normals have noise near its tolerance") {
    const fd::Vectors positions = support::spiral_cloud(10000).positions();
    for (const double noise : {3e-8, 1e-7, 3e-7, 1e-6}) {
        CAPTURE(noise);
        const fd::Cloud cloud(positions,
                              fd::Vectors(positions + noise * support::random_table(10000, 3, 1)));
        check_fast_sum<fd::Dipole>(cloud, cloud, 1e-6);
        check_fast_sum<fd::Stresslet>(cloud, cloud, 1e-6);
    }
}

TEST_CASE("the fast sum is linear, and sums densities side by side as it does one by one") {
    const fd::Cloud cloud = support::spiral_cloud(5000, 2);
    const fd::PairSum sum = fd::FastSum{1e-2}.prepare(fd::Stokeslet{}, cloud, cloud);
    const fd::Table q = support::random_table(5000, 9, 1);
    const fd::Table u = sum(q);
    CHECK(support::relative_error(sum(q.leftCols(3) - 2 * q.middleCols(3, 3) + q.rightCols(3)),
                                  u.leftCols(3) - 2 * u.middleCols(3, 3) + u.rightCols(3)) < 1e-13);
}

TEST_CASE("the fast sum gives way to the direct sum where it cannot help") {
    const auto is_direct = [](const auto& kernel, const fd::Cloud& cloud, double tolerance) {
        const fd::Table strengths = support::random_table(cloud.size(), 1, 3);
        return fd::FastSum{tolerance}.prepare(kernel, cloud, cloud)(strengths) ==
               fd::SymmetricSum{}.prepare(kernel, cloud, cloud)(strengths);
    };
    const fd::Cloud sphere = support::spiral_cloud(6000);
    CHECK(is_direct(CutOffKernel{}, sphere, 1e-4));
    CHECK(is_direct(fd::Dipole{}, sphere, 1e-14));
    for (const int size : {0, 1, 5, 100}) {
        CHECK(is_direct(fd::Dipole{}, support::random_cloud(size, 1), 1e-4));
    }
    CHECK(is_direct(fd::Dipole{}, {fd::Vectors::Ones(2000, 3), fd::Vectors::Ones(2000, 3)}, 1e-4));
}

TEST_CASE("the depth of the tree is bounded however the points crowd") {
    fd::Vectors positions = fd::Vectors::Zero(5000, 3);
    for (fd::Index i = 0; i < positions.rows(); ++i) {
        positions(i, 0) = std::pow(0.9, i);
    }
    const fd::Cloud cloud{positions, positions};
    CHECK(fd::detail::tree_of(cloud).clusters.back().height <= std::log(5000) / std::log(1.5));
    CHECK(&fd::detail::tree_of(cloud) == &fd::detail::tree_of(fd::Cloud(cloud)));
}

TEST_CASE("the default sum picks by size and tolerance") {
    const auto error = [](fd::Index size, double tolerance) {
        const fd::Cloud cloud = support::spiral_cloud(size);
        const fd::Table strengths = support::random_table(size, 1, 3);
        return support::relative_error(
            fd::DefaultSum{tolerance}.prepare(fd::Dipole{}, cloud, cloud)(strengths),
            fd::SymmetricSum{}.prepare(fd::Dipole{}, cloud, cloud)(strengths));
    };
    CHECK(error(2562, 1e-6) == 0);
    CHECK(error(10242, 0) == 0);
    CHECK(error(10242, 1e-6) > 0);
    CHECK(error(10242, 1e-6) < 1e-6);
    for (const double tolerance : {-1.0, 1.0, std::nan("")}) {
        CHECK_THROWS_AS(error(10, tolerance), fd::InputError);
    }
}

TEST_CASE("a default sum in single precision is the fast one on a large cloud") {
    const fd::Cloud cloud = support::spiral_cloud(14000);
    const fd::Table strengths = support::random_table(cloud.size(), 3, 3);
    const auto sum = [&](const auto& summation) {
        return summation.prepare(fd::Stresslet{}, cloud, cloud)(strengths);
    };
    CHECK((sum(fd::DefaultSum{.single = true}) == sum(fd::FastSum{})));
}

#ifdef _OPENMP
TEST_CASE_TEMPLATE("sums have the same bits on any number of threads", S, fd::SymmetricSum,
                   fd::FastSum) {
    const int before = omp_get_max_threads();
    const auto values = [](int threads) {
        omp_set_num_threads(threads);
        const fd::Cloud cloud = support::spiral_cloud(6000);
        return S{}.prepare(fd::Stresslet{}, cloud, cloud)(support::random_table(6000, 3, 1));
    };
    CHECK((values(1) == values(3)));
    omp_set_num_threads(before);
}
#endif

TEST_CASE("the fast sum meets every tolerance on large clouds" * doctest::test_suite("long")) {
    for (const std::string name : {"sphere", "tip", "disc", "needle"}) {
        CAPTURE(name);
        const fd::Cloud cloud = awkward_cloud(name, 40962);
        for (const double tolerance : {1e-2, 1e-4, 1e-6, 1e-8}) {
            check_fast_sum<fd::Stresslet>(cloud, cloud, tolerance);
            check_fast_sum<fd::Stokeslet>(cloud, cloud, tolerance);
        }
    }
}

TEST_CASE("the fast sum meets its tolerance on bodies of any sizes, near and far") {
    fd::Vectors positions(0, 3);
    fd::Vectors normals(0, 3);
    std::vector<int> bodies;
    for (int body = 0; body < 20; ++body) {
        const fd::Cloud one = spheroid_cloud(body == 7 ? 2500 : 100 + 10 * body, 1 + body % 3);
        const fd::Vec3 place(2.1 * body * (1 + body / 5.0), body % 2, 0);
        positions.conservativeResize(positions.rows() + one.size(), 3);
        normals.conservativeResize(positions.rows(), 3);
        positions.bottomRows(one.size()) = one.positions().rowwise() + place.transpose();
        normals.bottomRows(one.size()) = one.normals();
        bodies.resize(positions.rows(), body);
        if (body == 6 || body == 19) {
            const fd::Cloud cloud{positions, normals, bodies};
            check_fast_sum<fd::Stresslet>(cloud, cloud, body == 6 ? 1e-2 : 1e-4);
        }
    }
    bodies.pop_back();
    CHECK_THROWS_AS(fd::Cloud(positions, normals, bodies), fd::InputError);
}
