#include "records/series_table.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace driver {

namespace fd = ferrodrop;
using fd::strings::take_until;
using fd::strings::text;

SeriesTable::SeriesTable(std::filesystem::path path, Columns columns, std::size_t rows,
                         Monitor& monitor)
    : path_(std::move(path)), ours_(std::move(columns)) {
    const std::string header = ours_.header();
    const auto refusal = [&](const std::string& cause) {
        return fd::InputError(text(path_.string(), " has ", cause,
                                   "; restore the file, or start again with --overwrite"));
    };
    const std::string old = rows > 0 ? fd::read_text(path_) : header;
    std::string_view rest = old;
    kept_ = text(take_until(rest, '\n'), "\n");
    const Cells ours = cells_of(header);
    const Cells names = cells_of(kept_);
    if (const auto other = std::ranges::mismatch(names, ours).in1; other != names.end()) {
        throw refusal(text("the column ", fd::strings::cited(*other),
                           ", which this version does not write there"));
    }
    columns_ = names.size();
    while (times_.size() < rows) {
        const bool ended = rest.find('\n') != std::string_view::npos;
        const std::string_view row = take_until(rest, '\n');
        const Cells cells = cells_of(row);
        const auto time = cells.empty() ? std::nullopt : fd::strings::to_number(cells[0]);
        if (!ended || !time || cells.size() != columns_) {
            throw refusal(text(times_.size(), " whole rows, but the checkpoint follows ", rows));
        }
        kept_ += text(row, "\n");
        times_.push_back(*time);
    }
    if (columns_ < ours.size()) {
        monitor.say(
            text(path_.string(), " keeps its ", columns_, " columns; a new run has ", ours.size()));
    }
}

void SeriesTable::rewind() const {
    fd::atomic_write(path_, kept_);
}

void SeriesTable::append(const Row& named) {
    const std::vector<double> row = ours_.cells(named);
    std::vector<fd::CsvCell> cells;
    for (const double value : std::span(row).first(columns_)) {
        // An error that is not known is infinite.
        cells.push_back(value == HUGE_VAL ? fd::CsvCell("inf") : fd::CsvCell(value));
    }
    fd::append_whole(path_, fd::csv_row(cells));
    times_.push_back(row[0]);
}

}  // namespace driver
