/// A loop over two blocks in single precision, which has twice as many pairs in a register. Only
/// the sum over one block is rounded, and the blocks stay in double precision for all else.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "ferrodrop/summation/blocks/interleaved.hpp"

namespace ferrodrop::detail {

class NarrowBlock {
public:
    using Floats = PackOf<float>;

    /// A block without strengths or without values has 0 `inputs` or `outputs`.
    NarrowBlock(Block<double> wide, int inputs, int outputs)
        : wide_(wide),
          inputs_(inputs),
          outputs_(outputs),
          wide_groups_(padded(wide.count) / Pack::width),
          groups_((wide_groups_ + 1) / 2),
          packs_(new Floats[groups_ * (point_columns<float> + inputs + outputs)]) {}

    double largest_strength() const {
        Pack largest = 0;
        for (Index k = 0; k < wide_groups_ * inputs_; ++k) {
            largest = raised(largest, wide_.strengths[k]);
        }
        return largest_lane(largest);
    }

    /// Rounds the points as seen from `origin`, and the strengths times `factor`. Returns how far
    /// the points lie from there.
    double fill(const Vec3& origin, double factor) {
        const auto [points, strengths, values] = arrays();
        Pack extent = 0;
        for (Index group = 0; group < groups_; ++group) {
            // Half a group that is left over repeats its points, without strengths.
            const Index low = 2 * group;
            const Index high = std::min(low + 1, wide_groups_ - 1);
            const Pack* const first = wide_.points + low * point_columns<double>;
            const Pack* const second = wide_.points + high * point_columns<double>;
            Floats* const point = points + group * point_columns<float>;
            for (int c = 0; c < 3; ++c) {
                const Pack a = first[c] - origin[c];
                const Pack b = second[c] - origin[c];
                extent = raised(raised(extent, a), b);
                point[c] = narrowed(a, b);
                point[3 + c] = narrowed(first[3 + c], second[3 + c]);
                point[6 + c] = narrowed(a - widened(point[c], 0), b - widened(point[c], 1));
            }
            for (int c = 0; c < inputs_; ++c) {
                strengths[group * inputs_ + c] =
                    narrowed(factor * wide_.strengths[low * inputs_ + c],
                             (high > low ? factor : 0) * wide_.strengths[high * inputs_ + c]);
            }
        }
        std::fill_n(values, groups_ * outputs_, Floats(0));
        return largest_lane(extent);
    }

    Block<float> block() const {
        const auto [points, strengths, values] = arrays();
        return {points, strengths, values, wide_.count};
    }

    bool has_finite_values() const {
        Floats sum = 0;
        for (Index k = 0; k < groups_ * outputs_; ++k) {
            sum += arrays().values[k];
        }
        return std::isfinite(sum.sum());
    }

    /// Adds its values, times `factor`, to those of the wide block.
    void deliver(double factor) const {
        for (Index group = 0; group < wide_groups_; ++group) {
            for (int c = 0; c < outputs_; ++c) {
                wide_.values[group * outputs_ + c] +=
                    factor * widened(arrays().values[group / 2 * outputs_ + c], group % 2);
            }
        }
    }

private:
    struct Arrays {
        Floats *points, *strengths, *values;
    };
    Arrays arrays() const {
        Floats* const strengths = packs_.get() + groups_ * point_columns<float>;
        return {packs_.get(), strengths, strengths + groups_ * inputs_};
    }

    static Pack raised(Pack largest, Pack x) {
        const Pack size = if_positive(x, x, -x);
        return if_positive(size - largest, size, largest);
    }
    static double largest_lane(Pack x) {
        double largest = 0;
        for (int lane = 0; lane < Pack::width; ++lane) {
            largest = std::max(largest, x[lane]);
        }
        return largest;
    }

    Block<double> wide_;
    int inputs_, outputs_;
    Index wide_groups_, groups_;
    std::unique_ptr<Floats[]> packs_;
};

/// Runs the loop on rounded copies of the blocks. It does nothing, and returns false, if they are
/// too small to repay that or their sums are beyond the range of a float.
inline bool run_narrowed(Loop<float> loop, const void* kernel, int inputs, int outputs,
                         bool both_ways, Block<double> a, Block<double> b) {
    if (b.count < 3 * Pack::width || a.count * b.count < 16 * Pack::width * Pack::width) {
        return false;
    }
    NarrowBlock first(a, inputs, both_ways ? outputs : 0);
    NarrowBlock second(b, both_ways ? inputs : 0, outputs);
    const double largest = std::max(first.largest_strength(), second.largest_strength());
    const double scale = std::isnormal(largest) ? std::ldexp(1, std::ilogb(largest)) : 1;
    const Vec3 origin{a.points[0][0], a.points[1][0], a.points[2][0]};
    // Outside this range, powers of the distance could underflow unnoticed.
    const double extent = std::max(first.fill(origin, 1 / scale), second.fill(origin, 1 / scale));
    if (!(extent > 1e-4 && extent < 1e4)) {
        return false;
    }
    loop(kernel, first.block(), second.block());
    if (!first.has_finite_values() || !second.has_finite_values()) {
        return false;
    }
    first.deliver(scale);
    second.deliver(scale);
    return true;
}

}  // namespace ferrodrop::detail
