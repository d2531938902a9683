// One state as a row of each series and as a VTU frame.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/vtu.hpp"
#include "ferrodrop/mesh/gaps.hpp"
#include "ferrodrop/mesh/quality.hpp"
#include "ferrodrop/mesh/spectral_conversion.hpp"
#include "ferrodrop/simulation/state.hpp"

namespace driver {

namespace fd = ferrodrop;

struct Picture {
    fd::Surface surface;
    std::vector<fd::NodeData> data;
};

// A spectral surface is sampled on an icosphere of the given level.
template <fd::Mesh M>
Picture picture_of(const M& mesh, const fd::Solution& solution, int level) {
    Picture picture{{},
                    {{"velocity", solution.velocity},
                     {"field", solution.field},
                     {"load", solution.load},
                     {"curvature", fd::total_curvature(mesh) / 2}}};
    if constexpr (std::same_as<M, fd::TriangleMesh>) {
        picture.surface = mesh.surface();
    } else {
        picture.surface = fd::to_surface(mesh, level);
        for (fd::NodeData& data : picture.data) {
            data.values = fd::sample_on_triangles(mesh, data.values, level);
        }
    }
    return picture;
}

template <fd::Mesh M>
double max_curvature(const M& mesh) {
    return fd::total_curvature(mesh).maxCoeff() / 2;
}

// A spectral surface has no cut-off, and within a loose tolerance it stops only some way into a
// cone. So a tip is reported at the curvature at which triangles report it by default.
inline std::optional<std::string> sharp_tip_warning(const fd::SpectralMesh& mesh,
                                                    const std::string& where) {
    constexpr double sharp = 14;
    if (max_curvature(mesh) <= sharp) {
        return std::nullopt;
    }
    return fd::detail::text("warning: the mean curvature is above ", sharp, " at ", where,
                            ", so a tip may be a rounded cone; check with a tighter --tolerance");
}

// New columns go at the end, here and in drop_header: SeriesTable relies on it.
inline std::string series_header() {
    return "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations,cutoff,x,y,z\n";
}

// An averaged field has no direction to lag behind.
inline double lag_behind(const fd::AnyField& field, const fd::Ellipsoid& shape, double time) {
    return field.phases().size() == 1 ? fd::lag(shape, field.phases()[0](shape.centre, time)) : 0;
}

template <fd::Mesh M>
std::string series_row(const fd::State<M>& now, const fd::Surface& shown,
                       const fd::AnyField& field) {
    const fd::Moments whole = fd::moments(now.mesh);
    const fd::Ellipsoid shape = fd::inertia_ellipsoid(whole);
    const double lag = lag_behind(field, shape, now.time);
    const fd::Vec3& axes = shape.semi_axes;
    return fd::csv_row({now.time, axes[0], axes[1], axes[2], lag, whole.volume, now.solution.energy,
                        max_curvature(now.mesh), fd::quality(shown.positions, shown.faces),
                        now.mesh.size(), now.evaluations, now.tip_time ? 1 : 0, shape.centre.x(),
                        shape.centre.y(), shape.centre.z()});
}

inline std::string drop_header(int drops) {
    return fd::detail::text("t,a,b,c,lag,volume,max_curvature,nodes,x,y,z,vx,vy,vz,fx,fy,fz",
                            drops > 1 ? ",gap,neighbour\n" : "\n");
}

template <fd::Mesh M>
std::vector<std::string> drop_rows(const fd::State<M>& now, const fd::AnyField& field) {
    std::vector<fd::Gap> gaps;
    if constexpr (std::same_as<M, fd::TriangleMesh>) {
        gaps = fd::drop_gaps(now.mesh);
    }
    std::vector<std::string> rows;
    for (const fd::DropMeasures& drop : fd::measure_drops(now.mesh, now.solution)) {
        const fd::Ellipsoid shape = fd::inertia_ellipsoid(drop.moments);
        const fd::Vec3& axes = shape.semi_axes;
        std::vector<fd::CsvCell> cells{now.time,
                                       axes[0],
                                       axes[1],
                                       axes[2],
                                       lag_behind(field, shape, now.time),
                                       drop.moments.volume,
                                       drop.max_curvature,
                                       drop.nodes};
        for (const fd::Vec3& vector : {shape.centre, drop.velocity, drop.force}) {
            cells.insert(cells.end(), {vector.x(), vector.y(), vector.z()});
        }
        if (gaps.size() > 1) {
            cells.insert(cells.end(), {gaps[rows.size()].width, gaps[rows.size()].neighbour});
        }
        rows.push_back(fd::csv_row(cells));
    }
    return rows;
}

}  // namespace driver
