/// Cuts a polygon, convex or not, into triangles by clipping its most compact ear again and again.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// Appends the triangles of the polygon `ring`. Returns false if it crosses itself or has no area.
inline bool triangulate(const std::vector<Vec3>& points, std::vector<int> ring,
                        std::vector<std::array<int, 3>>& triangles) {
    const auto area = [&points](int a, int b, int c) -> Vec3 {
        return (points[b] - points[a]).cross(points[c] - points[a]);
    };
    Vec3 normal = Vec3::Zero();
    for (std::size_t k = 2; k < ring.size(); ++k) {
        normal += area(ring[0], ring[k - 1], ring[k]);
    }
    normal.normalize();
    const auto ear = [&ring](std::size_t k) {
        return std::array{ring[(k + ring.size() - 1) % ring.size()], ring[k],
                          ring[(k + 1) % ring.size()]};
    };
    // Not positive for a hollow corner, or if another corner lies in or on the ear.
    const auto compactness = [&](std::size_t k) {
        const auto [a, b, c] = ear(k);
        const double size = normal.dot(area(a, b, c));
        const double slack = -1e-9 * size;
        for (const int other : ring) {
            if (other != a && other != b && other != c && normal.dot(area(c, a, other)) >= slack &&
                normal.dot(area(a, b, other)) >= slack && normal.dot(area(b, c, other)) >= slack) {
                return 0.0;
            }
        }
        return size /
               ((points[a] - points[b]).squaredNorm() + (points[b] - points[c]).squaredNorm() +
                (points[c] - points[a]).squaredNorm());
    };
    std::vector<double> scores(ring.size());
    for (std::size_t k = 0; k < ring.size(); ++k) {
        scores[k] = compactness(k);
    }
    while (true) {
        std::size_t best = std::max_element(scores.begin(), scores.end()) - scores.begin();
        // The last cut makes two triangles, and the worse one counts.
        if (ring.size() == 4) {
            best = std::min(scores[0], scores[2]) > std::min(scores[1], scores[3]) ? 0 : 1;
        }
        if (!(scores[best] > 0)) {
            return false;
        }
        triangles.push_back(ear(best));
        if (ring.size() == 3) {
            return true;
        }
        ring.erase(ring.begin() + static_cast<Index>(best));
        scores.erase(scores.begin() + static_cast<Index>(best));
        for (const std::size_t k : {(best + ring.size() - 1) % ring.size(), best % ring.size()}) {
            scores[k] = compactness(k);
        }
    }
}

}  // namespace ferrodrop::detail
