/// What a Mesh may overload, for Several: each drop uses its own form.
#pragma once

#include <numeric>
#include <vector>

#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/common/smooth_rule.hpp"
#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/mesh/several/several.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop {
namespace detail {

/// Applies the map that `prepare(d)` gives to the rows of each drop.
template <Mesh M>
LinearMap drop_by_drop(const Several<M>& mesh, const std::function<LinearMap(int)>& prepare) {
    std::vector<LinearMap> maps;
    maps.reserve(mesh.each().size());
    for (int d = 0; d < mesh.drops().count; ++d) {
        maps.push_back(prepare(d));
    }
    return [mesh, maps = std::move(maps)](const Table& all) {
        return mesh.joined([&](int d) { return maps[d](mesh.rows_of(d, all)); });
    };
}

}  // namespace detail

template <Mesh M>
Scalars representable(const Several<M>& mesh, const Scalars& f) {
    return mesh.joined(
        [&](int d) -> Table { return representable(mesh.drop(d), mesh.rows_of(d, f)); });
}

template <Mesh M>
Scalars unresolved_part(const Several<M>& mesh, const Scalars& f) {
    return mesh.joined(
        [&](int d) -> Table { return unresolved_part(mesh.drop(d), mesh.rows_of(d, f)); });
}

template <Mesh M>
Scalars drop_maxima(const Several<M>& mesh, const Scalars& f) {
    return mesh.joined(
        [&](int d) -> Table { return drop_maxima(mesh.drop(d), mesh.rows_of(d, f)); });
}

template <Mesh M>
Scalars resampled(const Several<M>& from, const Scalars& f, const Several<M>& to) {
    return from.joined(
        [&](int d) -> Table { return resampled(from.drop(d), from.rows_of(d, f), to.drop(d)); });
}

template <Mesh M>
LinearMap rough_diffusion(const Several<M>& mesh, const Scalars& spread) {
    return detail::drop_by_drop(
        mesh, [&](int d) { return rough_diffusion(mesh.drop(d), mesh.rows_of(d, spread)); });
}

template <Mesh M>
bool resolves_any_gap(const Several<M>& mesh) {
    return resolves_any_gap(mesh.drop(0));
}

template <Mesh M>
bool keeps_axis(const Several<M>& mesh) {
    return keeps_axis(mesh.drop(0));
}

template <Mesh M>
bool wears_out(const Several<M>& mesh) {
    return wears_out(mesh.drop(0));
}

template <Mesh M>
Several<M> with_room_for_modes(const Several<M>& mesh, std::optional<int> max_n) {
    return mesh.with_each([&](int d) { return with_room_for_modes(mesh.drop(d), max_n); });
}

template <Mesh M>
std::optional<Scalars> azimuthal_part(const Several<M>& mesh, const Scalars& f, int n) {
    Scalars all(f.size());
    for (int d = 0; d < mesh.drops().count; ++d) {
        const std::optional<Scalars> part =
            azimuthal_part(mesh.drop(d), Scalars(mesh.rows_of(d, f)), n);
        if (!part) {
            return std::nullopt;
        }
        all.segment(mesh.first_node(d), part->size()) = *part;
    }
    return all;
}

template <Mesh M>
SmoothRule smooth_rule(const Several<M>& mesh, int order) {
    std::vector<SmoothRule> rules;
    int symmetry = 0;
    for (const M& one : mesh.each()) {
        symmetry = std::gcd(symmetry, rules.emplace_back(smooth_rule(one, order)).symmetry);
    }
    return {mesh.joined([&](int d) -> Table { return rules[d].positions; }),
            mesh.joined([&](int d) -> Table { return rules[d].normals; }),
            detail::drop_by_drop(mesh, [&](int d) { return rules[d].strengths; }), symmetry};
}

/// A point passes to and fro between the two surfaces, each time to the nearest place.
template <Mesh M>
    requires requires(const M& one, Vec3 x) { nearest_point(one, x, 0); }
double gap_between(const Several<M>& mesh, Index here, Index there) {
    const auto foot = [&](const Vec3& x, Index node) -> Vec3 {
        const int d = mesh.drops().of_node[node];
        return nearest_point(mesh.drop(d), x, node - mesh.first_node(d));
    };
    Vec3 x = at(mesh.positions(), here);
    double gap = HUGE_VAL;
    for (int round = 0; round < 500; ++round) {
        const Vec3 across = foot(x, there);
        x = foot(across, here);
        if (std::exchange(gap, detail::distance(x, across)) - detail::distance(x, across) < 1e-12) {
            break;
        }
    }
    return gap;
}

template <Mesh M>
Surface to_surface(const Several<M>& mesh, int level = 4) {
    std::vector<Surface> parts;
    for (const M& one : mesh.each()) {
        parts.push_back(to_surface(one, level));
    }
    return detail::joined(parts);
}

template <Mesh M>
Table sample_on_triangles(const Several<M>& mesh, const Table& values, int level = 4) {
    return mesh.joined(
        [&](int d) { return sample_on_triangles(mesh.drop(d), mesh.rows_of(d, values), level); });
}

}  // namespace ferrodrop
