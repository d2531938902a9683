/// How near each node comes to a part of the surface that faces the other way.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop {
namespace detail {

inline bool face_each_other(const Vec3& normal, const Vec3& other_normal) {
    return normal.dot(other_normal) < -0.7;
}

/// How far a node is from the surface around another, which faces it: positive through the outer
/// fluid and negative through the drop. That surface runs on for 0.6 of the spacing.
inline std::optional<double> facing_distance(const Vec3& offset, const Vec3& normal,
                                             const Vec3& other_normal, double spacing) {
    if (!face_each_other(normal, other_normal)) {
        return std::nullopt;
    }
    const double height = offset.dot((normal - other_normal).normalized());
    const double aside = std::sqrt(std::max(0.0, offset.squaredNorm() - height * height));
    const double beyond = std::max(0.0, aside - 0.6 * spacing);
    return (height < 0 ? -1 : 1) * std::sqrt(height * height + beyond * beyond);
}

}  // namespace detail

/// It may be infinite where nothing lies within two node spacings.
struct Clearance {
    /// Through the drop.
    Scalars thickness;
    /// Through the outer fluid.
    Scalars gap;
    /// The node on the other side of the gap, or -1. It may be left empty.
    std::vector<Index> across{};

    /// Takes in a distance that is positive through the outer fluid and negative through the drop.
    void note(Index node, Index other, double apart) {
        if (apart < 0) {
            thickness[node] = std::min(thickness[node], -apart);
        } else if (apart < gap[node]) {
            gap[node] = apart;
            across[node] = other;
        }
    }
};

/// The gap or neck at each node below which the quadrature fails. A Mesh may overload it.
template <Mesh M>
Scalars unresolved_widths(const M& mesh) {
    return mesh.spacing() / 4;
}

/// From the nodes within two spacings, or within `reach` if that is more.
template <Mesh M>
Clearance clearance_within(const M& mesh, double reach) {
    const Scalars far = Scalars::Constant(mesh.size(), std::numeric_limits<double>::infinity());
    Clearance clearance{far, far, std::vector<Index>(mesh.size(), -1)};
    const detail::PointTree& tree = detail::tree_of(mesh);
    detail::parallel_for(mesh.size(), 256, [&](Index i) {
        const Vec3 normal = at(mesh.normals(), i);
        tree.for_each_near(at(mesh.positions(), i), std::max(2 * mesh.spacing()[i], reach),
                           [&](int j, const Vec3& offset) {
                               if (const auto apart = detail::facing_distance(
                                       offset, normal, at(mesh.normals(), j), mesh.spacing()[j])) {
                                   clearance.note(i, j, *apart);
                               }
                           });
    });
    return clearance;
}

/// A Mesh that knows its surface between the nodes may overload it.
template <Mesh M>
Clearance clearance_of(const M& mesh) {
    return detail::remembered(mesh, [&] { return clearance_within(mesh, 0); });
}

}  // namespace ferrodrop
