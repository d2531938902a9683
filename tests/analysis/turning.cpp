// Orientation, surface spin, and the magnetic moment with its torque and energy.
#include "ferrodrop/analysis/magnetic_moment.hpp"
#include "ferrodrop/analysis/rotation.hpp"
#include "ferrodrop/analysis/series.hpp"
#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/mesh/starts/caps.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/physics/magnetic/magnetic_load.hpp"

#include "support/checks.hpp"

TEST_CASE("the unwrapped orientation follows a turning ellipsoid") {
    const fd::TriangleMesh start = fd::ellipsoid({1.5, 1, 0.7}, 2);
    std::vector<double> angles;
    for (int k = 0; k < 12; ++k) {
        const fd::Mat3 turn = Eigen::AngleAxisd(-0.7 * k, fd::Vec3::UnitZ()).toRotationMatrix();
        const fd::TriangleMesh turned = start.moved(start.positions() * turn.transpose());
        angles.push_back(fd::orientation(fd::inertia_ellipsoid(fd::moments(turned))));
    }
    CHECK(fd::unwrap_orientation(angles).back() == near(-7.7, 1e-6));
}

TEST_CASE("the surface spin tells a rigid turn from a strain") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Vectors& x = sphere.positions();
    fd::Vectors rigid(sphere.size(), 3);
    rigid << 0.3 * x.col(1), -0.3 * x.col(0), 0 * x.col(2);
    rigid.rowwise() += fd::Vec3(1, 2, 3).transpose();
    const fd::SurfaceSpin turning = fd::surface_spin(sphere.moved(x.array() + 4), rigid);
    CHECK(turning.mean == near(-0.3, 1e-9));
    CHECK(turning.magnitude == near(0.3, 1e-9));

    // In the strain (x, -y, 0) the angular velocity is -sin(2 phi).
    const fd::SurfaceSpin straining = fd::surface_spin(sphere, x * fd::Vec3(1, -1, 0).asDiagonal());
    CHECK(std::abs(straining.mean) < 1e-6);
    CHECK(straining.magnitude == near(2 / fd::pi, 2e-2));
    CHECK_REFUSED(fd::surface_spin(sphere, fd::Vectors(3, 3)), "642 nodes", fd::InputError);
}

TEST_CASE("moment, torque and energy are those of a uniformly magnetised spheroid") {
    const double mu = 10;
    const double bond = 3;
    const double e = std::sqrt(0.75);
    const double along = (1 - e * e) * (std::atanh(e) - e) / (e * e * e);
    const fd::Vec3 factors{along, (1 - along) / 2, (1 - along) / 2};
    const fd::Vec3 applied{0.6, 0.8, 0};
    const fd::Vec3 exact =
        8 * fd::pi / 3 * (mu - 1) * applied.array() / (1 + (mu - 1) * factors.array());

    const fd::TriangleMesh centred = fd::ellipsoid({2, 1, 1}, 3);
    const fd::TriangleMesh mesh = centred.moved(centred.positions().array() + 50);
    fd::Forcing forcing(mesh.size());
    fd::WarmStarts none;
    fd::MagneticLoad{mu, bond, fd::ConstantField{applied}}.add_to(forcing, mesh, 0, none);
    const fd::Vec3 moment = fd::magnetic_moment(mesh, mu, forcing.field);
    CHECK((moment - exact).norm() < 1e-3 * exact.norm());
    CHECK(fd::magnetic_energy(exact, bond, applied) == near(forcing.energy, 1e-3));

    fd::Vec3 of_load = fd::Vec3::Zero();
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        of_load += mesh.weights()[i] * forcing.load[i] *
                   fd::at(centred.positions(), i).cross(fd::at(mesh.normals(), i));
    }
    CHECK((fd::magnetic_torque(exact, bond, applied) - of_load).norm() < 5e-3 * of_load.norm());
    CHECK_REFUSED(fd::magnetic_moment(mesh, -1, forcing.field), "mu", fd::InputError);

    const fd::TriangleMesh cap = fd::triangle_cap(fd::pi / 2);
    CHECK_REFUSED(fd::magnetic_moment(cap, mu, cap.normals()), "solution.moment", fd::InputError);
}
