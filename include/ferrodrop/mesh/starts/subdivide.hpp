/// Splits triangles at the midpoints of their edges.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <vector>

#include "ferrodrop/mesh/starts/manifold.hpp"

namespace ferrodrop::detail {

inline Surface surface_from(const std::vector<Vec3>& points,
                            const std::vector<std::array<int, 3>>& triangles) {
    Surface surface{Vectors(std::ssize(points), 3), Faces(std::ssize(triangles), 3)};
    for (Index i = 0; i < std::ssize(points); ++i) {
        put(surface.positions, i, points[i]);
    }
    for (Index f = 0; f < std::ssize(triangles); ++f) {
        for (int c = 0; c < 3; ++c) {
            surface.faces(f, c) = triangles[f][c];
        }
    }
    return surface;
}

/// Quarters the marked faces and those with two quartered neighbours, and halves those with one,
/// so that each new node has at least five neighbours. New nodes follow the old ones, and
/// place(a, b) gives the one between a and b.
template <std::invocable<int, int> Place>
Surface subdivide(const Surface& surface, std::vector<bool> marked, const Place& place) {
    const Faces& faces = surface.faces;
    const std::vector<int> twins = twin_sides(faces);
    std::vector<Vec3> points;
    points.reserve(surface.positions.rows());
    for (Index i = 0; i < surface.positions.rows(); ++i) {
        points.push_back(at(surface.positions, i));
    }
    std::vector<int> middle(twins.size(), -1);
    const auto split_sides = [&](int f) {
        return (middle[3 * f] >= 0) + (middle[3 * f + 1] >= 0) + (middle[3 * f + 2] >= 0);
    };
    std::vector<int> open;
    for (int f = 0; f < faces.rows(); ++f) {
        if (marked[f]) {
            open.push_back(f);
        }
    }
    for (std::size_t next = 0; next < open.size(); ++next) {
        const int f = open[next];
        for (int side = 3 * f; side < 3 * f + 3; ++side) {
            if (middle[side] < 0) {
                middle[side] = middle[twins[side]] = static_cast<int>(points.size());
                points.push_back(place(faces(f, side % 3), faces(f, (side + 1) % 3)));
            }
            const int other = twins[side] / 3;
            if (!marked[other] && split_sides(other) >= 2) {
                marked[other] = true;
                open.push_back(other);
            }
        }
    }

    std::vector<std::array<int, 3>> triangles;
    triangles.reserve(2 * points.size());
    for (int f = 0; f < faces.rows(); ++f) {
        const auto corner = [&](int c) { return faces(f, c % 3); };
        const auto mid = [&](int c) { return middle[3 * f + c % 3]; };
        for (int c = 0; c < 3; ++c) {
            if (marked[f]) {
                triangles.push_back({corner(c), mid(c), mid(c + 2)});
            } else if (mid(c) >= 0) {
                triangles.push_back({corner(c), mid(c), corner(c + 2)});
                triangles.push_back({mid(c), corner(c + 1), corner(c + 2)});
            }
        }
        if (marked[f]) {
            triangles.push_back({mid(0), mid(1), mid(2)});
        } else if (split_sides(f) == 0) {
            triangles.push_back({corner(0), corner(1), corner(2)});
        }
    }
    return surface_from(points, triangles);
}

}  // namespace ferrodrop::detail
