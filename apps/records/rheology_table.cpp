#include "records/rheology_table.hpp"

#include <algorithm>
#include <cmath>

#include "ferrodrop/analysis/time_means.hpp"
#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/read_text.hpp"

#include "records/cell_rows.hpp"

namespace driver {
namespace {

using Series = std::map<std::string, std::vector<double>>;

// The columns of the rows from this time on.
Series series_from(const std::filesystem::path& file, double start) {
    const std::string all = fd::read_text(file);
    std::string_view rest = all;
    const Cells names = cells_of(fd::strings::take_until(rest, '\n'));
    Series series;
    while (!rest.empty()) {
        const Cells cells = cells_of(fd::strings::take_until(rest, '\n'));
        const auto value = [&](std::size_t k) {
            return fd::strings::to_number(cells.at(k)).value_or(NAN);
        };
        for (std::size_t k = 0; k < names.size() && value(0) >= start; ++k) {
            series[std::string(names[k])].push_back(value(k));
        }
    }
    return series;
}

fd::TimeMean times(fd::TimeMean mean, double factor) {
    return {factor * mean.value, std::abs(factor) * mean.error, mean.independent};
}

// The mean of B.H over that of H.H.
std::optional<fd::TimeMean> permeability(Series& series, const fd::AnyField& field) {
    std::vector<double> along;
    std::vector<double> squares;
    for (std::size_t k = 0; k < series["bx"].size(); ++k) {
        const fd::Vec3 h = field.phases()[0]({0, 0, 0}, series["t"][k]);
        along.push_back(h.dot(fd::Vec3(series["bx"][k], series["by"][k], series["bz"][k])));
        squares.push_back(h.squaredNorm());
    }
    const double square = squares.empty() ? 0 : fd::time_mean(squares).value;
    if (square == 0) {
        return std::nullopt;
    }
    // A field that changes is no noise.
    const double ratio = fd::time_mean(along).value / square;
    std::ranges::transform(along, squares, along.begin(), [&](double bh, double hh) {
        return ratio + (bh - ratio * hh) / square;
    });
    return fd::time_mean(along);
}

using Means = std::vector<std::pair<std::string, fd::TimeMean>>;

void add_moduli(Means& means, Series& series, const RunSettings& settings, Monitor& monitor) {
    const double rate = settings.around.shear;
    std::vector<double> stress = series["viscosity"];
    std::ranges::transform(stress, stress.begin(),
                           [&](double viscosity) { return rate * viscosity; });
    try {
        const auto [storage, loss] =
            fd::moduli(series["t"], stress, rate, settings.around.shear_omega);
        means.insert(means.end(), {{"storage_modulus", storage}, {"loss_modulus", loss}});
        if (const auto& scales = settings.laboratory.scales()) {
            const double unit = scales->units.pressure();
            means.insert(means.end(), {{"storage_modulus_Pa", times(storage, unit)},
                                       {"loss_modulus_Pa", times(loss, unit)}});
        }
    } catch (const fd::InputError&) {
        monitor.say(
            "warning: there are no moduli, since they need a whole period after --average-from, "
            "with at least four rows in it");
    }
}

}  // namespace

void write_rheology(const OutputFolder& folder, const RunSettings& settings, Monitor& monitor) {
    const double start = settings.average_from.value_or(settings.t_end / 2);
    Series series = series_from(folder / series_file, start * (1 - 1e-12));
    if (series.empty()) {
        return monitor.say("warning: there are no means, since --average-from lies after --t-end");
    }
    const bool oscillates = settings.around.shear_omega != 0;
    Means means;
    if (oscillates) {
        add_moduli(means, series, settings, monitor);
    }
    const std::string names =
        Columns(cell_columns(settings), settings.laboratory.scales()).header();
    for (const std::string_view cell : cells_of(names)) {
        if (const std::string name(cell); !oscillates || !name.starts_with("viscosity")) {
            means.emplace_back(name, fd::time_mean(series[name]));
        }
    }
    if (const auto ratio = permeability(series, settings.field.applied())) {
        means.emplace_back("permeability", *ratio);
    }
    std::string table = fd::csv_row({"quantity", "mean", "error", "independent_samples"});
    for (const auto& [name, mean] : means) {
        table +=
            fd::csv_row({name, mean.value,
                         std::isfinite(mean.error) ? fd::CsvCell(mean.error) : fd::CsvCell("inf"),
                         mean.independent});
        constexpr double enough = 10;
        if (settings.t_end > 0 &&
            (name == "viscosity" || name == "storage_modulus" || name == "loss_modulus")) {
            monitor.say(fd::strings::text(
                "from t = ", start, " on, the mean ", name, " is ", mean.value,
                std::isfinite(mean.error) ? fd::strings::text(" +- ", mean.error) : "",
                mean.independent < enough ? "; the run is too short for a sure error" : ""));
        }
    }
    fd::atomic_write(folder / "rheology.csv", table);
}

}  // namespace driver
