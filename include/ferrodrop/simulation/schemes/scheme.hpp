/// A Scheme is a ready choice of model, integrator and maintenance, for the short form of a
/// Simulation. Its parts can be taken one by one, to change only one of them.
#pragma once

#include <concepts>

#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/physics/magnetic/magnetisation.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

/// The dimensionless properties of the drops.
struct Fluid {
    /// The permeability, relative to the outer fluid's.
    PerDrop mu = 1;
    /// The magnetic Bond number, 4 pi mu0 R H0^2/gamma in SI.
    double bond = 0;
    /// The viscosity, relative to the outer fluid's.
    PerDrop lambda = 1;
    /// The surface tension, relative to the one in the Bond number and the unit of time.
    PerDrop gamma = 1;
    /// Linear, unless it is given. For Langevin's law `mu` is the permeability in a weak field.
    Magnetisation magnetisation{};

    /// The same drops in a field of another strength.
    /// @throws InputError if they saturate and `bond` is 0, so that their law has no scale.
    Fluid at_bond(double other) const {
        Fluid same = *this;
        same.bond = other;
        if (!magnetisation.is_linear() && other > 0) {
            detail::require_positive(bond, "the Bond number for which the magnetisation is given");
            same.magnetisation = magnetisation.in_stronger_field(std::sqrt(other / bond));
        }
        return same;
    }
};

/// A scheme may also have `prepare(mesh)`, which gives the start mesh the form that it needs.
template <class S, class M>
concept Scheme = requires(const S& scheme, const Fluid& fluid, const AnyField& field) {
    { scheme.model(fluid, field) } -> ModelFor<M>;
    { scheme.integrator() } -> Integrator;
    { scheme.maintenance() } -> MaintenancePolicy<M>;
};

/// Specialised for each Mesh that has a default scheme, which is then its `Type`.
template <Mesh M>
struct DefaultScheme {
    using Type = void;
};

}  // namespace ferrodrop
