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

/// Entry (k, m) is the share of order k in order m after Y. It links cosines where
/// l + m + k is even and sines elsewhere. Wigner's d_mk(pi/2) recurs stably down from m = l.
inline Table quarter_turn(int l) {
    Table shares(l + 1, l + 1);
    double edge = std::ldexp(1.0, -l);
    for (int k = l; k >= 0; --k) {
        double d = edge;
        double above = 0;
        for (int m = l; m >= 0; --m) {
            const double norm =
                (m == 0 ? 1 : std::numbers::sqrt2) * (k == 0 ? 1 : std::numbers::sqrt2);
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

/// Degrees do not mix, so it works on one at a time: a list of 2 l + 2 items of a few packs each,
/// with the cosine of order m at 2 m and the sine at 2 m + 1.
class PoleRotation {
public:
    /// The series to be rotated have no orders above `order`.
    PoleRotation(const std::vector<Table>& quarter_turns, int order, Pack theta, Pack phi)
        : quarter_(quarter_turns),
          order_(order),
          first_(phases(phi - pi / 2)),
          second_(phases(pi - theta)) {}

    /// From f(u) to f(R u). `spare` is as long as `items`.
    void to_pole(int l, Pack* items, Pack* spare, int fields) const {
        const int order = std::min(l, order_);
        turn(items, fields, order, first_, 1);
        tip(l, {items, order}, {spare, l}, fields, false);
        turn(spare, fields, l, second_, 1);
        tip(l, {spare, l}, {items, l}, fields, false);
    }

    /// The transpose of `to_pole`.
    void from_pole(int l, Pack* items, Pack* spare, int fields) const {
        const int order = std::min(l, order_);
        tip(l, {items, l}, {spare, l}, fields, true);
        turn(spare, fields, l, second_, -1);
        tip(l, {spare, l}, {items, order}, fields, true);
        turn(items, fields, order, first_, -1);
    }

private:
    struct Phase {
        Pack cosine;
        Pack sine;
    };
    struct Orders {
        Pack* items;
        int highest;
    };

    std::vector<Phase> phases(Pack angle) const {
        const Pack c = angle.each([](double x) { return std::cos(x); });
        const Pack s = angle.each([](double x) { return std::sin(x); });
        std::vector<Phase> all(quarter_.size(), Phase{1, 0});
        for (std::size_t m = 1; m < all.size(); ++m) {
            all[m] = {all[m - 1].cosine * c - all[m - 1].sine * s,
                      all[m - 1].sine * c + all[m - 1].cosine * s};
        }
        return all;
    }

    static void turn(Pack* items, int fields, int order, const std::vector<Phase>& by, int sense) {
        for (int m = 1; m <= order; ++m) {
            const Pack c = by[m].cosine;
            const Pack s = sense * by[m].sine;
            for (int i = 2 * m * fields; i < (2 * m + 1) * fields; ++i) {
                const Pack a = items[i];
                items[i] = a * c + items[i + fields] * s;
                items[i + fields] = items[i + fields] * c - a * s;
            }
        }
    }

    void tip(int l, Orders from, Orders to, int fields, bool back) const {
        const Index along_k = back ? l + 1 : 1;
        const Index along_m = back ? 1 : l + 1;
        for (int part = 0; part < 4; ++part) {
            const int sine = part / 2;
            const auto lowest = [&](int parity) { return parity == 0 ? 2 * sine : 1; };
            const int m = lowest(part % 2);
            const int k = lowest((l + m + sine) % 2);
            const Index outputs = (to.highest - k + 2) / 2;
            const Index inputs = (from.highest - m + 2) / 2;
            if (outputs > 0) {
                const Index first = inputs > 0 ? k * along_k + m * along_m : 0;
                combine({quarter_[l].data() + first, outputs, inputs, 2 * along_k, 2 * along_m},
                        {from.items + (inputs > 0 ? 2 * m + sine : 0) * fields, 4 * fields},
                        {to.items + (2 * k + sine) * fields, 4 * fields}, fields);
            }
        }
    }

    const std::vector<Table>& quarter_;
    int order_;
    std::vector<Phase> first_;
    std::vector<Phase> second_;
};

}  // namespace ferrodrop::detail
