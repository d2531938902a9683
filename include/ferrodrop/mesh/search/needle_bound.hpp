/// A tight bound on a bundle of long, thin faces, as CAD programs make them. Upright boxes around
/// such faces all overlap, so this box is turned along them.
#pragma once

#include <algorithm>
#include <array>

#include "ferrodrop/core/bounds.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop::detail {

/// The corners of a face as columns, seen from `origin`.
inline Mat3 face_corners(const Surface& surface, Index f, const Vec3& origin) {
    return from_entries<Mat3>(
        [&](int k) { return surface.positions(surface.faces(f, k / 3), k % 3) - origin[k % 3]; });
}

inline Vec3 triangle_side(const Mat3& corners, int k) {
    return column_of(corners, (k + 1) % 3) - column_of(corners, k);
}

/// Whether the face's width is less than about `ratio` times its length.
inline bool is_thinner(const Surface& surface, Index f, double ratio) {
    const auto [a, b, c] = corner_points(surface.positions, corners(surface.faces, f));
    return doubled_area({a, b, c}).norm() < ratio * ((b - a).squaredNorm() + (c - a).squaredNorm());
}

class NeedleBound {
public:
    /// An empty bound along face f, which must have some length.
    NeedleBound(const Surface& surface, Index f)
        : origin_(at(surface.positions, surface.faces(f, 0))),
          hubs_{surface.faces(f, 0), surface.faces(f, 1), surface.faces(f, 2)} {
        const Mat3 a = face_corners(surface, f, origin_);
        const Vec3 b = column_of(a, 1);
        const Vec3 c = column_of(a, 2);
        const Vec3 along = direction_of(b.norm() > c.norm() ? b : c);
        const Vec3 normal = direction_of(b.cross(c));
        axes_ = {along, normal.cross(along), normal};
    }

    void add(const Surface& surface, Index f) {
        const Mat3 a = local(surface, f);
        for (int k = 0; k < 3; ++k) {
            box_.add(column_of(a, k));
        }
        for (int& hub : hubs_) {
            hub = std::ranges::count(corners(surface.faces, f), hub) > 0 ? hub : -1;
        }
    }

    /// Whether a side of face f may meet one of the faces. Where two faces cross, a side of one
    /// meets the other; if they share a vertex, it is a side that does not end there.
    [[nodiscard]] bool may_meet(const Surface& surface, Index f) const {
        const Mat3 a = local(surface, f);
        const Vec3 sizes = box_.high - box_.low;
        const double margin = 1e-12 * (largest_entry(sizes) + largest_entry(a));
        const Vec3 half = sizes / 2 + Vec3(margin, margin, margin);
        for (int k = 0; k < 3; ++k) {
            if (is_hub(surface.faces(f, k)) || is_hub(surface.faces(f, (k + 1) % 3))) {
                continue;
            }
            const Vec3 reach = triangle_side(a, k) / 2;
            const Vec3 middle = column_of(a, k) + reach - box_.centre();
            const Vec3 moment = middle.cross(reach);
            bool apart = false;
            for (int i = 0; i < 3; ++i) {
                const int j = (i + 1) % 3;
                const int l = (i + 2) % 3;
                apart = apart || std::abs(middle[i]) > half[i] + std::abs(reach[i]) ||
                        std::abs(moment[i]) >
                            half[j] * std::abs(reach[l]) + half[l] * std::abs(reach[j]);
            }
            if (!apart) {
                return true;
            }
        }
        return false;
    }

private:
    [[nodiscard]] Mat3 local(const Surface& surface, Index f) const {
        const Mat3 a = face_corners(surface, f, origin_);
        return from_entries<Mat3>([&](int k) { return axes_[k % 3].dot(column_of(a, k / 3)); });
    }
    [[nodiscard]] bool is_hub(int vertex) const {
        return std::find(hubs_.begin(), hubs_.end(), vertex) != hubs_.end();
    }

    Vec3 origin_;
    std::array<Vec3, 3> axes_;
    Bounds box_;
    /// The vertices that all the faces share, as in a fan; else -1.
    std::array<int, 3> hubs_;
};

}  // namespace ferrodrop::detail
