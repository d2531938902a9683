// What is left to do in a sweep, and its summary table. The cases' own folders are the only
// record, so a sweep that is killed at any moment loses nothing but the table's latest rows.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "cli/sweep_grid.hpp"
#include "cli/terminal.hpp"
#include "records/output_folder.hpp"

namespace driver {

class SweepLedger {
public:
    // Throws ferrodrop::InputError if no case is valid, or if a case's folder holds another run.
    SweepLedger(const Options& options, Monitor& monitor);

    const SweepGrid& grid() const { return grid_; }
    int waiting() const { return static_cast<int>(queue_.size()); }
    // Takes the next case from those that wait.
    int next();
    // `status` is that of waitpid.
    void record(int index, int status);
    // Writes the table, says how the sweep stands, and returns its exit status.
    int close();

private:
    struct Row {
        std::string status = "unfinished";
        std::string message;
        // The header and the last row of the case's series.
        std::string header, last;
        double t_end = 0;

        void read_series(const std::filesystem::path& folder);
        // The time of the last row, or -1.
        double reached() const;
    };

    static std::vector<Row> examined(const SweepGrid& grid);
    int count(std::string_view status) const;
    void write_summary();

    SweepGrid grid_;
    std::vector<Row> rows_;
    OutputFolder folder_;
    std::deque<int> queue_;
    Stopwatch since_summary_;
};

}  // namespace driver
