#include "jobs/start_shape.hpp"

#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/io/read_profile.hpp"
#include "ferrodrop/maintenance/keep_volume.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"
#include "ferrodrop/mesh/starts/caps.hpp"
#include "ferrodrop/mesh/starts/perturb.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/random_centres.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

void say_changes(const std::filesystem::path& file, const std::vector<std::string>& changes,
                 Monitor& monitor) {
    for (const std::string& change : changes) {
        monitor.say(file.filename().string() + ": " + change);
    }
}

fd::AxisymmetricMesh profile_from(const std::filesystem::path& file, Monitor& monitor) {
    const fd::ProfileFile profile = fd::read_profile_file(file);
    say_changes(file, profile.changes, monitor);
    return profile.mesh;
}

// Triangles on a drop of revolution, as fine as a sphere with this many nodes.
fd::StartMesh triangulated(const fd::AxisymmetricMesh& drop, fd::Index nodes) {
    // Remeshing keeps the shape best when it starts from finer triangles.
    const int level = static_cast<int>(std::log2(nodes / 10.0) / 2 + 1.5);
    return fd::usable_start(fd::to_surface(drop, std::clamp(level, 4, 7)), nodes);
}

fd::StartMesh mesh_from_file(const ProblemSettings& settings, std::optional<fd::Index> nodes,
                             Monitor& monitor) {
    if (!settings.profile.empty()) {
        const fd::AxisymmetricMesh drop = profile_from(settings.profile, monitor);
        return fd::naming_file(settings.profile,
                               [&] { return triangulated(drop, nodes.value_or(10242)); });
    }
    const fd::MeshFile file = settings.faces.empty() ? fd::read_mesh(settings.mesh)
                                                     : fd::read_mesh(settings.mesh, settings.faces);
    fd::StartMesh start =
        fd::naming_file(settings.mesh, [&] { return fd::usable_start(file.surface, nodes); });
    say_changes(settings.mesh, file.changes, monitor);
    say_changes(settings.mesh, start.changes, monitor);
    return start;
}

fd::Vec3 unit_axes(const ProblemSettings& settings) {
    const fd::Vec3 axes(settings.axes.data());
    return axes / axes.unaryExpr([](double axis) { return std::cbrt(axis); }).prod();
}

// The nodes of a stretched icosphere miss the tips of a slender shape. So that is sampled more
// finely, and the run remeshes it to the level.
fd::StartMesh ellipsoid_start(const ProblemSettings& settings) {
    const fd::Vec3 axes = unit_axes(settings);
    const int level = *settings.level;
    int finer = level;
    while (settings.scheme == "accurate" && settings.split > 0 && finer < 5 &&
           axes.maxCoeff() > 1.5 * (1 << finer) * axes.minCoeff()) {
        ++finer;
    }
    return {fd::ellipsoid(axes, finer),
            {},
            finer > level ? std::optional<fd::Index>((10 << (2 * level)) + 2) : std::nullopt};
}

// With a stride of 1, runs with neighbouring seeds would share all their ripples but one.
unsigned seed_of(const ProblemSettings& settings, unsigned drop) {
    return settings.seed + 0x9E3779B9U * drop;
}

template <fd::Mesh M>
M finished(const M& mesh, const ProblemSettings& settings, unsigned drop = 0) {
    const M unit = fd::normalized(mesh);
    return settings.noise == 0
               ? unit
               : fd::normalized(fd::roughened(unit, settings.noise, seed_of(settings, drop)));
}

// Gives a centred shape of unit radius the size and the place that it had in its file, or says that
// it has lost them.
template <fd::Mesh M>
M as_wanted(const M& unit, const fd::Moments& in_file, const ProblemSettings& settings,
            Monitor& monitor) {
    const double radius = in_file.radius();
    if (settings.keep_coordinates) {
        return unit.moved((radius * unit.positions()).rowwise() + in_file.centroid.transpose());
    }
    constexpr double negligible = 1e-4;
    const fd::Vec3 shift = in_file.centroid.unaryExpr(
        [&](double x) { return std::abs(x) > negligible * radius ? -x : 0; });
    const std::filesystem::path& file = settings.mesh.empty() ? settings.profile : settings.mesh;
    if (!file.empty() && (std::abs(radius - 1) > negligible || !shift.isZero(0))) {
        say_changes(file,
                    {fd::strings::text("Shifted the shape by ", fd::strings::coordinates(shift),
                                       " and scaled it by ", 1 / radius,
                                       ", to the centre and the volume of the unit sphere; "
                                       "--keep-coordinates keeps its place and its size.")},
                    monitor);
    }
    return unit;
}

