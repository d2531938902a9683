// A solve in a periodic cell, over that of the same drops in free space, on one thread.
#include <benchmark/benchmark.h>

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

void cell_over_free_space(benchmark::State& state) {
    bench::use_threads(1);
    const auto count = static_cast<int>(state.range(0));
    const fd::PeriodicCell cell = fd::PeriodicCell::cube(0.3, count);
    const fd::TriangleMesh egg = fd::normalized(fd::ellipsoid({1.03, 1, 0.97}, 3));
    std::vector<fd::Placement> placed;
    for (const fd::Vec3& centre : fd::random_centres(cell.size, count)) {
        placed.push_back({egg, centre});
    }
    const fd::TriangleMesh drops = fd::place_drops(placed);
    const auto free = fd::AccurateScheme{}.model(
        state.range(1) == 0 ? fd::Fluid{} : fd::Fluid{5, 3, 4}, fd::ConstantField{});
    const auto seconds = [&](const decltype(free)& model) {
        const fd::TriangleMesh fresh = drops.moved(drops.positions());
        return bench::seconds_of([&] { benchmark::DoNotOptimize(model.solve(fresh)); });
    };
    double in_cell = 0;
    double in_space = 0;
    for ([[maybe_unused]] const auto round : state) {
        in_cell += seconds(free.in(cell));
        in_space += seconds(free);
    }
    state.counters["ratio"] = in_cell / in_space;
    state.counters["us_per_node"] =
        1e6 * in_cell / static_cast<double>(state.iterations() * drops.size());
}

BENCHMARK(cell_over_free_space)
    ->ArgsProduct({{1, 8, 27, 100}, {0, 1}})
    ->ArgNames({"drops", "field_and_contrast"})
    ->Unit(benchmark::kMillisecond);

}  // namespace
