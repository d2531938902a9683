// Whole steps and velocity solves on triangles, as ratios within one run.
#include <benchmark/benchmark.h>
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/linear/dense_lu.hpp>
#include <ferrodrop/simulation/schemes/paper_scheme.hpp>
#include <sys/resource.h>

#include "timing.hpp"

namespace fd = ferrodrop;

namespace {

using bench::seconds_of;
using bench::use_threads;
using Drop = fd::Simulation<fd::TriangleMesh>;

const fd::Fluid fluid{.mu = 10, .bond = 10, .lambda = 10};

fd::TriangleMesh start_shape(int level, fd::Geometry geometry = fd::Geometry::curved) {
    return fd::ellipsoid({0.9, 0.95, 1.17}, level, geometry);
}

template <fd::LinearSolver Solver, fd::Summation Sum>
auto accurate_model(const Solver& solver, const Sum& sum) {
    return fd::Model{fd::StokesFlow{fluid.lambda, fd::WielandtDeflation{}, solver, sum},
                     fd::SurfaceTension{},
                     fd::MagneticLoad{fluid.mu, fluid.bond, fd::ConstantField{},
                                      fd::Magnetostatics{fd::AdjointMethod{}, solver, sum}}};
}

// The paper's step on the tuned path, against the same step with its two systems factored.
void paper_step_against_dense_lu(benchmark::State& state) {
    use_threads(1);
    const fd::PaperScheme scheme;
    Drop tuned{start_shape(4), fluid, fd::ConstantField{}, scheme};
    for (int step = 0; step < 10; ++step) {
        tuned.step();
    }
    const fd::Model dense_model{
        fd::StokesFlow{fluid.lambda, fd::WielandtDeflation{}, fd::DenseLu{}},
        fd::CurvatureFreeTension{},
        fd::MagneticLoad{fluid.mu, fluid.bond, fd::ConstantField{},
                         fd::Magnetostatics{fd::RegularizedMethod{}, fd::DenseLu{}}}};
    Drop dense{tuned.now(), dense_model, scheme.integrator(), scheme.maintenance()};
    const double slow = seconds_of([&] { dense.step(); });
    double fast = 0;
    for ([[maybe_unused]] auto iteration : state) {
        fast += seconds_of([&] { tuned.step(); });
    }
    state.counters["dense_s"] = slow;
    state.counters["speedup"] = slow * state.iterations() / fast;
}
BENCHMARK(paper_step_against_dense_lu)->Iterations(20)->Unit(benchmark::kMillisecond);

// The time per solve of a default run, which includes its geometry and maintenance.
void solve_against_dense_lu(benchmark::State& state) {
    use_threads(1);
    const double slow =
        seconds_of([] { accurate_model(fd::DenseLu{}, fd::DefaultSum{}).solve(start_shape(4)); });
    for ([[maybe_unused]] auto iteration : state) {
        Drop drop{start_shape(4), fluid, fd::ConstantField{}, fd::AccurateScheme{.split = 0}};
        const double fast = seconds_of([&] { drop.run_until(20); }) / (drop.now().evaluations - 1);
        state.counters["solve_s"] = fast;
        state.counters["speedup"] = slow / fast;
    }
    state.counters["dense_s"] = slow;
}
BENCHMARK(solve_against_dense_lu)->Iterations(1)->Unit(benchmark::kMillisecond);

void two_threads_against_one(benchmark::State& state) {
    for ([[maybe_unused]] auto iteration : state) {
        std::array<double, 2> best{1e9, 1e9};
        std::array<fd::Vectors, 2> ends;
        for (int turn = 0; turn < 6; ++turn) {
            use_threads(1 + turn % 2);
            Drop drop{start_shape(4), fluid};
            best[turn % 2] = std::min(best[turn % 2], seconds_of([&] { drop.run_until(20); }));
            ends[turn % 2] = drop.now().mesh.positions();
        }
        state.counters["speedup"] = best[0] / best[1];
        state.counters["same_bits"] =
            ends[0].rows() == ends[1].rows() && ends[0] == ends[1] ? 1 : 0;
    }
}
BENCHMARK(two_threads_against_one)->Iterations(1)->Unit(benchmark::kMillisecond);

// The default summation, with a clock on it.
struct TimedSum {
    double* seconds;

    template <fd::Kernel K>
    fd::PairSum prepare(const K& kernel, const fd::Cloud& sources, const fd::Cloud& targets) const {
        return [total = seconds, sum = fd::DefaultSum{}.prepare(kernel, sources, targets)](
                   const fd::Table& strengths) {
            fd::Table values;
            *total += seconds_of([&] { values = sum(strengths); });
            return values;
        };
    }
};

void share_outside_pair_sums(benchmark::State& state) {
    use_threads(1);
    const fd::AccurateScheme scheme;
    for ([[maybe_unused]] auto iteration : state) {
        double in_sums = 0;
        const double whole = seconds_of([&] {
            Drop drop{start_shape(4),
                      accurate_model(fd::Gmres{.tolerance = 1e-6}, TimedSum{&in_sums}),
                      scheme.integrator(), scheme.maintenance()};
            drop.run_until(20);
        });
        state.counters["share"] = 1 - in_sums / whole;
    }
}
BENCHMARK(share_outside_pair_sums)->Iterations(1)->Unit(benchmark::kMillisecond);

// The third step of a default run, on all threads.
void step_from_10242_to_163842_nodes(benchmark::State& state) {
    use_threads(benchmark::CPUInfo::Get().num_cpus);
    const auto step_seconds = [&](int level) {
        Drop drop{start_shape(level), fluid, fd::ConstantField{},
                  fd::AccurateScheme{.max_nodes = 400000}};
        drop.step();
        drop.step();
        const fd::Index before = drop.now().evaluations;
        const double seconds = seconds_of([&] { drop.step(); });
        state.counters[level == 5 ? "small_solves" : "large_solves"] =
            drop.now().evaluations - before;
        state.counters["nodes"] = drop.now().mesh.size();
        return seconds;
    };
    for ([[maybe_unused]] auto iteration : state) {
        const double small = step_seconds(5);
        const double large = step_seconds(7);
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        state.counters["small_s"] = small;
        state.counters["large_s"] = large;
        state.counters["ratio"] = large / small;
        state.counters["peak_GB"] = usage.ru_maxrss * 1024 / 1e9;
    }
}
BENCHMARK(step_from_10242_to_163842_nodes)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
