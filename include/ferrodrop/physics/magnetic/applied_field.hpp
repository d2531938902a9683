/// The applied field H0 and its potential, with H0 = grad psi0, at the nodes of a Mesh.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/operators/algebra/node_layers.hpp"
#include "ferrodrop/physics/magnetic/field_check.hpp"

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

/// A rule for the integral of H0 along the ray from the centre of its drop to each node.
struct Rays {
    std::vector<Vec3> points;
    /// The weight of each point, times its whole ray.
    std::vector<Vec3> steps;
    /// Where the points of each node end.
    std::vector<std::size_t> ends;
};

/// Its pieces are short beside their distance to the field's sources. The rays to its nodes fill a
/// drop, so they meet any source in it.
/// @throws ContactError if a source lies within `clearance` of the ray.
inline void add_ray(Rays& rays, const AnyField& field, double time, const Vec3& centre,
                    const Vec3& x, double clearance) {
    // Five-point Gauss-Legendre on [0, 1], as {point, weight}. Boost's is slow to compile.
    constexpr std::array<std::array<double, 2>, 5> gauss{
        {{0.046910077030668, 0.118463442528094544},
         {0.230765344947158454, 0.239314335249683234},
         {0.5, 64.0 / 225},
         {0.769234655052841546, 0.239314335249683234},
         {0.953089922969332, 0.118463442528094544}}};
    const Vec3 ray = x - centre;
    for (double from = 0;;) {
        const Vec3 here = centre + from * ray;
        const double distance = field.source_distance(here, time);
        if (distance < clearance) {
            throw ContactError(text(
                "at t = ", time, " a source of the field, such as a magnet, lies in a drop or ",
                "within two node spacings of it, near (", here.x(), ", ", here.y(), ", ", here.z(),
                "); move the source away, or use a finer mesh"));
        }
        if (from == 1) {
            return rays.ends.push_back(rays.points.size());
        }
        const double to = std::min(1.0, from + distance / (2 * ray.norm()));
        for (const auto& [s, weight] : gauss) {
            rays.points.push_back(here + (to - from) * s * ray);
            rays.steps.push_back((to - from) * weight * ray);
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

/// From a charge to the normal field that a MagneticDomain answers to it.
inline Layer normal_echo(const Vectors& normals, const LinearMap& echo) {
    const auto field = [echo](const Table& charge) { return columns_of(echo(charge), 1, 3); };
    return dot_with(normals) * Layer({normals.rows(), 1}, {normals.rows(), 3}, field);
}

/// Adds what a MagneticDomain answers to a charge, which has a column for each phase.
template <Mesh M>
AppliedField with_echo(AppliedField applied, const M& mesh, const LinearMap& echo,
                       const Table& charge) {
    for (Index p = 0; p < charge.cols() && echo; ++p) {
        const Table answer = echo(columns_of(charge, p, 1));
        for (Index i = 0; i < mesh.size(); ++i) {
            const Vec3 field{answer(i, 1), answer(i, 2), answer(i, 3)};
            const Vec3 along = across(field, at(mesh.normals(), i));
            applied.potential(i, p) += answer(i, 0);
            applied.normal(i, p) += field.dot(at(mesh.normals(), i));
            for (Index c = 0; c < 3; ++c) {
                applied.tangential(i, 3 * p + c) += along[c];
            }
        }
    }
    return applied;
}

}  // namespace detail

/// @throws ContactError if a drop holds or touches a source of the field, InputError if the
/// field has curl or divergence, and ConvergenceError if it is not finite.
template <Mesh M>
AppliedField applied_field(const M& mesh, const AnyField& field, double time) {
    if (wets(mesh)) {
        throw InputError(
            "the field in a drop that wets a wall needs its base too; use closed(mesh)");
    }
    const Index phases = std::ssize(field.phases());
    const auto drops = detail::centred_sums(mesh);
    AppliedField applied{Table(mesh.size(), phases), Table(mesh.size(), phases),
                         Table(mesh.size(), 3 * phases)};
    using detail::operator-;
    const auto centre = [&](Index i) { return drops[mesh.drops().of_node[i]].origin; };
    detail::Rays rays;
    if (!std::ranges::all_of(field.phases(), detail::is_uniform) ||
        std::isfinite(field.source_distance(centre(0), time))) {
        for (Index i = 0; i < mesh.size(); ++i) {
            detail::add_ray(rays, field, time, centre(i), at(mesh.positions(), i),
                            2 * mesh.spacing()[i]);
        }
    }
    const Vectors points = detail::tabulate(mesh.size() + std::ssize(rays.points), [&](Index i) {
        return i < mesh.size() ? at(mesh.positions(), i) : rays.points[i - mesh.size()];
    });
    for (Index p = 0; p < phases; ++p) {
        const Vectors h0 = detail::values_at(field.phases()[p], points, time);
        std::size_t k = 0;
        for (Index i = 0; i < mesh.size(); ++i) {
            const Vec3 here = at(h0, i);
            const Vec3 n = at(mesh.normals(), i);
            applied.potential(i, p) = rays.ends.empty() ? here.dot(at(points, i) - centre(i)) : 0;
            for (; !rays.ends.empty() && k < rays.ends[i]; ++k) {
                applied.potential(i, p) += at(h0, mesh.size() + k).dot(rays.steps[k]);
            }
            applied.normal(i, p) = here.dot(n);
            detail::put(applied.tangential, i, detail::across(here, n), 3 * p);
        }
        if (!detail::is_uniform(field.phases()[p])) {
            detail::require_periodic(
                mesh, [&](const Vec3& x) { return field.phases()[p](x, time); },
                "a periodic cell needs a uniform applied field");
            detail::require_maxwell(mesh, field.phases()[p], time);
        }
    }
    if (!detail::all_finite(applied.potential) || !detail::all_finite(applied.normal)) {
        throw ConvergenceError(detail::text("the applied field is NaN or infinite at t = ", time));
    }
    return applied;
}

}  // namespace ferrodrop
