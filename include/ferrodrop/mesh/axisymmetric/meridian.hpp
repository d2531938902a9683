/// The curve r(u), z(u) whose rotation about z is one drop. Ring k lies at u = k, and the poles lie
/// half a step beyond the first and the last ring. Mirrored in the poles, the curve is periodic and
/// smooth, so one central stencil serves everywhere. An end on a wall lies half a step out too, and
/// the curve is continued through it as a polynomial.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/mesh/axisymmetric/stencil.hpp"

namespace ferrodrop::detail {

/// Whether the first end of a meridian, and the last, lies on a wall rather than on the axis.
using OpenEnds = std::array<bool, 2>;

/// The polynomial through the rings next to an open end.
struct Extrapolation {
    static constexpr int rings = 5;

    /// The share of the ring k from the end in the value j + 1 steps beyond the last one.
    static constexpr double share(Index j, Index k) {
        double product = 1;
        for (int other = 0; other < rings; ++other) {
            product *= other == k ? 1 : (j + 1.0 + other) / static_cast<double>(other - k);
        }
        return product;
    }
};

/// A value on each ring of a drop, continued through the ends.
class Mirrored {
public:
    /// Beyond a pole, an `odd` function is reflected in its value there: zero at the first pole,
    /// and `last` at the other.
    Mirrored(const Scalars& values, bool odd, double last = 0)
        : values_(values.size() + 2 * Index{Stencil::reach}) {
        const Index count = values.size();
        std::copy_n(values.data(), count, values_.begin() + Stencil::reach);
        for (Index k = 0; k < Stencil::reach; ++k) {
            values_[Stencil::reach - 1 - k] = odd ? -values[k] : values[k];
            values_[Stencil::reach + count + k] =
                odd ? 2 * last - values[count - 1 - k] : values[count - 1 - k];
        }
    }

    Mirrored(const Scalars& values, bool odd, const OpenEnds& open) : Mirrored(values, odd) {
        const Index count = values.size();
        for (int end = 0; end < 2; ++end) {
            const auto ring = [&](Index k) { return end == 0 ? k : count - 1 - k; };
            for (Index j = 0; j < Stencil::reach && open[end]; ++j) {
                double change = 0;
                for (Index k = 1; k < Extrapolation::rings; ++k) {
                    change += Extrapolation::share(j, k) * (values[ring(k)] - values[ring(0)]);
                }
                values_[Stencil::reach + ring(-1 - j)] = values[ring(0)] + change;
            }
        }
    }

    Index rings() const { return std::ssize(values_) - 2 * Index{Stencil::reach}; }
    double operator[](Index ring) const { return values_[ring + Stencil::reach]; }
    Index nearest(double u) const { return std::clamp<Index>(std::lround(u), 0, rings() - 1); }

    double change(const Stencil::Shares& shares, Index ring) const {
        return Stencil::change(shares, &values_[ring + Stencil::reach]);
    }

    double operator()(double u) const {
        const Index ring = nearest(u);
        return (*this)[ring] + change(Stencil(u - ring).value, ring);
    }

    /// The derivative by u at a ring.
    double slope(Index ring) const {
        static constexpr Stencil::Shares shares = Stencil(0).slope;
        return change(shares, ring);
    }

