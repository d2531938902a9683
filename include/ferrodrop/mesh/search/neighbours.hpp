/// The one search for the parts of a surface that come near each other. Gaps, necks, the limit of a
/// step, repulsion and refinement all go through it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/search/company.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop {
namespace detail {

inline bool face_each_other(const Vec3& normal, const Vec3& other_normal) {
    return normal.dot(other_normal) < -0.7;
}

}  // namespace detail

/// Where a node lies from another that faces it.
struct Facing {
    /// Along their normals: positive through the outer fluid, and negative through the drop.
    double height;
    double aside;

    /// With the same sign, to a surface that runs on for 0.6 of a spacing around the node.
    double distance(double spacing) const {
        const double beyond = std::max(0.0, aside - 0.6 * spacing);
        return (height < 0 ? -1 : 1) * std::sqrt(height * height + beyond * beyond);
    }
};

/// Each member looks at the nodes within `reach` of node i, and at their images in a lattice. The
/// mesh must outlive it.
template <Mesh M>
class Neighbours {
public:
    explicit Neighbours(const M& mesh)
        : mesh_(mesh),
          normals_(facing_normals(mesh)),
          tree_(detail::images_of(mesh)),
          free_(detail::free_distances(mesh)) {}

    /// Calls visit(j, facing) for those of any drop whose normals oppose that of i.
    template <std::invocable<int, const Facing&> Visit>
    void for_each_facing(Index i, double reach, const Visit& visit) const {
        const Vec3 normal = at(normals_, i);
        tree_.for_each_near(at(mesh_.positions(), i), reach, [&](int j, const Vec3& offset) {
            if (const Vec3 other = at(normals_, j); detail::face_each_other(normal, other)) {
                const double height = offset.dot(detail::direction_of(normal - other));
                visit(j, Facing{height,
                                std::sqrt(std::max(0.0, offset.squaredNorm() - height * height))});
            }
        });
    }

    /// Calls visit(j, x_j - x_i) for those of other drops, and for the images of its own.
    template <std::invocable<int, const Vec3&> Visit>
    void for_each_on_other_drops(Index i, double reach, const Visit& visit) const {
        if (reach < free_[i]) {
            return;
        }
        const std::vector<int>& drop = mesh_.drops().of_node;
        tree_.for_each_near(at(mesh_.positions(), i), reach, [&](int j, const Vec3& offset) {
            if (drop[j] != drop[i] || is_image(i, j, offset)) {
                visit(j, offset);
            }
        });
    }

    /// The nearest of them, with its distance.
    std::optional<std::pair<int, double>> nearest_on_other_drops(Index i, double reach) const {
        std::pair<double, int> nearest{HUGE_VAL, -1};
        for_each_on_other_drops(i, reach, [&](int j, const Vec3& offset) {
            nearest = std::min(nearest, {offset.squaredNorm(), j});
        });
        return nearest.second < 0
                   ? std::nullopt
                   : std::optional(std::pair{nearest.second, std::sqrt(nearest.first)});
    }

private:
    bool is_image(Index i, Index j, const Vec3& offset) const {
        using detail::operator+;
        return lattice_of(mesh_) != nullptr &&
               detail::distance(at(mesh_.positions(), i) + offset, at(mesh_.positions(), j)) >
                   mesh_.spacing()[i];
    }

    const M& mesh_;
    const Vectors& normals_;
    decltype(detail::images_of(std::declval<const M&>())) tree_;
    decltype(detail::free_distances(std::declval<const M&>())) free_;
};

}  // namespace ferrodrop
