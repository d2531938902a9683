/// Policies for the velocity equation A v = F, which is nearly singular for lambda near 0 (a drop
/// may swell) and for large lambda (it may move rigidly). A policy rewrites it as B w = F.
#pragma once

#include <concepts>
#include <vector>

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/operators/algebra/rigid_layers.hpp"

namespace ferrodrop {

/// B, and the map from w to v.
struct Deflated {
    LinearMap system;
    LinearMap recover;
};

/// `contrast` is (1 - lambda)/2 at each node.
template <class D, class M>
concept Deflation =
    requires(const D& deflation, const M& mesh, LinearMap a, const Scalars& contrast) {
        { deflation(mesh, a, contrast) } -> std::same_as<Deflated>;
    };

namespace detail {

/// The `rigid_part`, but none on a drop that a wall holds.
template <Mesh M>
Layer free_rigid_part(const M& mesh) {
    return wets(mesh) ? node_factor(on_free_drops(mesh), 3) * rigid_part(mesh) : rigid_part(mesh);
}

}  // namespace detail

struct NoDeflation {
    template <Mesh M>
    Deflated operator()(const M& /*mesh*/, const LinearMap& a, const Scalars& /*contrast*/) const {
        return {a, [](const Table& w) { return w; }};
    }
};

/// With w' the rigid part of w and <.> the mean over each drop's surface:
/// B w = A w - (1 - lambda)/2 (w' - n <w.n>), and v = w - (1 - lambda)/2 w'.
struct WielandtDeflation {
    template <Mesh M>
    Deflated operator()(const M& mesh, const LinearMap& a, const Scalars& contrast) const {
        const Layer share = node_factor(contrast, 3);
        const Layer rigid = detail::free_rigid_part(mesh);
        return {Layer(rigid.from(), rigid.to(), a) - share * (rigid - swelling_part(mesh)),
                identity(mesh, 3) - share * rigid};
    }
};

}  // namespace ferrodrop
