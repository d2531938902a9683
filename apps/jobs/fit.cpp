// `ferrodrop fit`: a drop's permeability, surface tension and viscosity ratio from measured shapes.
#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/read_measurements.hpp"

#include "jobs/commands.hpp"
#include "records/fit_figure.hpp"
#include "records/output_folder.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;

std::vector<OptionSpec> fit_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"data", "DATA", "Table with the columns t (s), H (A/m), aspect and, if known, error.",
         Kind::positional},
        {"radius", "R", "Radius of the sphere of equal volume, in m."},
        {"viscosity", "ETA", "Viscosity of the outer fluid, in Pa s; equilibria need none."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"mu", "M", "Hold the permeability ratio at this value."},
        {"gamma", "G", "Hold the surface tension at this value, in N/m."},
        {"lambda", "L", "Hold the viscosity ratio at this value."},
        {"start-aspect", "X",
         "Hold the first row's aspect ratio: 1 if it is known to be a sphere."},
        {"time-column", "COLUMN", "Name of the column, or its number among the numeric ones."},
        {"field-column", "COLUMN", "The same for the field."},
        {"aspect-column", "COLUMN", "The same for the length over the width."},
        {"error-column", "COLUMN", "The same for the standard error of the aspect ratio."},
        {"time-unit", "UNIT", "s, ms, us, min or h (default: as in the header, or s)."},
        {"field-unit", "UNIT", "A/m, kA/m, Oe, mT, G, ... (default: as in the header, or A/m)."},
        {"equilibria", "", "Each row is a drop at rest; fit mu and gamma only.", Kind::flag},
        {"max-aspect", "X", "Leave out the rows with a larger aspect ratio."},
        {"model", "KIND", "full (the default), or spheroid to stop at the spheroidal model."},
        {"tolerance", "TOL", "Of the full equations (default 1e-5)."},
        {"max-degree", "P", "Leave out the rows with cones, or with a mean curvature above 2 P."},
        {"overwrite", "", "Replace the results in DIR.", Kind::flag},
    };
}

fd::MeasurementLayout layout_of(const Options& options) {
    if (options.flag("equilibria") && options.has("time-column")) {
        options.refuse("time-column", "cannot be combined with --equilibria");
    }
    return {options.word("time-column", ""),   options.word("field-column", ""),
            options.word("aspect-column", ""), options.word("error-column", ""),
            options.word("time-unit", ""),     options.word("field-unit", ""),
            options.flag("equilibria")};
}

fd::DropFitOptions fit_settings(const Options& options, bool steady, Monitor& monitor) {
    const auto held = [&options](const std::string& name) {
        return options.has(name) ? std::optional(options.positive(name)) : std::nullopt;
    };
    const fd::ElongationAccuracy usual;
    const double radius = options.positive("radius");
    if (radius > 0.1) {
        options.refuse("radius", text("is ", radius, " m; give it in metres, as 10e-6 for 10 um"));
    }
    return {.radius = radius,
            .viscosity = options.positive("viscosity", steady ? std::optional(1.0) : std::nullopt),
            .mu = held("mu"),
            .gamma = held("gamma"),
            .lambda = options.has("lambda") ? std::optional(options.non_negative("lambda"))
                                            : std::nullopt,
            .start_aspect = held("start-aspect"),
            .max_aspect = options.positive("max-aspect", HUGE_VAL),
            .full_equations = options.choice("model", {"full", "spheroid"}) == "full",
            .accuracy = {options.positive("tolerance", usual.tolerance),
                         options.has("max-degree") ? options.whole("max-degree", 12, 128) : 0},
            .observer = [steady, &monitor](const fd::Specimen& drop) {
                monitor.say(text("solving the full equations near mu = ", drop.mu, ", gamma = ",
                                 drop.gamma, steady ? "" : text(", lambda = ", drop.lambda)));
            }};
}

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
    for (fd::Index i = 0; i < data.size(); ++i) {
        std::vector<fd::CsvCell> cells{data.fields[i], data.aspects[i], fit.errors[i], "", ""};
        if (std::isfinite(fit.aspects[i])) {
            cells[3] = fit.aspects[i];
            cells[4] = data.aspects[i] - fit.aspects[i];
        }
        if (!data.steady()) {
            cells.insert(cells.begin(), data.times[i]);
        }
        table += fd::csv_row(cells);
    }
    return table;
}

void write_fit(const OutputFolder& folder, const fd::MeasurementFile& file, const fd::DropFit& fit,
               Monitor& monitor) {
    const fd::Measurements& data = file.data;
    std::vector<FittedParameter> parameters{{"mu", "μ", "", fit.mu},
                                            {"gamma", "γ", " N/m", fit.gamma},
                                            {"lambda", "λ", "", fit.lambda}};
    parameters.resize(data.steady() ? 2 : 3);
    std::string values = "parameter,value,stderr,status\n";
    std::string correlations = text("parameter,mu,gamma", data.steady() ? "\n" : ",lambda\n");
    std::string title;
    std::string report;
    for (fd::Index i = 0; i < std::ssize(parameters); ++i) {
        const FittedParameter& parameter = parameters[i];
        values += parameter.row();
        title += text(i > 0 ? ",  " : "", parameter.symbol, parameter.statement());
        report += text(parameter.name, parameter.statement(), "\n");
        std::vector<fd::CsvCell> cells{parameter.name};
        for (fd::Index j = 0; j < std::ssize(parameters); ++j) {
            cells.emplace_back(fit.correlation(i, j));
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

int fit_measurements(const Options& options, Monitor& monitor) {
    if (!options.has("data")) {
        throw fd::InputError("name the table to fit, as in: ferrodrop fit data.csv --radius 10e-6");
    }
    const fd::MeasurementFile file =
        fd::read_measurements(options.word("data"), layout_of(options));
    const fd::DropFitOptions settings = fit_settings(options, file.data.steady(), monitor);
    const OutputFolder folder(options.word("out"), monitor);
    if (folder.has_result(options.word("data"))) {
        options.refuse("out", "would replace the data; use another folder");
    }
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    monitor.say(file.description);
    for (const std::string& assumption : file.assumptions) {
        monitor.say("ASSUMED: " + assumption);
    }
    const fd::DropFit fit = fd::fit_drop(file.data, settings);
    folder.start_afresh(true);
    write_fit(folder, file, fit, monitor);
    monitor.say(text("the results are in ", folder.path().string()));
    return 0;
}

}  // namespace

Command fit_command() {
    return {"fit", "Find mu, gamma and lambda from measured aspect ratios.", fit_options(),
            fit_measurements};
}

}  // namespace driver
