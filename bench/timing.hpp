// The clock and the threads of benchmarks that report ratios.
#pragma once

#include <chrono>
#include <concepts>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "cli/keep_memory.hpp"

namespace bench {

inline const bool kept_memory = driver::keep_freed_memory();

inline void use_threads([[maybe_unused]] int threads) {
#ifdef _OPENMP
    omp_set_num_threads(threads);
#endif
}

template <std::invocable Work>
double seconds_of(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace bench
