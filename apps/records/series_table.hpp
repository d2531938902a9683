// A table that gains a row at each output time. Later versions add columns only at the end, and a
// resumed table keeps those that it began with, so its rows are never ragged or partly empty.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "records/columns.hpp"
#include "settings/monitor.hpp"

namespace driver {

class SeriesTable {
public:
    // Reads the first `rows` rows of the file, and changes nothing. `columns` are this version's.
    // Throws ferrodrop::InputError if rows are missing, or if the file has other columns.
    SeriesTable(std::filesystem::path path, Columns columns, std::size_t rows, Monitor& monitor);

    std::string name() const { return path_.filename().string(); }

    // One for each row.
    const std::vector<double>& times() const { return times_; }
    // Replaces the file by its header and those rows.
    void rewind() const;
    // `named` has all the dimensionless columns of this version.
    void append(const Row& named);

private:
    std::filesystem::path path_;
    Columns ours_;
    std::string kept_;
    std::vector<double> times_;
    std::size_t columns_;
};

}  // namespace driver
