// Equilibria in a constant field, and the hysteresis loop at mu = 30, whose upper branch has cones.
#include <ferrodrop/simulation/one_drop/ring_stability.hpp>
#include <ferrodrop/theory/spheroid.hpp>

#include "example.hpp"

using paper::axis_ratio;

void branches(paper::Example& example) {
    paper::Csv theory = example.table("spheroid", "mu,bm,aspect");
    paper::Csv csv = example.table("branches", "mu,bm,aspect,length_over_width,stable,conical");
    for (const auto& [mu, highest] : {std::pair{10.0, 20.0}, {30.0, 5.0}}) {
        for (int k = 0; k <= 260; ++k) {
            theory.row({mu, fd::theory::spheroidal_bond(mu, 1 + 0.05 * k), 1 + 0.05 * k});
        }
        const fd::SteadySolver<fd::AxisymmetricMesh> solver(
            fd::Fluid{.mu = mu}, fd::ConstantField{},
            fd::AxisymmetricScheme{1e-5, example.number("min_edge")},
            {.tolerance = 1e-5, .max_step = example.number("max_step")});
        const auto branch = solver.branch(fd::axisymmetric_spheroid(), 0, highest);
        // The shapes between the first and the last fold are unstable.
        bool stable = true;
        for (const auto& [mesh, bond, solution] : branch.points) {
            csv.row({mu, bond, axis_ratio(mesh), fd::length_over_width(mesh), stable ? 1 : 0,
                     mu == 30 && solution.at_cutoff ? 1 : 0});
            if (!branch.folds.empty()) {
                stable = (stable && bond != branch.folds.front().bond) ||
                         bond == branch.folds.back().bond;
            }
        }
        if (mu == 30) {
            example.compare("Bm at the upper fold", branch.folds.at(0).bond, 3.684510448, 1e-4);
            example.compare("Bm at the lower fold", branch.folds.back().bond, 3.245492, 3e-4);
        }
        example.compare("a/b at the highest field", axis_ratio(branch.points.back().mesh),
                        mu == 30 ? 12.3155691 : 8.66662615, 5e-3);
    }
}

void loop(paper::Example& example) {
    const paper::Numbers& bonds = example.numbers("bonds");
    const double hold = example.number("hold");
    std::vector<fd::StepField::Step> steps;
    for (const double bond : bonds) {
        steps.push_back({hold * std::ssize(steps), std::sqrt(bond)});
    }
    paper::Csv csv = example.table("loop", "bm,aspect,at_cutoff");
    fd::Simulation drop{fd::axisymmetric_spheroid(), fd::Fluid{.mu = 30, .bond = 1, .lambda = 7.6},
                        fd::StepField{steps},
                        fd::AxisymmetricScheme{1e-5, example.number("loop_min_edge")}};
    std::map<double, paper::Numbers> visits;
    for (const double bond : bonds) {
        drop.run_until(drop.now().time + hold);
        visits[bond].push_back(axis_ratio(drop.now().mesh));
        csv.row({bond, visits[bond].back(), drop.now().solution.at_cutoff ? 1 : 0});
    }
    if (visits[3].size() == 2 && visits[3.5].size() == 2) {
        example.compare("a/b at Bm = 3, rising", visits[3][0], 1.445551869, 1e-4);
        example.compare("a/b at Bm = 3, falling", visits[3][1], 1.445551869, 1e-4);
        example.expect(visits[3.5][0] < 2,
                       paper::words("a/b at Bm = 3.5, rising: ", visits[3.5][0]));
        example.compare("a/b at Bm = 3.5, falling", visits[3.5][1], 6.98447859, 5e-3);
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"branches", branches}, {"loop", loop}},
                      {{"bonds",
                        {3, 3.5, 4, 3.5, 3},
                        {2, 3, 3.3, 3.5, 3.65, 3.72, 4, 3.72, 3.5, 3.4, 3.3, 3.26, 3.23, 3}},
                       {"hold", {3000}, {4000}},
                       {"loop_min_edge", {0.006}},
                       {"min_edge", {0.006}, {0.002}},
                       {"max_step", {0.25}, {0.1}}});
}
