// What is measured on one state, and the columns of the tables that hold it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/analysis/extent.hpp"
#include "ferrodrop/analysis/rheology.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/wetting.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/simulation/spread/shared_drops.hpp"

#include "records/cell_rows.hpp"
#include "records/columns.hpp"
#include "records/snapshot.hpp"
#include "settings/problem_settings.hpp"

namespace driver {

// What a snapshot needs of the settings.
struct Measuring {
    explicit Measuring(const ProblemSettings& settings);

    fd::AnyField field;
    fd::PerDrop lambda;
    // Of the picture of a surface that has no triangles.
    int level;
    Flows flows;
    std::optional<CellMeasuring> cell;
};

// New columns go at the end: SeriesTable relies on it.
Columns series_columns(const ProblemSettings& settings);
Columns drop_columns(const ProblemSettings& settings, int drops);
// Those of drops.csv.
Columns all_drops_columns(const ProblemSettings& settings);
// Those that follow the first of equilibrium.csv, and those of its drops.csv.
Columns steady_columns(const ProblemSettings& settings);
Columns steady_drop_columns(const ProblemSettings& settings);

// The time, and the columns of a shape.
void add_shape(Row& row, const fd::Moments& moments, const fd::AnyField& field, double time);
void add_stress(Row& row, const fd::DropStress& stress);
// Adds to what the row has.
void add_carried(Row& row, const std::string& name, double value, double area);
// Gives rank 0 the rows of the drops of all ranks, and the columns of the whole that follow from
// them.
void add_up_drops(Snapshot& shot, const fd::Team& team);

// For triangles that are not refined at gaps, if the film in one is less than two edges wide.
std::optional<std::string> coarse_gap_warning(const Snapshot& shot, const fd::PlaneWalls& walls);

template <fd::Mesh M>
std::optional<std::string> coarse_line_warning(const M& mesh, const fd::Solution& solution) {
    constexpr double poor = 0.01;
    if (fd::line_error(mesh, solution) <= poor) {
        return std::nullopt;
    }
    return "warning: the field at a contact line is poorly resolved, and the shape may err by 1 % "
           "or more; refine the mesh, or lower --slip-length";
}

// Those of the drops of all ranks.
std::vector<fd::Moments> all_moments(const fd::Team& team, const std::vector<fd::Moments>& own);

template <fd::MeasurableMesh M>
void add_extents(Row& row, const M& mesh, const fd::Moments& whole) {
    const fd::Team& team = fd::Context(mesh).team();
    const auto bounds = [&](const fd::Vec3& direction) {
        const auto [least, largest] = fd::bounds(mesh, direction);
        return std::pair<double, double>{team.least(least), team.largest(largest)};
    };
    const fd::Mat3 axes = fd::inertia_ellipsoid(whole).axes;
    for (const auto& [name, axis] : {std::pair{"length", 0}, {"width", 1}, {"thickness", 2}}) {
        const auto [least, largest] = bounds(axes.col(axis));
        row[name] = largest - least;
    }
    std::tie(row["bottom"], row["top"]) = bounds(fd::Vec3::UnitZ());
}

// Makes the rows of this rank's own drops, and gives their moments.
template <fd::Mesh M>
std::vector<fd::Moments> add_own_drops(Snapshot& shot, const fd::State<M>& now,
                                       const Measuring& how) {
    const M& mesh = now.mesh;
    const fd::Drops& drops = mesh.drops();
    const std::map<int, fd::Gap> gaps = fd::gaps_by_id(mesh);
    const std::vector<fd::DropMeasures> measures = fd::measure_drops(mesh, now.solution);
    const std::vector<fd::DropStress> stresses = fd::drop_stresses(mesh, now.solution, how.lambda);
    std::vector<fd::Moments> moments;
    for (int d = 0; d < drops.count && fd::Context(mesh).owns_drop(d); ++d) {
        const fd::DropMeasures& drop = measures[d];
        const auto [gap, neighbour] = gaps.at(drops.id(d));
        Row& row = shot.drops[drops.id(d)];
        row = {{"id", drops.id(d)},
               {"max_curvature", drop.max_curvature},
               {"nodes", drop.nodes},
               {"gap", neighbour < 0 ? -1 : gap},
               {"neighbour", neighbour}};
        for (int k = 0; k < 3; ++k) {
            row[std::string{'v', "xyz"[k]}] = drop.velocity[k];
            row[std::string{'f', "xyz"[k]}] = drop.force[k];
        }
        add_shape(row, drop.moments, how.field, now.time);
        add_stress(row, stresses[d]);
        moments.push_back(drop.moments);
    }
    for (const auto& [name, carried] : now.solution.carried) {
        for (fd::Index i = 0; i < counted_nodes(mesh); ++i) {
            add_carried(shot.drops[drops.id(drops.of_node[i])], name, carried.values[i],
                        mesh.weights()[i]);
        }
    }
    return moments;
}

// Where drops are shared, all ranks make it together, and only that of rank 0 has all the rows.
template <fd::Mesh M>
Snapshot snapshot_of(const fd::State<M>& now, const Measuring& how) {
    const auto& [field, lambda, level, flows, cell] = how;
    const M& mesh = now.mesh;
    const fd::Team& team = fd::Context(mesh).team();
    Snapshot shot{now.time, picture_of(mesh, now.solution, level), {}, {}};
    const fd::Surface& shown = shot.picture.surface;
    shot.whole = {{"energy", now.solution.energy},
                  {"quality", team.least(fd::quality(shown.positions, shown.faces))},
                  {"evaluations", now.evaluations},
                  {"cutoff", now.tip_time ? 1 : 0},
                  {"moment_x", now.solution.moment.x()},
                  {"moment_y", now.solution.moment.y()},
                  {"moment_z", now.solution.moment.z()}};
    const std::vector<fd::Moments> drops = all_moments(team, add_own_drops(shot, now, how));
    add_up_drops(shot, team);
    const fd::Moments whole = fd::moments_of(drops);
    add_shape(shot.whole, whole, field, now.time);
    add_extents(shot.whole, mesh, whole);
    const fd::WettedArea wetted = fd::wetted_area(mesh, now.solution);
    const auto degrees = [&](double angle) { return wetted.area > 0 ? angle * 180 / fd::pi : -1; };
    shot.whole.insert({{"wetted_area", wetted.area},
                       {"angle_min", degrees(wetted.least_angle)},
                       {"angle_max", degrees(wetted.largest_angle)}});
    if (flows.shear.rate != 0 || flows.couette.rate != 0) {
        const fd::Vec3 along = fd::Vec3::UnitX();
        const fd::Vec3 across = flows.shear.rate != 0 ? fd::Vec3(0, 1, 0) : fd::Vec3(0, 0, 1);
        shot.whole["tilt"] = fd::tilt(whole, along, across);
        shot.whole["shear_stress"] =
            fd::shear_stress(mesh, now.solution, lambda, along, across, flows.couette.floor);
    }
    if constexpr (std::same_as<M, fd::TriangleMesh>) {
        if (cell) {
            cell->add_to(shot, now, drops);
        }
    }
    return shot;
}

}  // namespace driver
