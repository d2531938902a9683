/// What the solvers need of a curve m(h), of which they know only the values.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "ferrodrop/physics/magnetic/magnetisation.hpp"

namespace ferrodrop::detail {

/// m/h
/// @throws InputError if that is negative or not finite.
FERRODROP_API double susceptibility_at(const Magnetisation::Curve& curve, double field);

/// About dm/dh.
/// @throws InputError if h + m falls, which would leave the field undetermined.
FERRODROP_API double slope_at(const Magnetisation::Curve& curve, double field);

/// m/h in an ellipsoid with this demagnetising factor n, where h + n m(h) is the applied field.
FERRODROP_API double effective_susceptibility(const Magnetisation::Curve& curve, double factor,
                                              double applied);

/// The normal field that has this normal induction, beside a tangential field of this size.
FERRODROP_API double normal_field_of(const Magnetisation::Curve& curve, double induction,
                                     double tangential, double guess);

/// The integral of m dh from 0 to each field, less the m h/2 that a linear law would give.
FERRODROP_API Scalars excess_works(const Magnetisation::Curve& curve, const Scalars& fields);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API double susceptibility_at(const Magnetisation::Curve& curve, double field) {
    field = std::max(field, 1e-12);
    const double chi = curve(field) / field;
    if (!(chi >= 0 && std::isfinite(chi)) && std::isfinite(field)) {
        throw InputError(text("the magnetisation at the field ", field, " is ", curve(field),
                              ", but must be finite and not negative"));
    }
    return chi;
}

FERRODROP_API double slope_at(const Magnetisation::Curve& curve, double field) {
    field = std::max(field, 1e-12);
    const double slope = (curve(1.001 * field) - curve(0.999 * field)) / (0.002 * field);
    if (slope <= -1) {
        throw InputError(text("at the field ", field, " the magnetisation falls faster than the ",
                              "field rises, so the field in a drop is not determined"));
    }
    return slope;
}

FERRODROP_API double effective_susceptibility(const Magnetisation::Curve& curve, double factor,
                                              double applied) {
    double low = 0;
    double high = applied = std::max(applied, 1e-12);
    for (int round = 0; round < 56; ++round) {
        const double h = (low + high) / 2;
        (h + factor * curve(h) < applied ? low : high) = h;
    }
    return susceptibility_at(curve, high);
}

FERRODROP_API double normal_field_of(const Magnetisation::Curve& curve, double induction,
                                     double tangential, double guess) {
    // The secant method, which bisects when it would leave the bracket.
    const double wanted = std::abs(induction);
    double low = 0;
    double high = wanted;
    double h = std::min(std::abs(guess), high);
    double before = 0;
    double miss_before = -wanted;
    for (int round = 0; round < 100; ++round) {
        const double miss =
            h * (1 + susceptibility_at(curve, std::sqrt(h * h + tangential * tangential))) - wanted;
        if (std::abs(miss) <= 1e-14 * wanted) {
            break;
        }
        (miss < 0 ? low : high) = h;
        const double next = h - miss * (h - before) / (miss - miss_before);
        before = std::exchange(h, next > low && next < high ? next : (low + high) / 2);
        miss_before = miss;
    }
    return std::copysign(h, induction);
}

FERRODROP_API Scalars excess_works(const Magnetisation::Curve& curve, const Scalars& fields) {
    std::vector<Index> rising(fields.size());
    std::iota(rising.begin(), rising.end(), 0);
    std::ranges::sort(rising, {}, [&](Index k) { return fields[k]; });
    Scalars excess(fields.size());
    double h = 0;
    double m = 0;
    double work = 0;
    for (const Index k : rising) {
        // Simpson's rule in steps of 3 %, since the knee may lie far below the field.
        while (h < fields[k]) {
            const double next = std::min(fields[k], std::max(1.03 * h, 1e-5 * fields[k] + 1e-300));
            const double m_next = curve(next);
            work += (next - h) * (m + 4 * curve((h + next) / 2) + m_next) / 6;
            h = next;
            m = m_next;
        }
        excess[k] = work - m * h / 2;
    }
    return excess;
}

}  // namespace ferrodrop::detail
#endif
