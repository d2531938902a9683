/// The library's one threaded loop. Without OpenMP it is a plain loop.
#pragma once

#include <algorithm>
#include <concepts>
#include <exception>

#include "ferrodrop/core/arrays.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace ferrodrop {

/// How many threads the library may use.
inline int thread_count() {
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

namespace detail {

/// The threads of `parallel_for`, compiled once for all its bodies.
inline void run_chunks(Index count, Index grain, const void* body,
                       void (*run)(const void* body, Index first, Index end)) {
    const Index chunks = (count + grain - 1) / grain;
    if (chunks <= 1) {
        return run(body, 0, count);
    }
    std::exception_ptr failure;
    Index failed_chunk = chunks;
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic)
#endif
    for (Index chunk = 0; chunk < chunks; ++chunk) {
        try {
            run(body, chunk * grain, std::min(count, (chunk + 1) * grain));
        } catch (...) {
#ifdef _OPENMP
#pragma omp critical(ferrodrop_failure)
#endif
            if (chunk < failed_chunk) {
                failed_chunk = chunk;
                failure = std::current_exception();
            }
        }
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

/// Calls body(i) for 0 <= i < count, handing `grain` indices at a time to a thread. A body that
/// writes only its own results gives the same bits on any number of threads. If bodies throw, the
/// exception of the lowest index is rethrown.
template <std::invocable<Index> Body>
void parallel_for(Index count, Index grain, const Body& body) {
    run_chunks(count, grain, &body, [](const void* erased, Index first, Index end) {
        for (Index i = first; i < end; ++i) {
            (*static_cast<const Body*>(erased))(i);
        }
    });
}

/// `tabulate` on threads.
template <NodeFormula F>
Tabulated<F> tabulate(Index count, Index grain, const F& formula) {
    Tabulated<F> values;
    values.resize(count, Eigen::NoChange);
    parallel_for(count, grain, [&](Index i) { put(values, i, formula(i)); });
    return values;
}

}  // namespace detail
}  // namespace ferrodrop
