// The columns of a table: the dimensionless ones, and for a run that is described physically those
// in SI units after them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/laboratory.hpp"

namespace driver {

// Numbers by the name of their column.
using Row = std::map<std::string, double, std::less<>>;

using Cells = std::vector<std::string_view>;

// Those of one line of a table.
Cells cells_of(std::string_view line);

class Columns {
public:
    // `names` are separated by commas.
    Columns(std::string_view names, const std::optional<Scales>& scales);

    // They come after the SI columns too, so that an older table is the start of a new one.
    void append(const Columns& more) {
        columns_.insert(columns_.end(), more.columns_.begin(), more.columns_.end());
    }

    // A whole line.
    std::string header() const;
    // The row must have all the dimensionless columns.
    std::vector<double> cells(const Row& row) const;
    // The same, by name.
    Row named(const Row& row) const;

private:
    struct Column {
        std::string name, source;
        // What 1 of the source stands for.
        double unit;
    };

    std::vector<Column> columns_;
};

}  // namespace driver
