// The files of a run. A checkpoint counts the rows written before it; resuming drops later ones,
// so a run that is killed at any moment neither loses nor doubles a row.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/pvd.hpp"

#include "frames.hpp"
#include "output_folder.hpp"
#include "run_settings.hpp"
#include "series_table.hpp"

namespace driver {

class RunRecord {
public:
    // Keeps the first `rows` rows and frames of what the folder holds.
    RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops, std::size_t rows);

    template <fd::Mesh M>
    void write(const fd::State<M>& now) {
        if (times_.empty() || now.time > times_.back()) {
            const Picture picture = picture_of(now.mesh, now.solution, settings_.level.value_or(4));
            const fd::AnyField field = settings_.field.applied();
            std::vector<std::string> rows = drop_rows(now, field);
            rows.insert(rows.begin(), series_row(now, picture.surface, field));
            add(now.time, picture, rows);
        }
    }

    template <fd::Mesh M>
    void checkpoint(const fd::State<M>& now) const {
        fd::write_checkpoint(
            folder_ / checkpoint_file, now,
            {{"settings", settings_.text()}, {"rows", std::to_string(times_.size())}});
        folder_.restore_permissions();
    }

private:
    void add(double time, const Picture& picture, const std::vector<std::string>& rows);
    void list_frames() const;

    const OutputFolder& folder_;
    const RunSettings& settings_;
    // series.csv, and then one for each drop if there are several or they were placed.
    std::vector<SeriesTable> series_;
    std::vector<double> times_;
};

}  // namespace driver
