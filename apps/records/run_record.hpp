// The files of a run. A checkpoint counts the rows written before it; resuming drops later ones,
// so a run that is killed at any moment neither loses nor doubles a row.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/pvd.hpp"

#include "records/output_folder.hpp"
#include "records/rows.hpp"
#include "records/series_table.hpp"
#include "settings/run_settings.hpp"

namespace driver {

class RunRecord {
public:
    // Keeps the rows and frames that the `saved` notes of a checkpoint count. `drops` were there at
    // the start.
    RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops,
              const fd::Notes& saved, Monitor& monitor);

    // Whether it has the row of this time already.
    bool has(double time) const { return !times().empty() && time <= times().back(); }
    void add(const Snapshot& shot);
    // All events so far. It tells the monitor of those from `first_new` on.
    void list_events(const std::vector<fd::Event>& events, std::size_t first_new) const;

    // What a checkpoint must keep, for the run to be resumed.
    fd::Notes notes() const;

private:
    const std::vector<double>& times() const { return series_.front().times(); }

    void list_frames() const;

    const OutputFolder& folder_;
    const RunSettings& settings_;
    Monitor& monitor_;
    // series.csv, and then one for each first drop if there are several or they were placed.
    std::vector<SeriesTable> series_;
    std::optional<SeriesTable> all_drops_;
};

}  // namespace driver
