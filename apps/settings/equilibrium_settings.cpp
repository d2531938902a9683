#include "settings/equilibrium_settings.hpp"

#include <algorithm>
#include <array>

#include "ferrodrop/io/strings.hpp"

#include "settings/run_settings.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

// Whether the options speak of nothing but one drop in a uniform field, and of the search.
bool are_plain(const Options& options) {
    constexpr std::array plain{
        "mu",      "bm",        "lambda",          "saturation",    "field",    "omega",
        "radius",  "tension",   "outer-viscosity", "outer-density", "outer-mu", "branch",
        "max-n",   "tolerance", "level",           "degree",        "out",      "overwrite",
        "threads", "config",    "saturation-model"};
    return std::ranges::all_of(options.entries(), [&](const auto& entry) {
        return std::ranges::count(plain, entry.first) > 0 || entry.first.starts_with("curve.");
    });
}

// Where the defaults of an equilibrium differ from those of a run. What a run's file says of its
// steps is left out.
Options with_defaults(const Options& given) {
    Options defaults;
    const auto usually = [&](const std::string& name, const std::string& word) {
        defaults.set(name, {{word}, "the default " + name});
    };
    usually("surface", are_plain(given) ? "spectral" : "triangles");
    usually("lambda", "1");
    const std::string surface =
        given.over(defaults).choice("surface", {"triangles", "spectral", "axisymmetric"});
    if (!given.has("accuracy")) {
        usually("tolerance", surface == "triangles" ? "1e-5" : "1e-6");
        // The cut-off also sets the spacing at a contact line, which needs that of a run.
        if (surface != "triangles" && !given.has("contact-angle")) {
            usually(surface == "spectral" ? "degree" : "min-edge",
                    surface == "spectral" ? "8" : "2e-3");
        }
    }
    Options options = given;
    options.erase("scheme");
    if (given.has("t-end") && surface == "triangles") {
        options.erase("tolerance");
    }
    return options.over(defaults);
}

}  // namespace

std::vector<OptionSpec> equilibrium_options() {
    std::vector<OptionSpec> own{
        {"branch", "", "Write the whole branch up to these settings, through any folds.",
         OptionSpec::Kind::flag},
        {"vary", "NAME",
         "What it varies: bm, shear, extension, couette, gravity, gradient, dipole.0, cylinder.0, "
         "... "
         "(default: the first of them that is not 0)."},
        {"from", "SHARE", "The share of that value at which it starts (default 0)."},
        {"max-n", "N",
         "Highest azimuthal number in modes.csv (default 6; 0 for one drop in a constant field)."}};
    for (OptionSpec spec : time_options()) {
        spec.help = "Not used, so that the file of a run serves.";
        own.push_back(spec);
    }
    std::vector<OptionSpec> specs = problem_options(own);
    for (const auto& [name, help] :
         {std::pair{"surface",
                    "spectral (the default for one drop in a uniform field), triangles (the "
                    "default for all else), or axisymmetric."},
          {"lambda", "Viscosity ratio (default 1 for drops that end at rest)."},
          {"tolerance",
           "About the error that the search leaves in the shape (default 1e-6; triangles 1e-5)."},
          {"degree", "First degree of the spectral surface (default 8)."},
          {"min-edge", "The cut-off at tips (default 0.025; axisymmetric 2e-3)."}}) {
        std::ranges::find(specs, name, &OptionSpec::name)->help = help;
    }
    return specs;
}

