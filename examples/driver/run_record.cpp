#include "run_record.hpp"

#include <set>

#include "grid_frame.hpp"

namespace driver {
namespace {

using fd::detail::text;

// The first rows of a series, and their times.
struct KeptRows {
    KeptRows(const std::filesystem::path& series, std::size_t rows) {
        const std::string old = rows > 0 ? fd::read_text(series) : "";
        std::string_view rest = old;
        fd::detail::take_until(rest, '\n');
        while (times.size() < rows) {
            const bool whole = rest.find('\n') != std::string_view::npos;
            const std::string_view row = fd::detail::take_until(rest, '\n');
            const std::optional<double> time = fd::detail::to_number(row.substr(0, row.find(',')));
            if (!whole || !time) {
                throw fd::InputError(text(series.string(), " has ", times.size(),
                                          " whole rows, but the checkpoint follows ", rows,
                                          "; restore the file, or start again with --overwrite"));
            }
            lines += text(row, "\n");
            times.push_back(*time);
        }
    }

    std::string lines;
    std::vector<double> times;
};

}  // namespace

RunRecord::RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops,
                     std::size_t rows)
    : folder_(folder), settings_(settings), series_{"series.csv"} {
    for (int d = 0; d < drops && (drops > 1 || !settings.drops.empty()); ++d) {
        series_.push_back(text("series_", d, ".csv"));
    }
    // Nothing is changed until every series is known to be whole.
    std::vector<KeptRows> kept;
    kept.reserve(series_.size());
    for (const std::string& name : series_) {
        kept.emplace_back(folder / name, rows);
    }
    times_ = kept.front().times;
    folder.write_settings(settings.text());
    for (std::size_t k = 0; k < series_.size(); ++k) {
        fd::atomic_write(folder / series_[k],
                         (k == 0 ? series_header() : drop_header(drops)) + kept[k].lines);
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

void RunRecord::add(double time, const Picture& picture, const std::vector<std::string>& rows) {
    fd::write_vtu(folder_ / frame_name(times_.size()), picture.surface, picture.data);
    if (settings_.grid) {
        write_grid_frame(folder_ / grid_name(times_.size()), settings_, picture, time);
    }
    // series.csv comes last, so that each of its rows stands for a whole frame.
    for (std::size_t k = series_.size(); k-- > 0;) {
        append_whole(folder_ / series_[k], rows[k]);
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
