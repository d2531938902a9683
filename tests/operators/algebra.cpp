#include "ferrodrop/operators/algebra/eigenvalues.hpp"
#include "ferrodrop/operators/algebra/matrix_free.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"

#include "support/layer_checks.hpp"
#include "support/rigid_spheres.hpp"

namespace {

// The layer whose matrix this is.
fd::Layer layer_with(const fd::Table& matrix, fd::TableShape from, fd::TableShape to) {
    return {from, to, [=](const fd::Table& x) -> fd::Table {
                return (matrix * x.reshaped()).reshaped(to.rows, to.columns);
            }};
}

}  // namespace

TEST_CASE("random formulas of layers have the matrices of the same formulas") {
    for (unsigned seed = 0; seed < 20; ++seed) {
        const fd::TableShape in{3 + seed % 4, static_cast<int>(1 + seed % 3)};
        const fd::TableShape out{2 + seed % 5, static_cast<int>(1 + seed % 2)};
        const fd::Table a = support::random_table(out.size(), in.size(), seed);
        const fd::Table b = support::random_table(out.size(), in.size(), seed + 100);
        const fd::Table c = support::random_table(in.size(), in.size(), seed + 200);
        const fd::Scalars f = support::random_table(in.rows, 1, seed + 300);
        const fd::Layer la = layer_with(a, in, out);
        const fd::Layer one = fd::Layer::identity(in);
        const fd::Layer formula =
            (2 * la - layer_with(b, in, out) / 4 + la) *
                (one - layer_with(c, in, in) * fd::node_factor(f, in.columns)) +
            -la * (3 * one);
        const fd::Table exact = (3 * a - b / 4) * (fd::Table::Identity(in.size(), in.size()) -
                                                   c * f.replicate(in.columns, 1).asDiagonal()) -
                                3 * a;
        CHECK(support::largest(fd::dense(formula) - exact) < 1e-13);
        const fd::Table two = support::random_table(in.rows, 2 * in.columns, seed);
        CHECK(support::largest((formula * two).reshaped(out.size(), 2) -
                               exact * two.reshaped(in.size(), 2)) < 1e-12);
    }
}

TEST_CASE("sizes that do not fit are refused, and named") {
    const fd::TriangleMesh mesh = fd::icosphere(1);
    const fd::Layer scalar = fd::single_layer(mesh, fd::Monopole{});
    const fd::Layer vector = fd::single_layer(mesh, fd::Stokeslet{});
    const fd::Layer normal = fd::subtracted_layer(mesh, fd::NormalStokeslet{});
    const fd::Table ones = fd::Table::Ones(42, 1);
    using Error = fd::InputError;
    CHECK_REFUSED(scalar + vector, "42 by 3", Error);
    CHECK_REFUSED(scalar - normal, "cannot be added", Error);
    CHECK_REFUSED(scalar + fd::identity(fd::icosphere(0)), "12 by 1", Error);
    CHECK_REFUSED(scalar * vector, "the left one takes 42 by 1", Error);
    CHECK_REFUSED(vector * fd::identity(mesh), "the right one gives 42 by 1", Error);
    CHECK_REFUSED(vector * ones, "multiple of 3 columns", Error);
    CHECK_REFUSED(scalar / 0, "finite", Error);
    CHECK_REFUSED(fd::identity(mesh, 0), "at least one component", Error);
    CHECK_REFUSED(fd::node_matrix(fd::Table::Ones(42, 4), 3), "no matrix", Error);
    CHECK_REFUSED(fd::Gmres{}.solve(normal, ones), "as many equations as unknowns", Error);
    CHECK_REFUSED(fd::DenseLu{}.solve(normal, ones), "as many equations as unknowns", Error);
    CHECK_REFUSED(fd::Layer({42, 1}, {42, 1}, normal) * ones, "must give 42 by 1", Error);
    CHECK_REFUSED(fd::dense(vector, 1e5), "max_bytes", Error);
    CHECK_REFUSED(fd::eigenvalues(normal, 1), "no 1 eigenvalues", Error);
    CHECK_REFUSED(fd::MatrixFree(vector) * ones, "takes 126", Error);
    CHECK_REFUSED(fd::BlockLayer({{scalar, vector}, {normal, vector}}), "in row 0", Error);
    CHECK_REFUSED(fd::BlockLayer({{scalar, {}}, {vector, vector}}), "in column 0", Error);
    CHECK_REFUSED(fd::BlockLayer({{scalar, {}}, {normal, {}}}), "only empty", Error);
    CHECK_REFUSED(fd::BlockLayer({{scalar, scalar}, {scalar}}), "same number", Error);
    CHECK_REFUSED(fd::BlockLayer({{scalar, {}}, {normal, vector}}).solve(fd::Gmres{}, {ones, ones}),
                  "table 1 is 42 by 1", Error);
    CHECK_REFUSED(fd::potential(mesh, mesh, fd::Monopole{}), "single_layer", Error);
    CHECK_REFUSED(fd::potential(2 * mesh.positions(), mesh, fd::Adjoint{fd::Dipole{}}), "normals",
                  Error);
    CHECK_REFUSED(fd::potential(fd::Table::Ones(3, 5), mesh, fd::Monopole{}), "3 by 5", Error);
    CHECK_REFUSED(fd::along_vectors(ones), "3 columns", Error);
    CHECK_REFUSED(fd::dot_with(ones), "3 columns", Error);
    CHECK_REFUSED(fd::cross_with(ones), "3 columns", Error);
    CHECK_REFUSED(fd::node_factor(mesh.normals()), "42 by 3", Error);
    CHECK_REFUSED(fd::subtracted_layer(mesh, fd::DipoleGradient{}), "faster than 1/r^2", Error);
    CHECK_REFUSED(fd::potential(NAN * mesh.positions(), mesh, fd::Monopole{}), "finite", Error);
    CHECK((fd::potential(fd::Vectors(0, 3), mesh, fd::NormalStokeslet{}) * ones).cols() == 3);
}

