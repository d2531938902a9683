// Reference runs on any surface, with and without an error bar. Tests and benchmarks share them.
#pragma once

#include <ctime>

#include "ferrodrop/analysis/checked_simulation.hpp"

#include "support/runs.hpp"

namespace support {

template <fd::Mesh M>
double worst_aspect_error(fd::Simulation<M>& drop, const reference::Run& run) {
    double worst = 0;
    for (const auto& [time, exact] : run.aspects) {
        drop.run_until(time);
        worst = std::max(worst, std::abs(aspect(drop.now().mesh) / exact - 1));
    }
    return worst;
}

struct Checked {
    // The largest relative error of a, b and c over a run, and the largest estimate of it.
    double error = 0, estimate = 0;
    // The seconds of the second run over those of the run itself.
    double extra_cost = 0;
};

template <fd::Mesh M>
Checked checked_run(double wanted, const reference::Run& run) {
    fd::CheckedSimulation drop(fd::Accuracy<M>(wanted), {run.mu, run.bond, run.lambda},
                               field_of(run), {1, 1, run.start_aspect});
    Checked found;
    double own = 0;
    const auto reach = [&](double time) {
        const std::clock_t start = std::clock();
        drop.run_until(time);
        const std::clock_t between = std::clock();
        found.estimate = std::max(found.estimate, drop.error());
        own += static_cast<double>(between - start);
        found.extra_cost += static_cast<double>(std::clock() - between);
        return fd::semi_axes(drop.now().mesh);
    };
    for (const auto& [time, a, b, c] : run.semi_axes) {
        found.error = std::max(
            found.error, (reach(time).array() / fd::Vec3(a, b, c).array() - 1).abs().maxCoeff());
    }
    // In a constant field only a/c is known. At a fixed volume, two thirds of its error are in a.
    for (const auto& [time, exact] : run.omega == 0 ? run.aspects : reference::Rows<2>{}) {
        const fd::Vec3 axes = reach(time);
        found.error = std::max(found.error, 2 * std::abs(axes[0] / axes[2] / exact - 1) / 3);
    }
    found.extra_cost /= own;
    return found;
}

}  // namespace support
