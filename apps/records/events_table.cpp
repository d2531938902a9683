#include "records/events_table.hpp"

#include <array>
#include <numeric>

#include "ferrodrop/io/csv_row.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

using fd::strings::text;

std::string listed_ids(const std::vector<int>& ids, std::string_view between) {
    std::string words;
    for (const int id : ids) {
        words += text(words.empty() ? "" : between, id);
    }
    return words;
}

}  // namespace

Columns event_columns(const std::optional<Scales>& scales) {
    return {"t,kind,x,y,z,before,after,width,volume,removed", scales};
}

Row event_row(const fd::Event& event) {
    return {{"t", event.time},
            {"kind", 0},
            {"x", event.place.x()},
            {"y", event.place.y()},
            {"z", event.place.z()},
            {"before", 0},
            {"after", 0},
            {"width", event.width},
            {"volume", std::accumulate(event.volumes.begin(), event.volumes.end(), 0.0)},
            {"removed", event.removed}};
}

std::string kind_of(const fd::Event& event) {
    constexpr std::array names{"split", "merge", "wet", "detach", "tear"};
    return names.at(static_cast<std::size_t>(event.kind));
}

std::string events_table(const std::vector<fd::Event>& events,
                         const std::optional<Scales>& scales) {
    const Columns columns = event_columns(scales);
    std::string lines = columns.header();
    for (const fd::Event& event : events) {
        const std::vector<double> row = columns.cells(event_row(event));
        std::vector<fd::CsvCell> cells(row.begin(), row.end());
        cells[1] = kind_of(event);
        cells[5] = listed_ids(event.before, " ");
        cells[6] = listed_ids(event.after, " ");
        lines += fd::csv_row(cells);
    }
    return lines;
}

std::string in_words(const fd::Event& event) {
    const bool split = event.kind == fd::Event::Kind::split;
    const std::string who =
        text("at t = ", event.time, event.before.size() > 1 ? ", drops " : ", drop ",
             listed_ids(event.before, " and "));
    if (event.kind == fd::Event::Kind::wet || event.kind == fd::Event::Kind::detach) {
        return text(who, event.kind == fd::Event::Kind::wet ? " wetted a wall" : " left a wall");
    }
    if (event.kind == fd::Event::Kind::tear) {
        return text(
            who, " tore at a thin sheet",
            event.before == event.after ? "" : ", into " + listed_ids(event.after, " and "));
    }
    if (event.before != event.after) {
        return text(who, split ? " split into " : " merged into ",
                    listed_ids(event.after, " and "));
    }
    return split ? text(who, " broke at a neck and stayed one drop; a volume of ", event.removed,
                        " was too small to follow, and went back to it")
                 : text(who, " merged with itself");
}

}  // namespace driver
