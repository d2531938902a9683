#include "settings/equilibrium_settings.hpp"

#include "ferrodrop/mesh/limits.hpp"

#include "options/settings_file.hpp"

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> equilibrium_options() {
    using Kind = OptionSpec::Kind;
    std::vector<OptionSpec> specs{
        permeability_option(),
        bond_option(),
        {"lambda", "L", "Viscosity ratio, which sets the growth rates (default 1)."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"field", "KIND",
         "constant (along z; the default), rotating or averaged (in the x-y plane)."},
        {"omega", "W", "Angular frequency of the rotating field, with which the shape turns."},
        {"surface", "KIND",
         "spectral (the default) for smooth shapes and all their modes; axisymmetric or triangles "
         "for shapes with tips too."},
        {"axes", "A B C", "Find the shape near this ellipsoid, not the first from the sphere."},
        {"profile", "FILE", "The same, near a table r,z: from pole to pole, or a whole outline.",
         Kind::path},
        {"min-edge", "H", "The cut-off at tips (default 0.025; axisymmetric 2e-3)."},
        {"branch", "", "Write the whole branch from the sphere to B, through any folds.",
         Kind::flag},
        {"max-n", "N", "Highest azimuthal number in modes.csv (default 6 if averaged, else 0)."},
        {"tolerance", "TOL", "About the error of the shape (default 1e-6; triangles 1e-5)."},
        {"level", "L",
         "Fineness of the triangles in the frames (default 4, 2562 nodes), or of the surface "
         "(default 3)."},
        {"overwrite", "", "Replace the results in DIR.", Kind::flag},
    };
    std::ranges::copy(magnetisation_options(), std::back_inserter(specs));
    std::ranges::copy(laboratory_options(specs), std::back_inserter(specs));
    return specs;
}

EquilibriumSettings::EquilibriumSettings(Laboratory style, const Options& options)
    : laboratory(std::move(style)),
      magnetisation(options),
      bond(options.non_negative("bm")),
      mu(magnetisation.is_measured() ? 1 : options.positive("mu")),
      surface(options.choice("surface", {"spectral", "axisymmetric", "triangles"})),
      field(options.choice("field", {"constant", "rotating", "averaged"})),
      rotating(field == "rotating"),
      // Only a turning shape depends on the viscosity, so only there must it be given.
      lambda(options.non_negative("lambda", rotating ? std::nullopt : std::optional(1.0))),
      omega(rotating ? options.number("omega") : 0),
      tolerance(options.positive("tolerance", surface == "triangles" ? 1e-5 : 1e-6)),
      min_edge(options.positive("min-edge", surface == "triangles" ? fd::default_min_edge : 2e-3)),
      min_n(field == "averaged" ? 2 : 0),
      max_n(options.whole("max-n", min_n, 24, field == "averaged" ? 6 : 0)),
      level(options.whole("level", 1, 8, surface == "triangles" ? 3 : 4)),
      branch(options.flag("branch")) {
    if (!rotating && options.number("omega", 0) != 0) {
        options.refuse("omega", "applies only to --field rotating");
    }
    if (rotating && options.has("max-n")) {
        options.refuse("max-n", "does not apply to --field rotating");
    }
    options.refuse_unless(surface == "spectral", {"max-n"}, "to --surface spectral");
    options.refuse_unless(surface != "spectral", {"axes", "profile", "min-edge"},
                          "to --surface axisymmetric or triangles");
    options.refuse_unless(!branch, {"axes", "profile"},
                          "without --branch, which starts at the sphere");
    options.refuse_unless(!options.has("profile"), {"axes"}, "without --profile");
    if (options.has("axes")) {
        axes = options.semi_axes("axes");
    }
    if (options.has("profile")) {
        profile = options.path("profile");
    }
    if (surface == "axisymmetric" && (rotating || (!axes.empty() && axes[0] != axes[1]))) {
        options.refuse(rotating ? "field" : "axes",
                       "breaks the symmetry about z that --surface axisymmetric needs");
    }
}

fd::AnyField EquilibriumSettings::applied() const {
    if (rotating) {
        return fd::RotatingField{omega};
    }
    return field == "averaged" ? fd::AnyField(fd::AveragedField{}) : fd::ConstantField{};
}

std::string EquilibriumSettings::text(SettingsText lines) const {
    if (!magnetisation.is_measured()) {
        lines.add("mu", mu);
    }
    magnetisation.add_values_to(lines);
    lines.add("bm", bond);
    lines.add("lambda", lambda);
    lines.add("field", field);
    if (rotating || surface == "spectral") {
        lines.add(rotating ? "omega" : "max-n", rotating ? omega : max_n);
    }
    lines.add("tolerance", tolerance);
    lines.add("level", level);
    if (surface != "spectral") {
        lines.add("surface", surface);
        lines.add("min-edge", min_edge);
    }
    if (!axes.empty()) {
        lines.add("axes", axes);
    }
    if (!profile.empty()) {
        lines.add("profile", profile.string());
    }
    if (branch) {
        lines.add_flag("branch");
    }
    magnetisation.add_tables_to(lines);
    return lines.str();
}

}  // namespace driver
