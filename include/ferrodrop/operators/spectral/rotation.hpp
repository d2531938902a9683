/// Rotates series of harmonics so that a target becomes the north pole. The rotation is
/// Z(phi - pi/2) Y Z(pi - theta) Y, with Y a quarter turn about y. Turns about z are phases, so one
/// table serves all targets, and each lane of a pack can have its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "ferrodrop/operators/spectral/combine.hpp"

namespace ferrodrop::detail {

/// The coefficients of a few fields, evenly spaced in both l and m.
class PackedSeries {
public:
    PackedSeries(int degree, int fields)
        : fields_(fields),
          wave_stride_(Index{(degree + 1) | 1} * fields),  // odd, to spread over the cache
          packs_(2 * (degree + 1) * wave_stride_, Pack(0)) {}

    int fields() const { return fields_; }
    Pack* at(int l, int m, bool sine) {
        return packs_.data() + (2 * m + (sine ? 1 : 0)) * wave_stride_ + l * fields_;
    }
    Strip degrees(int m, bool sine) { return {at(m, m, sine), fields_}; }
    Strip every_other_order(int l, int m, bool sine) { return {at(l, m, sine), 4 * wave_stride_}; }

private:
    int fields_;
    Index wave_stride_;
    std::vector<Pack> packs_;
};

class PoleRotation {
public:
    /// The series to be rotated have no orders above `order`.
    PoleRotation(int degree, int order) : degree_(degree), order_(order) {
        for (int l = 0; l <= degree; ++l) {
            quarter_.push_back(quarter_turn(l));
        }
    }

    /// From f(u) to f(R u). `spare` is a series of the same size.
    void to_pole(PackedSeries& series, PackedSeries& spare, Pack theta, Pack phi) const {
        turn(series, phi - pi / 2, order_);
        tip(series, order_, spare, degree_, false);
        turn(spare, pi - theta, degree_);
        tip(spare, degree_, series, degree_, false);
    }

    /// The transpose of `to_pole`.
    void from_pole(PackedSeries& series, PackedSeries& spare, Pack theta, Pack phi) const {
        tip(series, degree_, spare, degree_, true);
        turn(spare, theta - pi, degree_);
        tip(spare, degree_, series, order_, true);
        turn(series, pi / 2 - phi, order_);
    }

private:
    /// Entry (k, m) is the share of order k in order m after the turn. It links cosines where
    /// l + m + k is even and sines elsewhere. Wigner's d_mk(pi/2) recurs stably down from m = l.
    static Table quarter_turn(int l) {
        Table shares(l + 1, l + 1);
        double edge = std::ldexp(1.0, -l);
        for (int k = l; k >= 0; --k) {
            double d = edge;
            double above = 0;
            for (int m = l; m >= 0; --m) {
                const double norm = (m == 0 ? 1 : std::numbers::sqrt2) *  //
                                    (k == 0 ? 1 : std::numbers::sqrt2);
                shares(k, m) = ((m + k) % 2 == 0 ? norm : -norm) * d;
                if (m > 0) {
                    const double next = (2 * k * d - std::sqrt((l - m) * (l + m + 1.0)) * above) /
                                        std::sqrt((l - m + 1.0) * (l + m));
                    above = d;
                    d = next;
                }
            }
            edge *= -std::sqrt((l + k) / (l - k + 1.0));
        }
        return shares;
    }

    void turn(PackedSeries& series, Pack angle, int order) const {
        const Pack step_cos = angle.each([](double x) { return std::cos(x); });
        const Pack step_sin = angle.each([](double x) { return std::sin(x); });
        Pack c = step_cos;
        Pack s = step_sin;
        for (int m = 1; m <= order; ++m) {
            Pack* cosines = series.at(m, m, false);
            Pack* sines = series.at(m, m, true);
            for (int i = 0; i < (degree_ + 1 - m) * series.fields(); ++i) {
                const Pack a = cosines[i];
                cosines[i] = a * c + sines[i] * s;
                sines[i] = sines[i] * c - a * s;
            }
            const Pack next = c * step_cos - s * step_sin;
            s = s * step_cos + c * step_sin;
            c = next;
        }
    }

    void tip(PackedSeries& from, int from_order, PackedSeries& to, int to_order, bool back) const {
        for (int l = 0; l <= degree_; ++l) {
            for (int part = 0; part < 4; ++part) {
                const bool sine = part >= 2;
                const auto lowest = [&](int parity) { return sine && parity == 0 ? 2 : parity; };
                const int m = lowest(part % 2);
                const int k = lowest((l + m + (sine ? 1 : 0)) % 2);
                const Index outputs = (std::min(l, to_order) - k + 2) / 2;
                const Index inputs = (std::min(l, from_order) - m + 2) / 2;
                const Index along_k = back ? l + 1 : 1;
                const Index along_m = back ? 1 : l + 1;
                if (outputs > 0) {
                    const Index first = inputs > 0 ? k * along_k + m * along_m : 0;
                    combine({quarter_[l].data() + first, outputs, inputs, 2 * along_k, 2 * along_m},
                            from.every_other_order(l, m, sine), to.every_other_order(l, k, sine),
                            from.fields());
                }
            }
        }
    }

    int degree_;
    int order_;
    std::vector<Table> quarter_;
};

}  // namespace ferrodrop::detail
