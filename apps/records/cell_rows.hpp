// What is measured in a periodic cell.
#pragma once

#include <optional>
#include <string>

#include "records/snapshot.hpp"
#include "settings/problem_settings.hpp"

namespace driver {

// The names of the columns of the whole.
std::string cell_columns(const ProblemSettings& settings);

struct CellMeasuring {
    // Nothing without a cell.
    static std::optional<CellMeasuring> of(const ProblemSettings& settings);

    // It also moves the drops of the picture into the cell, and makes the shape of the whole their
    // mean one.
    void add_to(Snapshot& shot, const fd::State<fd::TriangleMesh>& now,
                const std::vector<fd::Moments>& drops) const;

    fd::PeriodicCell cell;
    fd::Fluid fluid;
    fd::AnyField field;
    // Whether the drops are magnetic, but the run has no field for their Bond number of 0.
    bool lacks_field;
    double chain_gap;
};

}  // namespace driver
