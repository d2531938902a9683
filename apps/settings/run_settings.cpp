#include "settings/run_settings.hpp"

#include <algorithm>

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/simulation/accuracy.hpp"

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

RunSettings::RunSettings(Laboratory style, const Options& options)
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
      t_end(options.non_negative("t-end")),
      every(options.positive("every", t_end > 0 ? t_end / 100 : 1)),
      noise(options.non_negative("noise", 0)),
      seed(options.whole("seed", 0, 2'000'000'000, 1)),
      surface(options.choice("surface", {"triangles", "spectral", "axisymmetric"})),
      scheme(options.choice("scheme", {"accurate", "paper"})),
      max_nodes_given(options.has("max-nodes")) {
    options.refuse_unless(options.has("mesh"), {"faces"}, "with --mesh");
    options.refuse_unless(!options.has("mesh"), {"axes", "profile"}, "without --mesh");
    options.refuse_unless(!options.has("profile"), {"axes"}, "without --profile");
    options.refuse_unless(surface != "spectral", {"drop.0"},
                          "to --surface triangles or axisymmetric");
    options.refuse_unless(surface != "spectral" && scheme != "paper", {"floor", "ceiling"},
                          "to accurate triangles and to --surface axisymmetric");
    if (physics.conductivity && (laboratory.scales() || !magnetisation.law().is_linear())) {
        options.refuse("conductivity",
                       "needs dimensionless settings without saturation, since laboratory units "
                       "describe magnetic drops");
    }
    options.refuse_unless(options.has("grid"), {"grid-from", "grid-to"}, "with --grid");
    if (options.has("grid")) {
        grid.emplace(options);
    }
    if (t_end / every > 1e6) {
        options.refuse("every", "asks for more than a million frames");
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
    if (surface == "axisymmetric") {
        require_symmetry(options);
    }
}

void RunSettings::read_resolution(const Options& options) {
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

void RunSettings::require_symmetry(const Options& options) const {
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

std::string RunSettings::text(SettingsText lines) const {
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
    lines.add("t-end", t_end);
    lines.add("every", every);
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
    lines.add("surface", surface);
    if (level) {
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
    unless_accuracy(scheme != "paper", "tolerance", tolerance);
    if (accuracy) {
        lines.add("accuracy", *accuracy);
    }
    if (grid) {
        grid->add_to(lines);
    }
    field.add_tables_to(lines);
    magnetisation.add_tables_to(lines);
    for (const DropSettings& drop : drops) {
        drop.add_to(lines);
    }
    return lines.str();
}

void RunSettings::require_same_run(const RunSettings& saved) const {
    const auto values = [](const RunSettings& settings) {
        return parse_settings(settings.text(), "", run_options());
    };
    const Options now = values(*this);
    const Options then = values(saved);
    const Options both = now.over(then);
    for (const auto& [name, entry] : both.entries()) {
        const auto shown = [&](const Options& options) {
            std::string words;
            for (const std::string& word : options.has(name) ? options.entries().at(name).words
                                                             : std::vector<std::string>{"unset"}) {
                words += (words.empty() ? "" : " ") + word;
            }
            return words;
        };
        if (name != "t-end" && name != "max-nodes" && shown(now) != shown(then)) {
            throw fd::InputError(
                fd::strings::text("cannot resume with ", shown_name(name), " ", shown(now),
                                  ", which conflicts with the saved run's ", shown(then),
                                  "; leave it out, or use another folder"));
        }
    }
}

void RunSettings::take(const Supplied& given) {
    if (given.kind() != supplied) {
        throw fd::InputError(
            fd::strings::text("the settings have supplied = \"", supplied,
                              "\", so this run needs the Python callables that it began with"));
    }
    if (given.field) {
        field.supply(*given.field);
    }
    load = given.load;
}

void RunSettings::make_room_for(fd::Index nodes_each) {
    const fd::Index nodes = nodes_each * std::max<fd::Index>(1, std::ssize(drops));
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

fd::AmbientFlow<Flows> RunSettings::ambient() const {
    // Where nothing else marks a place, the drop should stay in the middle, but rounding errors
    // would grow.
    return {around.flow(),
            around.extension != 0 && drops.empty() && gravity == 0 && field.is_uniform()};
}

bool RunSettings::can_spread() const {
    return surface == "triangles" && scheme == "accurate" && contacts.only_stops() &&
           !around.has_walls() && magnetisation.law().is_linear() && field_tension == 0 &&
           physics.names().empty() && supplied == "none";
}

fd::Fluid RunSettings::fluid() const {
    return {.mu = per_drop(drops, "mu", mu),
            .bond = physics.conductivity ? 0 : bond,
            .lambda = per_drop(drops, "lambda", lambda),
            .gamma = per_drop(drops, "gamma", 1),
            .magnetisation = magnetisation.law()};
}

}  // namespace driver
