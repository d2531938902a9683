// An ellipsoid in a random place and attitude, whose every measurement is known.
#pragma once

#include "ferrodrop/analysis/best_fit.hpp"
#include "ferrodrop/analysis/extent.hpp"
#include "ferrodrop/analysis/outline.hpp"

#include "support/checks.hpp"

namespace support {

struct PlacedEllipsoid {
    explicit PlacedEllipsoid(unsigned seed)
        : turn(random_rotation(seed)), centre(5 * random_table(3, 1, seed + 100)) {}

    template <fd::Mesh M>
    M place(const M& sphere) const {
        const fd::Vectors turned = sphere.positions() * stretch().transpose();
        return sphere.moved(turned.rowwise() + centre.transpose());
    }

    template <fd::SmoothMesh M>
    void check_measurements(const M& mesh, double tolerance) const {
        const fd::Dimensions size = fd::dimensions(mesh);
        CHECK(size.length == near(2 * axes[0], tolerance));
        CHECK(size.width == near(2 * axes[1], tolerance));
        CHECK(size.thickness == near(2 * axes[2], tolerance));
        CHECK(fd::extent(mesh, {0, 0, 7}) == near(2 * stretch().row(2).norm(), tolerance));

        const fd::Outline rim = fd::outline(mesh, 24, {0, 2, 0}, {0, 1, 1});
        for (int k = 0; k < 24; ++k) {
            const fd::Vec3 ray{0, std::cos(k * fd::pi / 12), std::sin(k * fd::pi / 12)};
            CHECK(rim.radii[k] == near(1 / (stretch().inverse() * ray).norm(), tolerance));
        }

        const fd::Ellipsoid fit = fd::best_fit_ellipsoid(mesh);
        CHECK((fit.semi_axes - axes).norm() < 1e-10);
        CHECK((fit.centre - centre).norm() < 1e-10);
        CHECK(fit.axes.col(0).cross(turn.col(0)).norm() < 1e-10);
        CHECK(fd::misfit(mesh, fit) < 1e-10);
    }

    fd::Mat3 stretch() const { return turn * axes.asDiagonal(); }

    fd::Vec3 axes{1.5, 1, 2.0 / 3};
    fd::Mat3 turn;
    fd::Vec3 centre;
};

}  // namespace support
