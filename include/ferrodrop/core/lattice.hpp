/// The lattice on which space repeats, at one instant.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <typeinfo>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

class TriangleMesh;

namespace detail {
/// The periodic node sum of a kernel, to a tolerance.
using LatticeSum = std::function<Table(const Table&)> (*)(const TriangleMesh&,
                                                          const std::type_info&, double);
}  // namespace detail

/// A PeriodicCell makes it.
class Lattice {
public:
    /// The cell is centred on the origin, and the columns of `edges` span it as the flow has
    /// carried them. The second edge is set back once it has slid by half of the first (Lees and
    /// Edwards, 1972), which changes the cell but not the lattice.
    Lattice(const Mat3& edges, const Mat3& flow, detail::LatticeSum node_sum = nullptr)
        : carried_(edges), edges_(edges), gradient_(flow), sum_(node_sum) {
        const double slid = std::round(edge(1).dot(edge(0)) / edge(0).squaredNorm());
        for (int c = 0; c < 3; ++c) {
            edges_(c, 1) -= slid * edges_(c, 0);
        }
        inverse_ = detail::inverse_of(edges_);
    }

    const Mat3& carried() const { return carried_; }
    Vec3 edge(int axis) const { return detail::column_of(edges_, axis); }
    /// The mean velocity at x is this times x, and each image moves with it.
    const Mat3& gradient() const { return gradient_; }
    double volume() const { return std::abs(edge(0).dot(edge(1).cross(edge(2)))); }

    /// Its product with a point is that point's coordinate along an edge.
    Vec3 reciprocal(int axis) const {
        return {inverse_(axis, 0), inverse_(axis, 1), inverse_(axis, 2)};
    }

    /// The vector of the lattice that leads from the cell to the image in which x lies.
    Vec3 cell_of(const Vec3& x) const {
        return vector(
            detail::from_entries<Vec3>([&](int c) { return std::round(reciprocal(c).dot(x)); }));
    }

    /// Calls visit(shift) for each vector of the lattice whose cell may come within `reach` of x.
    template <std::invocable<const Vec3&> Visit>
    void for_each_cell(const Vec3& x, double reach, const Visit& visit) const {
        const auto bound = [&](double side) {
            return detail::from_entries<Vec3>([&](int c) {
                return std::round(reciprocal(c).dot(x) + side * reach * reciprocal(c).norm());
            });
        };
        const Vec3 low = bound(-1);
        const Vec3 high = bound(1);
        for (Vec3 n = low; n[2] <= high[2]; ++n[2]) {
            for (n[1] = low[1]; n[1] <= high[1]; ++n[1]) {
                for (n[0] = low[0]; n[0] <= high[0]; ++n[0]) {
                    visit(vector(n));
                }
            }
        }
    }

    /// The vector of the lattice that is nearest to x. It may be told to pass over zero.
    Vec3 nearest(const Vec3& x, bool but_zero = false) const {
        Vec3 best = cell_of(x);
        if (but_zero && detail::all_zero(best)) {
            best = edge(0);
        }
        for_each_cell(x, detail::distance(x, best), [&](const Vec3& shift) {
            if (detail::distance(x, shift) < detail::distance(x, best) &&
                !(but_zero && detail::all_zero(shift))) {
                best = shift;
            }
        });
        return best;
    }

    double longest_edge() const {
        return std::max({edge(0).norm(), edge(1).norm(), edge(2).norm()});
    }

    bool operator==(const Lattice& other) const {
        return carried_ == other.carried_ && gradient_ == other.gradient_;
    }

    /// Whoever makes the lattice sets it, so that no other program compiles it.
    detail::LatticeSum sum() const { return sum_; }

private:
    Vec3 vector(const Vec3& counts) const {
        using detail::operator*;
        return edges_ * counts;
    }

    Mat3 carried_, edges_, inverse_, gradient_;
    detail::LatticeSum sum_;
};

namespace detail {

/// Without a lattice there is only one cell.
inline Vec3 cell_of(const Lattice* lattice, const Vec3& x) {
    return lattice != nullptr ? lattice->cell_of(x) : Vec3(0, 0, 0);
}

}  // namespace detail
}  // namespace ferrodrop
