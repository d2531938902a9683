// The layers across narrow gaps and off the surface, against exact results for spheres.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"

#include "support/meshes.hpp"

namespace narrow_gaps {

// The unit sphere at the origin, and a smaller one turned and placed at random beside it.
fd::TriangleMesh neighbours(double gap, unsigned seed) {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Mat3 turn = support::random_rotation(seed);
    return fd::place_drops(
        {{sphere}, {sphere.moved(sphere.positions() * turn), (1.7 + gap) * turn.col(0), 0.7}});
}

// The largest error on the second drop, of a layer whose density is z on the first and 0 there.
template <std::invocable<fd::Vec3, fd::Vec3> Exact>
double error_across(const fd::TriangleMesh& mesh, const fd::Layer& layer, const Exact& exact) {
    fd::Scalars density = mesh.positions().col(2);
    density.tail(642).setZero();
    const fd::Table values = layer * density;
    double worst = 0;
    for (fd::Index i = 642; i < mesh.size(); ++i) {
        const double wanted = exact(fd::at(mesh.positions(), i), fd::at(mesh.normals(), i));
        worst = std::max(worst, std::abs(values(i, 0) - wanted));
    }
    return worst / (4 * fd::pi / 3);
}

double dipole_potential(const fd::Vec3& x, const fd::Vec3& /*normal*/) {
    return 4 * fd::pi / 3 * x.z() / std::pow(x.norm(), 3);
}

// q/r^2, a kernel that the library does not have.
struct InverseSquare {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& density) const {
        return pair.template inverse_power<2>() * density;
    }
};

// The node sum itself is off by 1e-3 at two spacings from a surface, and by 1 in the last gap.
TEST_CASE("the layers keep their accuracy across any gap") {
    unsigned seed = 0;
    for (const double gap : {0.3, 0.15, 0.05, 0.01}) {
        CAPTURE(gap);
        const fd::TriangleMesh mesh = neighbours(gap, ++seed);
        const auto normal_slope = [](const fd::Vec3& x, const fd::Vec3& normal) {
            return -4 * fd::pi / 3 * fd::DipoleField{}(x, 0).dot(normal);
        };
        CHECK(error_across(mesh, fd::single_layer(mesh, fd::Monopole{}), dipole_potential) < 5e-4);
        CHECK(error_across(mesh, fd::double_layer(mesh, fd::Dipole{}), dipole_potential) < 2e-3);
        CHECK(error_across(mesh, fd::adjoint_double_layer(mesh, fd::Dipole{}), normal_slope) <
              2e-3);

        // Each drop may move rigidly, and bear its own pressure, without driving a flow.
        fd::Vectors rigid = fd::Vectors::Zero(mesh.size(), 3);
        fd::Scalars pressure = fd::Scalars::Zero(mesh.size());
        for (fd::Index i = 0; i < 642; ++i) {
            rigid.row(i) = fd::Vec3::UnitX() + fd::Vec3::UnitY().cross(fd::at(mesh.positions(), i));
            pressure[i] = 1;
        }
        const fd::Table of_motion = fd::subtracted_layer(mesh, fd::Stresslet{}) * rigid;
        const fd::Table of_pressure = fd::subtracted_layer(mesh, fd::NormalStokeslet{}) * pressure;
        CHECK(of_motion.cwiseAbs().maxCoeff() / (8 * fd::pi) < 2e-3);
        CHECK(of_pressure.cwiseAbs().maxCoeff() / (8 * fd::pi) < 1e-4);
    }
}

TEST_CASE("across a narrow gap constants still cancel, and each drop keeps its charge") {
    const fd::TriangleMesh mesh = neighbours(0.03, 7);
    const fd::Table uniform = fd::Table::Ones(mesh.size(), 3);
    CHECK((fd::subtracted_layer(mesh, fd::Stresslet{}) * uniform).norm() < 1e-10);
    const fd::Scalars charge = support::random_table(mesh.size(), 1, 8);
    const fd::Scalars flux = fd::adjoint_double_layer(mesh, fd::Dipole{}) * charge;
    const fd::Scalars lost = mesh.weights().cwiseProduct(flux + 2 * fd::pi * charge);
    CHECK(std::abs(lost.head(642).sum()) < 1e-12);
    CHECK(std::abs(lost.tail(642).sum()) < 1e-12);
}

#ifdef _OPENMP
// The threads that build a layer ask the mesh for its tree, which once blocked them.
TEST_CASE("close magnetic drops have the same velocity on any number of threads") {
    const int before = omp_get_max_threads();
    const auto velocity = [](int threads) {
        omp_set_num_threads(threads);
        const auto model = fd::AccurateScheme{}.model({10, 3, 2}, fd::ConstantField{});
        return model.solve(support::two_spheres(3, 2.05)).velocity;
    };
    CHECK((velocity(1) == velocity(3)));
    omp_set_num_threads(before);
}
#endif

TEST_CASE("without a narrow gap the node sum is left as it is") {
    for (const fd::TriangleMesh& mesh : {fd::ellipsoid({1, 1, 0.1}, 2), neighbours(0.5, 9)}) {
        CHECK(fd::detail::GapRule(mesh, fd::detail::KernelMatrix(fd::Dipole{})).empty());
    }
}

TEST_CASE("a user's kernel is integrated close to the surface") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    for (const double r : {0.9, 0.999, 1.001, 1.1}) {
        const fd::Vectors points =
            r * fd::Vectors(support::random_table(20, 3, 10)).rowwise().normalized();
        const fd::Table values = fd::layer_at(points, sphere, InverseSquare{},
                                              fd::Scalars::Ones(sphere.size()), fd::ScalarSum{});
        const double exact = 2 * fd::pi / r * std::log((1 + r) / std::abs(1 - r));
        CHECK((values.array() / exact - 1).abs().maxCoeff() < 2e-3);
    }
}

}  // namespace narrow_gaps
