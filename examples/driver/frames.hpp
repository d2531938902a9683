// One state as a row of series.csv and as a VTU frame.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/vtu.hpp"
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

inline std::string series_header() {
    return "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations,cutoff\n";
}

template <fd::Mesh M>
std::string series_row(const fd::State<M>& now, const fd::Surface& shown,
                       const fd::AnyField& field) {
    const fd::Moments whole = fd::moments(now.mesh);
    const fd::Ellipsoid shape = fd::inertia_ellipsoid(whole);
    // An averaged field has no direction to lag behind.
    const double lag = field.phases().size() == 1
                           ? fd::lag(shape, field.phases()[0](whole.centroid, now.time))
                           : 0;
    const fd::Vec3& axes = shape.semi_axes;
    return fd::csv_row({now.time, axes[0], axes[1], axes[2], lag, whole.volume, now.solution.energy,
                        fd::total_curvature(now.mesh).maxCoeff() / 2,
                        fd::quality(shown.positions, shown.faces), now.mesh.size(), now.evaluations,
                        now.tip_time ? 1 : 0});
}

}  // namespace driver
