#include "records/run_record.hpp"

#include <set>

#include "ferrodrop/io/shared/shared_vtu.hpp"

#include "records/events_table.hpp"
#include "records/grid_frame.hpp"

namespace driver {

namespace {

// How many rows of a table the notes of a checkpoint count.
std::size_t saved_rows(const fd::Notes& saved, const std::string& table) {
    if (saved.empty()) {
        return 0;
    }
    // A table has a count of its own only if that differs from the one of series.csv.
    auto note = saved.find("rows/" + table);
    note = note != saved.end() ? note : saved.find("rows");
    const std::optional<double> count =
        note != saved.end() ? fd::strings::to_number(note->second) : std::nullopt;
    if (!count || *count < 0 || !fd::strings::is_whole(*count)) {
        throw fd::InputError("the checkpoint was not written by ferrodrop run");
    }
    return static_cast<std::size_t>(*count);
}

}  // namespace

RunRecord::RunRecord(const OutputFolder& folder, const RunSettings& settings, int drops,
                     const fd::Notes& saved, Monitor& monitor)
    : folder_(folder), settings_(settings), monitor_(monitor) {
    const auto table = [&](const std::string& name, const Columns& columns) {
        return SeriesTable(folder / name, columns, saved_rows(saved, name), monitor);
    };
    series_.push_back(table(std::string(series_file), series_columns(settings)));
    // A random emulsion would have thousands of files.
    const bool is_random = settings.drops.empty() && settings.count() > 1;
    for (int d = 0; d < drops && !is_random && (drops > 1 || !settings.drops.empty()); ++d) {
        series_.push_back(
            table(fd::strings::text("series_", d, ".csv"), drop_columns(settings, drops)));
    }
    if (!settings.contacts.only_stops() || settings.around.wetting || settings.around.box) {
        all_drops_ = table("drops.csv", all_drops_columns(settings));
    }
    // Nothing is changed until every series is known to be whole.
    folder.write_settings(settings.text(), settings.text(SettingsText()));
    for (const SeriesTable& series : series_) {
        series.rewind();
    }
    if (all_drops_) {
        all_drops_->rewind();
    }
    list_frames();

    std::set<std::string> wanted;
    for (std::size_t number = 0; number < times().size(); ++number) {
        wanted.insert({frame_name(number), grid_name(number)});
    }
    for (const std::filesystem::path& file : folder.results()) {
        const std::string name = file.filename().string();
        const bool frame = name.starts_with("shape_") || name.starts_with("grid_");
        // The means are written anew at the end.
        if (name == "rheology.csv" || name.find(".partial") != std::string::npos ||
            (frame && !wanted.contains(name))) {
            std::filesystem::remove(file);
        }
    }
}

void RunRecord::add(const Snapshot& shot) {
    const auto& [time, picture, whole, drops, call_for_frame] = shot;
    call_for_frame();
    fd::write_shared_vtu(folder_ / frame_name(times().size()), picture.drops, picture.surface,
                         picture.data);
    if (settings_.grid) {
        write_grid_frame(folder_ / grid_name(times().size()), settings_, picture, time);
    }
    for (const auto& [id, row] : drops) {
        if (id + 1 < std::ssize(series_)) {
            series_[id + 1].append(row);
        }
        if (all_drops_) {
            all_drops_->append(row);
        }
    }
    // series.csv comes last, so that each of its rows stands for a whole frame.
    series_.front().append(whole);
    list_frames();
}

void RunRecord::list_events(const std::vector<fd::Event>& events, std::size_t first_new) const {
    if (all_drops_) {
        fd::atomic_write(folder_ / "events.csv",
                         events_table(events, settings_.laboratory.scales()));
    }
    for (std::size_t k = first_new; k < events.size(); ++k) {
        monitor_.say(in_words(events[k]));
    }
}

fd::Notes RunRecord::notes() const {
    fd::Notes notes{{"settings", settings_.text()}, {"rows", std::to_string(times().size())}};
    const auto count = [&](const SeriesTable& table) {
        if (table.times().size() != times().size()) {
            notes["rows/" + table.name()] = std::to_string(table.times().size());
        }
    };
    std::ranges::for_each(series_, count);
    if (all_drops_) {
        count(*all_drops_);
    }
    return notes;
}

void RunRecord::list_frames() const {
    const auto list = [&](std::string_view file, std::string (*name)(std::size_t)) {
        std::vector<fd::Frame> frames;
        frames.reserve(times().size());
        for (const double time : times()) {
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
