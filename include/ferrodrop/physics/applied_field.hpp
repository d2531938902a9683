/// The applied field H0 and its potential, with H0 = grad psi0, at the nodes of a Mesh.
#pragma once

#include <algorithm>
#include <array>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/mesh/calculus.hpp"
#include "ferrodrop/mesh/moments.hpp"
#include "ferrodrop/physics/field_check.hpp"

namespace ferrodrop {

/// One column for each phase of the field.
struct AppliedField {
    /// Zero at the centre of each drop: a constant on a drop changes no field.
    Table potential;
    /// H0.n
    Table normal;
    /// The rest of H0, in three columns for each phase.
    Table tangential;
};

namespace detail {

/// The integral of one phase of H0 from `centre` to `x`, in pieces that are short beside their
/// distance to the field's sources. The rays to its nodes fill a drop, so they meet any source in
/// it.
/// @throws ContactError if a source lies within `clearance` of the ray.
inline double potential_along(const AnyField& field, const AnyField::Phase& phase, double time,
                              const Vec3& centre, const Vec3& x, double clearance) {
    // Five-point Gauss-Legendre on [0, 1], as {point, weight}. Boost's is slow to compile.
    constexpr std::array<std::array<double, 2>, 5> gauss{
        {{0.046910077030668, 0.118463442528094544},
         {0.230765344947158454, 0.239314335249683234},
         {0.5, 64.0 / 225},
         {0.769234655052841546, 0.239314335249683234},
         {0.953089922969332, 0.118463442528094544}}};
    const Vec3 ray = x - centre;
    double potential = 0;
    for (double from = 0;;) {
        const Vec3 here = centre + from * ray;
        const double distance = field.source_distance(here);
        if (distance < clearance) {
            throw ContactError(text("at t = ", time, " a source of the field lies in a drop or ",
                                    "within two node spacings of it, near (", here.x(), ", ",
                                    here.y(), ", ", here.z(),
                                    "); move the source away, or use a finer mesh"));
        }
        if (from == 1) {
            return potential;
        }
        const double to = std::min(1.0, from + distance / (2 * ray.norm()));
        for (const auto& [s, weight] : gauss) {
            potential += (to - from) * weight * phase(here + (to - from) * s * ray, time).dot(ray);
        }
        from = to;
    }
}

/// One phase of H0, less its mean on each drop, which exerts no force.
template <Mesh M>
Vectors varying_part(const M& mesh, const AppliedField& applied, Index phase) {
    Vectors h0(mesh.size(), 3);
    for (Index c = 0; c < 3; ++c) {
        Scalars part = tabulate(mesh.size(), [&](Index i) {
            return applied.tangential(i, 3 * phase + c) +
                   applied.normal(i, phase) * mesh.normals()(i, c);
        });
        part -= drop_means(mesh, part);
        std::copy_n(part.data(), part.size(), &h0(0, c));
    }
    return h0;
}

}  // namespace detail

/// @throws ContactError if a drop holds or touches a source of the field, InputError if the
/// field has curl or divergence, and ConvergenceError if it is not finite.
template <Mesh M>
AppliedField applied_field(const M& mesh, const AnyField& field, double time) {
    const Index phases = std::ssize(field.phases());
    const auto drops = detail::centred_sums(mesh);
    AppliedField applied{Table(mesh.size(), phases), Table(mesh.size(), phases),
                         Table(mesh.size(), 3 * phases)};
    for (Index p = 0; p < phases; ++p) {
        AnyField::Phase h0 = field.phases()[p];
        const bool uniform = detail::is_uniform(h0);
        if (uniform) {
            h0 = [value = h0(Vec3(0, 0, 0), time)](const Vec3&, double) { return value; };
        }
        for (Index i = 0; i < mesh.size(); ++i) {
            const Vec3 x = at(mesh.positions(), i);
            const Vec3 centre = drops[mesh.drops().of_node[i]].origin;
            applied.potential(i, p) =
                detail::potential_along(field, h0, time, centre, x, 2 * mesh.spacing()[i]);
            const Vec3 here = h0(x, time);
            const Vec3 n = at(mesh.normals(), i);
            applied.normal(i, p) = here.dot(n);
            detail::put(applied.tangential, i, detail::across(here, n), 3 * p);
        }
        if (!uniform) {
            detail::require_maxwell(mesh, h0, time);
        }
    }
    if (!detail::all_finite(applied.potential) || !detail::all_finite(applied.normal)) {
        throw ConvergenceError(detail::text("the applied field is NaN or infinite at t = ", time));
    }
    return applied;
}

}  // namespace ferrodrop
