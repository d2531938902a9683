// A drop is stretched to a/b = 7 in a constant field, which then starts to turn. It follows a slow
// field, and goes back and forth in a fast one, as a rigid rod does. The paper gives no Bm.
#include <ferrodrop/analysis/rotation.hpp>
#include <ferrodrop/analysis/series.hpp>
#include <ferrodrop/theory/ellipsoid.hpp>

#include "example.hpp"

// A rigid spheroid turns at the rate -omega_c sin(2 lag): the magnetic torque over its drag.
double rod_frequency(double mu, double bond, double aspect) {
    const fd::Vec3 axes = fd::theory::spheroid_axes(aspect);
    const fd::Vec3 inside = fd::theory::interior_field(axes, mu, fd::Vec3::Ones());
    const fd::Vec3 n = fd::theory::demagnetizing_factors(axes);
    const double square = aspect * aspect;
    const double drag = 8 * fd::pi / 3 * (square + 1) / (square * n.z() + n.x());
    return bond / 6 * (mu - 1) * (inside.z() - inside.x()) / drag;
}

void turning(paper::Example& example) {
    const double bond = example.number("bond");
    const fd::Fluid fluid{.mu = 30, .bond = bond, .lambda = 1};
    const fd::AccurateScheme scheme{example.number("split"), example.number("min_edge")};
    fd::Simulation stretched{fd::icosphere(example.whole("level")), fluid,
                             fd::ConstantField{{1, 0, 0}}, scheme};
    while (paper::axis_ratio(stretched.now().mesh) < 7) {
        stretched.step(stretched.now().time + 0.05);
    }
    example.frame("start", stretched.now());
    const double start = stretched.now().time;
    const double critical = rod_frequency(30, bond, 7);

    paper::Csv csv = example.table("angles", "omega,rod_omega,t,angle,aspect,nodes");
    for (const double omega : example.numbers("omegas")) {
        const auto field = [=](double t) { return fd::RotatingField{omega}(t - start); };
        fd::Simulation drop{stretched.now(), fluid, field, scheme};
        paper::Numbers angles{fd::orientation(fd::inertia_ellipsoid(fd::moments(drop.now().mesh)))};
        double farthest = angles[0];
        double back = 0;
        const double interval = std::min(0.5, 0.25 / omega);
        for (int k = 1; k * interval <= example.number("t_end"); ++k) {
            drop.run_until(start + k * interval);
            const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(drop.now().mesh));
            angles.push_back(fd::orientation(shape));
            const double angle = fd::unwrap_orientation(angles).back();
            csv.row({omega, critical, k * interval, angle, shape.semi_axes[0] / shape.semi_axes[1],
                     drop.now().mesh.size()});
            farthest = std::max(farthest, angle);
            back = std::max(back, farthest - angle);
        }
        const std::string claim = paper::words("at omega = ", omega, " it turns back by ", back);
        if (omega < critical / 2) {
            example.expect(back == 0, claim + ": it follows the field");
        } else if (omega > 3 * critical) {
            example.expect(back > 0.02, claim + ": it goes back and forth");
        }
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"turning", turning}},
                      {{"bond", {8}},
                       {"omegas", {0.03, 0.6}, {0.03, 0.3, 0.6}},
                       {"t_end", {8}, {20}},
                       {"split", {0.4}, {0.3}},
                       {"min_edge", {0.05}, {0.03}},
                       {"level", {2}}});
}
