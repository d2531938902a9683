/// What a law of magnetisation makes of an applied field.
#pragma once

#include <functional>
#include <vector>

#include "ferrodrop/physics/magnetic/magnetostatics.hpp"

namespace ferrodrop {

/// Tables have a column for each phase, and a row for each node unless they say otherwise.
struct Magnetized {
    AppliedField applied;
    SurfaceField inside;
    /// m/h at the mean field, with a row for each drop.
    Table susceptibility;
    /// The mean over the phases of the volume integral of what m dh has beyond m h/2.
    double excess_work = 0;
    /// The normal magnetisation, and the integral of m dh up to the field inside.
    Table normal_magnetisation{}, work{};
    /// The charge per area that makes the drops' field outside them.
    Table charge{};
    /// What the force on that charge lacks, over Bm/(4 pi): the finest parts of an applied field
    /// meet the mean permeability, and not the true one.
    Vec3 unresolved_force{0, 0, 0};
    /// As Forcing::saturation_error.
    double error = 0;

    /// Within a drop, the field is the harmonic one that has these values on the surface,
    SurfaceField harmonic{};
    /// less any of these.
    struct Departure {
        int drop;
        Index phase;
        std::function<Vectors(const Vectors& points)> at;
    };
    std::vector<Departure> departures{};
};

namespace detail {

/// Drops with this susceptibility throughout, which has a row for each.
FERRODROP_API Magnetized linearly_magnetized(const Drops& drops, AppliedField applied,
                                             SurfaceField inside, Table susceptibility);

/// Puts the result for one phase into that for all, which has its applied field.
FERRODROP_API void put_phase(Magnetized& all, Index phase, const Magnetized& one);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API Magnetized linearly_magnetized(const Drops& drops, AppliedField applied,
                                             SurfaceField inside, Table susceptibility) {
    Table charge = inside.normal;
    Table work = inside.normal;
    for (Index p = 0; p < charge.cols(); ++p) {
        for (Index i = 0; i < charge.rows(); ++i) {
            const double chi = susceptibility(drops.of_node[i], p);
            const double hn = inside.normal(i, p);
            charge(i, p) = chi * hn;
            work(i, p) = chi * (hn * hn + three_of(inside.tangential, i, 3 * p).squaredNorm()) / 2;
        }
    }
    return {.applied = std::move(applied),
            .inside = inside,
            .susceptibility = std::move(susceptibility),
            .normal_magnetisation = charge,
            .work = std::move(work),
            .charge = charge,
            .harmonic = inside};
}

FERRODROP_API void put_phase(Magnetized& all, Index phase, const Magnetized& one) {
    const Index phases = all.applied.normal.cols();
    const auto put = [&](Table& whole, const Table& part) {
        whole.resize(part.rows(), phases * part.cols());
        put_columns(whole, phase * part.cols(), part);
    };
    for (const auto field : {&Magnetized::inside, &Magnetized::harmonic}) {
        put((all.*field).normal, (one.*field).normal);
        put((all.*field).tangential, (one.*field).tangential);
    }
    for (const auto table : {&Magnetized::susceptibility, &Magnetized::normal_magnetisation,
                             &Magnetized::work, &Magnetized::charge}) {
        put(all.*table, one.*table);
    }
    all.excess_work += one.excess_work / phases;
    all.unresolved_force += one.unresolved_force / phases;
    all.error = std::max(all.error, one.error);
    for (Magnetized::Departure departure : one.departures) {
        departure.phase = phase;
        all.departures.push_back(std::move(departure));
    }
}

}  // namespace ferrodrop::detail
#endif
