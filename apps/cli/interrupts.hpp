// SIGINT and SIGTERM ask a run to stop after its present step.
#pragma once

#include <csignal>
#include <initializer_list>

namespace driver {

inline volatile std::sig_atomic_t interrupt_requested = 0;

inline void catch_interrupts() {
    struct sigaction action{};
    action.sa_handler = [](int /*signal*/) { interrupt_requested = 1; };
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGINT, SIGTERM}) {
        ::sigaction(signal, &action, nullptr);
    }
}

}  // namespace driver
