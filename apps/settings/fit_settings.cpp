#include "settings/fit_settings.hpp"

#include <algorithm>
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

std::string name_in_use(const Options& options, const std::string& name, const std::string& older) {
    if (options.has(older) && options.has(name)) {
        options.refuse(older, text("is an older name of --", name, "; give only that"));
    }
    return options.has(older) ? older : name;
}

std::optional<fd::MediumKind> medium_of(const Options& options, bool steady) {
    // Without an outer viscosity, that of the drop asks for it.
    if (!options.has("medium") &&
        (steady || !options.has("drop-viscosity") || options.has("outer-viscosity"))) {
        return std::nullopt;
    }
    const std::vector<std::string> kinds{"newtonian", "kelvin", "maxwell", "jeffreys", "burgers"};
    const auto kind = static_cast<fd::MediumKind>(
        std::ranges::find(kinds, options.choice("medium", kinds)) - kinds.begin());
    options.refuse_unless(!is_elastic(kind), {"model", "max-degree", "saturation-model", "lambda"},
                          "to a Newtonian medium");
    if (is_elastic(kind) && !options.has("drop-viscosity")) {
        options.refuse("medium", "needs --drop-viscosity too, unless it is newtonian");
    }
    return kind;
}

}  // namespace

std::vector<OptionSpec> fit_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"data", "DATA", "Table with the columns t (s), H (A/m), aspect and, if known, error.",
         Kind::positional},
        {"radius", "R", "Radius of the sphere of equal volume, in m."},
        {"outer-viscosity", "ETA", "Viscosity of the outer fluid, in Pa s; equilibria need none."},
        {"drop-viscosity", "ETA",
         "Viscosity of the drop, in Pa s; with it alone, the outer one is fitted."},
        {"medium", "KIND",
         "Fit the outer medium: newtonian, kelvin, maxwell, jeffreys or burgers."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"mu", "M", "Hold the permeability ratio at this value."},
        {"outer-mu", "M", "Relative permeability of the outer fluid (default 1)."},
        {"tension", "G", "Hold the surface tension at this value, in N/m."},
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
        {"viscosity", "ETA", "An older name of --outer-viscosity."},
        {"gamma", "G", "An older name of --tension."},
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
    if (options.has("viscosity") && (options.has("drop-viscosity") || options.has("medium"))) {
        options.refuse("viscosity",
                       "may mean either fluid; say --outer-viscosity or --drop-viscosity");
    }
    const std::optional<double> viscosity = given_in_si(
        options, name_in_use(options, "outer-viscosity", "viscosity"), measures::viscosity);
    const std::optional<fd::MediumKind> medium = medium_of(options, steady);
    if (!viscosity && !steady && !medium) {
        throw fd::InputError(
            "a recording needs --outer-viscosity, or --drop-viscosity to find the outer one");
    }
    return {
        .radius = radius,
        .viscosity = viscosity.value_or(steady ? 1 : 0),
        .mu = held("mu"),
        .gamma = given_in_si(options, name_in_use(options, "tension", "gamma"), measures::tension),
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
        .saturation_model = saturation_model_of(options),
        .medium = medium,
        .drop_viscosity = given_in_si(options, "drop-viscosity", measures::viscosity)};
}

}  // namespace driver
