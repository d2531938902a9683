// The time to parse and check a mesh file, against its number of faces.
#include <benchmark/benchmark.h>

#include "ferrodrop/io/read_mesh.hpp"

namespace fd = ferrodrop;

namespace {

// A tilted torus of 2 * around * across triangles.
fd::Surface torus(int around, int across) {
    fd::Surface surface{fd::Vectors(around * across, 3), fd::Faces(2 * around * across, 3)};
    const Eigen::AngleAxisd tilt(1, fd::Vec3(1, 2, 2) / 3);
    const auto node = [&](int i, int j) { return i % around * across + j % across; };
    for (int i = 0; i < around; ++i) {
        for (int j = 0; j < across; ++j) {
            const double u = 2 * fd::pi * i / around;
            const double v = 2 * fd::pi * j / across;
            const double radius = 3 + std::cos(v);
            const int n = node(i, j);
            surface.positions.row(n) =
                tilt * fd::Vec3(radius * std::cos(u), radius * std::sin(u), std::sin(v));
            surface.faces.row(2 * n) << n, node(i + 1, j), node(i + 1, j + 1);
            surface.faces.row(2 * n + 1) << n, node(i + 1, j + 1), node(i, j + 1);
        }
    }
    return surface;
}

void reading(benchmark::State& state, const char* extension,
             std::string (*format)(const fd::Surface&)) {
    const fd::Surface surface =
        torus(static_cast<int>(state.range(0)), static_cast<int>(state.range(1)));
    const std::string bytes = format(surface);
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(fd::detail::entry_check(fd::detail::parse_mesh(extension, bytes)));
    }
    state.counters["faces"] = static_cast<double>(surface.faces.rows());
}

void even(benchmark::internal::Benchmark* run) {
    run->Args({160, 63})->Args({504, 200})->Unit(benchmark::kMillisecond);
}

void needles(benchmark::internal::Benchmark* run) {
    run->Args({1260, 8})->Args({12600, 8})->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(reading, obj, ".obj", fd::detail::format_obj)->Apply(even);
BENCHMARK_CAPTURE(reading, ply, ".ply", fd::detail::format_ply)->Apply(even);
BENCHMARK_CAPTURE(reading, stl, ".stl", fd::detail::format_stl)->Apply(even);
BENCHMARK_CAPTURE(reading, needles, ".obj", fd::detail::format_obj)->Apply(needles);

}  // namespace

BENCHMARK_MAIN();