    /// Where a rising function takes this value.
    double inverse(double value) const {
        const auto first = values_.begin() + Stencil::reach;
        const Index above = std::upper_bound(first, first + rings(), value) - first;
        const double rise = (*this)[above] - (*this)[above - 1];
        double u = above - ((*this)[above] - value) / rise;
        for (int round = 0; round < 12; ++round) {
            u = std::clamp(u - ((*this)(u)-value) / rise, above - 1.0, 1.0 * above);
        }
        return u;
    }

private:
    std::vector<double> values_;
};

/// The integral from the first pole, by the midpoint rule. It is of second order, but as smooth as
/// the integrand, which is all that a parametrisation needs.
inline Mirrored running_sum(const Scalars& values) {
    Scalars sums(values.size());
    double total = 0;
    for (Index k = 0; k < values.size(); ++k) {
        sums[k] = total + values[k] / 2;
        total += values[k];
    }
    return {sums, true, total};
}

/// A point of a meridian, measured from the nearest ring so that small distances keep their digits.
struct MeridianPoint {
    Index ring;
    double dr, dz;
    /// The outward normal.
    double nr, nz;
    /// ds/du
    double speed;
    /// The shares of the rings around `ring` in a value here.
    Stencil::Shares shares;
};

/// How much of the cardinal function of ring k lies beyond the first pole.
constexpr Stencil::Shares shares_beyond() {
    constexpr int pieces = 200;  // Simpson's rule, exact to 1e-12 here
    Stencil::Shares beyond{};
    for (int i = 0; i <= 2 * pieces; ++i) {
        const Stencil stencil(0.5 * i / pieces - 0.5);
        const double weight = (i % (2 * pieces) == 0 ? 1 : 2 + 2 * (i % 2)) / (6.0 * pieces);
        double sum = 0;
        for (int k = Stencil::reach - 1; k >= 0; --k) {
            sum += stencil.value[Stencil::reach + 1 + k];
            beyond[k] += weight * sum;
        }
    }
    return beyond;
}

/// It runs from the lower end to the upper one.
struct Meridian {
    /// Quadrature takes the rings in panels of this many.
    static constexpr Index panel = 4;
    static constexpr Index fewest_rings = 2 * panel;

    Mirrored r;
    Mirrored z;
    OpenEnds open{};

    Index rings() const { return r.rings(); }
    /// The u of the first end or of the last, and the ring next to it.
    double end(int side) const { return side == 0 ? -0.5 : rings() - 0.5; }
    Index end_ring(int side) const { return side == 0 ? 0 : rings() - 1; }

    /// Any other value on its rings.
    Mirrored along(const Scalars& values, bool odd = false) const { return {values, odd, open}; }

    /// The point at u = from + offset.
    MeridianPoint at(Index from, double offset) const {
        const Index ring = r.nearest(from + offset);
        const Stencil stencil(offset - (ring - from));
        const double r_u = r.change(stencil.slope, ring);
        const double z_u = z.change(stencil.slope, ring);
        const double speed = std::sqrt(r_u * r_u + z_u * z_u);
        return {ring,
                r.change(stencil.value, ring),
                z.change(stencil.value, ring),
                z_u / speed,
                -r_u / speed,
                speed,
                stencil.value};
    }

    /// The curvature of the curve itself.
    double curvature(Index ring) const {
        static constexpr Stencil::Shares bend = Stencil::bend();
        const double r_u = r.slope(ring);
        const double z_u = z.slope(ring);
        const double squared = r_u * r_u + z_u * z_u;
        return (r_u * z.change(bend, ring) - z_u * r.change(bend, ring)) /
               (squared * std::sqrt(squared));
    }

    /// The weight of a ring in the integral over u of a function that is odd in the poles.
    double odd_weight(Index ring) const {
        static constexpr Stencil::Shares beyond = shares_beyond();
        const auto lost = [&](Index k, bool is_open) {
            double share = k < Stencil::reach ? (is_open ? 1 : 2) * beyond[k] : 0;
            for (Index j = 0; j < Stencil::reach && is_open && k < Extrapolation::rings; ++j) {
                share -= beyond[j] * Extrapolation::share(j, k);
            }
            return share;
        };
        return 1 - lost(ring, open[0]) - lost(rings() - 1 - ring, open[1]);
    }

    struct Foot {
        double u, height;
    };

    /// The point of the curve near a ring that the point (r, z) lies over.
    Foot foot_of(double point_r, double point_z, Index ring) const {
        double u = ring;
        double above = 0;
        for (int round = 0; round < 8; ++round) {
            const MeridianPoint foot = at(0, u);
            const double dr = point_r - r[foot.ring] - foot.dr;
            const double dz = point_z - z[foot.ring] - foot.dz;
            above = std::copysign(std::sqrt(dr * dr + dz * dz), dr * foot.nr + dz * foot.nz);
            const double stretch = std::max(0.5, 1 + above * curvature(foot.ring));
            const double slide = (dz * foot.nr - dr * foot.nz) / (foot.speed * stretch);
            u = std::clamp(u + slide, std::max(-0.5, ring - 2.5),
                           std::min(rings() - 0.5, ring + 2.5));
            if (std::abs(slide) < 1e-6) {
                break;
            }
        }
        return {u, above};
    }

    double height(double point_r, double point_z, Index ring) const {
        return foot_of(point_r, point_z, ring).height;
    }
};

}  // namespace ferrodrop::detail
