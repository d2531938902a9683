/// The connected parts of a surface, measured as polyhedra, and surfaces cut up or put together.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop::detail {

/// One label for all the vertices that the chosen faces connect.
inline std::vector<int> connected_labels(const Surface& surface, const std::vector<bool>& chosen) {
    std::vector<int> labels(surface.positions.rows());
    std::iota(labels.begin(), labels.end(), 0);
    const auto root = [&labels](int i) {
        while (labels[i] != i) {
            i = labels[i] = labels[labels[i]];
        }
        return i;
    };
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        for (int k = 1; chosen[f] && k < 3; ++k) {
            const int joined = root(surface.faces(f, 0));
            labels[root(surface.faces(f, k))] = joined;
        }
    }
    for (int i = 0; i < std::ssize(labels); ++i) {
        labels[i] = root(i);
    }
    return labels;
}

struct Component {
    std::vector<Index> faces{};
    double volume = 0;
    double area = 0;
    double mean_edge = 0;
    Vec3 centroid = Vec3::Zero();
};

struct Components {
    /// In the order of their first vertices, as drops are numbered.
    std::vector<Component> list;
    std::vector<int> of_vertex;
};

/// The surface must be wound outward, and use all its vertices.
FERRODROP_API Components components_of(const Surface& surface);

/// These faces with only the vertices that they use, in their order.
FERRODROP_API Surface part_of(const Surface& surface, std::span<const Index> faces);

inline Surface joined(std::span<const Surface> parts) {
    Index nodes = 0;
    Index faces = 0;
    for (const Surface& part : parts) {
        nodes += part.positions.rows();
        faces += part.faces.rows();
    }
    Surface all{Vectors(nodes, 3), Faces(faces, 3)};
    nodes = faces = 0;
    for (const Surface& part : parts) {
        for (Index f = 0; f < part.faces.rows(); ++f, ++faces) {
            for (int k = 0; k < 3; ++k) {
                all.faces(faces, k) = part.faces(f, k) + static_cast<int>(nodes);
            }
        }
        for (Index i = 0; i < part.positions.rows(); ++i) {
            put(all.positions, nodes++, at(part.positions, i));
        }
    }
    return all;
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Surface part_of(const Surface& surface, std::span<const Index> faces) {
    std::vector<int> used;
    for (const Index f : faces) {
        used.insert(used.end(), {surface.faces(f, 0), surface.faces(f, 1), surface.faces(f, 2)});
    }
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    Surface part{
        tabulate(std::ssize(used), [&](Index i) { return at(surface.positions, used[i]); }),
        Faces(std::ssize(faces), 3)};
    for (Index f = 0; f < part.faces.rows(); ++f) {
        for (int k = 0; k < 3; ++k) {
            const auto place = std::ranges::lower_bound(used, surface.faces(faces[f], k));
            part.faces(f, k) = static_cast<int>(place - used.begin());
        }
    }
    return part;
}

FERRODROP_API Components components_of(const Surface& surface) {
    const auto labels = connected_labels(surface, std::vector(surface.faces.rows(), true));
    Components parts{{}, std::vector<int>(labels.size(), -1)};
    std::vector<Vec3> origins;
    for (int i = 0; i < std::ssize(labels); ++i) {
        if (parts.of_vertex[labels[i]] < 0) {
            parts.of_vertex[labels[i]] = static_cast<int>(origins.size());
            origins.push_back(at(surface.positions, i));
        }
        parts.of_vertex[i] = parts.of_vertex[labels[i]];
    }
    parts.list.resize(origins.size());
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        const int own = parts.of_vertex[surface.faces(f, 0)];
        Component& part = parts.list[own];
        const auto [a, b, c] = corner_points(surface.positions, corners(surface.faces, f));
        const Vec3 area = doubled_area({a, b, c});
        const double volume = (a - origins[own]).dot(area) / 6;
        part.faces.push_back(f);
        part.volume += volume;
        part.area += area.norm() / 2;
        part.mean_edge += (distance(a, b) + distance(b, c) + distance(c, a)) / 3;
        part.centroid += volume / 4 * (a + b + c - 3 * origins[own]);
    }
    for (std::size_t k = 0; k < origins.size(); ++k) {
        Component& part = parts.list[k];
        part.mean_edge /= static_cast<double>(part.faces.size());
        part.centroid = origins[k] + part.centroid / part.volume;
    }
    return parts;
}

}  // namespace ferrodrop::detail
#endif
