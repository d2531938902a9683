// A solve with true saturation against one with the mean model, within runs of the same drop.
#include <benchmark/benchmark.h>

#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

struct Case {
    double mu, bond, saturation, aspect, duration;
    fd::AnyField field;
};

template <fd::Mesh M>
void compare(benchmark::State& state, const M& start, const Case& drop) {
    bench::use_threads(1);
    const auto seconds_per_solve = [&](fd::SaturationModel model) {
        const fd::Fluid fluid{drop.mu, drop.bond, 2, 1,
                              fd::Magnetisation::langevin(drop.saturation).by_model(model)};
        fd::Simulation<M> run(start, fluid, drop.field);
        const long before = run.now().evaluations;
        const double seconds = bench::seconds_of([&] { run.run_until(drop.duration); });
        return seconds / static_cast<double>(run.now().evaluations - before);
    };
    double mean = 0;
    double exact = 0;
    for ([[maybe_unused]] auto turn : state) {
        mean += seconds_per_solve(fd::SaturationModel::mean);
        exact += seconds_per_solve(fd::SaturationModel::exact);
    }
    state.counters["exact_over_mean"] = exact / mean;
}

void triangles(benchmark::State& state, const Case& drop) {
    compare(state, fd::normalized(fd::ellipsoid({1, 1, drop.aspect}, 3)), drop);
}
void rings(benchmark::State& state, const Case& drop) {
    compare(state, fd::axisymmetric_spheroid(drop.aspect), drop);
}
void spectral(benchmark::State& state, const Case& drop) {
    compare(state, fd::normalized(fd::spectral_ellipsoid({1, 1, drop.aspect}, 12)), drop);
}

Case weak() {
    return {5, 4, 3000, 1, 2, fd::ConstantField{}};
}
Case long_drop() {
    return {10, 20, 10, 3, 3, fd::ConstantField{}};
}
Case near_magnet() {
    return {10, 1, 2, 1, 1, fd::DipoleField{{0, 0, -3}, {0, 0, 13.5}}};
}

}  // namespace

BENCHMARK_CAPTURE(triangles, weak, weak())->Iterations(3);
BENCHMARK_CAPTURE(triangles, long_drop, long_drop())->Iterations(1);
BENCHMARK_CAPTURE(triangles, near_magnet, near_magnet())->Iterations(3);
BENCHMARK_CAPTURE(rings, weak, weak())->Iterations(3);
BENCHMARK_CAPTURE(rings, long_drop, long_drop())->Iterations(3);
BENCHMARK_CAPTURE(rings, near_magnet, near_magnet())->Iterations(3);
BENCHMARK_CAPTURE(spectral, weak, weak())->Iterations(1);
BENCHMARK_CAPTURE(spectral, near_magnet, near_magnet())->Iterations(1);
