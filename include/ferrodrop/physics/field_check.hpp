/// Refuses a field with curl or divergence: it has no potential, and its forces would be wrong.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop::detail {

/// The derivatives along x, y and z, by central differences.
inline std::array<Vec3, 3> slopes_of(const AnyField::Phase& field, double time, const Vec3& x,
                                     double step) {
    const auto along = [&](const Vec3& shift) {
        return (field(x + shift, time) - field(x - shift, time)) / (2 * step);
    };
    return {along({step, 0, 0}), along({0, step, 0}), along({0, 0, step})};
}

/// It looks at a few nodes. The allowance is wide, since a field may be interpolated from a table.
template <Mesh M>
void require_maxwell(const M& mesh, const AnyField::Phase& field, double time) {
    double divergence = 0;
    double curl = 0;
    double allowed = 0;
    for (Index i = 0; i < mesh.size(); i += mesh.size() / 8 + 1) {
        const Vec3 x = at(mesh.positions(), i);
        const auto [dx, dy, dz] = slopes_of(field, time, x, mesh.spacing()[i] / 20);
        divergence = std::max(divergence, std::abs(dx[0] + dy[1] + dz[2]));
        curl = std::max(curl, Vec3(dy[2] - dz[1], dz[0] - dx[2], dx[1] - dy[0]).norm());
        const double gradient = Vec3(dx.norm(), dy.norm(), dz.norm()).norm();
        allowed = std::max(allowed, 0.25 * gradient + 1e-3 * field(x, time).norm());
    }
    if (std::max(divergence, curl) > allowed) {
        throw InputError(text("at t = ", time, " the field has a divergence of ", divergence,
                              " and a curl of ", curl,
                              " on the drop, but must have neither; a field "
                              "that grows along z needs sideways parts too, as GradientField has"));
    }
}

}  // namespace ferrodrop::detail
