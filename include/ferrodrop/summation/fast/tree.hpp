/// The adaptive binary tree of a cloud. Its bodies, if it has several, are kept whole.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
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
    /// The distance of the fields for which the skeleton is chosen, or 0 if none would pay.
    double horizon = 0;
    int height = 0;
    std::vector<Index> children;
};

/// The positions must be finite. A cut leaves a third of the points on either side, so the depth is
/// below log(N) / log(1.5) however the points lie.
class Tree {
public:
    static constexpr Index leaf_size = 128;

    explicit Tree(const Cloud& cloud) : order(cloud.size()) {
        if (cloud.body_count() > 1) {
            std::vector<Body> bodies = bodies_of(cloud);
            join(cloud.positions(), bodies, 0);
        } else {
            std::iota(order.begin(), order.end(), 0);
            grow(cloud.positions(), 0, cloud.size());
        }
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
    /// The least reach, in radii.
    static constexpr double separation = 2;
    /// The largest clusters are far from few others, so a skeleton pays only if the cloud has this
    /// many times its points. Bodies fill a volume, and so together need far larger skeletons.
    static constexpr Index least_clusters = 24, least_crowds = 256;
    /// Each skeleton of a body serves from this many times further than the one before.
    static constexpr double horizon_step = 2;
    static constexpr int most_horizons = 5;

    struct Body {
        std::vector<Index> points;
        Cluster ball;
        /// How near and how far the other bodies come, of those that a skeleton can serve.
        double nearest = HUGE_VAL, furthest = 0;
    };

    static Cluster ball_of(const Vectors& positions, std::span<const Index> points) {
        Bounds bounds;
        for (const Index i : points) {
            bounds.add(at(positions, i));
        }
        Cluster ball{0, std::ssize(points), bounds.centre(), 0, 0, 0, 0, {}};
        for (const Index i : points) {
            ball.radius = std::max(ball.radius, distance(at(positions, i), ball.centre));
        }
        return ball;
    }

    static std::vector<Body> bodies_of(const Cloud& cloud) {
        std::vector<Body> bodies(cloud.body_count());
        for (Index i = 0; i < cloud.size(); ++i) {
            bodies[cloud.bodies()[i]].points.push_back(i);
        }
        std::erase_if(bodies, [](const Body& body) { return body.points.empty(); });
        for (Body& body : bodies) {
            body.ball = ball_of(cloud.positions(), body.points);
        }
        for (Body& body : bodies) {
            for (const Body& other : bodies) {
                const double away =
                    distance(body.ball.centre, other.ball.centre) - other.ball.radius;
                if (away > separation * body.ball.radius) {
                    body.nearest = std::min(body.nearest, away);
                    body.furthest = std::max(body.furthest, away);
                }
            }
        }
        return bodies;
    }

    Cluster cluster_of(const Vectors& positions, Index first, Index count) const {
        Cluster cluster = ball_of(positions, std::span(order).subspan(first, count));
        cluster.first = first;
        return cluster;
    }

    Index add(Cluster cluster, std::vector<Index> children) {
        cluster.reach = std::max(cluster.horizon, separation * cluster.radius);
        cluster.children = std::move(children);
        for (const Index id : cluster.children) {
            const Cluster& child = clusters[id];
            cluster.height = std::max(cluster.height, child.height + 1);
            cluster.reach =
                std::max(cluster.reach, child.reach + distance(child.centre, cluster.centre));
        }
        clusters.push_back(std::move(cluster));
        return root();
    }

    Index add_points(const Cluster& cluster) {
        clusters.push_back(cluster);
        return root();
    }

    Index grow(const Vectors& positions, Index first, Index count) {
        Cluster cluster = cluster_of(positions, first, count);
        const Cluster points = cluster;
        if (count <= leaf_size || count * least_clusters <= std::ssize(order)) {
            cluster.horizon = std::max(separation * cluster.radius, 1e-300);
        }
        if (count <= leaf_size) {
            return add(cluster, {add_points(points)});
        }
        const auto begin = order.begin() + first;
        const auto end = begin + count;
        Bounds bounds;
        std::for_each(begin, end, [&](Index i) { bounds.add(at(positions, i)); });
        const int axis = bounds.longest_side();
        const double* along = &positions(0, axis);
        const Index below =
            std::count_if(begin, end, [&](Index i) { return along[i] < cluster.centre[axis]; });
        const Index cut = std::clamp(below, count / 3, count - count / 3);
        std::nth_element(begin, begin + cut, end,
                         [along](Index i, Index j) { return along[i] < along[j]; });
        return add(cluster,
                   {grow(positions, first, cut), grow(positions, first + cut, count - cut)});
    }

    /// A body has a chain of ever smaller skeletons, for ever more distant partners.
    Index add_body(const Vectors& positions, const Body& body, Index first) {
        std::copy(body.points.begin(), body.points.end(), order.begin() + first);
        Cluster link = body.ball;
        link.first = first;
        Index top =
            link.count <= small_body ? add_points(link) : grow(positions, first, link.count);
        link.horizon = body.nearest * (1 - 1e-9);
        for (int k = 0; k < most_horizons && link.horizon < body.furthest; ++k) {
            top = add(link, {top});
            link.horizon *= horizon_step;
        }
        return top;
    }

    Index join(const Vectors& positions, std::span<Body> bodies, Index first) {
        if (bodies.size() == 1) {
            return add_body(positions, bodies[0], first);
        }
        Bounds bounds;
        for (const Body& body : bodies) {
            bounds.add(body.ball.centre);
        }
        const std::size_t half = bodies.size() / 2;
        std::nth_element(bodies.begin(), bodies.begin() + std::ssize(bodies) / 2, bodies.end(),
                         [axis = bounds.longest_side()](const Body& a, const Body& b) {
                             return a.ball.centre[axis] < b.ball.centre[axis];
                         });
        const Index a = join(positions, bodies.first(half), first);
        const Index b = join(positions, bodies.subspan(half), first + clusters[a].count);
        Cluster& crowd = clusters[add(
            cluster_of(positions, first, clusters[a].count + clusters[b].count), {a, b})];
        if (crowd.count * least_crowds <= std::ssize(order)) {
            crowd.horizon = crowd.reach;
        }
        return root();
    }
};

inline const Tree& tree_of(const Cloud& cloud) {
    return cloud.memo().get([&cloud] { return Tree(cloud); });
}

}  // namespace ferrodrop::detail
