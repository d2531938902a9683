// A table that gains a row at each output time. Later versions add columns only at the end, and a
// resumed table keeps those that it began with, so its rows are never ragged or partly empty.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "records/si_columns.hpp"
#include "settings/monitor.hpp"

namespace driver {

using Cells = std::vector<std::string_view>;

// Those of one line of a series.
Cells cells_of(std::string_view line);

class SeriesTable {
public:
    // Reads the first `rows` rows of the file, and changes nothing. `columns` are this version's.
    // Throws ferrodrop::InputError if rows are missing, or if the file has other columns.
    SeriesTable(std::filesystem::path path, SiColumns columns, std::size_t rows, Monitor& monitor);

    std::string name() const { return path_.filename().string(); }

    // One for each row.
    const std::vector<double>& times() const { return times_; }
    // Replaces the file by its header and those rows.
    void rewind() const;
    // `row` has all the dimensionless columns of this version.
    void append(std::vector<double> row);

private:
    std::filesystem::path path_;
    SiColumns si_;
    std::string kept_;
    std::vector<double> times_;
    std::size_t columns_;
};

}  // namespace driver
