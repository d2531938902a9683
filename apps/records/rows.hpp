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

#include "records/columns.hpp"
#include "records/frames.hpp"
#include "settings/problem_settings.hpp"

namespace driver {

// What is recorded of one state.
struct Snapshot {
    double time;
    Picture picture;
    Row whole;
    // By the drop's id.
    std::map<int, Row> drops;
};

// What a snapshot needs of the settings.
struct Measuring {
    explicit Measuring(const ProblemSettings& settings);

    fd::AnyField field;
    fd::PerDrop lambda;
    // Of the picture of a surface that has no triangles.
    int level;
    Flows flows;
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
// Each of these adds to what the row has, so that the whole is made of its drops.
void add_stress(Row& row, const fd::DropStress& stress);
void add_carried(Row& row, const std::string& name, double value, double area);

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

template <fd::MeasurableMesh M>
void add_extents(Row& row, const M& mesh) {
    const fd::Dimensions size = fd::dimensions(mesh);
    row.insert({{"length", size.length}, {"width", size.width}, {"thickness", size.thickness}});
    std::tie(row["bottom"], row["top"]) = fd::bounds(mesh, fd::Vec3::UnitZ());
}

template <fd::Mesh M>
Snapshot snapshot_of(const fd::State<M>& now, const Measuring& how) {
    const auto& [field, lambda, level, flows] = how;
    const M& mesh = now.mesh;
    Snapshot shot{now.time, picture_of(mesh, now.solution, level), {}, {}};
    const fd::Surface& shown = shot.picture.surface;
    shot.whole = {{"energy", now.solution.energy},
                  {"quality", fd::quality(shown.positions, shown.faces)},
                  {"nodes", mesh.size()},
                  {"evaluations", now.evaluations},
                  {"cutoff", now.tip_time ? 1 : 0},
                  {"moment_x", now.solution.moment.x()},
                  {"moment_y", now.solution.moment.y()},
                  {"moment_z", now.solution.moment.z()}};
    add_shape(shot.whole, fd::moments(mesh), field, now.time);
    add_extents(shot.whole, mesh);
    const fd::WettedArea wetted = fd::wetted_area(mesh, now.solution);
    const auto degrees = [&](double angle) { return wetted.area > 0 ? angle * 180 / fd::pi : -1; };
    shot.whole.insert({{"wetted_area", wetted.area},
                       {"angle_min", degrees(wetted.least_angle)},
                       {"angle_max", degrees(wetted.largest_angle)}});
    if (flows.shear.rate != 0 || flows.couette.rate != 0) {
        const fd::Vec3 along = fd::Vec3::UnitX();
        const fd::Vec3 across = flows.shear.rate != 0 ? fd::Vec3(0, 1, 0) : fd::Vec3(0, 0, 1);
        shot.whole["tilt"] = fd::tilt(fd::moments(mesh), along, across);
        shot.whole["shear_stress"] =
            fd::shear_stress(mesh, now.solution, lambda, along, across, flows.couette.floor);
    }

    const fd::Drops& drops = mesh.drops();
    const std::vector<fd::Gap> gaps = drop_gaps(mesh);
    const std::vector<fd::DropMeasures> measures = fd::measure_drops(mesh, now.solution);
    const std::vector<fd::DropStress> stresses = fd::drop_stresses(mesh, now.solution, lambda);
    for (int d = 0; d < drops.count; ++d) {
        const fd::DropMeasures& drop = measures[d];
        const bool alone = gaps[d].neighbour < 0;
        Row& row = shot.drops[drops.id(d)];
        row = {{"id", drops.id(d)},
               {"max_curvature", drop.max_curvature},
               {"nodes", drop.nodes},
               {"gap", alone ? -1 : gaps[d].width},
               {"neighbour", alone ? -1 : drops.id(gaps[d].neighbour)}};
        for (int k = 0; k < 3; ++k) {
            row[std::string{'v', "xyz"[k]}] = drop.velocity[k];
            row[std::string{'f', "xyz"[k]}] = drop.force[k];
        }
        shot.whole["max_curvature"] = std::max(shot.whole["max_curvature"], drop.max_curvature);
        add_shape(row, drop.moments, field, now.time);
        add_stress(row, stresses[d]);
        add_stress(shot.whole, stresses[d]);
    }
    for (const auto& [name, carried] : now.solution.carried) {
        for (fd::Index i = 0; i < mesh.size(); ++i) {
            add_carried(shot.drops[drops.id(drops.of_node[i])], name, carried.values[i],
                        mesh.weights()[i]);
            add_carried(shot.whole, name, carried.values[i], mesh.weights()[i]);
        }
    }
    return shot;
}

}  // namespace driver
