/// Times a Kernel with every summation and size. A program that includes this links Google
/// Benchmark.
#pragma once

#include <algorithm>
#include <benchmark/benchmark.h>
#include <complex>
#include <ctime>
#include <functional>
#include <numbers>
#include <string>

#include "ferrodrop/summation/default_sum.hpp"
#include "ferrodrop/summation/fast/multipole.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/single_sum.hpp"
#include "ferrodrop/summation/stored_sum.hpp"

namespace ferrodrop {
namespace detail::bench {

using Prepare = std::function<PairSum(const Cloud&, const Cloud&)>;

struct Subject {
    int inputs;
    double flops_per_pair;
    Prepare scalar;
};

inline double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

/// Double-precision flops a second on one core, from enough independent multiply-adds to fill it.
[[gnu::flatten]] inline double measure_peak() {
    constexpr int chains = 12;
    constexpr int turns = 2'000'000;
    double best = 0;
    for (int trial = 0; trial < 10; ++trial) {
        double unknown = 0.5;
        benchmark::DoNotOptimize(unknown);
        const Pack factor = unknown;
        auto sums = Tuple<Pack, chains>::generate([](int i) { return Pack(i); });
        const double start = cpu_seconds();
        for (int turn = 0; turn < turns; ++turn) {
            sums = sums.generate([&](int i) { return sums[i] * factor + factor; });
        }
        sums.generate([&](int i) {
            benchmark::DoNotOptimize(sums[i].sum());
            return sums[i];
        });
        best = std::max(best, 2.0 * chains * Pack::width * turns / (cpu_seconds() - start));
    }
    return best;
}

/// A spiral on a spheroid. On a sphere, some kernels would vanish.
inline Cloud spheroid(Index size) {
    constexpr double aspect = 1.25;
    Vectors positions(size, 3);
    Vectors normals(size, 3);
    for (Index i = 0; i < size; ++i) {
        const double z = 1 - (2.0 * i + 1) / size;
        const auto xy = std::polar(std::sqrt(1 - z * z), 2 * pi * std::numbers::phi * i);
        positions.row(i) = Vec3(xy.real(), xy.imag(), z * aspect);
        normals.row(i) = Vec3(xy.real(), xy.imag(), z / aspect).normalized();
    }
    return {positions, normals};
}

/// Against the scalar sum, at a hundred of the points.
inline double sampled_error(const Subject& subject, const Cloud& cloud, const Table& strengths,
                            const Table& values) {
    const auto rows = Eigen::seqN(0, 100, cloud.size() / 100);
    const Cloud sample{cloud.positions()(rows, Eigen::all), cloud.normals()(rows, Eigen::all)};
    const Table exact = subject.scalar(cloud, sample)(strengths);
    return (values(rows, Eigen::all) - exact).norm() / exact.norm();
}

/// `peaks` is the variant's ceiling in units of the double-precision peak, or 0 where it does not
/// evaluate every pair.
inline void time_sum(benchmark::State& state, const Subject& subject, const Prepare& prepare,
                     int peaks) {
    static const double peak = measure_peak();
    const Index size = state.range(0);
    const Cloud cloud = spheroid(size);
    const Table strengths = probe_table(size, subject.inputs);

    const double start = cpu_seconds();
    const PairSum sum = prepare(cloud, cloud);
    const double prepared = cpu_seconds();
    Table values;
    for ([[maybe_unused]] auto turn : state) {
        values = sum(strengths);
    }
    const double pairs = 1.0 * size * size * state.iterations() / (cpu_seconds() - prepared);
    state.counters["pairs_per_s"] = pairs;
    if (peaks > 0) {
        state.counters["share_of_peak"] = pairs * subject.flops_per_pair / (peaks * peak);
    }
    state.counters["prepare_s"] = prepared - start;
    state.counters["error"] = sampled_error(subject, cloud, strengths, values);
}

}  // namespace detail::bench

/// Adds a kernel to those that `time_kernels` times. `flops_per_pair` counts the formula as
/// written, with 3 for r, 5 for r.r and 1 for its root.
template <Kernel K>
void add_timed_kernel(const std::string& name, const K& kernel, double flops_per_pair) {
    using namespace detail::bench;
    detail::require_positive(flops_per_pair, "the count of flops");
    const auto with = [kernel](const Summation auto& summation) -> Prepare {
        return [kernel, summation](const Cloud& sources, const Cloud& targets) {
            return summation.prepare(kernel, sources, targets);
        };
    };
    const Subject subject{K::inputs, flops_per_pair, with(ScalarSum{})};
    const auto add = [&](const char* variant, const Prepare& prepare, Index largest, int peaks) {
        auto* family = benchmark::RegisterBenchmark((name + "/" + variant).c_str(), time_sum,
                                                    subject, prepare, peaks);
        family->MeasureProcessCPUTime()->Unit(benchmark::kMillisecond);
        // The node counts of icospheres.
        for (Index size = 642; size <= largest; size = 4 * size - 6) {
            family->Arg(size);
        }
    };
    add("scalar", subject.scalar, 2562, 1);
    add("stored", with(StoredSum{}), 2562, 0);
    add("simd", with(SimdSum{}), 10242, 1);
    add("symmetric", with(SymmetricSum{}), 10242, 1);
    add("single", with(SingleSum{}), 10242, 2);
    add("default", with(DefaultSum{}), 40962, 0);
    add("fast_3e-4", with(FastSum{3e-4}), 163842, 0);
    add("fast_1e-6", with(FastSum{1e-6}), 163842, 0);
}

/// The body of a `main`. It takes Google Benchmark's flags, and gives the exit status.
inline int time_kernels(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 2;
    }
    const std::size_t timed = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return timed > 0 ? 0 : 1;
}

}  // namespace ferrodrop
