// The spectral surface on the reference cases, with default settings. `error` is as in the tests.
#include <benchmark/benchmark.h>
#include <functional>
#include <string>

#include "support/spectral_cases.hpp"

namespace {

using fd::detail::text;

void add_case(const std::string& name, const std::function<double()>& error) {
    benchmark::RegisterBenchmark(name.c_str(),
                                 [error](benchmark::State& state) {
                                     for ([[maybe_unused]] const auto& round : state) {
                                         state.counters["error"] = error();
                                     }
                                 })
        ->Unit(benchmark::kMillisecond)
        ->MeasureProcessCPUTime()
        ->UseRealTime()
        ->Iterations(1);
}

// One velocity solve without a warm start, geometry included.
void evaluation(benchmark::State& state) {
    const int degree = static_cast<int>(state.range(0));
    const bool axial = state.range(1) != 0;
    const fd::SpectralMesh mesh = fd::spectral_ellipsoid(
        {0.7, axial ? 0.7 : 0.8, 2.1},
        {degree, degree * 9 / 8 + 4, axial ? fd::Resolution::axial_order : 0});
    const auto model =
        fd::SpectralScheme{}.model({.mu = 10, .bond = 10, .lambda = 7.6}, fd::ConstantField{});
    for ([[maybe_unused]] const auto& round : state) {
        benchmark::DoNotOptimize(model.solve(mesh.moved(mesh.positions())));
    }
}

BENCHMARK(evaluation)
    ->ArgsProduct({{8, 12, 16, 24}, {0, 1}})
    ->ArgNames({"degree", "axial"})
    ->Unit(benchmark::kMillisecond);

void add_cases() {
    namespace cases = spectral_cases;
    for (const int degree : {8, 12, 16}) {
        add_case(text("moment_rates/degree:", degree), [=] {
            double worst = 0;
            for (const auto& row : reference::moment_rates) {
                worst = std::max(worst, cases::moment_rate_error(degree, row));
            }
            return worst;
        });
    }
    for (const auto& run : {reference::case_r1, reference::case_r2}) {
        add_case(text("run/", run.name), [=] { return cases::rotating_run_error(run); });
    }
    for (const auto& run : {reference::case_a, reference::case_b, reference::case_g}) {
        add_case(text("run/", run.name),
                 [=] { return cases::axial_run_error(run, fd::Symmetry::none); });
        add_case(text("run/", run.name, "/axial"),
                 [=] { return cases::axial_run_error(run, fd::Symmetry::axial); });
    }
    for (const auto& row : reference::equilibria) {
        add_case(text("equilibrium/mu:", row[0], "/bm:", row[1]),
                 [=] { return cases::equilibrium_error(row); });
    }
    add_case("fold", [] {
        return std::abs(cases::folded_branch().folds.at(0).bond - reference::fold_bond);
    });
    for (const auto& row : reference::starfish) {
        add_case(text("starfish/bm:", row[0]), [=] { return cases::starfish_error(row); });
    }
    for (const auto& row : reference::onsets) {
        add_case(text("onset/n:", row[0]),
                 [=] { return cases::threshold_error(static_cast<int>(row[0]), row[1]); });
    }
    add_case("reentry", [] { return cases::threshold_error(2, reference::reentry); });
}

}  // namespace

int main(int argc, char** argv) {
    add_cases();
    benchmark::Initialize(&argc, argv);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
}
