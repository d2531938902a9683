// The files of a run. A checkpoint counts the rows written before it; resuming drops later ones,
// so a run that is killed at any moment neither loses nor doubles a row.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/pvd.hpp"

#include "records/frames.hpp"
#include "records/output_folder.hpp"
#include "records/series_table.hpp"
#include "settings/run_settings.hpp"

namespace driver {

class RunRecord {
public:
    // Keeps the first `rows` rows and frames of what the folder holds.
    RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops, std::size_t rows,
              Monitor& monitor);

    // Whether it has the row of this time already.
    bool has(double time) const { return !times_.empty() && time <= times_.back(); }
    void add(const Snapshot& shot);
    // What a checkpoint must keep, for the run to be resumed.
    fd::Notes notes() const {
        return {{"settings", settings_.text()}, {"rows", std::to_string(times_.size())}};
    }

private:
    void list_frames() const;

    const OutputFolder& folder_;
    const RunSettings& settings_;
    // series.csv, and then one for each drop if there are several or they were placed.
    std::vector<SeriesTable> series_;
    std::vector<double> times_;
};

}  // namespace driver
