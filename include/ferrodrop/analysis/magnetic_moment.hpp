/// The magnetic moment m = (mu - 1) times the volume integral of H, and its torque and energy in a
/// uniform field. Since div H = 0, that is the surface integral of x Hn.
#pragma once

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

/// Of all drops together, in units of H0 R^3 in SI. `field` is the interior one, `solution.field`,
/// which a model solves for only if Bm > 0. `solution.moment` holds under any law, and on a wall.
/// @throws InputError for a drop that wets a wall, since the field on its base is not given.
template <Mesh M>
Vec3 magnetic_moment(const M& mesh, const PerDrop& mu, const Vectors& field) {
    if (field.rows() != mesh.size()) {
        throw InputError(detail::text(field.rows(), " field values for ", mesh.size(), " nodes"));
    }
    if (wets(mesh)) {
        throw InputError("the field lacks the base of a drop on a wall; read solution.moment");
    }
    for (const double value : mu.values()) {
        detail::require_positive(value, "the permeability mu");
    }
    const Scalars charge = (mu.at_nodes(mesh.drops(), "mu").array() - 1) * mesh.weights().array() *
                           dots(field, mesh.normals()).array();
    const auto drops = detail::centred_sums(mesh);
    Vec3 moment = Vec3::Zero();
    for (Index i = 0; i < mesh.size(); ++i) {
        moment += charge[i] * (at(mesh.positions(), i) - drops[mesh.drops().of_node[i]].origin);
    }
    return moment;
}

/// Bm/(4 pi) m x H0, in units of gamma R^2.
inline Vec3 magnetic_torque(const Vec3& moment, double bond, const Vec3& applied) {
    detail::require_non_negative(bond, "the magnetic Bond number");
    return bond / (4 * pi) * moment.cross(applied);
}

/// -Bm/(8 pi) m.H0, in units of gamma R^2. With the area it makes up `solution.energy`.
inline double magnetic_energy(const Vec3& moment, double bond, const Vec3& applied) {
    detail::require_non_negative(bond, "the magnetic Bond number");
    return -bond / (8 * pi) * moment.dot(applied);
}

}  // namespace ferrodrop