// The walls on which a lone drop starts.
fd::WallEnds ends_of(const fd::PlaneWalls& walls, const WettingSettings& wetting) {
    const bool both =
        wetting.bridge || (walls.floor && walls.ceiling &&
                           fd::cap_height(wetting.law().angle) >= *walls.ceiling - *walls.floor);
    return {walls.floor, both || !walls.floor ? walls.ceiling : std::nullopt};
}

// A drop whose sphere would cut a wall is a cap on it, or a bridge if it would cut both. `on_wall`
// makes that about the z axis, and `placed` a free drop from its number.
template <fd::Mesh M>
M wetting_start(const ProblemSettings& settings, const WettingSettings& wetting,
                const std::function<M(const fd::WallEnds&, double radius, unsigned)>& on_wall,
                const std::function<M(const DropSettings&, unsigned)>& placed) {
    const fd::PlaneWalls& walls = settings.around.walls;
    if (settings.drops.empty()) {
        return on_wall(ends_of(walls, wetting), 1, 0);
    }
    std::vector<M> each;
    each.reserve(settings.drops.size());
    for (const DropSettings& drop : settings.drops) {
        const auto if_cut = [&](const std::optional<double>& wall) {
            return drop.cuts(wall) ? wall : std::nullopt;
        };
        if (const fd::WallEnds ends{if_cut(walls.floor), if_cut(walls.ceiling)};
            ends[0] || ends[1]) {
            const M cap = on_wall(ends, drop.radius, each.size());
            const Eigen::RowVector3d shift(drop.centre.x(), drop.centre.y(), 0);
            each.push_back(shift.isZero(0) ? cap : cap.moved(cap.positions().rowwise() + shift));
        } else {
            each.push_back(placed(drop, each.size()));
        }
    }
    return fd::together(each);
}

// Where the [[drop]] tables put the copies of a shape, or else random places in the box.
std::vector<fd::Vec3> centres_for(const fd::TriangleMesh& shape, const ProblemSettings& settings) {
    if (const std::optional<BoxSettings>& box = settings.around.box;
        box && settings.drops.empty()) {
        const fd::Vectors nodes = fd::normalized(shape).positions();
        const double radius = std::sqrt(fd::dots(nodes, nodes).maxCoeff()) + settings.noise;
        // The nodes of a sphere lie on it only to the error of the mesh.
        return fd::random_centres(box->size, box->count, settings.seed, radius < 1.01 ? 1 : radius);
    }
    std::vector<fd::Vec3> centres(settings.drops.size());
    std::ranges::transform(settings.drops, centres.begin(), &DropSettings::centre);
    return centres;
}

fd::TriangleMesh copies_of(const fd::TriangleMesh& shape, const ProblemSettings& settings,
                           const std::optional<fd::Sharing>& sharing) {
    const std::vector<fd::Vec3> centres = centres_for(shape, settings);
    const fd::TriangleMesh first = finished(shape, settings);
    const auto place = [&](int d) {
        return fd::Placement{settings.noise == 0 ? first : finished(shape, settings, d), centres[d],
                             settings.drops.empty() ? 1 : settings.drops[d].radius};
    };
    const std::optional<fd::PeriodicCell> cell = settings.around.cell();
    return fd::share_drops(sharing.value_or(fd::Sharing{}), settings.count(), place,
                           cell ? cell->lattice(0) : nullptr);
}

}  // namespace

StartShape<fd::TriangleMesh> triangle_start(
    ProblemSettings& settings, const Prepare& prepare,
    const std::optional<fd::Accuracy<fd::TriangleMesh>>& accuracy,
    const std::optional<fd::Sharing>& sharing, Monitor& monitor) {
    const fd::StartMesh start = [&]() -> fd::StartMesh {
        if (settings.mesh.empty() && settings.profile.empty()) {
            return accuracy ? fd::StartMesh{accuracy->ellipsoid(unit_axes(settings)), {}}
                            : ellipsoid_start(settings);
        }
        if (accuracy || settings.level) {
            return mesh_from_file(settings,
                                  accuracy ? accuracy->nodes() : (10 << (2 * *settings.level)) + 2,
                                  monitor);
        }
        return mesh_from_file(settings, {}, monitor);
    }();
    const fd::TriangleMesh shape = prepare(start.mesh);
    // A generated sphere or ellipsoid has been counted, unless it is sampled more finely.
    if (start.density || !settings.mesh.empty() || !settings.profile.empty()) {
        settings.make_room_for(shape.size());
    }
    if (const std::optional<WettingSettings>& wetting = settings.around.wetting) {
        const fd::Index nodes = start.density.value_or(shape.size());
        const auto on_wall = [&](const fd::WallEnds& ends, double radius, unsigned drop) {
            const fd::TriangleMesh cap =
                fd::triangle_cap(wetting->law().angle, ends, radius, nodes);
            fd::Upkeep first{.origins = fd::origins_of(cap)};
            return settings.noise == 0
                       ? cap
                       : fd::KeepVolume{}(
                             fd::roughened(cap, settings.noise * radius, seed_of(settings, drop)),
                             first);
        };
        const auto placed = [&](const DropSettings& drop, unsigned number) {
            return fd::place_drops({{finished(shape, settings, number), drop.centre, drop.radius}});
        };
        return {wetting_start<fd::TriangleMesh>(settings, *wetting, on_wall, placed), std::nullopt,
                nodes};
    }
    if (settings.drops.empty() && settings.count() == 1) {
        const fd::Moments in_file = fd::moments(shape);
        const fd::Moments unit = settings.keep_coordinates ? fd::Moments{4 * fd::pi / 3} : in_file;
        return {as_wanted(finished(shape, settings), in_file, settings, monitor),
                settings.mesh.empty() ? std::nullopt : std::optional(unit), start.density};
    }
    return {copies_of(shape, settings, sharing), std::nullopt, start.density};
}

