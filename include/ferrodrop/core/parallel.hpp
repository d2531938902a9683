/// The library's one threaded loop. Without OpenMP it is a plain loop.
#pragma once

#include <algorithm>
#include <concepts>
#include <exception>

#include "ferrodrop/core/arrays.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace ferrodrop::detail {

/// How many threads `parallel_for` may use.
inline int thread_count() {
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

/// Calls body(i) for 0 <= i < count, handing `grain` indices at a time to a thread. A body that
/// writes only its own results gives the same bits on any number of threads. If bodies throw, the
/// exception of the lowest index is rethrown.
template <std::invocable<Index> Body>
void parallel_for(Index count, Index grain, const Body& body) {
    const Index chunks = (count + grain - 1) / grain;
    std::exception_ptr failure;
    Index failed_chunk = chunks;
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) if (chunks > 1)
#endif
    for (Index chunk = 0; chunk < chunks; ++chunk) {
        try {
            const Index end = std::min(count, (chunk + 1) * grain);
            for (Index i = chunk * grain; i < end; ++i) {
                body(i);
            }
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

}  // namespace ferrodrop::detail
