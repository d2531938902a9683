// A sum of a single and a double layer, against the two applied one after the other.
#include <benchmark/benchmark.h>

#include "ferrodrop/operators.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

template <fd::DoubleLayerKernel K>
void sum_of_layers(benchmark::State& state) {
    bench::use_threads(1);
    const fd::TriangleMesh mesh = fd::ellipsoid({1.3, 1, 0.8}, static_cast<int>(state.range(0)));
    const fd::Layer single = fd::single_layer(mesh, typename K::Partner{});
    const fd::Layer twofold = fd::double_layer(mesh, K{});
    const fd::Layer sum = single + twofold;
    const fd::Table density = mesh.positions().leftCols(K::inputs);
    double apart = 0;
    double joined = 0;
    fd::Table values;
    for ([[maybe_unused]] auto turn : state) {
        apart += bench::seconds_of([&] { values = single * density + twofold * density; });
        joined += bench::seconds_of([&] { values = sum * density; });
    }
    state.counters["nodes"] = static_cast<double>(mesh.size());
    state.counters["quicker_by"] = apart / joined;
}

}  // namespace

BENCHMARK_TEMPLATE(sum_of_layers, fd::Dipole)->DenseRange(3, 6)->Unit(benchmark::kMillisecond);
BENCHMARK_TEMPLATE(sum_of_layers, fd::Stresslet)->DenseRange(3, 6)->Unit(benchmark::kMillisecond);
