// One state as a row of each series and as a VTU frame.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/io/vtu.hpp"
#include "ferrodrop/mesh/axisymmetric_conversion.hpp"
#include "ferrodrop/mesh/gaps.hpp"
#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/mesh/quality.hpp"
#include "ferrodrop/mesh/spectral_conversion.hpp"
#include "ferrodrop/simulation/state.hpp"

namespace driver {

namespace fd = ferrodrop;

struct Picture {
    fd::Surface surface;
    std::vector<fd::NodeData> data;
    std::shared_ptr<const fd::Family> family{};
};

using Row = std::vector<double>;

// What is recorded of one state.
struct Snapshot {
    double time;
    Picture picture;
    // With the columns of series_header, and of drop_header for each drop, by its id.
    Row whole;
    std::map<int, Row> drops;
};

inline Picture on_triangles(const fd::TriangleMesh& mesh, std::vector<fd::NodeData> data,
                            int /*level*/) {
    return {mesh.surface(), std::move(data)};
}

// Any other surface is sampled as finely as an icosphere of the given level.
template <fd::Mesh M>
Picture on_triangles(const M& mesh, std::vector<fd::NodeData> data, int level) {
    for (fd::NodeData& one : data) {
        one.values = sample_on_triangles(mesh, one.values, level);
    }
    return {to_surface(mesh, level), std::move(data)};
}

template <fd::Mesh M>
Picture picture_of(const M& mesh, const fd::Solution& solution, int level) {
    std::vector<fd::NodeData> data{{"velocity", solution.velocity},
                                   {"field", solution.field},
                                   {"load", solution.load},
                                   {"curvature", fd::total_curvature(mesh) / 2}};
    const fd::Drops& drops = mesh.drops();
    const bool with_ids = drops.count > 1 || drops.family;
    if (with_ids) {
        data.push_back({"drop", fd::Table::NullaryExpr(mesh.size(), 1, [&](fd::Index i) {
                            return drops.id(drops.of_node[i]);
                        })});
    }
    Picture picture = on_triangles(mesh, std::move(data), level);
    if (with_ids) {
        picture.data.back().values = picture.data.back().values.array().round().abs();
    }
    picture.family = drops.family;
    return picture;
}

template <fd::Mesh M>
double max_curvature(const M& mesh) {
    return fd::total_curvature(mesh).maxCoeff() / 2;
}

// A surface with a cut-off reports its tips itself.
template <fd::Mesh M>
std::optional<std::string> sharp_tip_warning(const M& /*mesh*/, const std::string& /*where*/) {
    return std::nullopt;
}

// A spectral surface has no cut-off, and within a loose tolerance it stops only some way into a
// cone. So a tip is reported at the curvature at which triangles report it by default.
inline std::optional<std::string> sharp_tip_warning(const fd::SpectralMesh& mesh,
                                                    const std::string& where) {
    constexpr double sharp = fd::tip_onset(fd::default_min_edge);
    if (max_curvature(mesh) <= sharp) {
        return std::nullopt;
    }
    return fd::strings::text("warning: the mean curvature is above ", sharp, " at ", where,
                             ", so a tip may be a rounded cone; check with a tighter --tolerance");
}

// New columns go at the end, here and in drop_header: SeriesTable relies on it.
inline std::string series_header(bool with_error) {
    return fd::strings::text(
        "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations,cutoff,x,y,z",
        with_error ? ",error\n" : "\n");
}

// An averaged field has no direction to lag behind.
inline double lag_behind(const fd::AnyField& field, const fd::Ellipsoid& shape, double time) {
    return field.phases().size() == 1 ? fd::lag(shape, field.phases()[0](shape.centre, time)) : 0;
}

template <fd::Mesh M>
Row series_row(const fd::State<M>& now, const fd::Surface& shown, const fd::AnyField& field) {
    const fd::Moments whole = fd::moments(now.mesh);
    const fd::Ellipsoid shape = fd::inertia_ellipsoid(whole);
    const double lag = lag_behind(field, shape, now.time);
    const fd::Vec3& axes = shape.semi_axes;
    return {now.time,
            axes[0],
            axes[1],
            axes[2],
            lag,
            whole.volume,
            now.solution.energy,
            max_curvature(now.mesh),
            fd::quality(shown.positions, shown.faces),
            1.0 * now.mesh.size(),
            1.0 * now.evaluations,
            now.tip_time ? 1.0 : 0.0,
            shape.centre.x(),
            shape.centre.y(),
            shape.centre.z()};
}

inline std::string drop_header(int drops) {
    return fd::strings::text("t,a,b,c,lag,volume,max_curvature,nodes,x,y,z,vx,vy,vz,fx,fy,fz",
                             drops > 1 ? ",gap,neighbour\n" : "\n");
}

template <fd::Mesh M>
std::map<int, Row> drop_rows(const fd::State<M>& now, const fd::AnyField& field) {
    const fd::Drops& drops = now.mesh.drops();
    const std::vector<fd::Gap> gaps = drop_gaps(now.mesh);
    std::map<int, Row> rows;
    for (const fd::DropMeasures& drop : fd::measure_drops(now.mesh, now.solution)) {
        const fd::Ellipsoid shape = fd::inertia_ellipsoid(drop.moments);
        const fd::Vec3& axes = shape.semi_axes;
        Row cells{now.time,
                  axes[0],
                  axes[1],
                  axes[2],
                  lag_behind(field, shape, now.time),
                  drop.moments.volume,
                  drop.max_curvature,
                  1.0 * drop.nodes};
        for (const fd::Vec3& vector : {shape.centre, drop.velocity, drop.force}) {
            cells.insert(cells.end(), {vector.x(), vector.y(), vector.z()});
        }
        const int d = static_cast<int>(rows.size());
        const bool alone = gaps[d].neighbour < 0;
        cells.insert(cells.end(),
                     {alone ? -1 : gaps[d].width, alone ? -1.0 : drops.id(gaps[d].neighbour)});
        rows[drops.id(d)] = cells;
    }
    return rows;
}

template <fd::Mesh M>
Snapshot snapshot_of(const fd::State<M>& now, const fd::AnyField& field, int level) {
    Snapshot shot{now.time, picture_of(now.mesh, now.solution, level), {}, drop_rows(now, field)};
    shot.whole = series_row(now, shot.picture.surface, field);
    return shot;
}

}  // namespace driver
