// Conical tips: their curvature becomes infinite in a finite time, after which the cut-off counts.
#include <ferrodrop/analysis/extent.hpp>
#include <ferrodrop/analysis/outline.hpp>
#include <ferrodrop/simulation/spectral_scheme.hpp>
#include <ferrodrop/theory/spheroid.hpp>

#include "example.hpp"

template <fd::Mesh M>
double tip_curvature(const M& mesh) {
    return fd::total_curvature(mesh).maxCoeff() / 2;
}

void cone(paper::Example& example) {
    const fd::Fluid fluid{.mu = 30, .bond = 5, .lambda = 10};
    paper::Csv csv = example.table("cone", "min_edge,t,aspect,curvature,nodes");
    const auto record = [&](double min_edge, const auto& now, double allowed) {
        const double aspect = fd::dimensions(now.mesh).aspect();
        csv.row({min_edge, now.time, aspect, tip_curvature(now.mesh), now.mesh.size()});
        if (now.time == 55) {
            example.compare(paper::words("length over width at t = 55, cut-off ", min_edge), aspect,
                            2.933362909, allowed);
        }
    };
    // A spectral surface has no cut-off, and can go on until shortly before the singularity.
    fd::Simulation smooth{fd::spectral_sphere(12, fd::Symmetry::axial), fluid, fd::ConstantField{},
                          fd::SpectralScheme{.tolerance = 1e-5}};
    smooth.run_until(example.number("smooth_until"), fd::Every{1},
                     [&](const auto& now) { record(0, now, 1e-3); });

    for (const double min_edge : example.numbers("min_edges")) {
        fd::Simulation drop{fd::icosphere(example.whole("level")), fluid, fd::ConstantField{},
                            fd::AccurateScheme{example.number("split"), min_edge}};
        for (const double time : {0.6, 47.0, 72.0, 81.0}) {
            drop.run_until(time, fd::Every{1},
                           [&](const auto& now) { record(min_edge, now, 0.03); });
            if (min_edge == example.numbers("min_edges").back()) {
                example.frame("cone", drop.now());
            }
        }
        const double reached = drop.now().tip_time.value_or(81);
        example.expect(reached < 69, paper::words("the tips reach the cut-off at t = ", reached,
                                                  ", by the singularity at t = 67.94"));
    }
}

// Each drop is in the field that would hold a spheroid of aspect 13, and its tips are at z = 3.
void outlines(paper::Example& example) {
    paper::Csv csv = example.table("outlines", "mu,bm,z,r,tip_curvature,at_cutoff");
    double blunter = std::sqrt((1 - 2.5 * 2.5 / 9) / 3);  // the spheroid
    for (const double mu : example.numbers("mus")) {
        const double bond = fd::theory::spheroidal_bond(mu, 13);
        fd::Simulation drop{
            fd::icosphere(example.whole("level")), fd::Fluid{.mu = mu, .bond = bond, .lambda = 1},
            fd::ConstantField{},
            fd::AccurateScheme{example.number("split"), example.number("outline_min_edge")}};
        const auto& now = drop.now();
        const auto to_go = [&] { return 3 - fd::extent(now.mesh, {0, 0, 1}) / 2; };
        while (to_go() > 1e-3) {
            drop.step(now.time + to_go() / now.solution.velocity.col(2).maxCoeff());
        }
        const fd::Vectors side = fd::outline(now.mesh, 1440, {0, 0, 1}, {1, 0, 0}).points;
        const double curvature = tip_curvature(now.mesh);
        for (int k = 0; k <= 720; ++k) {
            csv.row({mu, bond, side(k, 2), side(k, 0), curvature, now.tip_time ? 1 : 0});
        }
        // Half a radius behind the tip, the outline is clear of the cut-off.
        fd::Index behind = 0;
        (side.col(2).head(720).array() - 2.5).abs().minCoeff(&behind);
        example.expect(side(behind, 0) < blunter,
                       paper::words("the ends narrow as mu rises: r = ", side(behind, 0),
                                    " at z = 2.5, mu = ", mu));
        blunter = side(behind, 0);
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"cone", cone}, {"outlines", outlines}},
                      {{"smooth_until", {60}, {65}},
                       {"min_edges", {0.05}, {0.05, 0.025}},
                       {"mus", {5, 30}, {5, 10, 20, 30}},
                       {"outline_min_edge", {0.03}, {0.02}},
                       {"split", {0.35}},
                       {"level", {3}}});
}