TEST_CASE("every solver takes a layer, and finds the field in a sphere") {
    const fd::TriangleMesh sphere = fd::icosphere(2);
    const fd::Layer system = fd::identity(sphere) - 9 * fd::charge_normal_field(sphere);
    const fd::Scalars applied = sphere.normals().col(2);
    const fd::Table found = fd::DenseLu{}.solve(system, applied);
    CHECK(support::largest(4 * found - applied) < 5e-3);
    CHECK(support::largest(fd::Gmres{1e-12}.solve(system, applied) - found) < 1e-10);

    const fd::Table force = support::random_table(sphere.size(), 3, 1);
    const fd::Layer stokes = fd::identity(sphere, 3) + fd::single_layer(sphere, fd::Stokeslet{});
    const fd::Table b = stokes * force;
    const fd::MatrixFree matrix(stokes);
    const Eigen::BiCGSTAB<fd::MatrixFree, Eigen::IdentityPreconditioner> solver(matrix);
    const fd::Scalars x = solver.solve(b.reshaped());
    CHECK(support::largest(x - force.reshaped()) < 1e-10);
}

TEST_CASE("a single and a double layer that share their pairs give the sum of both") {
    const fd::TriangleMesh pair = support::two_spheres(2, 2.1);
    const auto miss = [&](const auto& single, const auto& twofold) {
        const fd::Layer a = fd::single_layer(pair, single);
        const fd::Layer b = fd::double_layer(pair, twofold);
        fd::Table q = support::random_table(pair.size(), 2 * single.inputs, 4);
        const auto of = [&](const fd::Table& x) {
            return support::largest((0.3 * a - 2 * b) * x - (0.3 * (a * x) - 2 * (b * x))) +
                   support::largest((b + a + b) * x - (a * x + 2 * (b * x)));
        };
        const double dense = of(q);
        q.setZero()(5) = 1;
        return dense + of(q);
    };
    CHECK(miss(fd::Monopole{}, fd::Dipole{}) < 1e-12);
    CHECK(miss(fd::Stokeslet{}, fd::Stresslet{}) < 1e-12);
    // Another mesh of the same size must keep its own pairs.
    const fd::Layer small = fd::single_layer(pair.moved(pair.positions() / 2), fd::Monopole{});
    const fd::Layer twofold = fd::double_layer(pair, fd::Dipole{});
    const fd::Scalars q = support::random_table(pair.size(), 1, 5);
    CHECK(support::largest((small + twofold) * q - small * q - twofold * q) < 1e-13);
}