EquilibriumSettings::EquilibriumSettings(const Laboratory& style)
    : ProblemSettings(style, with_defaults(style.options())),
      branch(style.options().flag("branch")),
      vary(style.options().word("vary", "bm")),
      from(style.options().non_negative("from", 0)) {
    const Options& options = style.options();
    for (const OptionSpec& spec : time_options()) {
        if (options.has(spec.name)) {
            unused.push_back(spec.name);
        }
    }
    if (options.choice("scheme", {"accurate", "paper"}) == "paper") {
        unused.emplace_back("scheme");
    }
    if (options.has("t-end") && options.has("tolerance") && surface == "triangles") {
        unused.emplace_back("tolerance");
    }
    if (supplied == "none" && !ends_at_rest() && !all_give(drops, "lambda")) {
        options.non_negative("lambda");
    }
    from_sphere = is_plain() && !options.has("t-end") && (surface == "spectral" || spin() != 0);

    if (around.wetting && around.wetting->receding < around.wetting->advancing) {
        throw fd::InputError(
            "where a line rests between --receding and --advancing depends on its history; follow "
            "it in time, or use --pinned");
    }
    options.refuse_unless(
        !around.box, {"shear", "extension"},
        "outside a periodic cell, which it would keep deforming; follow that in time");
    options.refuse_unless(false, {"shear-omega"}, "to a run, since no shape is steady in it");
    options.refuse_unless(branch, {"vary", "from"}, "with --branch");
    options.refuse_unless(!branch, {"accuracy"}, "without --branch");
    for (const char* name : {"bm", "shear", "extension", "couette", "gravity"}) {
        vary = options.has("vary") || value_of(vary) != 0 || value_of(name) == 0 ? vary : name;
    }
    if (options.has("vary") && (!value_of(vary) || (vary != "bm" && value_of(vary) == 0))) {
        options.refuse("vary",
                       "must name one of bm, shear, extension, couette, gravity, gradient, "
                       "dipole.K, coil.K, cylinder.K and block.K that the settings have");
    }

    const bool averaged =
        options.choice("field", {"constant", "rotating", "averaged", "oscillating", "precessing",
                                 "none"}) == "averaged";
    const bool only_round = surface == "axisymmetric";
    min_n = averaged && is_plain() && !only_round ? 2 : 0;
    max_n = options.whole("max-n", min_n, 24, only_round || (is_plain() && !averaged) ? 0 : 6);
    options.refuse_unless(is_axial(), {"max-n"}, "where all is symmetric about z");
    if (only_round && max_n > 0) {
        options.refuse("max-n", "must be 0 on --surface axisymmetric, which holds no other mode");
    }
}

double EquilibriumSettings::spin() const {
    const double rate = bond > 0 ? field.spin() : 0;
    if (rate != 0 && (around.shear != 0 || around.couette != 0)) {
        throw fd::InputError(
            "a field that turns in a shear flow leaves no shape steady; follow it in time");
    }
    if (rate != 0 && around.box) {
        throw fd::InputError(
            "a field that turns in a periodic cell leaves no shape steady; follow it in time");
    }
    return rate;
}

bool EquilibriumSettings::ends_at_rest() const {
    const bool settles =
        value_of("gravity") != 0 && !around.has_walls() && (field.is_uniform() || bond == 0);
    return spin() == 0 && around.shear == 0 && around.extension == 0 && around.couette == 0 &&
           !settles && !physics.conductivity && !magnetisation.relaxation_time() &&
           supplied == "none";
}

bool EquilibriumSettings::is_plain() const {
    return drops.empty() && mesh.empty() && profile.empty() && noise == 0 && axes[0] == axes[1] &&
           axes[1] == axes[2] && field.is_uniform() && !field.is_tilted() &&
           !magnetisation.relaxation_time() && !field.has_steps() && supplied == "none" &&
           gravity == 0 && !around.has_walls() && !around.box && around.shear == 0 &&
           around.extension == 0 && physics.names().empty();
}

std::optional<double> EquilibriumSettings::value_of(const std::string& name) const {
    const std::vector<double> weights = per_drop(drops, "gravity", gravity).values();
    const std::map<std::string, double> values{
        {"bm", bond},
        {"shear", around.shear},
        {"extension", around.extension},
        {"couette", around.couette},
        {"gravity", std::ranges::max(weights, {}, [](double weight) { return std::abs(weight); })}};
    return values.contains(name) ? values.at(name) : field.strength_of(name);
}

double EquilibriumSettings::varied_value() const {
    return value_of(vary).value_or(0);
}

std::string EquilibriumSettings::parameter_text(double share) const {
    return fd::strings::text(vary == "bm" ? "Bm" : vary, " = ", share * varied_value());
}

ProblemSettings EquilibriumSettings::at_share(double share) const {
    const auto of = [&](const char* name) { return vary == name ? share : 1; };
    ProblemSettings other = *this;
    other.field_share = of("bm");
    other.around.shear *= of("shear");
    other.around.extension *= of("extension");
    other.around.couette *= of("couette");
    other.gravity *= of("gravity");
    for (DropSettings& drop : other.drops) {
        if (drop.material.contains("gravity")) {
            drop.material["gravity"] *= of("gravity");
        }
    }
    other.field.scale(vary, share);
    return other;
}

std::string EquilibriumSettings::text(SettingsText lines) const {
    add_physics_to(lines);
    if (is_axial()) {
        lines.add("max-n", max_n);
    }
    if (!accuracy) {
        lines.add("tolerance", tolerance);
    }
    add_surface_to(lines, true);
    if (branch) {
        lines.add_flag("branch");
        lines.add("vary", vary);
        lines.add("from", from);
    }
    add_rest_to(lines);
    return lines.str();
}

}  // namespace driver
