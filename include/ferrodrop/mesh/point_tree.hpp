/// A k-d tree that finds the points within a distance.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

class PointTree {
public:
    explicit PointTree(const Vectors& points) : entries_(points.rows()), axes_(points.rows()) {
        for (int i = 0; i < points.rows(); ++i) {
            entries_[i] = {at(points, i), i};
        }
        build(0, points.rows());
    }

    /// Calls visit(index, point - centre) for each point within `radius` of `centre`.
    template <std::invocable<int, const Vec3&> Visit>
    void for_each_near(const Vec3& centre, double radius, const Visit& visit) const {
        search(0, std::ssize(entries_), centre, radius, visit);
    }

private:
    struct Entry {
        Vec3 point;
        int index = 0;
    };
    static constexpr Index leaf = 12;

    /// The middle entry of a range splits it along its longest side.
    void build(Index first, Index last) {
        if (last - first <= leaf) {
            return;
        }
        Vec3 low = entries_[first].point;
        Vec3 high = low;
        for (Index k = first; k < last; ++k) {
            low = low.cwiseMin(entries_[k].point);
            high = high.cwiseMax(entries_[k].point);
        }
        const Index middle = (first + last) / 2;
        int axis = 0;
        (high - low).maxCoeff(&axis);
        axes_[middle] = axis;
        std::nth_element(
            entries_.begin() + first, entries_.begin() + middle, entries_.begin() + last,
            [axis](const Entry& a, const Entry& b) { return a.point[axis] < b.point[axis]; });
        build(first, middle);
        build(middle + 1, last);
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
};

}  // namespace ferrodrop::detail
