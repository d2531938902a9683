// Whole runs of the accurate scheme with default settings: their time, error and node count.
#include "support/runs.hpp"

#include <benchmark/benchmark.h>

namespace {

void report(benchmark::State& state, const fd::Simulation<fd::TriangleMesh>& drop,
            const support::Worst& worst) {
    state.counters["aspect"] = support::aspect(drop.now().mesh);
    state.counters["nodes"] = worst.nodes;
    state.counters["quality"] = worst.quality;
    state.counters["evaluations"] = drop.now().evaluations;
    state.counters["tip_time"] = drop.now().tip_time.value_or(0);
}

// Follows the listed times, and goes on to `end`.
void reference_run(benchmark::State& state, const reference::Run& run, double end) {
    for ([[maybe_unused]] auto iteration : state) {
        auto drop = support::start(run);
        support::Worst worst = support::follow(drop, run);
        drop.run_until(end, worst);
        state.counters["error"] = worst.aspect_error;
        report(state, drop, worst);
    }
}

// Case D through its singular time against the cut-off, in thousandths of R.
void cones_by_cutoff(benchmark::State& state) {
    for ([[maybe_unused]] auto iteration : state) {
        auto drop = support::start(reference::case_d,
                                   fd::AccurateScheme{.min_edge = state.range(0) / 1000.0});
        const support::Worst worst = support::follow(drop, reference::case_d_cones);
        state.counters["error"] = worst.aspect_error;
        state.counters["tip_curvature"] = fd::total_curvature(drop.now().mesh).maxCoeff() / 2;
        report(state, drop, worst);
    }
}

// A spheroid of aspect 8 settles on a known equilibrium.
void equilibrium(benchmark::State& state, double mu, std::array<double, 2> bond_and_aspect) {
    for ([[maybe_unused]] auto iteration : state) {
        fd::Simulation drop{fd::normalized(fd::ellipsoid({1, 1, 8}, 3)),
                            fd::Fluid{mu, bond_and_aspect[0], 1}};
        support::Worst worst;
        drop.run_until(400, worst);
        state.counters["error"] = support::aspect(drop.now().mesh) / bond_and_aspect[1] - 1;
        report(state, drop, worst);
    }
}

void once(benchmark::internal::Benchmark* benchmark) {
    benchmark->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(reference_run, A, reference::case_a, 40)->Apply(once);
BENCHMARK_CAPTURE(reference_run, B, reference::case_b, 120)->Apply(once);
BENCHMARK_CAPTURE(reference_run, G, reference::case_g, 30)->Apply(once);
BENCHMARK_CAPTURE(reference_run, R2, reference::case_r2, 20)->Apply(once);
BENCHMARK(cones_by_cutoff)->Arg(50)->Arg(25)->Arg(15)->Apply(once);
BENCHMARK_CAPTURE(equilibrium, smooth, 10, {20, reference::long_smooth_aspect})->Apply(once);
BENCHMARK_CAPTURE(equilibrium, cones_3.5, 30, reference::upper_branch[0])->Apply(once);
BENCHMARK_CAPTURE(equilibrium, cones_4, 30, reference::upper_branch[1])->Apply(once);
BENCHMARK_CAPTURE(equilibrium, cones_5, 30, reference::upper_branch[2])->Apply(once);

}  // namespace
