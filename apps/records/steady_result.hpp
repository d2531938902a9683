// What a search for steady states has found, whatever its surface.
#pragma once

#include <exception>
#include <string>
#include <vector>

#include "ferrodrop/simulation/steady/modes.hpp"

#include "records/rows.hpp"

namespace driver {

struct SteadyRow {
    // Its whole also has the columns "degree" and "fold", and with --accuracy "error".
    Snapshot shot;
    // Of the value that a branch varies.
    double share;
    bool at_cutoff;
    std::optional<std::string> sharp_tip;
};

struct SteadyResult {
    std::vector<SteadyRow> rows;
    // As in a SteadyCurve.
    std::string obstacle{};
    std::size_t leap = 0;
    // Of the last row, the fastest first, unless there is an obstacle or this failure.
    std::vector<fd::Mode> modes{};
    std::exception_ptr failure{};
};

}  // namespace driver
