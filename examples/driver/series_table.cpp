#include "series_table.hpp"

#include <algorithm>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/table/cells.hpp"

#include "output_folder.hpp"
#include "progress.hpp"

namespace driver {

namespace fd = ferrodrop;
using fd::detail::Cells;
using fd::detail::split_cells;
using fd::detail::take_until;
using fd::detail::text;

SeriesTable::SeriesTable(std::filesystem::path path, const std::string& header, std::size_t rows)
    : path_(std::move(path)) {
    const auto refusal = [&](const std::string& cause) {
        return fd::InputError(text(path_.string(), " has ", cause,
                                   "; restore the file, or start again with --overwrite"));
    };
    const std::string old = rows > 0 ? fd::read_text(path_) : header;
    std::string_view rest = old;
    kept_ = text(take_until(rest, '\n'), "\n");
    const Cells ours = split_cells(header, ',');
    const Cells names = split_cells(kept_, ',');
    if (const auto other = std::ranges::mismatch(names, ours).in1; other != names.end()) {
        throw refusal(text("the column ", fd::detail::cited(*other),
                           ", which this version does not write there"));
    }
    columns_ = names.size();
    while (times_.size() < rows) {
        const bool ended = rest.find('\n') != std::string_view::npos;
        const std::string_view row = take_until(rest, '\n');
        const Cells cells = split_cells(row, ',');
        const auto time = cells.empty() ? std::nullopt : fd::detail::to_number(cells[0]);
        if (!ended || !time || cells.size() != columns_) {
            throw refusal(text(times_.size(), " whole rows, but the checkpoint follows ", rows));
        }
        kept_ += text(row, "\n");
        times_.push_back(*time);
    }
    if (columns_ < ours.size()) {
        tell(
            text(path_.string(), " keeps its ", columns_, " columns; a new run has ", ours.size()));
    }
}

void SeriesTable::rewind() const {
    fd::atomic_write(path_, kept_);
}

void SeriesTable::append(std::string_view row) const {
    const Cells cells = split_cells(row, ',');
    std::string line;
    for (std::size_t j = 0; j < columns_; ++j) {
        line += text(cells.at(j), j + 1 < columns_ ? "," : "\n");
    }
    append_whole(path_, line);
}

}  // namespace driver