fd::SpectralDrops spectral_start(const ProblemSettings& settings, int degree, bool axial,
                                 Monitor& monitor) {
    fd::Moments in_file;
    const fd::SpectralMesh shape = [&] {
        if (settings.mesh.empty() && settings.profile.empty()) {
            const bool round = axial && settings.noise == 0 && settings.axes[0] == settings.axes[1];
            return fd::spectral_ellipsoid(unit_axes(settings), degree,
                                          round ? fd::Symmetry::axial : fd::Symmetry::none);
        }
        const fd::TriangleMesh triangles = mesh_from_file(settings, {}, monitor).mesh;
        in_file = fd::moments(triangles);
        return fd::to_spectral(fd::normalized(triangles), degree);
    }();
    if (settings.drops.empty()) {
        return fd::SpectralDrops(
            {as_wanted(finished(shape, settings), in_file, settings, monitor)});
    }
    std::vector<fd::SpectralPlacement> placed;
    placed.reserve(settings.drops.size());
    for (const DropSettings& drop : settings.drops) {
        placed.push_back({finished(shape, settings, placed.size()), drop.centre, drop.radius});
    }
    return fd::place_spectral(placed);
}

fd::AxisymmetricMesh axisymmetric_start(ProblemSettings& settings, Monitor& monitor) {
    const fd::AxisymmetricMesh shape =
        settings.profile.empty() ? fd::axisymmetric_spheroid(settings.axes[2] / settings.axes[0])
                                 : profile_from(settings.profile, monitor);
    settings.make_room_for(shape.size());
    if (const std::optional<WettingSettings>& wetting = settings.around.wetting) {
        return wetting_start<fd::AxisymmetricMesh>(
            settings, *wetting,
            [&](const fd::WallEnds& ends, double radius, unsigned /*number*/) {
                return fd::axisymmetric_cap(wetting->law().angle, ends, radius);
            },
            [&](const DropSettings& drop, unsigned /*number*/) {
                return fd::place_on_axis({{shape, drop.centre.z(), drop.radius}});
            });
    }
    std::vector<fd::AxialPlacement> placed;
    placed.reserve(settings.drops.size());
    for (const DropSettings& drop : settings.drops) {
        placed.push_back({shape, drop.centre.z(), drop.radius});
    }
    return placed.empty() ? as_wanted(fd::normalized(shape), fd::moments(shape), settings, monitor)
                          : fd::place_on_axis(placed);
}

void refuse_file(const ProblemSettings& settings, const fd::Moments& in_file,
                 const fd::Error& error) {
    using fd::strings::text;
    std::string cause = error.what();
    const auto* narrow = dynamic_cast<const fd::NarrowPlaceError*>(&error);
    if (narrow != nullptr && narrow->place) {
        const auto& [position, width] = *narrow->place;
        const bool neck = dynamic_cast<const fd::PinchOffError*>(&error) != nullptr;
        cause = text(neck ? "the drop is only " : "the surface has a gap of only ",
                     width * in_file.radius(), neck ? " thick near " : " near ",
                     fd::strings::coordinates(in_file.centroid +
                                              in_file.radius() * fd::Vec3(position.data())),
                     ", where a run would stop at once; use a --min-edge below ", width / 4);
    } else if (dynamic_cast<const fd::MeshError*>(&error) != nullptr) {
        cause =
            "the surface has features too fine for these triangles; raise --level, or lower "
            "--min-edge";
    }
    throw fd::InputError(text(settings.mesh.string(), ": ", cause));
}

}  // namespace driver
