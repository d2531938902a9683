// Equilibria in a constant field: the smooth branches, and the hysteresis loop at mu = 30.
// The loop's upper branch has conical tips, so it depends on their cut-off.
#include <ferrodrop/analysis/extent.hpp>
#include <ferrodrop/analysis/series.hpp>
#include <ferrodrop/simulation/equilibrium.hpp>
#include <ferrodrop/theory/spheroid.hpp>

#include "example.hpp"

using paper::axis_ratio;

void branches(paper::Example& example) {
    paper::Csv theory = example.table("spheroid", "mu,bm,aspect");
    paper::Csv csv = example.table("branches", "mu,bm,aspect,length_over_width,past_fold");
    for (const double mu : {10.0, 30.0}) {
        for (int k = 0; k <= 260; ++k) {
            theory.row({mu, fd::theory::spheroidal_bond(mu, 1 + 0.05 * k), 1 + 0.05 * k});
        }
        const fd::Branch branch = fd::trace_branch(
            fd::Fluid{.mu = mu, .bond = example.number("highest_bond")},
            {.tolerance = 1e-5, .max_degree = example.whole("max_degree"), .max_step = 0.15});
        bool past_fold = false;
        for (const fd::Equilibrium& point : branch.points) {
            csv.row({mu, point.bond, axis_ratio(point.mesh), fd::dimensions(point.mesh).aspect(),
                     past_fold ? 1 : 0});
            past_fold = past_fold || (!branch.folds.empty() && point.bond == branch.folds[0].bond);
        }
        if (mu == 30) {
            example.compare("Bm at the fold", branch.folds.at(0).bond, 3.684510448, 1e-4);
        }
    }
}

// Shanks's limit if the series settles like an exponential, which remeshing can spoil.
double settled(const paper::Numbers& x) {
    const double before = x.end()[-2] - x.end()[-3];
    const double ratio = (x.back() - x.end()[-2]) / before;
    return ratio > 0 && ratio < 0.8 ? fd::shanks_limit(x) : x.back();
}

void loop(paper::Example& example) {
    const paper::Numbers& bonds = example.numbers("bonds");
    const double hold = example.number("hold");
    std::vector<fd::StepField::Step> steps;
    for (const double bond : bonds) {
        steps.push_back({hold * std::ssize(steps), std::sqrt(bond)});
    }
    paper::Csv csv = example.table("loop", "min_edge,bm,aspect,last_aspect,nodes,at_cutoff");
    for (const double min_edge : example.numbers("min_edges")) {
        fd::Simulation drop{fd::icosphere(example.whole("level")),
                            fd::Fluid{.mu = 30, .bond = 1, .lambda = 7.6}, fd::StepField{steps},
                            fd::AccurateScheme{example.number("split"), min_edge}};
        std::map<double, paper::Numbers> visits;
        for (const double bond : bonds) {
            paper::Numbers ratios;
            drop.run_until(drop.now().time + hold, fd::Every{hold / 5},
                           [&](const auto& now) { ratios.push_back(axis_ratio(now.mesh)); });
            visits[bond].push_back(settled(ratios));
            csv.row({min_edge, bond, settled(ratios), ratios.back(), drop.now().mesh.size(),
                     drop.now().solution.at_cutoff ? 1 : 0});
        }
        if (visits[3].size() == 2 && visits[3.6].size() == 2) {
            example.compare("a/b at Bm = 3, rising", visits[3][0], 1.445551869, 0.01);
            example.compare("a/b at Bm = 3, falling", visits[3][1], 1.445551869, 0.01);
            example.expect(visits[3.6][1] > 2 * visits[3.6][0],
                           paper::words("two states at Bm = 3.6: a/b = ", visits[3.6][0], " and ",
                                        visits[3.6][1]));
        }
    }
}

int main(int argc, char** argv) {
    return paper::run(
        argc, argv, {{"branches", branches}, {"loop", loop}},
        {{"highest_bond", {10}, {15}},
         {"max_degree", {32}, {40}},
         {"bonds", {3, 3.6, 4, 3.6, 3}, {2, 3, 3.4, 3.6, 3.8, 4, 3.8, 3.6, 3.5, 3.4, 3.3, 3.2, 3}},
         {"hold", {300}, {400}},
         {"min_edges", {0.05}, {0.05, 0.035}},
         {"split", {0.4}, {0.35}},
         {"level", {2}}});
}
