/// The pairs between a ring of sources and a target, a Pack at a time.
#pragma once

#include "ferrodrop/kernel/kernel.hpp"
#include "ferrodrop/operators/axisymmetric/azimuth_rule.hpp"
#include "ferrodrop/operators/axisymmetric/meridian_rule.hpp"

namespace ferrodrop::detail {

/// A target in the half plane phi = 0.
struct RingTarget {
    double r, z, nr, nz;
    /// The part of the normal around the axis, which only `full_row` heeds.
    double nphi = 0;
    const AzimuthRule* rules = AzimuthRule::all();
};

/// Of a mesh, or of points that lie as its nodes do.
template <std::copyable Rings>
RingTarget ring_target(const Rings& mesh, Index ring) {
    const Index i = ring * AxisymmetricMesh::longitudes;
    return {mesh.positions()(i, 0), mesh.positions()(i, 2), mesh.normals()(i, 0),
            mesh.normals()(i, 2)};
}

/// Calls visit(pair, weight, cos phi, sin phi) for the half of the ring with 0 < phi < pi.
template <std::invocable<const Pair<Pack>&, Pack, Pack, Pack> Visit>
[[gnu::always_inline]] inline void for_half_ring(const RingSource& source, const RingTarget& target,
                                                 const Visit& visit) {
    const double r = source.ring_r + source.dr;
    const double dr = (source.ring_r - target.r) + source.dr;
    const double dz = (source.ring_z - target.z) + source.dz;
    const double least = dr * dr + dz * dz;
    const AzimuthRule& rule = target.rules[AzimuthRule::choice(least, r * target.r)];
    for (std::size_t k = 0; k < rule.weights.size(); k += Pack::width) {
        const Pack versine = Pack::load(&rule.versines[k]);
        const Pack sine = Pack::load(&rule.sines[k]);
        const Pack cosine = 1 - versine;
        const Tuple<Pack, 3> offset{dr - r * versine, r * sine, dz};
        visit(Pair<Pack>{offset,
                         {source.nr * cosine, source.nr * sine, source.nz},
                         {target.nr, 0, target.nz},
                         inverse_sqrt(dot(offset, offset))},
              source.weight * Pack::load(&rule.weights[k]), cosine, sine);
    }
}

/// A vector mirrored in the x-z plane if `side` is -1, and then turned about z. A scalar stays.
template <Number T, int N>
Tuple<T, N> turned(const Tuple<T, N>& v, double side, double cosine, double sine) {
    if constexpr (N == 3) {
        return {cosine * v[0] - side * sine * v[1], sine * v[0] + side * cosine * v[1], v[2]};
    } else {
        return v;
    }
}

template <Number T>
Pair<T> turned(Pair<T> pair, double side, double cosine, double sine) {
    for (Tuple<T, 3>* vector : {&pair.r, &pair.source_normal, &pair.target_normal}) {
        *vector = turned(*vector, side, cosine, sine);
    }
    return pair;
}

/// Adds `value` to the rings that have shares in a source.
inline void spread(const RingSource& source, double value, double* columns) {
    for (std::size_t k = 0; k < source.shares.size(); k += Pack::width) {
        double* const to = columns + source.column + k;
        (Pack::load(to) + value * Pack::load(&source.shares[k])).store(to);
    }
}

}  // namespace ferrodrop::detail
