#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/operators/layers.hpp"

#include "support/meshes.hpp"

namespace {

struct Yukawa {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;
    double length = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return fd::exp(T(-1 / length) / pair.inverse_distance) * pair.inverse_distance * charge;
    }
};

struct InverseSquare {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return {pair.inverse_distance * pair.template over_power<1>(charge[0])};
    }
};

static_assert(fd::Kernel<Yukawa> && !fd::Kernel<int>);

}  // namespace

TEST_CASE("a spherical harmonic is an eigenfunction of the Laplace layers") {
    const auto errors = [](int level, double jitter) {
        const fd::TriangleMesh sphere = support::jittered_sphere(level, jitter, 1);
        const fd::Scalars y2 = sphere.positions().col(0).cwiseProduct(sphere.positions().col(2));
        return std::array{
            support::largest(fd::single_layer(sphere, fd::Monopole{}) * y2 - 4 * fd::pi / 5 * y2),
            support::largest(fd::double_layer(sphere, fd::Dipole{}) * y2 + 2 * fd::pi / 5 * y2),
            support::largest(fd::adjoint_double_layer(sphere, fd::Dipole{}) * y2 +
                             2 * fd::pi / 5 * y2)};
    };
    const auto coarse = errors(2, 0);
    const auto fine = errors(4, 0);
    const auto irregular = errors(4, 0.1);
    for (int layer = 0; layer < 3; ++layer) {
        CHECK(fine[layer] < 1e-3);
        CHECK(irregular[layer] < 2e-3);
        CHECK(fine[layer] < coarse[layer] / 12);
    }
}

TEST_CASE("the single layer keeps its order on fine meshes and on an ellipsoid") {
    // The charge 1/|grad F| of an ellipsoid F = 1 has a uniform potential on it.
    const fd::Vec3 axes(1, 1, 2);
    const double potential = 4 * fd::pi * std::acosh(2.0) / std::sqrt(3.0) * axes.prod();
    const auto error = [&](int level) {
        const fd::TriangleMesh mesh = fd::ellipsoid(axes, level);
        const fd::Scalars charge = (mesh.positions() * axes.cwiseAbs2().cwiseInverse().asDiagonal())
                                       .rowwise()
                                       .norm()
                                       .cwiseInverse();
        return support::largest(
            (fd::single_layer(mesh, fd::Monopole{}, fd::DefaultSum{0}) * charge).array() -
            potential);
    };
    CHECK(error(5) < error(3) / 12);
}

TEST_CASE("a screened kernel errs no more than 1/r, down to a length of two spacings") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    // The largest error allowed for 1/r at this size: 3e-4 of its integral, 4 pi.
    const double allowed = 3e-4 * 4 * fd::pi;
    for (const double length : {0.3, 0.5, 2.0}) {
        const fd::Table value =
            fd::single_layer(sphere, Yukawa{length}) * fd::Scalars::Ones(sphere.size());
        const double exact = 2 * fd::pi * length * (1 - std::exp(-2 / length));
        CHECK(support::largest(value.array() - exact) < allowed);
    }
}

TEST_CASE("a kernel that grows faster than it says is refused") {
    CHECK_REFUSED(fd::subtracted_layer(fd::icosphere(1), InverseSquare{}), "strongly_singular",
                  fd::InputError);
    CHECK_REFUSED(fd::single_layer(fd::icosphere(1), InverseSquare{}), "faster than 1/r",
                  fd::InputError);
}

TEST_CASE("the single layer serves a user's kernel, on either geometry") {
    for (const auto geometry : {fd::Geometry::curved, fd::Geometry::flat}) {
        const fd::TriangleMesh sphere = fd::icosphere(4, geometry);
        const fd::Table value =
            fd::single_layer(sphere, Yukawa{}) * fd::Scalars::Ones(sphere.size());
        CHECK(support::largest(value.array() / (2 * fd::pi * (1 - std::exp(-2))) - 1) < 2e-3);
    }
}

TEST_CASE("a uniform force moves a sphere at Stokes's speed") {
    const fd::TriangleMesh sphere = fd::icosphere(4);
    const fd::Table force = fd::Vec3{1, 2, -1}.transpose().replicate(sphere.size(), 1);
    CHECK(support::largest(fd::single_layer(sphere, fd::Stokeslet{}) * force / (16 * fd::pi / 3) -
                           force) < 3e-4);
}

TEST_CASE(
    "on any surface rigid motions are eigenfunctions of the double layer, and charge is kept") {
    for (const fd::TriangleMesh& mesh : support::zoo()) {
        fd::Table rigid(mesh.size(), 3);
        for (fd::Index i = 0; i < mesh.size(); ++i) {
            rigid.row(i) =
                fd::Vec3{1, 2, 3} + fd::Vec3{0.3, -1, 0.5}.cross(fd::at(mesh.positions(), i));
        }
        CHECK(support::largest(fd::double_layer(mesh, fd::Stresslet{}) * rigid +
                               4 * fd::pi * rigid) < 1e-11);
        const fd::Scalars charge = support::random_table(mesh.size(), 1, 5);
        const fd::Scalars flux = fd::adjoint_double_layer(mesh, fd::Dipole{}) * charge;
        CHECK(mesh.weights().dot(flux) == near(-2 * fd::pi * mesh.weights().dot(charge), 1e-10));
    }
}

TEST_CASE("a density of the wrong shape is refused") {
    const fd::Layer layer = fd::double_layer(fd::icosphere(1), fd::Stresslet{});
    CHECK_REFUSED(layer * fd::Table::Ones(41, 3), "42 nodes", fd::InputError);
    CHECK_REFUSED(layer * fd::Table::Ones(42, 2), "multiple of 3", fd::InputError);
}
