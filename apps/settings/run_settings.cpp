#include "settings/run_settings.hpp"

#include <algorithm>

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/simulation/accurate_scheme.hpp"
#include "ferrodrop/simulation/spectral_scheme.hpp"

#include "settings/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> run_options() {
    using Kind = OptionSpec::Kind;
    std::vector<OptionSpec> specs{
        {"mu", "M", "Permeability of the drop over that of the outer fluid."},
        {"bm", "B", "Magnetic Bond number, 4 pi mu0 R H0^2/gamma."},
        {"lambda", "L", "Viscosity of the drop over that of the outer fluid."},
        {"t-end", "T", "End time, in units of outer viscosity times R over gamma."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"gravity", "BO", "Gravity along -z, as (rho_drop - rho_outer) g R^2/gamma."},
        {"shear", "CA", "Put the drops into the flow (CA y, 0, 0)."},
        {"axes", "A B C",
         "Start from this ellipsoid, rescaled to unit radius (default: a sphere)."},
        {"mesh", "FILE",
         "Start from an OBJ, STL, PLY, OFF, MSH, VTK, VTP or VTU file, or CSV points.", Kind::path},
        {"faces", "FILE", "The faces of a CSV pair.", Kind::path},
        {"noise", "EPS", "Add a smooth random ripple of this height to the start."},
        {"seed", "N", "Seed of the ripple (default 1)."},
        {"surface", "KIND", "triangles (the default) or spectral."},
        {"level", "L",
         "Fineness of the triangles: 3 (the default) is 642 nodes on a sphere, 4 is 2562."},
        {"degree", "P", "First degree of the spectral surface (default 12)."},
        {"scheme", "KIND",
         "For triangles: accurate (the default), or paper for the published algorithm."},
        {"split", "EPS", "Node-addition threshold (default 0.2); 0 keeps the node count."},
        {"min-edge", "H", "Smallest edge, the cut-off at tips (default 0.025)."},
        {"max-nodes", "N", "Stop if the shape needs more nodes (default 40000)."},
        {"tolerance", "TOL", "Error per step over the node spacing (default 1e-3; spectral 1e-6)."},
        {"every", "DT", "Write at 0, DT, 2 DT, ... and at T (default T/100)."},
        {"checkpoint-every", "SECONDS", "Wall time between checkpoints (default 10)."},
        {"resume", "", "Continue the run in DIR; --t-end may extend it.", Kind::flag},
        {"overwrite", "", "Replace the run in DIR.", Kind::flag},
    };
    for (const std::vector<OptionSpec>& more : {drop_options(), field_options(), grid_options()}) {
        specs.insert(specs.end(), more.begin(), more.end());
    }
    return specs;
}

namespace {

// An option that would be ignored is more likely a mistake than a wish.
void refuse_unless(const Options& options, bool applies, const std::vector<std::string>& names,
                   const std::string& where) {
    for (const std::string& name : names) {
        if (!applies && options.has(name)) {
            options.refuse(name, "applies only " + where);
        }
    }
}

std::vector<DropSettings> drops_of(const Options& options) {
    const std::vector<Options> tables = tables_of(options, "drop");
    return {tables.begin(), tables.end()};
}

// After a symbolic link, ".." is the parent of the link's target. Other links are kept.
std::filesystem::path absolute_path(const std::filesystem::path& given) {
    std::filesystem::path path;
    for (const std::filesystem::path& part : std::filesystem::absolute(given)) {
        std::error_code absent;
        if (part == ".." && std::filesystem::is_symlink(path, absent)) {
            path = std::filesystem::weakly_canonical(path, absent);
        }
        path = part == ".." ? path.parent_path() : (part == "." ? path : path / part);
    }
    return path;
}

// The fallback of a value that is required only if it is used.
std::optional<double> one_if(bool unused) {
    return unused ? std::optional(1.0) : std::nullopt;
}

}  // namespace

