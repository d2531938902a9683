#include "records/fit_report.hpp"

#include <cmath>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"

#include "records/fit_figure.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;

struct FittedParameter {
    std::string name, symbol, unit;
    fd::Estimate estimate;

    std::string row() const {
        if (std::isinf(estimate.error)) {
            return fd::csv_row({name, estimate.value, "inf", "undetermined"});
        }
        return fd::csv_row(
            {name, estimate.value, estimate.error, estimate.error > 0 ? "fitted" : "held"});
    }

    // With the error to two digits, and the value to the same place.
    std::string statement() const {
        if (std::isinf(estimate.error)) {
            return " is undetermined";
        }
        if (estimate.error == 0) {
            return text(" = ", estimate.value, unit, " (held)");
        }
        const double place = std::pow(10, std::floor(std::log10(estimate.error)) - 1);
        return text(" = ", place * std::round(estimate.value / place), " ± ",
                    place * std::round(estimate.error / place), unit);
    }
};

std::string residual_table(const fd::Measurements& data, const fd::DropFit& fit) {
    std::string table = text(data.steady() ? "" : "t,", "H,aspect,error,fit,residual\n");
    if (data.averaged) {
        table = "H,a,a_error,a_fit,a_residual,b,b_error,b_fit,b_residual\n";
    }
    for (fd::Index i = 0; i < data.size(); ++i) {
        std::vector<fd::CsvCell> cells{data.fields[i], data.aspects[i], fit.errors[i], "", ""};
        if (std::isfinite(fit.aspects[i])) {
            cells[3] = fit.aspects[i];
            cells[4] = data.aspects[i] - fit.aspects[i];
        }
        if (!data.steady()) {
            cells.insert(cells.begin(), data.times[i]);
        }
        if (data.averaged && i % 2 == 1) {
            table.back() = ',';
            cells.erase(cells.begin());
        }
        table += fd::csv_row(cells);
    }
    return table;
}

}  // namespace

void write_fit(const OutputFolder& folder, const fd::MeasurementFile& file, const fd::DropFit& fit,
               Monitor& monitor) {
    const fd::Measurements& data = file.data;
    std::vector<FittedParameter> parameters{{"mu", "μ", "", fit.mu},
                                            {"gamma", "γ", " N/m", fit.gamma},
                                            {"lambda", "λ", "", fit.lambda}};
    parameters.resize(data.steady() ? 2 : 3);
    const fd::Index others = std::ssize(parameters);
    fd::Table correlation = fd::Table::Identity(others + 1, others + 1);
    correlation.topLeftCorner(others, others) = fit.correlation.topLeftCorner(others, others);
    correlation.col(others).head(others) = fit.ms_correlation.head(others);
    correlation.row(others).head(others) = fit.ms_correlation.head(others);
    if (std::isfinite(fit.ms.value)) {
        parameters.push_back({"ms", "Ms", " A/m", fit.ms});
    }
    std::string values = "parameter,value,stderr,status\n";
    std::string correlations = "parameter";
    for (const FittedParameter& parameter : parameters) {
        correlations += text(",", parameter.name, &parameter == &parameters.back() ? "\n" : "");
    }
    std::string title;
    std::string report;
    for (fd::Index i = 0; i < std::ssize(parameters); ++i) {
        const FittedParameter& parameter = parameters[i];
        values += parameter.row();
        title += text(i > 0 ? ",  " : "", parameter.symbol, parameter.statement());
        report += text(parameter.name, parameter.statement(), "\n");
        std::vector<fd::CsvCell> cells{parameter.name};
        for (fd::Index j = 0; j < std::ssize(parameters); ++j) {
            cells.emplace_back(correlation(i, j));
        }
        correlations += fd::csv_row(cells);
    }
    if (!data.steady()) {
        report += text("first aspect ratio",
                       FittedParameter{"", "", "", fit.start_aspect}.statement(), "\n");
    }
    report +=
        text(data.errors.empty() ? text("scatter = ", 100 * fit.errors[0] / data.aspects[0], " %")
                                 : text("chi^2 = ", fit.chi_square),
             " with ", fit.degrees_of_freedom, " degrees of freedom\n");
    for (const std::string& assumption : file.assumptions) {
        report += text("ASSUMED: ", assumption, "\n");
    }
    std::string warnings;
    for (const std::string& warning : fit.warnings) {
        monitor.say("warning: " + warning);
        warnings += text("warning: ", warning, "\n");
    }
    monitor.report(report);
    fd::atomic_write(folder / "fit.txt", text(file.description, "\n", report, warnings));
    fd::atomic_write(folder / "correlations.csv", correlations);
    fd::atomic_write(folder / "residuals.csv", residual_table(data, fit));
    fd::atomic_write(folder / "fit.svg", fit_figure(data, fit, title));
    fd::atomic_write(folder / "fit.csv", values);
}

}  // namespace driver
