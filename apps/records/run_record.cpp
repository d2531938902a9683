#include "records/run_record.hpp"

#include <set>

#include "records/grid_frame.hpp"

namespace driver {

RunRecord::RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops,
                     std::size_t rows, Monitor& monitor)
    : folder_(folder), settings_(settings) {
    series_.emplace_back(folder / series_file, series_header(settings.accuracy.has_value()), rows,
                         monitor);
    for (int d = 0; d < drops && (drops > 1 || !settings.drops.empty()); ++d) {
        series_.emplace_back(folder / fd::strings::text("series_", d, ".csv"), drop_header(drops),
                             rows, monitor);
    }
    // Nothing is changed until every series is known to be whole.
    times_ = series_.front().kept_times();
    folder.write_settings(settings.text());
    for (const SeriesTable& series : series_) {
        series.rewind();
    }
    list_frames();

    std::set<std::string> wanted;
    for (std::size_t number = 0; number < rows; ++number) {
        wanted.insert({frame_name(number), grid_name(number)});
    }
    for (const std::filesystem::path& file : folder.results()) {
        const std::string name = file.filename().string();
        const bool frame = name.starts_with("shape_") || name.starts_with("grid_");
        if (name.find(".partial") != std::string::npos || (frame && !wanted.contains(name))) {
            std::filesystem::remove(file);
        }
    }
}

void RunRecord::add(const Snapshot& shot) {
    const auto& [time, picture, whole, drops] = shot;
    fd::write_vtu(folder_ / frame_name(times_.size()), picture.surface, picture.data);
    if (settings_.grid) {
        write_grid_frame(folder_ / grid_name(times_.size()), settings_, picture, time);
    }
    // series.csv comes last, so that each of its rows stands for a whole frame.
    for (std::size_t k = series_.size(); k-- > 0;) {
        series_[k].append(k == 0 ? whole : drops[k - 1]);
    }
    times_.push_back(time);
    list_frames();
}

void RunRecord::list_frames() const {
    const auto list = [&](std::string_view file, std::string (*name)(std::size_t)) {
        std::vector<fd::Frame> frames;
        frames.reserve(times_.size());
        for (const double time : times_) {
            frames.push_back({time, name(frames.size())});
        }
        fd::write_pvd(folder_ / file, frames);
    };
    list("shapes.pvd", frame_name);
    if (settings_.grid) {
        list("grids.pvd", grid_name);
    }
}

}  // namespace driver
