/// Hands what a magnetic load has found to the Forcing, so that it exerts exactly the net force
/// that the applied field does on its charge.
#pragma once

#include "ferrodrop/physics/flow/resultants.hpp"
#include "ferrodrop/physics/loads/load.hpp"
#include "ferrodrop/physics/magnetic/applied_field.hpp"

namespace ferrodrop {

/// `charge` is the normal magnetisation, with a column for each phase of the `applied` field. The
/// `pressure` and any force `along` the surface are means over those phases. It also adds the
/// energy of a linear material, and the moment. Any `further` force is added to the net one.
template <Mesh M>
void add_field_force(Forcing& forcing, const M& mesh, double bond, const AppliedField& applied,
                     const Table& charge, Scalars pressure, const Vectors& along = {},
                     const Vec3& further = {0, 0, 0}) {
    using namespace detail;
    require_one_each(charge.rows(), mesh.size());
    require_one_each(pressure.size(), mesh.size());
    forcing.claim_field(false);
    add_field_charge(forcing, mesh, charge, bond / (4 * pi));
    const Context context(mesh, forcing);
    const std::vector<RawMoments> drops = centred_sums(mesh);
    // The drops' forces on each other cancel, which leaves that of H0 and of any echo.
    const AppliedField felt = with_echo(applied, mesh, forcing.field_echo, charge);
    Vectors of_pressure = Vectors::Zero(mesh.size(), 3);
    put(of_pressure, 0, further);
    for (Index p = 0; p < charge.cols(); ++p) {
        const Vectors h0 = varying_part(mesh, felt, p);
        for (Index i = 0; i < mesh.size(); ++i) {
            const double amount = mesh.weights()[i] * charge(i, p);
            const double share = bond / (4 * pi * charge.cols()) * amount;
            put(of_pressure, i, at(of_pressure, i) + share * at(h0, i));
            if (context.owns(i)) {
                // The volume integral of M.H0 is the surface integral of psi0 Mn.
                forcing.energy -= share * applied.potential(i, p) / 2;
                const Vec3 arm = at(mesh.positions(), i) - drops[mesh.drops().of_node[i]].origin;
                forcing.moment += (p == 0 ? amount : 0) * arm;
            }
        }
    }
    if (forcing.maxwell_stress.size() == 0) {
        forcing.maxwell_stress.setZero(mesh.size(), 3);
    }
    if (along.size() > 0) {
        add_traction(forcing, mesh, along);
        forcing.maxwell_stress += along;
        of_pressure -= scaled(mesh.weights(), along);
    }
    // What the sum lacks across a wetted wall lies on the base at the contact line, and is not to
    // be spread over the drop.
    pressure +=
        balancing_load(mesh, pressure, of_pressure,
                       !MayWet<M> || wall_gaps(forcing.walls, mesh.positions()).minCoeff() > 0);
    forcing.load += pressure;
    forcing.maxwell_stress += along_normals(mesh, pressure);
}

}  // namespace ferrodrop
