#include "settings/fit_settings.hpp"

#include <cmath>

#include "ferrodrop/io/strings.hpp"

#include "options/measures.hpp"
#include "settings/magnetisation_settings.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;

// A plain number is in SI units.
std::optional<double> given_in_si(const Options& options, const std::string& name,
                                  Measure measure) {
    if (!options.has(name)) {
        return std::nullopt;
    }
    if (fd::strings::to_number(options.word(name))) {
        return options.positive(name);
    }
    measure.own = "";
    const double value = values_in(1, options, name, measure)[0];
    if (value <= 0) {
        options.refuse(name, "must be positive");
    }
    return value;
}

double radius_of(const Options& options) {
    const double radius = options.has("radius")
                              ? given_in_si(options, "radius", measures::length).value_or(0)
                              : options.positive("radius");
    if (radius > 0.1) {
        options.refuse("radius", text("is ", radius, " m; give it in metres, as 10e-6 for 10 um"));
    }
    return radius;
}

}  // namespace

std::vector<OptionSpec> fit_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"data", "DATA", "Table with the columns t (s), H (A/m), aspect and, if known, error.",
         Kind::positional},
        {"radius", "R", "Radius of the sphere of equal volume, in m."},
        {"viscosity", "ETA", "Viscosity of the outer fluid, in Pa s; equilibria need none."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"mu", "M", "Hold the permeability ratio at this value."},
        {"outer-mu", "M", "Relative permeability of the outer fluid (default 1)."},
        {"gamma", "G", "Hold the surface tension at this value, in N/m."},
        {"lambda", "L", "Hold the viscosity ratio at this value."},
        {"law", "KIND",
         "linear (the default), or langevin to find the saturation magnetisation too."},
        {"ms", "MS", "Hold the saturation magnetisation at this value, in A/m."},
        saturation_model_option(),
        {"field", "KIND",
         "constant (the default), or averaged for the semi-axes a and b in a fast rotating field."},
        {"start-aspect", "X",
         "Hold the first row's aspect ratio: 1 if it is known to be a sphere."},
        {"time-column", "COLUMN", "Name of the column, or its number among the numeric ones."},
        {"field-column", "COLUMN", "The same for the field."},
        {"aspect-column", "COLUMN", "The same for the length over the width."},
        {"error-column", "COLUMN", "The same for the standard error of the aspect ratio."},
        {"a-column", "COLUMN", "The same for the longer semi-axis in an averaged field, over R."},
        {"b-column", "COLUMN", "The same for the shorter one."},
        {"a-error-column", "COLUMN", "The same for the standard error of a."},
        {"b-error-column", "COLUMN", "The same for that of b."},
        {"time-unit", "UNIT",
         "s, ms, us, min or h; for frame numbers \"40 ms\" or \"25 fps\" (default: as in the "
         "header, or s)."},
        {"field-unit", "UNIT",
         "A/m, Oe, mT, ..., or Oe^2 for a squared field (default: as in the header, or A/m)."},
        {"equilibria", "", "Each row is a drop at rest; fit mu and gamma only.", Kind::flag},
        {"max-aspect", "X", "Leave out the rows with a larger aspect ratio."},
        {"max-field", "H", "Leave out the rows in a stronger field, in A/m or as in \"21 Oe\"."},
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
    const bool averaged = options.choice("field", {"constant", "averaged"}) == "averaged";
    options.refuse_unless(averaged, {"a-column", "b-column", "a-error-column", "b-error-column"},
                          "to --field averaged");
    options.refuse_unless(
        !averaged,
        {"time-column", "time-unit", "aspect-column", "error-column", "tolerance", "max-degree"},
        "to --field constant");
    return {options.word("time-column", ""),   options.word("field-column", ""),
            options.word("aspect-column", ""), options.word("error-column", ""),
            options.word("time-unit", ""),     options.word("field-unit", ""),
            options.flag("equilibria"),        averaged,
            options.word("a-column", ""),      options.word("a-error-column", ""),
            options.word("b-column", ""),      options.word("b-error-column", ""),
            averaged ? radius_of(options) : 0};
}

fd::DropFitOptions fit_settings(const Options& options, bool steady, Monitor& monitor) {
    const auto held = [&options](const std::string& name) {
        return options.has(name) ? std::optional(options.positive(name)) : std::nullopt;
    };
    const fd::ElongationAccuracy usual;
    const double radius = radius_of(options);
    const bool saturates = options.choice("law", {"linear", "langevin"}) == "langevin";
    options.refuse_unless(saturates, {"ms", "saturation-model"}, "to --law langevin");
    const std::optional<double> viscosity = given_in_si(options, "viscosity", measures::viscosity);
    return {
        .radius = radius,
        .viscosity = viscosity || steady ? viscosity.value_or(1) : options.positive("viscosity"),
        .mu = held("mu"),
        .gamma = given_in_si(options, "gamma", measures::tension),
        .lambda =
            options.has("lambda") ? std::optional(options.non_negative("lambda")) : std::nullopt,
        .start_aspect = held("start-aspect"),
        .max_aspect = options.positive("max-aspect", HUGE_VAL),
        .full_equations = options.choice("model", {"full", "spheroid"}) == "full",
        .accuracy = {options.positive("tolerance", usual.tolerance),
                     options.has("max-degree") ? options.whole("max-degree", 12, 128) : 0},
        .observer =
            [steady, &monitor](const fd::Specimen& drop) {
                monitor.say(text("solving the full equations near mu = ", drop.mu, ", gamma = ",
                                 drop.gamma, steady ? "" : text(", lambda = ", drop.lambda),
                                 std::isinf(drop.ms) ? "" : text(", ms = ", drop.ms)));
            },
        .saturates = saturates,
        .ms = given_in_si(options, "ms", measures::magnetisation),
        .max_field = given_in_si(options, "max-field", measures::field).value_or(HUGE_VAL),
        .outer_mu = options.positive("outer-mu", 1),
        .saturation_model = saturation_model_of(options)};
}

}  // namespace driver
