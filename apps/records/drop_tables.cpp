#include "records/drop_tables.hpp"

#include <algorithm>

#include "ferrodrop/io/csv_row.hpp"

#include "records/series_table.hpp"

namespace driver {
namespace {

using fd::strings::text;

// For each column of drops.csv but the id, its place in drop_header.
std::vector<std::size_t> all_drops_order() {
    const std::string header = drop_header(2);
    const Cells names = cells_of(header);
    std::vector<std::size_t> order;
    for (const std::string_view name : cells_of("t,volume,x,y,z,a,b,c")) {
        order.push_back(std::ranges::find(names, name) - names.begin());
    }
    for (std::size_t place = 0; place < names.size(); ++place) {
        if (std::ranges::count(order, place) == 0) {
            order.push_back(place);
        }
    }
    return order;
}

std::string listed_ids(const std::vector<int>& ids, std::string_view between) {
    std::string words;
    for (const int id : ids) {
        words += text(words.empty() ? "" : between, id);
    }
    return words;
}

}  // namespace

std::string all_drops_header() {
    const std::string header = drop_header(2);
    std::string line;
    for (const std::size_t place : all_drops_order()) {
        line += line.empty() ? "t,id" : text(",", cells_of(header)[place]);
    }
    return line + "\n";
}

Row all_drops_row(int id, const Row& own) {
    Row row;
    for (const std::size_t place : all_drops_order()) {
        row.push_back(own[place]);
    }
    row.insert(row.begin() + 1, id);
    return row;
}

std::string events_table(const std::vector<fd::Event>& events,
                         const std::optional<Scales>& scales) {
    const SiColumns si("t,kind,x,y,z,before,after,width,volume,removed\n", scales);
    std::string lines = si.header();
    for (const fd::Event& event : events) {
        double volume = 0;
        for (const double part : event.volumes) {
            volume += part;
        }
        Row row{event.time, 0, event.place.x(), event.place.y(), event.place.z(),
                0,          0, event.width,     volume,          event.removed};
        row = si.extended(row);
        std::vector<fd::CsvCell> cells(row.begin(), row.end());
        cells[1] = event.kind == fd::Event::Kind::split ? "split" : "merge";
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
    if (event.before != event.after) {
        return text(who, split ? " split into " : " merged into ",
                    listed_ids(event.after, " and "));
    }
    return split ? text(who, " broke at a neck; a volume of ", event.removed,
                        " was too small to follow, and went back to it")
                 : text(who, " merged with itself");
}

}  // namespace driver