TEST_CASE("eigenvalues come with their multiplicities, from either end") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Layer dipoles = fd::double_layer(sphere, fd::Dipole{}) / (-4 * fd::pi);
    const std::vector<fd::Eigenmode> modes = fd::eigenvalues(dipoles, 9);
    REQUIRE(modes.size() == 9);
    for (int k = 0; k < 9; ++k) {
        const double degree = std::floor(std::sqrt(k));
        CHECK(modes[k].value.real() == near(0.5 / (2 * degree + 1), 2e-3));
    }
    // Blocks of turns have the eigenvalues k +- i k/2.
    fd::Table matrix = fd::Table::Zero(200, 200);
    for (int k = 1; k <= 100; ++k) {
        matrix.block(2 * k - 2, 2 * k - 2, 2, 2) = k * fd::Table{{1, 0.5}, {-0.5, 1}};
    }
    const fd::Layer turns = layer_with(matrix, {100, 2}, {100, 2});
    for (const auto& [which, first] :
         {std::pair{fd::Extreme::leftmost, 1.0}, {fd::Extreme::rightmost, 100.0}}) {
        const auto found = fd::eigenvalues(turns, 3, {.which = which});
        CHECK(std::abs(found[0].value - std::complex(first, first / 2)) < 1e-6);
        CHECK(found[1].value == std::conj(found[0].value));
        for (const auto& [value, real, imaginary] : found) {
            CHECK(real.squaredNorm() + imaginary.squaredNorm() == near(1, 1e-9));
            CHECK(support::largest(turns * real - value.real() * real + value.imag() * imaginary) <
                  1e-6);
        }
    }
    CHECK(fd::eigenvalues(2 * fd::Layer::identity({3, 1}), 3)[2].value.real() == near(2, 1e-14));
    CHECK_REFUSED(fd::eigenvalues(turns, 2, {.max_iterations = 2}), "did not converge",
                  fd::ConvergenceError);
}

TEST_CASE("the layers of rigid motions undo each other, about the centroid of each drop") {
    const fd::TriangleMesh egg = support::mapped_sphere(2, [](const fd::Vec3& u) -> fd::Vec3 {
        return {u.x() * (1 + 0.3 * u.z()), u.y(), 1.5 * u.z()};
    });
    const fd::TriangleMesh pair = fd::place_drops({{egg}, {egg, {4, 1, 0}, 0.5}});
    const fd::Table motion = support::random_table(2, 6, 1);
    const fd::Table velocity = fd::rigid_velocity(pair) * motion;
    const fd::Index last = pair.size() - 1;
    const fd::Vec3 arm = fd::at(pair.positions(), last) - fd::Vec3(4, 1, 0);
    CHECK((fd::at(velocity, last) - fd::Vec3(motion.row(1).head(3)) -
           fd::Vec3(motion.row(1).tail(3)).cross(arm))
              .norm() < 1e-13);
    CHECK(support::largest(fd::rigid_motion(pair) * velocity - motion) < 1e-13);
    CHECK(support::largest(fd::rigid_part(pair) * velocity - velocity) < 1e-13);
    const fd::Table force = support::random_table(pair.size(), 3, 2);
    CHECK((fd::force_and_torque(pair) * force).cwiseProduct(motion).sum() ==
          near(pair.weights().dot(fd::dots(force, velocity)), 1e-12));
    CHECK(support::largest(fd::swelling_part(pair) * pair.normals() - pair.normals()) < 1e-14);
}

TEST_CASE("triangles have the adjoints, the tractions and the constraints of Stokes flow") {
    CHECK(support::adjoint_error(fd::ellipsoid({1.3, 1, 0.8}, 3)) < 1e-3);
    CHECK(support::adjoint_error(support::two_spheres(3, 2.1)) < 2e-3);
    const double coarse = support::traction_error(fd::icosphere(3));
    CHECK(coarse < 1e-3);
    CHECK(support::traction_error(fd::icosphere(4)) < coarse / 3.5);
    CHECK(support::mobility_error(fd::icosphere(3)) < 1e-3);
}

TEST_CASE("a Mesh of one's own has the algebra and the adjoints") {
    const own::Spheres ball(fd::Table{{0, 0, 0, 1}});
    const fd::Layer normal = single_layer(ball, fd::NormalStokeslet{}, fd::DefaultSum{});
    CHECK(normal.to() == fd::TableShape{ball.size(), 3});
    CHECK_REFUSED(normal + fd::identity(ball), "cannot be added", fd::InputError);
    const fd::Layer plain = single_layer(ball, support::Lopsided{}, fd::DefaultSum{});
    const fd::Layer adjoint = fd::adjoint_double_layer(ball, support::Lopsided{});
    // All its weights are equal.
    CHECK(support::largest(fd::dense(adjoint) - fd::dense(plain).transpose()) < 1e-13);
}

TEST_CASE("the magnetic layers give the field of a charged sphere") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Scalars z = sphere.normals().col(2);
    const fd::Vectors inside = fd::Vec3(0, 0, -1.0 / 3).transpose().replicate(sphere.size(), 1);
    CHECK(support::largest(fd::charge_potential(sphere) * z + z / 3) < 3e-4);
    CHECK(support::largest(fd::charge_normal_field(sphere) * z + z / 3) < 3e-4);
    CHECK(support::largest(fd::charge_tangential_field(sphere) * z -
                           fd::tangential(sphere, inside)) < 3e-3);
    CHECK(support::largest(fd::dipole_potential(sphere) * z + z / 3) < 3e-4);
    CHECK(support::largest(fd::current_normal_field(sphere) * fd::surface_gradient(sphere) * z -
                           2 * z / 3) < 3e-3);
}

