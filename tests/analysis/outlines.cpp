// Extents, outlines and fitted ellipsoids of triangle meshes.
#include "ferrodrop/mesh/starts/perturb.hpp"

#include "support/checks.hpp"
#include "support/placed_ellipsoid.hpp"

TEST_CASE("extents and outlines of triangles are those of the smooth surface") {
    for (unsigned seed = 0; seed < 4; ++seed) {
        const support::PlacedEllipsoid exact(seed);
        // The nodes alone, or the flat faces, miss by 3e-3.
        exact.check_measurements(exact.place(fd::icosphere(3)), 1e-4);
    }
}

TEST_CASE("an outline finds the mode that a shape was given") {
    const fd::TriangleMesh disc = fd::ellipsoid({1.3, 1.3, 0.6}, 3);
    const fd::Mat3 turn = Eigen::AngleAxisd(0.2, fd::Vec3::UnitZ()).toRotationMatrix();
    for (int n = 2; n <= 6; ++n) {
        const fd::TriangleMesh star = fd::perturbed(disc, n, 0.01);
        const fd::Outline rim = fd::outline(star.moved(star.positions() * turn.transpose()));
        CHECK(rim.mode(0).real() == near(1.3, 1e-4));
        CHECK(std::abs(rim.mode(n) - std::polar(0.01, 0.2 * n)) < 1e-4);
        CHECK(std::abs(rim.mode(n + 1)) < 2e-5);
    }
}

TEST_CASE("the fitted ellipsoid of a rippled sphere is the sphere") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    // The mean square of xyz over the unit sphere is 1/105.
    const fd::Scalars radius = 1 + 0.01 * sphere.positions().rowwise().prod().array();
    const fd::TriangleMesh rippled = sphere.moved(radius.asDiagonal() * sphere.positions());
    const fd::Ellipsoid fit = fd::best_fit_ellipsoid(rippled);
    CHECK((fit.semi_axes - fd::Vec3::Ones()).norm() < 2e-5);
    CHECK(fd::misfit(rippled, fit) == near(0.01 / std::sqrt(105), 1e-3));
}

TEST_CASE("shape measurements refuse what has no answer") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    CHECK(fd::taylor_deformation(3, 1) == 0.5);
    CHECK_REFUSED(fd::taylor_deformation(1, 0), "width", fd::InputError);
    CHECK_REFUSED(fd::extent(sphere, fd::Vec3::Zero()), "direction", fd::InputError);
    CHECK_REFUSED(fd::outline(sphere, 0), "points", fd::InputError);
    CHECK_REFUSED(fd::outline(sphere, 8, {1, 0, 0}, {2, 0, 0}), "parallel", fd::InputError);
    CHECK_REFUSED(fd::outline(sphere, 8).mode(4), "0 to 3", fd::InputError);
    fd::Vectors bent = sphere.positions() * fd::Vec3(2, 0.2, 0.2).asDiagonal();
    bent.col(1) += bent.col(0).cwiseAbs2();
    CHECK_REFUSED(fd::outline(sphere.moved(bent)), "outside", fd::InputError);
}
