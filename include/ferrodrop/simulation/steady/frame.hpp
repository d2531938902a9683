/// The frame in which a shape can be steady: at rest, or turning about z with the field.
#pragma once

#include <cmath>

#include "ferrodrop/field/field.hpp"

namespace ferrodrop {
namespace detail {

/// Whether a field stays the same in a frame that turns at this rate, at a few places and times.
inline bool is_steady_in(const AnyField& field, double spin) {
    const double frequency = field.timing(0).frequency;
    for (const double phase : {0.37, 1.9, 23.0}) {
        const double time = frequency > 0 ? phase / frequency : phase;
        const auto turned = [c = std::cos(spin * time), s = std::sin(spin * time)](const Vec3& x) {
            return Vec3(c * x[0] - s * x[1], s * x[0] + c * x[1], x[2]);
        };
        for (const AnyField::Phase& h : field.phases()) {
            for (const Vec3& x : {Vec3(0.6, -0.3, 0.5), Vec3(-0.2, 0.7, -0.4)}) {
                if (distance(h(turned(x), time), turned(h(x, 0))) > 1e-9 * h(x, 0).norm()) {
                    return false;
                }
            }
        }
    }
    return true;
}

/// @throws InputError if a model oscillates, and would be frozen at time 0.
inline void require_frame(const Timing& timing, double spin) {
    if (timing.frequency > 0 && spin == 0) {
        throw InputError(
            text("the model changes at the frequency ", timing.frequency,
                 ", so no shape is steady at rest; if it turns about z, give the spin"));
    }
}

}  // namespace detail

/// The rate at which a field turns. One that stands still may stand for a turning one, and keeps
/// the `stated` rate.
/// @throws InputError if the field is steady in no such frame, or not in the stated one.
inline double spin_of(const AnyField& field, double stated = 0) {
    if (detail::is_steady_in(field, 0) || detail::is_steady_in(field, stated)) {
        return stated;
    }
    const double frequency = field.timing(0).frequency;
    for (const double spin : {frequency, -frequency}) {
        if (detail::is_steady_in(field, spin)) {
            return stated == 0 ? spin
                               : throw InputError(detail::text("the field turns at the rate ", spin,
                                                               ", but the spin is ", stated));
        }
    }
    throw InputError(
        "a steady shape needs a field that is constant, or that turns about z at the rate of its "
        "frequency() or of the spin; follow this one in time");
}

}  // namespace ferrodrop
