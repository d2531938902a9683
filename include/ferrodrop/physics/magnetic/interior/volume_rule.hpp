/// A quadrature over the volume of a drop of any shape, with positive weights. Each node's normal
/// is followed inwards to the medial axis, where it meets another. By Steiner's formula the volume
/// at the depth t is (1 - k1 t)(1 - k2 t) dt dS.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop::detail {

/// The nodes of one drop.
struct DropNodes {
    /// Their numbers in the mesh, in rising order.
    std::vector<Index> numbers;
    Vectors positions, normals;
    Scalars weights, spacing, k1, k2;
    Moments moments;

    template <Mesh M>
    DropNodes(const M& mesh, int drop, const Moments& its_moments) : moments(its_moments) {
        for (Index i = 0; i < mesh.size(); ++i) {
            numbers.insert(numbers.end(), mesh.drops().of_node[i] == drop ? 1 : 0, i);
        }
        positions = tabulate(size(), [&](Index k) { return at(mesh.positions(), numbers[k]); });
        normals = tabulate(size(), [&](Index k) { return at(mesh.normals(), numbers[k]); });
        weights = of(mesh.weights());
        spacing = of(mesh.spacing());
        k1 = of(mesh.curvatures().col(0));
        k2 = of(mesh.curvatures().col(1));
    }

    Index size() const { return std::ssize(numbers); }

    /// Its share of the values on the whole mesh.
    Scalars of(const Scalars& all) const {
        return tabulate(size(), [&](Index k) { return all[numbers[k]]; });
    }

    /// The radius of the largest ball in the drop that touches this node.
    FERRODROP_API double depth(Index k) const;
};

struct VolumeRule {
    /// With `layers` points under each patch of Landmarks. For a drop of revolution, `longitudes`
    /// may say at how many its meridian y = 0, x > 0 is to be taken; otherwise it is 0.
    FERRODROP_API VolumeRule(const DropNodes& drop, const std::vector<int>& patch, int layers,
                             int longitudes);

    Vectors points;
    Scalars weights;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API double DropNodes::depth(Index k) const {
    const auto from = [&](int c) { return positions(k, c) - positions.col(c).array(); };
    // The ball that also passes through a point at the offset d has the curvature 2 d.n/d^2.
    const auto along = from(0) * normals(k, 0) + from(1) * normals(k, 1) + from(2) * normals(k, 2);
    const auto squared = from(0).square() + from(1).square() + from(2).square() + 1e-300;
    return 1 / std::max(k1[k], 2 * (along / squared).maxCoeff());
}

/// The points of one layer under one patch, taken together.
struct VolumeCell {
    double weight = 0, height = 0;
    Vec3 position{0, 0, 0}, normal{0, 0, 0};

    void add(double share, const Vec3& x, const Vec3& n) {
        weight += share;
        position = position + share * x;
        normal = normal + share * n;
        height += share * x.dot(n);
    }

    /// Their centroid lies under the curved layer, by half the covariance of x and n.
    Vec3 middle() const {
        const Vec3 x = position / weight;
        const Vec3 n = normal / weight;
        return x + (height / weight - x.dot(n)) / 2 * n;
    }
};

FERRODROP_API VolumeRule::VolumeRule(const DropNodes& drop, const std::vector<int>& patch,
                                     int layers, int longitudes) {
    const Scalars depths = tabulate(drop.size(), 256, [&](Index k) {
        const bool counts =
            longitudes == 0 || (drop.positions(k, 1) == 0 && drop.positions(k, 0) > 0);
        return counts ? drop.depth(k) : 0;
    });
    const GaussRule gauss(layers);
    const Vec3 origin = longitudes == 0 ? drop.moments.centroid : Vec3(0, 0, 0);
    std::map<Index, std::vector<VolumeCell>> cells;
    for (Index k = 0; k < drop.size(); ++k) {
        if (depths[k] > 0) {
            std::vector<VolumeCell>& column = cells[patch.empty() ? k : patch[drop.numbers[k]]];
            column.resize(layers);
            const Vec3 n = at(drop.normals, k);
            for (int j = 0; j < layers; ++j) {
                const double t = depths[k] * (1 + gauss.points[j]) / 2;
                column[j].add(drop.weights[k] * depths[k] * gauss.weights[j] *
                                  (1 - drop.k1[k] * t) * (1 - drop.k2[k] * t),
                              at(drop.positions, k) - origin - t * n, n);
            }
        }
    }
    const int turns = std::max(longitudes, 1);
    points.resize(std::ssize(cells) * layers * turns, 3);
    weights.resize(points.rows());
    Index q = 0;
    for (const auto& [leader, column] : cells) {
        for (int j = 0; j < layers * turns; ++j, ++q) {
            const Vec3 x = origin + column[j / turns].middle();
            const double angle = 2 * pi * (j % turns) / turns;
            put(points, q,
                angle == 0 ? x : Vec3(x[0] * std::cos(angle), x[0] * std::sin(angle), x[2]));
            weights[q] = column[j / turns].weight;
        }
    }
    weights *= drop.moments.volume / weights.sum();
}

}  // namespace ferrodrop::detail
#endif
