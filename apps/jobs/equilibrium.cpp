// `ferrodrop equilibrium`: a steady shape and its growth rates, or the branch that leads to it.
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/pvd.hpp"
#include "ferrodrop/simulation/ring_stability.hpp"
#include "ferrodrop/simulation/stability.hpp"

#include "jobs/commands.hpp"
#include "jobs/curve_watch.hpp"
#include "jobs/start_shape.hpp"
#include "records/columns.hpp"
#include "records/frames.hpp"
#include "records/output_folder.hpp"
#include "records/rows.hpp"
#include "settings/equilibrium_settings.hpp"

namespace driver {
namespace {

using fd::strings::text;

// A frame's time in shapes.pvd is its row, since Bm turns back at folds.
template <std::copyable Branch>
void write_shapes(const OutputFolder& folder, const EquilibriumSettings& settings,
                  const Branch& branch, Monitor& monitor) {
    // Earlier results go only when there are new ones.
    folder.start_afresh(true);
    folder.write_settings(settings.text(), settings.text(SettingsText()));
    const std::optional<Scales>& scales = settings.laboratory.scales();
    const Columns columns("bm,a,b,c,lag,energy,max_curvature,degree,fold,length,width,thickness",
                          scales);
    std::string table = columns.header();
    table.insert(table.size() - 1, scales ? ",H_A_per_m" : "");
    std::vector<fd::Frame> frames;
    std::optional<std::string> warning;
    for (const auto& [mesh, bond, solution] : branch.points) {
        const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(mesh));
        const bool fold =
            std::ranges::count(branch.folds, bond, &decltype(branch.folds)::value_type::bond) > 0;
        int degree = 0;
        if constexpr (requires { mesh.degree(); }) {
            degree = mesh.degree();
        }
        Row named{{"bm", bond},
                  {"a", shape.semi_axes[0]},
                  {"b", shape.semi_axes[1]},
                  {"c", shape.semi_axes[2]},
                  {"lag", settings.rotating ? fd::lag(shape, fd::Vec3::UnitX()) : 0},
                  {"energy", solution.energy},
                  {"max_curvature", max_curvature(mesh)},
                  {"degree", degree},
                  {"fold", fold ? 1 : 0}};
        add_extents(named, mesh);
        std::vector<double> row = columns.cells(named);
        if (scales) {
            row.push_back(scales->units.field(bond));
        }
        table += fd::csv_row({row.begin(), row.end()});
        frames.push_back({static_cast<double>(frames.size()), frame_name(frames.size())});
        const Picture picture = picture_of(mesh, solution, settings.level);
        fd::write_vtu(folder / frames.back().file, picture.surface, picture.data);
        if (!warning && (warning = sharp_tip_warning(mesh, text("Bm = ", bond)))) {
            monitor.say(*warning);
        }
        if (!warning && solution.at_cutoff) {
            warning = text("warning: a tip is at the cut-off at Bm = ", bond,
                           ", so its shape depends on --min-edge ", settings.min_edge);
            monitor.say(*warning);
        }
        if (fold) {
            monitor.say(text("the branch has a fold at Bm = ", bond));
        }
    }
    CurveWatch curve(settings.magnetisation, monitor);
    for (auto point = branch.points.rbegin(); point != branch.points.rend(); ++point) {
        curve.look_at(point->mesh, point->solution.field,
                      settings.bond > 0 ? std::sqrt(point->bond / settings.bond) : 0);
    }
    fd::write_pvd(folder / "shapes.pvd", frames);
    fd::atomic_write(folder / "equilibrium.csv", table);
    if (!branch.obstacle.empty()) {
        throw fd::NoEquilibriumError(text("no ", settings.surface == "spectral" ? "smooth " : "",
                                          "equilibrium was found at Bm = ", settings.bond,
                                          ": the branch, which is in ", folder.path().string(),
                                          ", ends at Bm = ", branch.points.back().bond, ", where ",
                                          branch.obstacle));
    }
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

void on_spectral(const OutputFolder& folder, const EquilibriumSettings& settings,
                 Monitor& monitor) {
    const fd::SteadyProblem problem = [&]() -> fd::SteadyProblem {
        if (settings.rotating) {
            return {settings.fluid(), fd::RotatingField{settings.omega}};
        }
        return settings.field == "averaged"
                   ? fd::SteadyProblem{settings.fluid(), fd::AveragedField{}}
                   : settings.fluid();
    }();
    const fd::EquilibriumOptions accuracy{.tolerance = settings.tolerance};
    try {
        const fd::Branch branch =
            settings.branch ? fd::trace_branch(problem, accuracy)
                            : fd::Branch{{fd::find_equilibrium(problem, accuracy)}, {}, {}};
        write_shapes(folder, settings, branch, monitor);
        write_modes(folder, settings,
                    fd::stability(problem, branch.points.back(), {.max_n = settings.max_n}),
                    monitor);
    } catch (const fd::NoEquilibriumError& error) {
        throw fd::NoEquilibriumError(
            text(error.what(), "; --surface axisymmetric or triangles finds shapes with tips"));
    }
}

// `start` is the guess, or else the sphere.
template <fd::Mesh M>
fd::SteadyShape<M> on_surface(const fd::SteadySolver<M>& solver, const M& start,
                              const OutputFolder& folder, const EquilibriumSettings& settings,
                              Monitor& monitor) {
    fd::SteadyBranch<M> branch =
        settings.has_guess() ? fd::SteadyBranch<M>{{solver.settled(start, settings.bond)}, {}, {}}
                             : solver.branch(start, 0, settings.bond, settings.branch);
    if (!settings.branch && branch.obstacle.empty()) {
        branch = {{branch.points.back()}, {}, {}};
    }
    if (branch.leap > 0) {
        monitor.say(text("the branch leaps from Bm = ", branch.points[branch.leap - 1].bond, " to ",
                         branch.points[branch.leap].bond,
                         ", over unstable shapes that depend on the cut-off"));
    }
    write_shapes(folder, settings, branch, monitor);
    return branch.points.back();
}

void on_rings(const OutputFolder& folder, const EquilibriumSettings& settings, Monitor& monitor) {
    const fd::SteadySolver<fd::AxisymmetricMesh> solver(
        settings.fluid(), settings.applied(),
        fd::AxisymmetricScheme{settings.tolerance, settings.min_edge},
        {.tolerance = settings.tolerance});
    const fd::AxisymmetricMesh start =
        settings.profile.empty()
            ? fd::axisymmetric_spheroid(settings.axes.empty() ? 1
                                                              : settings.axes[2] / settings.axes[0])
            : fd::normalized(profile_from(settings.profile, monitor));
    const std::complex<double> rate =
        fd::fastest_axial_rate(solver, on_surface(solver, start, folder, settings, monitor));
    fd::atomic_write(folder / "modes.csv",
                     "n,beta,frequency\n" + fd::csv_row({0, rate.real(), rate.imag()}));
    if (rate.real() > 0) {
        monitor.say(
            text("the shape is unstable: a mode with n = 0 grows at the rate ", rate.real()));
    }
}

void on_mesh(const OutputFolder& folder, const EquilibriumSettings& settings, Monitor& monitor) {
    const fd::SteadySolver<fd::TriangleMesh> solver(
        settings.fluid(), settings.applied(), fd::AccurateScheme{.min_edge = settings.min_edge},
        {.tolerance = settings.tolerance, .spin = settings.omega});
    const fd::TriangleMesh start =
        settings.profile.empty()
            ? fd::ellipsoid(
                  settings.axes.empty() ? fd::Vec3(1, 1, 1) : fd::Vec3(settings.axes.data()),
                  settings.level)
            : triangulated(profile_from(settings.profile, monitor),
                           (10 << (2 * settings.level)) + 2)
                  .mesh;
    on_surface(solver, fd::normalized(start), folder, settings, monitor);
}

int equilibrium(const Options& options, Monitor& monitor) {
    const EquilibriumSettings settings(options);
    settings.laboratory.introduce(monitor);
    InertiaWatch(settings.laboratory, monitor).look_at(0);
    const OutputFolder folder(options.word("out"), monitor);
    if (folder.has_result(settings.profile)) {
        options.refuse("profile", "is a result that this run would replace; use another folder");
    }
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    (settings.surface == "spectral"
         ? on_spectral
         : (settings.surface == "triangles" ? on_mesh : on_rings))(folder, settings, monitor);
    monitor.say(text("the results are in ", folder.path().string()));
    return 0;
}

}  // namespace

Command equilibrium_command() {
    return {"equilibrium", "Find a steady shape and its stability, or a branch of them.",
            equilibrium_options(), equilibrium};
}

}  // namespace driver
