/// A k-d tree that finds the points within a distance.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <vector>

#include "ferrodrop/core/bounds.hpp"
#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop::detail {

/// The images of the points that lie in the cell.
inline Vectors wrapped(const Lattice& lattice, const Vectors& points) {
    return tabulate(points.rows(),
                    [&](Index i) { return at(points, i) - lattice.cell_of(at(points, i)); });
}

class PointTree {
public:
    /// With a lattice it finds the images of the points too.
    explicit PointTree(const Vectors& points, const Lattice* lattice = nullptr)
        : entries_(points.rows()),
          axes_(points.rows()),
          lattice_(lattice != nullptr ? std::optional(*lattice) : std::nullopt) {
        const Vectors& placed = lattice_ ? wrapped(*lattice_, points) : points;
        for (int i = 0; i < points.rows(); ++i) {
            entries_[i] = {at(placed, i), i};
        }
        for (int depth = 0; (points.rows() >> depth) > leaf; ++depth) {
            const Index grain = 1 + 1024 / (points.rows() >> depth);
            parallel_for(Index{1} << depth, grain, [&](Index path) { split(depth, path); });
        }
    }

    /// Calls visit(index, point - centre) for each point within `radius` of `centre`.
    template <std::invocable<int, const Vec3&> Visit>
    void for_each_near(const Vec3& centre, double radius, const Visit& visit) const {
        if (!lattice_) {
            return search(0, std::ssize(entries_), centre, radius, visit);
        }
        // Further away, each point has a nearer image.
        radius = std::min(radius, lattice_->longest_edge());
        lattice_->for_each_cell(centre, radius, [&](const Vec3& shift) {
            search(0, std::ssize(entries_), centre - shift, radius, visit);
        });
    }

private:
    struct Entry {
        Vec3 point;
        int index = 0;
    };
    static constexpr Index leaf = 12;

    /// The middle entry of a range splits it along its longest side. The bits of `path` say which
    /// half leads to the range at each depth.
    void split(int depth, Index path) {
        Index first = 0;
        Index last = std::ssize(entries_);
        for (int bit = depth - 1; bit >= 0; --bit) {
            const Index middle = (first + last) / 2;
            if ((path >> bit & 1) == 0) {
                last = middle;
            } else {
                first = middle + 1;
            }
        }
        if (last - first <= leaf) {
            return;
        }
        Bounds bounds;
        for (Index k = first; k < last; ++k) {
            bounds.add(entries_[k].point);
        }
        const Index middle = (first + last) / 2;
        const int axis = axes_[middle] = bounds.longest_side();
        std::nth_element(
            entries_.begin() + first, entries_.begin() + middle, entries_.begin() + last,
            [axis](const Entry& a, const Entry& b) { return a.point[axis] < b.point[axis]; });
    }

    template <std::invocable<int, const Vec3&> Visit>
    void search(Index first, Index last, const Vec3& centre, double radius,
                const Visit& visit) const {
        const auto check = [&](const Entry& entry) {
            if (const Vec3 offset = entry.point - centre; offset.squaredNorm() <= radius * radius) {
                visit(entry.index, offset);
            }
        };
        if (last - first <= leaf) {
            std::for_each(entries_.begin() + first, entries_.begin() + last, check);
            return;
        }
        const Index middle = (first + last) / 2;
        const double beyond = centre[axes_[middle]] - entries_[middle].point[axes_[middle]];
        check(entries_[middle]);
        if (beyond <= radius) {
            search(first, middle, centre, radius, visit);
        }
        if (beyond >= -radius) {
            search(middle + 1, last, centre, radius, visit);
        }
    }

    std::vector<Entry> entries_;
    std::vector<int> axes_;
    std::optional<Lattice> lattice_;
};

template <Mesh M>
decltype(auto) tree_of(const M& mesh) {
    return remembered(mesh, [&] { return PointTree(mesh.positions()); });
}

/// The same with the images of the nodes, if the mesh lies in a lattice.
template <Mesh M>
decltype(auto) images_of(const M& mesh) {
    if (lattice_of(mesh) == nullptr) {
        return tree_of(mesh);
    }
    return remembered(mesh, [&] { return PointTree(mesh.positions(), lattice_of(mesh)); });
}

}  // namespace ferrodrop::detail
