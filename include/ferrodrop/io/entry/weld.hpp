/// Joins the vertices of a file that stand for one point, by distances relative to the mesh's size.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "ferrodrop/io/entry/polygons.hpp"

namespace ferrodrop::detail {

/// Points each corner at the first of the `chosen` vertices within `tolerance` of it, and returns
/// how many vertices that saves. `low` is the low corner of the mesh's box.
inline Index weld_chosen(Polygons& mesh, const std::vector<bool>& chosen, const Vec3& low,
                         double tolerance) {
    using Cell = Eigen::Array<std::int64_t, 3, 1>;
    const auto cell_of = [&](const Vec3& point, double shift) -> Cell {
        return (((point - low).array() + shift) / (16 * tolerance) + 0.37).cast<std::int64_t>();
    };
    // A hash table of the vertices kept so far, chained through `next`.
    std::vector<int> heads(std::bit_ceil(2 * mesh.points.size()), -1);
    std::vector<int> next(mesh.points.size(), -1);
    const auto head = [&heads](const Cell& cell) -> int& {
        std::uint64_t hash = 0;
        for (const std::int64_t entry : cell) {
            hash = (hash ^ static_cast<std::uint64_t>(entry)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }
        return heads[hash & (heads.size() - 1)];
    };
    std::vector<int> kept(mesh.points.size());
    Index welded = 0;
    for (int i = 0; i < std::ssize(kept); ++i) {
        kept[i] = i;
        if (!chosen[i]) {
            continue;
        }
        const Vec3& point = mesh.points[i];
        const Cell first = cell_of(point, -tolerance);
        const Cell last = cell_of(point, tolerance);
        for (int octant = 0; octant < 8; ++octant) {
            const Cell cell = first + Cell(octant & 1, octant >> 1 & 1, octant >> 2);
            for (int j = (cell <= last).all() ? head(cell) : -1; j >= 0; j = next[j]) {
                if ((mesh.points[j] - point).norm() <= tolerance) {
                    kept[i] = std::min(kept[i], j);
                }
            }
        }
        if (kept[i] == i) {
            next[i] = std::exchange(head(cell_of(point, 0)), i);
        } else {
            ++welded;
        }
    }
    for (std::int64_t& corner : mesh.corners) {
        corner = kept[corner];
    }
    return welded;
}

/// The edges that only one polygon has.
inline std::vector<std::array<int, 2>> open_edges(const Polygons& mesh) {
    std::vector<std::uint64_t> keys;
    for (Index p = 0; p < mesh.size(); ++p) {
        std::int64_t from = mesh.polygon(p).back();
        for (const std::int64_t to : mesh.polygon(p)) {
            if (from != to) {
                keys.push_back(std::min(from, to) << 32 | std::max(from, to));
            }
            from = to;
        }
    }
    std::sort(keys.begin(), keys.end());
    std::vector<std::array<int, 2>> edges;
    for (std::size_t k = 0; k < keys.size(); ++k) {
        if ((k == 0 || keys[k - 1] != keys[k]) &&
            (k + 1 == keys.size() || keys[k + 1] != keys[k])) {
            edges.push_back({static_cast<int>(keys[k] >> 32), static_cast<int>(keys[k] & ~0U)});
        }
    }
    return edges;
}

/// Welds the vertices that agree to 1e-10 of the mesh's size, then more freely those along open
/// seams: so rounded exports close, and the short edges of a sharp tip survive.
/// The corners must be counted from 0 and in range. Returns the number of vertices saved.
inline Index weld(Polygons& mesh) {
    std::vector<bool> chosen(mesh.points.size());
    Eigen::AlignedBox3d box;
    for (const std::int64_t corner : mesh.corners) {
        chosen[corner] = true;
        box.extend(mesh.points[corner]);
    }
    const double size = box.sizes().maxCoeff();
    // The tests on faces multiply up to six lengths.
    if (!(size >= 1e-30 && size <= 1e30)) {
        throw MeshError(text("the mesh is ", size, " units wide; rescale it to 1e-30 to 1e30"));
    }
    const Index welded = weld_chosen(mesh, chosen, box.min(), 1e-10 * size);

    std::fill(chosen.begin(), chosen.end(), false);
    std::vector<double> lengths;
    for (const auto& [a, b] : open_edges(mesh)) {
        chosen[a] = chosen[b] = true;
        lengths.push_back((mesh.points[a] - mesh.points[b]).norm());
    }
    if (lengths.empty()) {
        return welded;
    }
    const auto median = lengths.begin() + std::ssize(lengths) / 2;
    std::nth_element(lengths.begin(), median, lengths.end());
    const double reach = std::max(-box.min().minCoeff(), box.max().maxCoeff());
    const double single_precision = 3e-7 * reach;
    return welded + weld_chosen(mesh, chosen, box.min(),
                                std::min(1e-5 * size + single_precision, 0.1 * *median));
}

}  // namespace ferrodrop::detail
