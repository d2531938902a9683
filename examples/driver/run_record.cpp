#include "run_record.hpp"

#include <set>

namespace driver {

RunRecord::RunRecord(const OutputFolder& folder, const RunSettings& settings, std::size_t rows)
    : folder_(folder), settings_(settings) {
    const std::filesystem::path series = folder / "series.csv";
    std::string kept = series_header();
    const std::string old = rows > 0 ? fd::read_text(series) : "";
    std::string_view rest = old;
    fd::detail::take_until(rest, '\n');
    std::set<std::string> wanted;
    while (frames_.size() < rows) {
        const bool whole = rest.find('\n') != std::string_view::npos;
        const std::string_view row = fd::detail::take_until(rest, '\n');
        const std::optional<double> time = fd::detail::to_number(row.substr(0, row.find(',')));
        if (!whole || !time) {
            throw fd::InputError(
                fd::detail::text(series.string(), " has ", frames_.size(),
                                 " whole rows, but the checkpoint follows ", rows,
                                 "; restore the file, or start again with --overwrite"));
        }
        kept += fd::detail::text(row, "\n");
        frames_.push_back({*time, frame_name(frames_.size())});
        wanted.insert(frames_.back().file);
    }
    fd::atomic_write(folder / settings_file, settings.text());
    fd::atomic_write(series, kept);
    fd::write_pvd(folder / "shapes.pvd", frames_);
    for (const std::filesystem::path& file : folder.results()) {
        const std::string name = file.filename().string();
        if (name.find(".partial") != std::string::npos ||
            (name.starts_with("shape_") && !wanted.contains(name))) {
            std::filesystem::remove(file);
        }
    }
}

void RunRecord::add(double time, const Picture& picture, const std::string& row) {
    const std::string name = frame_name(frames_.size());
    fd::write_vtu(folder_ / name, picture.surface, picture.data);
    append_whole(folder_ / "series.csv", row);
    frames_.push_back({time, name});
    fd::write_pvd(folder_ / "shapes.pvd", frames_);
}

}  // namespace driver
