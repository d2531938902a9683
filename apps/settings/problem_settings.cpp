#include "settings/problem_settings.hpp"

#include <algorithm>

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/simulation/schemes/accuracy.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

// Both are far beyond what one machine can solve. The matrices of rings are dense.
constexpr int most_start_nodes = 10'000'000;
constexpr std::size_t most_drops_on_axis = 1000;

std::vector<DropSettings> drops_of(const Options& options) {
    const std::vector<Options> tables = tables_of(options, "drop");
    return {tables.begin(), tables.end()};
}

// The fallback of a value that is required only if it is used.
std::optional<double> one_if(bool unused) {
    return unused ? std::optional(1.0) : std::nullopt;
}

}  // namespace

ProblemSettings::ProblemSettings(Laboratory style, const Options& options)
    : laboratory(std::move(style)),
      drops(drops_of(options)),
      magnetisation(options, drops),
      bond(options.non_negative("bm")),
      mu(options.positive(
          "mu", one_if(bond == 0 || magnetisation.is_measured() || all_give(drops, "mu")))),
      lambda(options.non_negative("lambda", one_if(all_give(drops, "lambda")))),
      field(options),
      gravity(options.number("gravity", 0)),
      field_tension(options.number("field-tension", 0)),
      around(options),
      contacts(options),
      physics(options),
      supplied(options.choice("supplied", {"none", "field", "load", "both"})),
      noise(options.non_negative("noise", 0)),
      seed(options.whole("seed", 0, 2'000'000'000, 1)),
      surface(options.choice("surface", {"triangles", "spectral", "axisymmetric"})),
      scheme(options.choice("scheme", {"accurate", "paper"})),
      max_nodes_given(options.has("max-nodes")) {
    around.walls.outer_mu = laboratory.scales() ? laboratory.scales()->units.outer_mu() : 1;
    options.refuse_unless(options.has("mesh"), {"faces"}, "with --mesh");
    options.refuse_unless(!options.has("mesh"), {"axes", "profile"}, "without --mesh");
    options.refuse_unless(!options.has("profile"), {"axes"}, "without --profile");
    if (physics.conductivity && (laboratory.scales() || !magnetisation.law().is_linear())) {
        options.refuse("conductivity",
                       "needs dimensionless settings without saturation, since laboratory units "
                       "describe magnetic drops");
    }
    options.refuse_unless(options.has("grid"), {"grid-from", "grid-to"}, "with --grid");
    if (options.has("grid")) {
        grid.emplace(options);
    }
    if (options.has("axes")) {
        axes = options.semi_axes("axes");
    }
    for (auto [name, path] :
         {std::pair{"mesh", &mesh}, std::pair{"faces", &faces}, std::pair{"profile", &profile}}) {
        if (options.has(name)) {
            *path = options.path(name);
        }
    }
    keep_coordinates = options.flag("keep-coordinates");
    if (keep_coordinates && (!drops.empty() || (mesh.empty() && profile.empty()))) {
        options.refuse("keep-coordinates",
                       "applies only to --mesh or --profile, without [[drop]] tables");
    }
    read_resolution(options);
    for (const auto& [name, kind] :
         {std::pair{"pinch", contacts.pinch}, {"contact", contacts.contact}}) {
        if (kind != "stop" && (surface == "spectral" || scheme == "paper" || split == 0)) {
            options.refuse(name,
                           "needs a surface that is refined to its necks and gaps, which --surface "
                           "spectral, --scheme paper and --split 0 are not");
        }
    }
    if (around.box) {
        require_periodic(options);
    }
    if (surface == "axisymmetric") {
        require_symmetry(options);
    }
    if (around.wetting) {
        require_wettable(options);
    }
}

void ProblemSettings::read_resolution(const Options& options) {
    const bool triangles = surface == "triangles";
    const bool spectral = surface == "spectral";
    options.refuse_unless(triangles, {"split"}, "to --surface triangles");
    options.refuse_unless(!spectral, {"min-edge", "max-nodes"},
                          "to --surface triangles or axisymmetric");
    options.refuse_unless(triangles || scheme != "paper", {"scheme"}, "to --surface triangles");
    options.refuse_unless(spectral, {"degree"}, "to --surface spectral");
    options.refuse_unless(scheme != "paper", {"tolerance", "accuracy"}, "to --scheme accurate");
    const fd::AccurateScheme usual;
    const fd::AxisymmetricScheme rings;
    degree = options.whole("degree", 3, 64, 12);
    split = options.non_negative("split", usual.split);
    min_edge = options.positive("min-edge", triangles ? usual.min_edge : rings.min_edge);
    tolerance = options.positive(
        "tolerance", triangles ? usual.tolerance
                               : (spectral ? fd::SpectralScheme{}.tolerance : rings.tolerance));
    max_nodes =
        options.whole("max-nodes", 12, 100'000'000, triangles ? usual.max_nodes : rings.max_nodes);
    if (options.has("accuracy")) {
        const std::string why = "without --accuracy, which sets it";
        options.refuse_unless(false, {"degree", "split", "min-edge", "tolerance"}, why);
        options.refuse_unless(!triangles, {"level"}, why);
        accuracy = options.positive("accuracy");
        if (triangles && !max_nodes_given) {
            max_nodes =
                static_cast<int>(fd::Accuracy<fd::TriangleMesh>(*accuracy).scheme().max_nodes);
        }
    }
    if (options.has("level") || (mesh.empty() && !(accuracy && triangles))) {
        level = options.whole("level", 1, 8, triangles ? 3 : 4);
    }
    // An absurd start is refused before any mesh is built. Triangles are counted as on spheres.
    if (surface == "axisymmetric" && drops.size() > most_drops_on_axis) {
        throw fd::InputError(fd::strings::text("the start has ", drops.size(),
                                               " drops, more than the limit of ",
                                               most_drops_on_axis, " on --surface axisymmetric"));
    }
    if (triangles && (accuracy || level)) {
        make_room_for(accuracy ? fd::Accuracy<fd::TriangleMesh>(*accuracy).nodes()
                               : 10 << (2 * *level));
    }
}

void ProblemSettings::require_symmetry(const Options& options) const {
    const std::string broken = "breaks the symmetry about z that --surface axisymmetric needs";
    for (const auto& [name, breaks] : {std::pair{"shear", around.shear != 0},
                                       {"couette", around.couette != 0},
                                       {"noise", noise != 0},
                                       {"axes", axes[0] != axes[1]}}) {
        if (breaks) {
            options.refuse(name, broken);
        }
    }
    if (!mesh.empty()) {
        options.refuse("mesh", broken + "; give its meridian with --profile");
    }
    if (!field.may_be_axisymmetric()) {
        throw fd::InputError("the applied field " + broken);
    }
    for (std::size_t d = 0; d < drops.size(); ++d) {
        if (!drops[d].centre.head<2>().isZero(0)) {
            throw fd::InputError(fd::strings::text("the centre of drop ", d, " ", broken));
        }
    }
}

void ProblemSettings::require_wettable(const Options& options) const {
    if (surface == "spectral" || scheme == "paper" || split == 0) {
        options.refuse("contact-angle",
                       "needs a surface that is refined to its contact lines, which --surface "
                       "spectral, --scheme paper and --split 0 are not");
    }
    options.refuse_unless(false, {"conductivity"}, "without --contact-angle");
    options.refuse_unless(surface == "triangles", {"grid"}, "to triangles, where drops wet a wall");
    options.refuse_unless(around.walls.outer_mu == 1, {"contact-angle"},
                          "to an outer fluid that is not magnetic");
    const auto is_cap = [&](const DropSettings& drop) {
        return drop.cuts(around.walls.floor) || drop.cuts(around.walls.ceiling);
    };
    if (std::ranges::all_of(drops, is_cap) &&
        !(mesh.empty() && profile.empty() && axes[0] == axes[2] && axes[1] == axes[2])) {
        options.refuse(
            mesh.empty() ? (profile.empty() ? "axes" : "profile") : "mesh",
            "cannot shape the cap of --contact-angle; it shapes the free drops of [[drop]] tables");
    }
    options.refuse_unless(drops.empty(), {"bridge"}, "without [[drop]] tables");
}

void ProblemSettings::require_periodic(const Options& options) const {
    const char* const name = options.has("box") ? "box" : "fraction";
    if (surface != "triangles" || scheme == "paper") {
        options.refuse(name, "needs --surface triangles and --scheme accurate");
    }
    if (!field.is_uniform()) {
        options.refuse(
            name,
            "needs a uniform field, since a magnet or a gradient does not repeat with the cell");
    }
}

void ProblemSettings::add_physics_to(SettingsText& lines) const {
    if (!magnetisation.is_measured()) {
        lines.add("mu", mu);
    }
    lines.add("bm", bond);
    lines.add("lambda", lambda);
    magnetisation.add_values_to(lines);
    field.add_values_to(lines);
    for (const auto& [name, value] :
         {std::pair{"gravity", gravity}, {"field-tension", field_tension}}) {
        if (value != 0) {
            lines.add(name, value);
        }
    }
    around.add_to(lines);
    contacts.add_to(lines);
    physics.add_to(lines);
    if (supplied != "none") {
        lines.add("supplied", supplied);
    }
}

void ProblemSettings::add_surface_to(SettingsText& lines, bool level_first) const {
    if (!profile.empty()) {
        lines.add("profile", profile.string());
    } else if (mesh.empty()) {
        lines.add("axes", axes);
    } else {
        lines.add("mesh", mesh.string());
    }
    if (!faces.empty()) {
        lines.add("faces", faces.string());
    }
    if (keep_coordinates) {
        lines.add_flag("keep-coordinates");
    }
    lines.add("noise", noise);
    lines.add("seed", seed);
    if (level && level_first) {
        lines.add("level", *level);
    }
    lines.add("surface", surface);
    if (level && !level_first) {
        lines.add("level", *level);
    }
    const auto unless_accuracy = [&](bool applies, const char* name, double value) {
        if (applies && !accuracy) {
            lines.add(name, value);
        }
    };
    unless_accuracy(surface == "spectral", "degree", degree);
    if (surface == "triangles") {
        lines.add("scheme", scheme);
    }
    unless_accuracy(surface == "triangles", "split", split);
    unless_accuracy(surface != "spectral", "min-edge", min_edge);
    if (surface != "spectral") {
        lines.add("max-nodes", max_nodes);
    }
    if (accuracy) {
        lines.add("accuracy", *accuracy);
    }
}

void ProblemSettings::add_rest_to(SettingsText& lines) const {
    if (grid) {
        grid->add_to(lines);
    }
    field.add_tables_to(lines);
    magnetisation.add_tables_to(lines);
    for (const DropSettings& drop : drops) {
        drop.add_to(lines);
    }
}

void ProblemSettings::take(const Supplied& given) {
    if (given.kind() != supplied) {
        throw fd::InputError(
            fd::strings::text("the settings have supplied = \"", supplied,
                              "\", so this run needs the Python callables that it began with"));
    }
    if (given.field) {
        laboratory.given().refuse_unless(false, {"field-axis", "relaxation-time"},
                                         "to the built-in fields, not to a function");
        field.supply(*given.field);
    }
    load = given.load;
}

void ProblemSettings::make_room_for(fd::Index nodes_each) {
    const fd::Index nodes = nodes_each * count();
    const int most = std::max(most_start_nodes, max_nodes_given ? max_nodes : 0);
    if (nodes > most) {
        throw fd::InputError(fd::strings::text(
            "the start would have about ", nodes, " nodes, more than the limit of ", most,
            "; use fewer or coarser drops, or raise --max-nodes above that number"));
    }
    if (!max_nodes_given) {
        max_nodes = std::max(max_nodes, 4 * static_cast<int>(nodes));
    }
}

fd::AmbientFlow<Flows> ProblemSettings::ambient() const {
    if (around.box) {
        return {};
    }
    // Where nothing else marks a place, the drop should stay in the middle, but rounding errors
    // would grow.
    return {around.flow(),
            around.extension != 0 && drops.empty() && gravity == 0 && field.is_uniform()};
}

bool ProblemSettings::is_axial() const {
    return field.is_axial() && around.shear == 0 && around.couette == 0 && !around.box && !load &&
           std::ranges::all_of(
               drops, [](const DropSettings& drop) { return drop.centre.head<2>().isZero(0); });
}

fd::Fluid ProblemSettings::fluid() const {
    const double own = physics.conductivity || magnetisation.relaxation_time() ? 0 : bond;
    return fd::Fluid{.mu = per_drop(drops, "mu", mu),
                     .bond = own,
                     .lambda = per_drop(drops, "lambda", lambda),
                     .gamma = per_drop(drops, "gamma", 1),
                     .magnetisation = magnetisation.law()}
        .at_bond(field_share * own);
}

}  // namespace driver
