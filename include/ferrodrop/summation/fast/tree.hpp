/// The adaptive binary tree of a cloud.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "ferrodrop/core/bounds.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop::detail {

/// Points that lie together. Each leaf has one more child, with the same points and height 0, that
/// stands for the points themselves where the other clusters stand for their skeletons.
struct Cluster {
    Index first = 0;  ///< In Tree::order.
    Index count = 0;
    Vec3 centre;
    double radius = 0;
    /// Beyond this distance from the centre, the skeleton may stand for the points.
    double reach = 0;
    int height = 0;
    std::vector<Index> children;
};

/// The positions must be finite. A cut leaves a third of the points on either side, so the depth is
/// below log(N) / log(1.5) however the points lie.
class Tree {
public:
    static constexpr Index leaf_size = 128;
    /// The least reach, in radii.
    static constexpr double separation = 2;

    explicit Tree(const Cloud& cloud) : order(cloud.size()) {
        std::iota(order.begin(), order.end(), 0);
        grow(cloud.positions(), 0, cloud.size());
        by_height = std::vector<std::vector<Index>>(clusters.back().height + 1);
        for (Index id = 0; id <= root(); ++id) {
            by_height[clusters[id].height].push_back(id);
        }
    }

    Index root() const { return std::ssize(clusters) - 1; }

    std::vector<Index> order;       ///< The cloud's points, cluster by cluster.
    std::vector<Cluster> clusters;  ///< Children before their parents.
    std::vector<std::vector<Index>> by_height;

private:
    Index grow(const Vectors& positions, Index first, Index count) {
        const auto begin = order.begin() + first;
        const auto end = begin + count;
        Bounds bounds;
        std::for_each(begin, end, [&](Index i) { bounds.add(at(positions, i)); });
        Cluster cluster{first, count, bounds.centre(), 0, 0, 0, {}};
        std::for_each(begin, end, [&](Index i) {
            cluster.radius = std::max(cluster.radius, (at(positions, i) - cluster.centre).norm());
        });

        if (count <= leaf_size) {
            clusters.push_back(cluster);
            cluster.children = {root()};
        } else {
            const int axis = bounds.longest_side();
            const double* along = &positions(0, axis);
            const Index below =
                std::count_if(begin, end, [&](Index i) { return along[i] < cluster.centre[axis]; });
            const Index cut = std::clamp(below, count / 3, count - count / 3);
            std::nth_element(begin, begin + cut, end,
                             [along](Index i, Index j) { return along[i] < along[j]; });
            cluster.children = {grow(positions, first, cut),
                                grow(positions, first + cut, count - cut)};
        }
        cluster.reach = separation * cluster.radius;
        for (const Index id : cluster.children) {
            const Cluster& child = clusters[id];
            cluster.height = std::max(cluster.height, child.height + 1);
            cluster.reach =
                std::max(cluster.reach, child.reach + (child.centre - cluster.centre).norm());
        }
        clusters.push_back(cluster);
        return root();
    }
};

inline const Tree& tree_of(const Cloud& cloud) {
    return cloud.memo().get([&cloud] { return Tree(cloud); });
}

}  // namespace ferrodrop::detail