RunSettings::RunSettings(const Options& options)
    : drops(drops_of(options)),
      bond(options.non_negative("bm")),
      mu(options.positive("mu", one_if(bond == 0 || all_give(drops, "mu")))),
      lambda(options.non_negative("lambda", one_if(all_give(drops, "lambda")))),
      field(options),
      gravity(options.number("gravity", 0)),
      shear(options.number("shear", 0)),
      t_end(options.non_negative("t-end")),
      every(options.positive("every", t_end > 0 ? t_end / 100 : 1)),
      noise(options.non_negative("noise", 0)),
      seed(options.whole("seed", 0, 2'000'000'000, 1)),
      surface(options.choice("surface", {"triangles", "spectral"})),
      scheme(options.choice("scheme", {"accurate", "paper"})),
      degree(options.whole("degree", 3, 64, 12)),
      split(options.non_negative("split", fd::AccurateScheme{}.split)),
      min_edge(options.positive("min-edge", fd::default_min_edge)),
      tolerance(options.positive("tolerance", surface == "spectral"
                                                  ? fd::SpectralScheme{}.tolerance
                                                  : fd::AccurateScheme{}.tolerance)),
      max_nodes(options.whole("max-nodes", 12, 100'000'000, fd::default_max_nodes)),
      max_nodes_given(options.has("max-nodes")) {
    const bool triangles = surface == "triangles";
    refuse_unless(options, triangles, {"split", "min-edge", "max-nodes"}, "to --surface triangles");
    refuse_unless(options, triangles || scheme != "paper", {"scheme"}, "to --surface triangles");
    refuse_unless(options, !triangles, {"degree"}, "to --surface spectral");
    refuse_unless(options, scheme != "paper", {"tolerance"}, "to --scheme accurate");
    refuse_unless(options, options.has("mesh"), {"faces"}, "with --mesh");
    refuse_unless(options, !options.has("mesh"), {"axes"}, "without --mesh");
    refuse_unless(options, triangles, {"drop.0"}, "to --surface triangles");
    refuse_unless(options, options.has("grid"), {"grid-from", "grid-to"}, "with --grid");
    if (options.has("grid")) {
        grid.emplace(options);
    }
    if (t_end / every > 1e6) {
        options.refuse("every", "asks for more than a million frames");
    }
    if (options.has("axes")) {
        axes = options.numbers("axes", 3);
        if (std::ranges::min(axes) <= 0) {
            options.refuse("axes", "must all be positive");
        }
    }
    for (auto [name, path] : {std::pair{"mesh", &mesh}, std::pair{"faces", &faces}}) {
        if (options.has(name)) {
            *path = absolute_path(options.word(name));
        }
    }
    if (options.has("level") || mesh.empty()) {
        level = options.whole("level", 1, 8, triangles ? 3 : 4);
        if (triangles && !max_nodes_given) {
            max_nodes = std::max(max_nodes, 40 << (2 * *level));
        }
    }
}

std::string RunSettings::text() const {
    SettingsText lines;
    lines.add("mu", mu);
    lines.add("bm", bond);
    lines.add("lambda", lambda);
    field.add_values_to(lines);
    for (const auto& [name, value] : {std::pair{"gravity", gravity}, {"shear", shear}}) {
        if (value != 0) {
            lines.add(name, value);
        }
    }
    lines.add("t-end", t_end);
    lines.add("every", every);
    if (mesh.empty()) {
        lines.add("axes", axes);
    } else {
        lines.add("mesh", mesh.string());
    }
    if (!faces.empty()) {
        lines.add("faces", faces.string());
    }
    lines.add("noise", noise);
    lines.add("seed", seed);
    lines.add("surface", surface);
    if (level) {
        lines.add("level", *level);
    }
    if (surface == "spectral") {
        lines.add("degree", degree);
    } else {
        lines.add("scheme", scheme);
        lines.add("split", split);
        lines.add("min-edge", min_edge);
        lines.add("max-nodes", max_nodes);
    }
    if (scheme != "paper") {
        lines.add("tolerance", tolerance);
    }
    if (grid) {
        grid->add_to(lines);
    }
    field.add_tables_to(lines);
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

void RunSettings::make_room_for(fd::Index nodes) {
    if (!max_nodes_given) {
        max_nodes = std::max(max_nodes, 2 * static_cast<int>(nodes));
    }
}

fd::Fluid RunSettings::fluid() const {
    return {.mu = per_drop(drops, "mu", mu),
            .bond = bond,
            .lambda = per_drop(drops, "lambda", lambda),
            .gamma = per_drop(drops, "gamma", 1)};
}

}  // namespace driver