TEST_CASE("the kernels of pressure, stress and gradients are the derivatives of their layers") {
    for (unsigned seed = 0; seed < 10; ++seed) {
        const fd::Table numbers = support::random_table(3, 3, seed);
        const fd::Cloud source{numbers.row(0), numbers.row(1).normalized()};
        const fd::Vec3 y(1.5, -1.2, 1.1);
        const auto value = [&](const auto& kernel, const fd::Vec3& at) -> fd::Scalars {
            const fd::Cloud target{at.transpose(), fd::Vectors::Zero(1, 3)};
            return fd::ScalarSum{}
                .prepare(kernel, source, target)(numbers.row(2).head(kernel.inputs))
                .transpose();
        };
        // Column k is the derivative by y_k.
        const auto slopes = [&](const auto& kernel) {
            fd::Table all(kernel.outputs, 3);
            for (int k = 0; k < 3; ++k) {
                const fd::Vec3 step = 1e-5 * fd::Vec3::Unit(k);
                all.col(k) = (value(kernel, y + step) - value(kernel, y - step)) / 2e-5;
            }
            return all;
        };
        const auto check_flow = [&](const auto& flow, const auto& pressure, const auto& stress) {
            const fd::Mat3 exact = slopes(flow) + slopes(flow).transpose() -
                                   value(pressure, y)(0) * fd::Mat3::Identity();
            CHECK(support::largest(value(stress, y) - exact.reshaped()) < 1e-8);
            const fd::Table change = slopes(stress);
            CHECK((change.col(0).head(3) + change.col(1).segment(3, 3) + change.col(2).tail(3))
                      .norm() < 1e-8);
        };
        check_flow(fd::Stokeslet{}, fd::StokesletPressure{}, fd::StokesletStress{});
        check_flow(fd::Stresslet{}, fd::StressletPressure{}, fd::StressletStress{});
        CHECK(support::largest(value(fd::MonopoleGradient{}, y) -
                               slopes(fd::Monopole{}).transpose()) < 1e-8);
        CHECK(support::largest(value(fd::DipoleGradient{}, y) - slopes(fd::Dipole{}).transpose()) <
              1e-8);
        CHECK(support::largest(value(fd::MonopoleHessian{}, y) -
                               slopes(fd::MonopoleGradient{}).reshaped()) < 1e-8);
    }
}

TEST_CASE("on triangles potentials are right at any distance, on either side") {
    for (const double height : {1.0, 0.1, 1e-2, 1e-5, -1e-3}) {
        const support::PotentialErrors errors = support::potential_errors(fd::icosphere(3), height);
        CHECK(std::max(errors.single, errors.twofold) < 1e-3);
        CHECK(std::max({errors.pressure, errors.stress, errors.field}) < 2e-3);
        CHECK(std::max({errors.field_gradient, errors.twofold_stress, errors.dipole_field}) < 2e-3);
    }
}

TEST_CASE("the force that a solve finds has the flow and the stress of a moving sphere") {
    const fd::TriangleMesh body = fd::icosphere(3);
    const fd::Table force = fd::Gmres{}.solve(
        fd::single_layer(body, fd::Stokeslet{}) / (8 * fd::pi) + fd::swelling_part(body),
        fd::rigid_velocity(body) * fd::Table{{0, 0, 1, 0, 0, 0}});
    const fd::Vectors points{{0, 0, 2}, {1.0001, 0, 0}};
    const fd::Table flow = fd::potential(points, body, fd::Stokeslet{}) * force / (8 * fd::pi);
    const fd::Table stress =
        fd::potential(points, body, fd::StokesletStress{}) * force / (8 * fd::pi);
    CHECK(flow(0, 2) == near(11.0 / 16, 1e-4));
    CHECK(stress(1, 2) == near(-1.5, 3e-3));
}

TEST_CASE("on triangles a field's gradient is right in a narrow gap, and refused in a thin sheet") {
    const fd::TriangleMesh ball = fd::icosphere(3);
    for (const double gap : {0.06, 0.02, 0.004}) {
        CHECK(support::gap_error(fd::place_drops({{ball}, {ball, {0, 0, 2 + gap}}}), gap) < 2e-3);
    }
    CHECK_REFUSED(fd::potential(fd::Vectors{{0, 0, 0.015}}, fd::ellipsoid({1, 1, 0.02}, 3),
                                fd::MonopoleHessian{}),
                  "too thin", fd::InputError);
    CHECK(support::touching_error(ball) < 2e-3);
}
