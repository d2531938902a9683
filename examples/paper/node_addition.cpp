// The error and the node count against the node-addition threshold, for both triangle schemes.
// The paper compares with its own finest run; here the reference is a converged spectral run.
#include <ferrodrop/simulation/schemes/paper_scheme.hpp>
#include <ferrodrop/simulation/schemes/spectral_scheme.hpp>

#include "example.hpp"

using paper::axis_ratio;

void thresholds(paper::Example& example) {
    const fd::Fluid fluid{.mu = 22, .bond = 5.8, .lambda = 1};
    const double end = example.number("t_end");
    const fd::Every every{0.6};
    std::map<double, double> exact;
    fd::Simulation smooth{fd::spectral_sphere(12, fd::Symmetry::axial), fluid};
    smooth.run_until(end, every, [&](const auto& now) { exact[now.time] = axis_ratio(now.mesh); });

    paper::Csv csv = example.table("errors", "scheme,split,t,aspect,error,nodes");
    const auto worst_error = [&](const char* scheme, double split, auto drop) {
        double worst = 0;
        drop.run_until(end, every, [&](const auto& now) {
            const double error = axis_ratio(now.mesh) / exact.at(now.time) - 1;
            csv.row({scheme, split, now.time, axis_ratio(now.mesh), error, now.mesh.size()});
            worst = std::max(worst, std::abs(error));
        });
        return worst;
    };
    const fd::TriangleMesh sphere = fd::icosphere(example.whole("level"));
    for (const double split : example.numbers("splits")) {
        const fd::PaperScheme published{.split = split};
        const double theirs = worst_error(
            "paper", split,
            fd::Simulation{published.prepare(sphere), published.model(fluid, fd::ConstantField{}),
                           fd::Euler{fd::FixedStep{0.03}}, published.maintenance()});
        // The error of the default steps would hide that of the finest mesh.
        const fd::AccurateScheme accurate{.split = split, .tolerance = 1e-4};
        const double ours = worst_error(
            "accurate", split, fd::Simulation{sphere, fluid, fd::ConstantField{}, accurate});
        // The paper's goal is 0.1 % at a threshold of 0.2, and the scheme is of fourth order.
        const double goal = 1e-3 * std::pow(split / 0.2, 4);
        example.expect(ours < goal && ours < theirs,
                       paper::words("threshold ", split, ": the error is ", ours, ", below ", goal,
                                    " and the paper scheme's ", theirs));
    }
}

int main(int argc, char** argv) {
    return paper::run(
        argc, argv, {{"thresholds", thresholds}},
        {{"splits", {0.4, 0.3}, {0.4, 0.3, 0.2, 0.15}}, {"t_end", {6}, {12}}, {"level", {2}}});
}
