// The axisymmetric surface with default settings, and the error bars of every surface.
#include <benchmark/benchmark.h>

#include "ferrodrop/simulation/one_drop/ring_stability.hpp"

#include "support/checked_runs.hpp"

namespace {

using fd::detail::text;
using Rings = fd::AxisymmetricMesh;

void add(const std::string& name, const std::function<void(benchmark::UserCounters&)>& work) {
    benchmark::RegisterBenchmark(name.c_str(),
                                 [work](benchmark::State& state) {
                                     for ([[maybe_unused]] const auto& round : state) {
                                         work(state.counters);
                                     }
                                 })
        ->Unit(benchmark::kSecond)
        ->Iterations(1);
}

void add_rings(const reference::Run& run) {
    add(text("rings/", run.name), [run](benchmark::UserCounters& found) {
        fd::Simulation drop{fd::axisymmetric_spheroid(run.start_aspect),
                            fd::Fluid{run.mu, run.bond, run.lambda}};
        found["error"] = support::worst_aspect_error(drop, run);
        found["tip_time"] = drop.now().tip_time.value_or(0);
    });
}

void whole_branch(benchmark::UserCounters& found) {
    const fd::SteadySolver<Rings> solver(fd::Fluid{.mu = 30}, fd::ConstantField{},
                                         fd::AxisymmetricScheme{1e-6, 2e-3});
    const auto& [bond, aspect] = reference::upper_branch.back();
    const auto branch = solver.branch(fd::axisymmetric_spheroid(), 0, bond);
    found["first_fold"] = branch.folds.front().bond / reference::upper_fold - 1;
    found["last_fold"] = branch.folds.back().bond / reference::conical_fold - 1;
    found["error"] = support::aspect(branch.points.back().mesh) / aspect - 1;
}

template <fd::Mesh M>
void add_checked(const char* surface, const std::vector<double>& accuracies,
                 const std::vector<reference::Run>& runs) {
    for (const double wanted : accuracies) {
        for (const reference::Run& run : runs) {
            add(text("accuracy/", surface, "/", wanted, "/", run.name),
                [=](benchmark::UserCounters& found) {
                    const support::Checked checked = support::checked_run<M>(wanted, run);
                    found["error_over_wanted"] = checked.error / wanted;
                    found["estimate_over_error"] = checked.estimate / checked.error;
                    found["extra_cost"] = checked.extra_cost;
                });
        }
    }
}

}  // namespace

int main(int argc, char** argv) {
    using namespace reference;
    for (const Run& run : {case_a, case_b, case_g, case_d_cones}) {
        add_rings(run);
    }
    add("rings/branch", whole_branch);
    const std::vector smooth{case_a, case_b, case_g, case_r1, case_r2};
    add_checked<Rings>("rings", {1e-2, 1e-5, 1e-7}, {case_a, case_b, case_g});
    add_checked<Rings>("rings", {1e-3}, {case_d_cones});
    add_checked<fd::SpectralMesh>("spectral", {1e-2, 1e-6, 1e-7}, smooth);
    add_checked<fd::TriangleMesh>("triangles", {1e-2, 1e-3, 1e-4}, smooth);
    add_checked<fd::TriangleMesh>("triangles", {1e-3}, {case_d_cones});
    benchmark::Initialize(&argc, argv);
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
