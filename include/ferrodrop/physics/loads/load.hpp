/// The Load concept: anything that drives the flow.
#pragma once

#include <concepts>
#include <map>
#include <string>

#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/mesh/common/context.hpp"

namespace ferrodrop {

/// A field that lives on the surface, on one shape.
struct Carried {
    Scalars values;
    /// Its rate of change apart from flow and diffusion, to which loads add.
    Scalars source{};
    /// Less the value times the tension's derivative by it, if that depends on the field. Implicit
    /// steps need it only roughly.
    Scalars elasticity{};
    /// Whether it follows from the shape at once, and is here only to be seen.
    bool derived = false;
};

/// What holds a film of the outer fluid open, at each node. Each array is empty if nothing does.
struct Films {
    /// The part of the load that does so, with the other sign.
    Scalars pressure{};
    /// Between two drops, the inverse of the thickness less that of the range.
    Scalars tightness{};
};

/// What the loads of a model add up to on one shape.
struct Forcing {
    FERRODROP_API explicit Forcing(Index nodes = 0);

    /// The outward force per area, in units of gamma/R.
    Scalars load;
    /// The part of `load` that has put its own single layer into `flow`.
    Scalars load_in_flow;
    /// The part of `load` that draws out tips: Bm/(8 pi) (mu - 1)^2 Hn^2.
    Scalars magnetic_pull;
    /// The surface tension, or 0 if no load has stated it.
    Scalars tension;
    /// gamma/(2 (1 + lambda)): times its wave number, the rate at which a ripple decays.
    Scalars ripple_speed;
    /// The ambient flow, plus any such single layer.
    Vectors flow;
    /// The magnetic field just inside the surface; of an averaged field, that of its first phase.
    Vectors field;
    /// The potential energy of the loads that have one, in units of gamma R^2.
    double energy = 0;
    /// Whether a tip has reached its cut-off.
    bool at_cutoff = false;
    /// Whether surfaces are pressed against each other, which makes the motion stiff.
    bool in_contact = false;
    /// Those of the flow. A Model sets them before it applies its loads.
    std::vector<Wall> walls{};
    /// The force per area along the surface. It is empty if there is none.
    Vectors traction{};
    /// The whole force per area that the magnetic or electric field exerts, or empty without one.
    Vectors maxwell_stress{};
    /// By name. A Model sets the values before it applies its loads.
    std::map<std::string, Carried> carried{};
    /// Whether `field` and `maxwell_stress` are electric.
    bool electric = false;
    /// While the loads are applied, the `field_echo` of a MagneticDomain at the nodes, or else
    /// empty.
    LinearMap field_echo{};
    /// The integral of the magnetisation over the drops; in an averaged field, at its first phase.
    Vec3 moment{0, 0, 0};
    /// About the relative error that the model of a saturating drop's interior leaves in its
    /// shape and its force.
    double saturation_error = 0;
    Films films{};
    /// In a periodic cell, the charges that make the drops' field outside them. Each column has
    /// the energy of its own charges on each other, q q/(4 pi r). It is empty without a field.
    Table field_charge{};
    /// Less the sum over all pairs of drops of the force on one times the
    /// vector to it from the other. The forces of the field are not in it.
    Mat3 pair_stress = Mat3::Zero();

    /// A load with a field calls this before it adds to `maxwell_stress`.
    /// @throws InputError if an earlier one had a field that it cannot be added to.
    void claim_field(bool is_electric) {
        if (maxwell_stress.size() > 0 && (electric || is_electric)) {
            throw InputError(
                "a model with an electric load can have no other electric or magnetic one");
        }
        electric = is_electric;
    }
};

/// Adds a force per area in any direction.
template <Mesh M>
void add_traction(Forcing& forcing, const M& mesh, const Vectors& force) {
    detail::require_one_each(force.rows(), mesh.size());
    forcing.load += dots(force, mesh.normals());
    if (forcing.traction.size() == 0) {
        forcing.traction.setZero(mesh.size(), 3);
    }
    forcing.traction += tangential(mesh, force);
}

/// For a load with a field: its charge per area, with a column for each phase, and the energy per
/// volume of a field of the size 1, times 2.
template <Mesh M>
void add_field_charge(Forcing& forcing, const M& mesh, const Table& charge, double strength) {
    if (lattice_of(mesh) != nullptr) {
        const Index known = forcing.field_charge.cols();
        forcing.field_charge.conservativeResize(mesh.size(), known + charge.cols());
        detail::put_columns(forcing.field_charge, known,
                            std::sqrt(strength / charge.cols()) * charge);
    }
}

/// The force per area of all loads.
template <Mesh M>
Vectors total_traction(const Forcing& forcing, const M& mesh) {
    const bool along = forcing.traction.size() > 0;
    return detail::tabulate(mesh.size(), [&](Index i) -> Vec3 {
        return forcing.load[i] * at(mesh.normals(), i) +
               (along ? at(forcing.traction, i) : Vec3(0, 0, 0));
    });
}

namespace detail {

/// The ripple speeds of a solved shape, or those of lambda = 1 if its model states no tension.
inline Scalars ripple_speeds(const Forcing& forcing, Index nodes) {
    const Scalars& stated = forcing.ripple_speed;
    return stated.size() == nodes && stated.sum() > 0 ? stated : Scalars::Constant(nodes, 0.25);
}

}  // namespace detail

/// A callable that gives the force per area at the nodes: Scalars for an outward one, or Vectors.
template <class L, class M>
concept PlainLoad = requires(const L& load, const M& mesh, double time) {
    { load(mesh, time) } -> OwnsItsNumbers<Scalars>;
};

/// A load that changes what the others have added declares `comes_last`. A Model applies it after
/// them, wherever it stands.
template <class L>
concept LastLoad = FERRODROP_SAYS(L, comes_last);

/// A load that builds on the others, but comes before the last ones, declares `follows_others`.
template <class L>
concept LateLoad = FERRODROP_SAYS(L, follows_others);

/// A plain load, or one that adds whatever it has to the Forcing.
template <class L, class M>
concept Load =
    Mesh<M> && (PlainLoad<L, M> || requires(const L& load, Forcing& forcing, const M& mesh,
                                            double time, WarmStarts& warm_starts) {
        load.add_to(forcing, mesh, time, warm_starts);
    });

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {

FERRODROP_API Forcing::Forcing(Index nodes)
    : load(Scalars::Zero(nodes)),
      load_in_flow(Scalars::Zero(nodes)),
      magnetic_pull(Scalars::Zero(nodes)),
      tension(Scalars::Zero(nodes)),
      flow(Vectors::Zero(nodes, 3)),
      field(Vectors::Zero(nodes, 3)) {}

}  // namespace ferrodrop
#endif
