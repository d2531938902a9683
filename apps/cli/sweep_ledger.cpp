#include "cli/sweep_ledger.hpp"

#include <algorithm>
#include <cstring>
#include <sys/wait.h>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/read_text.hpp"

#include "cli/case_process.hpp"
#include "options/settings_file.hpp"
#include "records/series_table.hpp"
#include "settings/run_settings.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
namespace fs = std::filesystem;
using fd::strings::text;

// The first line and the last whole one, or nothing if the file cannot be read.
std::pair<std::string, std::string> outer_lines(const fs::path& file) try {
    std::string lines = fd::read_bytes(file);
    lines.resize(lines.rfind('\n') + 1);
    const std::string_view whole = fd::strings::trimmed(lines);
    return {std::string(whole.substr(0, whole.find('\n'))),
            std::string(whole.substr(whole.rfind('\n') + 1))};
} catch (const fd::InputError&) {
    return {};
}

// Only --every is inherited, since its default follows --t-end. A table of cases that differ in
// anything else unlisted would mislead.
void require_same_case(const SweepCase& one) try {
    const Options saved = read_settings(one.folder / settings_file, run_options());
    Options wanted = one.options;
    if (!wanted.has("every") && saved.has("every")) {
        wanted.set("every", saved.entries().at("every"));
    }
    RunSettings(wanted).require_same_run(RunSettings(saved));
} catch (const fd::InputError& error) {
    throw fd::InputError(text(one.folder.string(), ": ", error.what(), ", or --overwrite"));
}

}  // namespace

void SweepLedger::Row::read_series(const fs::path& folder) {
    std::tie(header, last) = outer_lines(folder / series_file);
    if (reached() < 0) {
        header = last = "";
    }
}

double SweepLedger::Row::reached() const {
    return fd::strings::to_number(last.substr(0, last.find(','))).value_or(-1);
}

std::vector<SweepLedger::Row> SweepLedger::examined(const SweepGrid& grid) {
    std::vector<Row> rows(grid.size());
    for (int index = 0; index < grid.size(); ++index) {
        const SweepCase one = grid[index];
        Row& row = rows[index];
        try {
            row.t_end = RunSettings(one.options).t_end;
        } catch (const fd::InputError& error) {
            row.status = "failed";
            row.message = error.what();
            continue;
        }
        if (one.options.flag("overwrite") || !fs::exists(one.folder / settings_file)) {
            continue;
        }
        require_same_case(one);
        row.read_series(one.folder);
        if (row.reached() > row.t_end) {
            one.options.refuse("t-end", text("lies before t = ", row.reached(), ", which ",
                                             one.folder.string(), " has reached"));
        }
        row.status = row.reached() == row.t_end ? "done" : "unfinished";
    }
    if (std::ranges::count(rows, "failed", &Row::status) == grid.size()) {
        throw fd::InputError(rows.front().message);
    }
    return rows;
}

SweepLedger::SweepLedger(const Options& options, Monitor& monitor)
    : grid_(options), rows_(examined(grid_)), folder_(options.word("out"), monitor) {
    for (int index = 0; index < grid_.size(); ++index) {
        if (rows_[index].status == "unfinished") {
            queue_.push_back(index);
        } else if (rows_[index].status == "failed") {
            tell(text(grid_[index].name, ": failed: ", rows_[index].message));
        }
    }
    tell(text(grid_.size(), " cases: ", count("done"), " done before, ", waiting(), " to run"));
    write_summary();
}

int SweepLedger::next() {
    const int index = queue_.front();
    queue_.pop_front();
    return index;
}

void SweepLedger::record(int index, int status) {
    const SweepCase one = grid_[index];
    Row& row = rows_[index];
    row.read_series(one.folder);
    const std::string said = outer_lines(one.folder / case_log).second;
    if (WIFSIGNALED(status)) {
        row.status = "failed";
        row.message =
            text("ended by signal ", WTERMSIG(status), " (", ::strsignal(WTERMSIG(status)), ")");
    } else if (WEXITSTATUS(status) == 0) {
        // The folder is the record, and a rank may have seen another one under that name.
        row.status = row.reached() == row.t_end ? "done" : "failed";
        row.message = row.status == "done" ? ""
                                           : text("its results are not in ", one.folder.string(),
                                                  "; the ranks need a common file system");
    } else if (WEXITSTATUS(status) != case_interrupted) {
        row.status = "failed";
        row.message = said.starts_with(case_error) ? said.substr(case_error.size())
                                                   : text("cannot write to ", one.folder.string());
    }
    tell(text("[", count("done") + count("failed"), "/", grid_.size(), "] ", one.name, ": ",
              row.status, row.message.empty() ? "" : ": ", row.message));
    // A large table is written less often, so that its cost stays small beside the cases'.
    if (since_summary_.seconds() > 1e-3 * grid_.size()) {
        write_summary();
    }
}

int SweepLedger::close() {
    write_summary();
    const int unfinished = count("unfinished");
    tell(text(count("done"), " done, ", count("failed"), " failed, ", unfinished,
              " unfinished; the summary is ", (folder_ / "summary.csv").string(),
              unfinished > 0 ? "; repeat the command to go on" : ""));
    return count("done") == grid_.size() ? 0 : 1;
}

int SweepLedger::count(std::string_view status) const {
    return static_cast<int>(std::ranges::count(rows_, status, &Row::status));
}

void SweepLedger::write_summary() {
    Cells measures;
    for (const Row& row : rows_) {
        std::ranges::copy_if(
            cells_of(row.header), std::back_inserter(measures),
            [&](std::string_view name) { return std::ranges::count(measures, name) == 0; });
    }
    std::string table = "case,";
    for (const std::string& name : grid_.names()) {
        table += name + ',';
    }
    table += "status,";
    for (const std::string_view name : measures) {
        table += text(name, ",");
    }
    table += "message\n";
    for (int index = 0; index < grid_.size(); ++index) {
        const SweepCase one = grid_[index];
        const Row& row = rows_[index];
        std::vector<fd::CsvCell> cells{one.name};
        const auto add = [&cells](std::string_view word) {
            const std::optional<double> number = fd::strings::to_number(word);
            cells.push_back(number && std::isfinite(*number) ? fd::CsvCell(*number) : word);
        };
        std::ranges::for_each(one.values, add);
        add(row.status);
        const Cells names = cells_of(row.header);
        const Cells values = cells_of(row.last);
        for (const std::string_view name : measures) {
            const auto column = std::ranges::find(names, name) - names.begin();
            add(column < std::ssize(values) ? values[column] : "");
        }
        cells.emplace_back(row.message);
        table += fd::csv_row(cells);
    }
    fd::atomic_write(folder_ / "summary.csv", table);
    since_summary_ = {};
}

}  // namespace driver
