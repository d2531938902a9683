#include "records/fit_report.hpp"

#include <cmath>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"

#include "records/fit_figure.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;
using Unknown = fd::DropFit::Unknown;

struct FittedParameter {
    std::string name, symbol, unit;
    fd::Estimate estimate;
    // In DropFit::correlations.
    fd::Index index = 0;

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

std::vector<FittedParameter> parameters_of(const fd::DropFit& fit, const fd::DropFitOptions& asked,
                                           bool steady) {
    const std::vector<std::pair<bool, FittedParameter>> all{
        {true, {"mu", "μ", "", fit.mu, Unknown::mu}},
        {true, {"gamma", "γ", " N/m", fit.gamma, Unknown::gamma}},
        {!steady && !asked.has_elastic_medium(), {"lambda", "λ", "", fit.lambda, Unknown::lambda}},
        {std::isfinite(fit.ms.value), {"ms", "Ms", " A/m", fit.ms, Unknown::ms}},
        {fit.modulus.value > 0, {"modulus", "G", " Pa", fit.modulus, Unknown::modulus}},
        {asked.medium.has_value(), {"viscosity", "η", " Pa s", fit.viscosity, Unknown::viscosity}},
        {fit.modulus_2.value > 0, {"modulus_2", "G₂", " Pa", fit.modulus_2, Unknown::modulus_2}},
        {fit.viscosity_2.value > 0,
         {"viscosity_2", "η₂", " Pa s", fit.viscosity_2, Unknown::viscosity_2}}};
    std::vector<FittedParameter> shown;
    for (const auto& [applies, parameter] : all) {
        if (applies) {
            shown.push_back(parameter);
        }
    }
    return shown;
}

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

void write_fit(const OutputFolder& folder, const fd::MeasurementFile& file,
               const fd::DropFitOptions& asked, const fd::DropFit& fit, Monitor& monitor) {
    const fd::Measurements& data = file.data;
    const std::vector<FittedParameter> parameters = parameters_of(fit, asked, data.steady());
    std::string values = "parameter,value,stderr,status\n";
    std::string correlations = "parameter";
    for (const FittedParameter& parameter : parameters) {
        correlations += text(",", parameter.name, &parameter == &parameters.back() ? "\n" : "");
    }
    std::string title;
    std::string report;
    for (const FittedParameter& parameter : parameters) {
        values += parameter.row();
        // The constants of a medium fill the line.
        if (!asked.medium || parameter.estimate.error != 0) {
            title += text(title.empty() ? "" : ",  ", parameter.symbol, parameter.statement());
        }
        report += text(parameter.name, parameter.statement(), "\n");
        std::vector<fd::CsvCell> cells{parameter.name};
        for (const FittedParameter& other : parameters) {
            cells.emplace_back(fit.correlations(parameter.index, other.index));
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
    if (asked.has_elastic_medium()) {
        report += text("the theory is of first order in the strain, so it may err by about ",
                       std::round(100 * fit.strain), " %, which is not in the bars\n");
    }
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
