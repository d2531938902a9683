/// The capillary force grad gamma - gamma (k1 + k2) n.
#pragma once

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/physics/carried/carried_field.hpp"
#include "ferrodrop/physics/flow/resultants.hpp"

namespace ferrodrop {

namespace detail {

/// The normal part of the capillary force. With its part `along` the surface it has no resultant,
/// unless the drop ends on a wall.
template <Mesh M>
Scalars capillary_load(const M& mesh, const Scalars& tension, const Vectors& along = {}) {
    const Scalars load = -tension.cwiseProduct(total_curvature(mesh));
    Vectors force = along_normals(mesh, load);
    if (along.size() > 0) {
        force += along;
    }
    std::vector<Vec3> errors = resultants(mesh, force);
    for (const LinePiece& piece : line_of(mesh)) {
        errors[piece.drop].setZero();
    }
    return load - body_load(mesh, errors);
}

}  // namespace detail

/// Adds a tension that is uniform on each drop, with its load and its energy.
template <Mesh M>
void add_tension(Forcing& forcing, const M& mesh, const Scalars& tension) {
    forcing.load += detail::capillary_load(mesh, tension);
    forcing.tension += tension;
    forcing.energy += Context(mesh, forcing).own_integral(tension);
}

/// Replaces the tension by one that may vary along the surface. The energy is left to the caller.
template <Mesh M>
void set_tension(Forcing& forcing, const M& mesh, const Scalars& tension) {
    const Scalars change = tension - forcing.tension;
    const Vectors marangoni = mesh.gradient(change);
    add_traction(forcing, mesh, marangoni);
    forcing.load += detail::capillary_load(mesh, change, marangoni);
    forcing.tension = tension;
}

/// Any tension. The Place tells it the one that the other loads have stated, which it replaces.
struct Tension {
    static constexpr bool follows_others = true;
    static constexpr bool knows_ranks = true;

    std::function<double(const Place&)> gamma;

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        const Scalars tension = at_places(gamma, mesh, time, forcing);
        forcing.energy += Context(mesh, forcing).own_integral(tension - forcing.tension);
        set_tension(forcing, mesh, tension);
    }
};

struct SurfaceTension {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;

    /// In units of the reference tension.
    PerDrop gamma = 1;

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        for (const double value : gamma.values()) {
            detail::require_non_negative(value, "the surface tension");
        }
        add_tension(forcing, mesh, gamma.at_nodes(mesh.drops(), "the surface tension"));
    }
};

/// The paper's form, whose flow needs normals but no curvature.
template <Summation Sum = DefaultSum>
struct CurvatureFreeTension {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;

    PerDrop gamma = 1;
    Sum summation{};

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        if (wets(mesh)) {
            throw InputError(
                "CurvatureFreeTension needs closed drops; on a wall use SurfaceTension");
        }
        SurfaceTension{gamma}.add_to(forcing, mesh, time, warm_starts);
        const Scalars tension = gamma.at_nodes(mesh.drops(), "the surface tension");
        forcing.load_in_flow += detail::capillary_load(mesh, tension);
        forcing.flow += single_layer(mesh, CapillaryKernel{}, summation) * tension / (8 * pi);
    }
};

CurvatureFreeTension() -> CurvatureFreeTension<>;
CurvatureFreeTension(PerDrop) -> CurvatureFreeTension<>;
template <Summation Sum>
CurvatureFreeTension(PerDrop, Sum) -> CurvatureFreeTension<Sum>;

}  // namespace ferrodrop
