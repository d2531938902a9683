/// Lets another thread, or a signal handler, end a long search or fit.
#pragma once

#include <atomic>
#include <exception>

#include "ferrodrop/core/linkage.hpp"

namespace ferrodrop {

/// It is no Error, so nothing in the library catches it to try again.
struct Stopped : std::exception {
    const char* what() const noexcept override { return "the computation was stopped"; }
};

/// While it is set, every iterative solve of the process throws Stopped.
FERRODROP_API std::atomic<bool>& stop_requested();

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API std::atomic<bool>& stop_requested() {
    static std::atomic<bool> flag = false;
    return flag;
}

}  // namespace ferrodrop
#endif
