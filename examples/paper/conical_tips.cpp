// Conical tips: their curvature becomes infinite in a finite time, after which the cut-off counts.
#include <ferrodrop/theory/spheroid.hpp>

#include "example.hpp"

template <fd::Mesh M>
double tip_curvature(const M& mesh) {
    return fd::total_curvature(mesh).maxCoeff() / 2;
}

void cone(paper::Example& example) {
    const fd::Fluid fluid{.mu = 30, .bond = 5, .lambda = 10};
    paper::Csv csv = example.table("cone", "surface,t,aspect,curvature,nodes");
    const auto follow = [&](const std::string& surface, auto drop, double allowed, bool frames) {
        for (const double time : {0.6, 47.0, 67.5, 67.9, 72.0, 81.0, 100.0}) {
            drop.run_until(time, fd::Every{1}, [&](const auto& now) {
                csv.row({surface, now.time, paper::axis_ratio(now.mesh), tip_curvature(now.mesh),
                         now.mesh.size()});
            });
            if (frames && time != 67.5 && time != 67.9 && time < 100) {
                example.frame("cone", drop.now());
            }
        }
        example.compare("a/b at t = 100, " + surface, paper::axis_ratio(drop.now().mesh),
                        8.02210324, 8 * allowed);
        return drop.now().tip_time.value_or(0);
    };
    const double min_edge = example.number("min_edge");
    const double reached =
        follow("axisymmetric",
               fd::Simulation{fd::axisymmetric_spheroid(), fluid, fd::ConstantField{},
                              fd::AxisymmetricScheme{example.number("tolerance"), min_edge}},
               1e-3, true);
    example.compare("the time of the singularity", reached, 67.94, 0.02 + 150 * min_edge);
    if (example.number("triangles") != 0) {
        follow("triangles", fd::Simulation{fd::normalized(fd::icosphere(3)), fluid}, 5e-3, false);
    }
}

// Each drop is in the field that would hold a spheroid of aspect 13, and its tips are at z = 3.
void outlines(paper::Example& example) {
    paper::Csv csv = example.table("outlines", "mu,bm,z,r,tip_curvature,at_cutoff");
    double blunter = std::sqrt((1 - 2.5 * 2.5 / 9) / 3);  // the spheroid
    for (const double mu : example.numbers("mus")) {
        const double bond = fd::theory::spheroidal_bond(mu, 13);
        fd::Simulation drop{fd::axisymmetric_spheroid(),
                            fd::Fluid{.mu = mu, .bond = bond, .lambda = 1}, fd::ConstantField{},
                            fd::AxisymmetricScheme{1e-5, example.number("min_edge")}};
        const auto& now = drop.now();
        const auto to_go = [&] { return 3 - now.mesh.poles().second; };
        while (to_go() > 1e-3) {
            drop.step(now.time + to_go() / now.solution.velocity.col(2).maxCoeff());
        }
        const fd::Profile& side = now.mesh.profiles()[0];
        for (fd::Index k = 0; k < side.rows(); ++k) {
            csv.row({mu, bond, side(k, 1), side(k, 0), tip_curvature(now.mesh),
                     now.solution.at_cutoff ? 1 : 0});
        }
        const fd::Index k = (side.col(1).array() < 2.5).count();
        const double radius = std::lerp(side(k - 1, 0), side(k, 0),
                                        (2.5 - side(k - 1, 1)) / (side(k, 1) - side(k - 1, 1)));
        example.expect(radius < blunter, paper::words("the ends narrow as mu rises: r = ", radius,
                                                      " at z = 2.5, mu = ", mu));
        blunter = radius;
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"cone", cone}, {"outlines", outlines}},
                      {{"min_edge", {0.005}, {3e-4}},
                       {"tolerance", {1e-5}, {1e-6}},
                       {"triangles", {0}, {1}},
                       {"mus", {5, 30}, {5, 10, 20, 30}}});
}
