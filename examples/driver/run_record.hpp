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

namespace driver {

inline constexpr std::string_view checkpoint_file = "checkpoint.bin";
inline constexpr std::string_view settings_file = "settings.toml";

class RunRecord {
public:
    // Keeps the first `rows` rows and frames of what the folder holds.
    RunRecord(const OutputFolder& folder, const RunSettings& settings, std::size_t rows);

    template <fd::Mesh M>
    void write(const fd::State<M>& now) {
        if (frames_.empty() || now.time > frames_.back().time) {
            const Picture picture = picture_of(now.mesh, now.solution, settings_.level.value_or(4));
            add(now.time, picture, series_row(now, picture.surface, settings_.applied_field()));
        }
    }

    template <fd::Mesh M>
    void checkpoint(const fd::State<M>& now) const {
        fd::write_checkpoint(
            folder_ / checkpoint_file, now,
            {{"settings", settings_.text()}, {"rows", std::to_string(frames_.size())}});
    }

private:
    void add(double time, const Picture& picture, const std::string& row);

    const OutputFolder& folder_;
    const RunSettings& settings_;
    std::vector<fd::Frame> frames_;
};

}  // namespace driver
