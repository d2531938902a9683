// The parts of a step that are no pair sums: their time for each node, their gain from a second
// thread, and how often they allocate.
#include <atomic>
#include <benchmark/benchmark.h>
#include <cstdlib>
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/io/vtu.hpp>
#include <ferrodrop/simulation/schemes/paper_scheme.hpp>

#include "timing.hpp"

namespace fd = ferrodrop;

namespace {

std::atomic<long> allocations = 0;

}  // namespace

// The linker sends every call of malloc and of operator new in this program here.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void* __real_malloc(std::size_t bytes);
void* __real__Znwm(std::size_t bytes);

void* __wrap_malloc(std::size_t bytes) {
    ++allocations;
    return __real_malloc(bytes);
}

void* __wrap__Znwm(std::size_t bytes) {
    ++allocations;
    return __real__Znwm(bytes);
}
}
// NOLINTEND(readability-identifier-naming)

namespace {

using Work = void (*)(const fd::TriangleMesh&);

void upkeep(benchmark::State& state, fd::Geometry geometry, Work work) {
    const fd::TriangleMesh mesh =
        fd::ellipsoid({2, 1, 0.5}, static_cast<int>(state.range(0)), geometry);
    for ([[maybe_unused]] auto iteration : state) {
        std::array<double, 2> best{1e9, 1e9};
        for (int turn = 0; turn < 10; ++turn) {
            bench::use_threads(1 + turn % 2);
            // A mesh remembers what was derived from it, so each turn has its own.
            const fd::TriangleMesh fresh = mesh.moved(mesh.positions());
            allocations = 0;
            best[turn % 2] = std::min(best[turn % 2], bench::seconds_of([&] { work(fresh); }));
        }
        state.counters["allocations"] = static_cast<double>(allocations);
        state.counters["nodes"] = mesh.size();
        state.counters["us_per_node"] = 1e6 * best[0] / mesh.size();
        state.counters["two_threads"] = best[0] / best[1];
    }
}

void fits(const fd::TriangleMesh& mesh) {
    benchmark::DoNotOptimize(mesh.moved(mesh.positions()));
}

// Every node of the stretched icosphere has to move.
void remeshing(const fd::TriangleMesh& mesh) {
    fd::Upkeep upkeep{.steps = 1, .origins = fd::origins_of(mesh)};
    benchmark::DoNotOptimize(fd::Remesh{.max_nodes = 1000000}(mesh, upkeep));
}

void passive(const fd::TriangleMesh& mesh) {
    const fd::PassiveStabilization twenty_steps{.tolerance = 0, .max_iterations = 20};
    benchmark::DoNotOptimize(twenty_steps.steer(mesh, mesh.normals()));
}

void active(const fd::TriangleMesh& mesh) {
    fd::Upkeep upkeep{.reconnected = true};
    benchmark::DoNotOptimize(fd::ActiveStabilization{.max_iterations = 20}(mesh, upkeep));
}

void output(const fd::TriangleMesh& mesh) {
    const auto path =
        std::filesystem::temp_directory_path() / ("upkeep" + std::to_string(getpid()));
    fd::write_vtu(path, mesh.surface(),
                  {{"a", mesh.normals()}, {"b", mesh.normals()}, {"c", mesh.curvatures()}});
    std::filesystem::remove(path);
}

void two_sizes(benchmark::internal::Benchmark* benchmark) {
    benchmark->Arg(4)->Arg(6)->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(upkeep, fits, fd::Geometry::curved, fits)->Apply(two_sizes);
BENCHMARK_CAPTURE(upkeep, remeshing, fd::Geometry::curved, remeshing)->Apply(two_sizes);
BENCHMARK_CAPTURE(upkeep, passive, fd::Geometry::flat, passive)->Apply(two_sizes);
BENCHMARK_CAPTURE(upkeep, active, fd::Geometry::flat, active)->Apply(two_sizes);
BENCHMARK_CAPTURE(upkeep, output, fd::Geometry::curved, output)->Apply(two_sizes);

}  // namespace
