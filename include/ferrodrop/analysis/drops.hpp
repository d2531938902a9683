/// What is measured on each drop of a solved shape.
#pragma once

#include <limits>
#include <vector>

#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/physics/flow/resultants.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

struct DropMeasures {
    /// `inertia_ellipsoid` turns them into semi-axes.
    Moments moments;
    /// Of the centroid: the integral of (x - centroid) v.n over the volume.
    Vec3 velocity = Vec3::Zero();
    /// The resultant of the loads, to which a uniform tension adds nothing. It is NaN for a drop
    /// that wets a wall, whose line and base bear singular forces.
    Vec3 force = Vec3::Zero();
    double area = 0;
    /// The largest (k1 + k2)/2.
    double max_curvature = std::numeric_limits<double>::lowest();
    Index nodes = 0;
};

/// @throws InputError if the solution belongs to another mesh.
template <Mesh M>
std::vector<DropMeasures> measure_drops(const M& mesh, const Solution& solution) {
    if (solution.velocity.rows() != mesh.size() || solution.load.size() != mesh.size()) {
        throw InputError(detail::text("the solution has ", solution.velocity.rows(),
                                      " nodes, but the mesh has ", mesh.size()));
    }
    std::vector<DropMeasures> drops;
    for (const Moments& own : drop_moments(mesh)) {
        drops.push_back({own});
    }
    for (Index i = 0; i < mesh.size(); ++i) {
        const int d = mesh.drops().of_node[i];
        DropMeasures& drop = drops[d];
        const Vec3 element = mesh.weights()[i] * at(mesh.normals(), i);
        drop.velocity += element.dot(at(solution.velocity, i)) / drop.moments.volume *
                         (at(mesh.positions(), i) - drop.moments.centroid);
        drop.area += mesh.weights()[i];
        ++drop.nodes;
    }
    const std::vector<Vec3> forces = detail::resultants(mesh, total_traction(solution, mesh));
    const Scalars sharpest = drop_maxima(mesh, detail::away_from_line(mesh, total_curvature(mesh)));
    for (int d = 0; d < std::ssize(drops); ++d) {
        drops[d].force = wets(mesh, d) ? Vec3(NAN, NAN, NAN) : forces[d];
        drops[d].max_curvature = sharpest[d] / 2;
    }
    return drops;
}

}  // namespace ferrodrop
