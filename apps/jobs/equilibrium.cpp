// `ferrodrop equilibrium`: a steady shape and its growth rates, or the branch that leads to it.
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/pvd.hpp"
#include "ferrodrop/simulation/stability.hpp"

#include "jobs/commands.hpp"
#include "records/frames.hpp"
#include "records/output_folder.hpp"
#include "settings/settings_file.hpp"

namespace driver {
namespace {

using fd::strings::text;

std::vector<OptionSpec> equilibrium_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"mu", "M", "Permeability of the drop over that of the outer fluid."},
        {"bm", "B", "Magnetic Bond number, 4 pi mu0 R H0^2/gamma."},
        {"lambda", "L", "Viscosity ratio, which sets the growth rates (default 1)."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"field", "KIND",
         "constant (along z; the default), rotating or averaged (in the x-y plane)."},
        {"omega", "W", "Angular frequency of the rotating field, with which the shape turns."},
        {"branch", "", "Write the whole branch from the sphere to B, through any folds.",
         Kind::flag},
        {"max-n", "N", "Highest azimuthal number in modes.csv (default 6 if averaged, else 0)."},
        {"tolerance", "TOL", "About the error of the shape (default 1e-6)."},
        {"level", "L", "Fineness of the triangles in the frames (default 4, 2562 nodes)."},
        {"overwrite", "", "Replace the results in DIR.", Kind::flag},
    };
}

struct EquilibriumSettings {
    explicit EquilibriumSettings(const Options& options)
        : bond(options.non_negative("bm")),
          mu(options.positive("mu")),
          field(options.choice("field", {"constant", "rotating", "averaged"})),
          rotating(field == "rotating"),
          // Only a turning shape depends on the viscosity, so only there must it be given.
          lambda(options.non_negative("lambda", rotating ? std::nullopt : std::optional(1.0))),
          omega(rotating ? options.number("omega") : 0),
          tolerance(options.positive("tolerance", fd::EquilibriumOptions{}.tolerance)),
          min_n(field == "averaged" ? 2 : 0),
          max_n(options.whole("max-n", min_n, 24, field == "averaged" ? 6 : 0)),
          level(options.whole("level", 1, 8, 4)),
          branch(options.flag("branch")) {
        if (!rotating && options.number("omega", 0) != 0) {
            options.refuse("omega", "applies only to --field rotating");
        }
        if (rotating && options.has("max-n")) {
            options.refuse("max-n", "does not apply to --field rotating");
        }
    }

    fd::SteadyProblem problem() const {
        const fd::Fluid fluid{.mu = mu, .bond = bond, .lambda = lambda};
        if (rotating) {
            return {fluid, fd::RotatingField{omega}};
        }
        return field == "averaged" ? fd::SteadyProblem{fluid, fd::AveragedField{}} : fluid;
    }

    std::string text() const {
        SettingsText lines;
        lines.add("mu", mu);
        lines.add("bm", bond);
        lines.add("lambda", lambda);
        lines.add("field", field);
        lines.add(rotating ? "omega" : "max-n", rotating ? omega : max_n);
        lines.add("tolerance", tolerance);
        lines.add("level", level);
        return lines.str() + (branch ? "branch = true\n" : "");
    }

    double bond, mu;
    std::string field;
    bool rotating;
    double lambda, omega, tolerance;
    int min_n, max_n, level;
    bool branch;
};

// A frame's time in shapes.pvd is its row, since Bm turns back at folds.
void write_shapes(const OutputFolder& folder, const EquilibriumSettings& settings,
                  const fd::Branch& branch, Monitor& monitor) {
    std::string table = "bm,a,b,c,lag,energy,max_curvature,degree,fold\n";
    std::vector<fd::Frame> frames;
    std::optional<std::string> warning;
    for (const auto& [mesh, bond, solution] : branch.points) {
        const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(mesh));
        const bool fold = std::ranges::count(branch.folds, bond, &fd::Equilibrium::bond) > 0;
        table += fd::csv_row({bond, shape.semi_axes[0], shape.semi_axes[1], shape.semi_axes[2],
                              settings.rotating ? fd::lag(shape, fd::Vec3::UnitX()) : 0,
                              solution.energy, max_curvature(mesh), mesh.degree(), fold ? 1 : 0});
        frames.push_back({static_cast<double>(frames.size()), frame_name(frames.size())});
        const Picture picture = picture_of(mesh, solution, settings.level);
        fd::write_vtu(folder / frames.back().file, picture.surface, picture.data);
        if (!warning && (warning = sharp_tip_warning(mesh, text("Bm = ", bond)))) {
            monitor.say(*warning);
        }
        if (fold) {
            monitor.say(text("the branch has a fold at Bm = ", bond));
        }
    }
    fd::write_pvd(folder / "shapes.pvd", frames);
    fd::atomic_write(folder / "equilibrium.csv", table);
}

// The fastest mode of each n, or the fastest few of a shape that has no azimuthal numbers.
void write_modes(const OutputFolder& folder, const EquilibriumSettings& settings,
                 const fd::Stability& found, Monitor& monitor) {
    std::string table = "n,beta,frequency\n";
    if (settings.rotating) {
        for (const fd::Mode& mode : found.modes) {
            table += fd::csv_row({"", mode.growth_rate, mode.frequency});
        }
    } else {
        for (int n = settings.min_n; n <= settings.max_n; ++n) {
            table += fd::csv_row({n, found.mode(n).growth_rate, found.mode(n).frequency});
        }
    }
    fd::atomic_write(folder / "modes.csv", table);
    if (const fd::Mode& fastest = found.modes.front(); fastest.growth_rate > 0) {
        monitor.say(text("the shape is unstable: a mode",
                         fastest.n ? text(" with n = ", *fastest.n) : "", " grows at the rate ",
                         fastest.growth_rate));
    }
}

int equilibrium(const Options& options, Monitor& monitor) {
    const EquilibriumSettings settings(options);
    const fd::SteadyProblem problem = settings.problem();
    const OutputFolder folder(options.word("out"), monitor);
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    const fd::EquilibriumOptions accuracy{.tolerance = settings.tolerance};
    const fd::Branch branch = settings.branch
                                  ? fd::trace_branch(problem, accuracy)
                                  : fd::Branch{{fd::find_equilibrium(problem, accuracy)}, {}, {}};
    // Earlier results go only when there are new ones.
    folder.start_afresh(true);
    folder.write_settings(settings.text());
    write_shapes(folder, settings, branch, monitor);
    if (!branch.obstacle.empty()) {
        throw fd::NoEquilibriumError(text("no smooth equilibrium was found at Bm = ", settings.bond,
                                          ": the branch, which is in ", folder.path().string(),
                                          ", ends at Bm = ", branch.points.back().bond, ", where ",
                                          branch.obstacle));
    }
    write_modes(folder, settings,
                fd::stability(problem, branch.points.back(), {.max_n = settings.max_n}), monitor);
    monitor.say(text("the results are in ", folder.path().string()));
    return 0;
}

}  // namespace

Command equilibrium_command() {
    return {"equilibrium", "Find a steady shape and its stability, or a branch of them.",
            equilibrium_options(), equilibrium};
}

}  // namespace driver
