/// Refuses a field with curl or divergence: it has no potential, and its forces would be wrong.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop::detail {

/// It looks at a few nodes. The allowance is wide, since a field may be interpolated from a table.
template <Mesh M>
void require_maxwell(const M& mesh, const AnyField::Phase& field, double time) {
    // Each comes after six points around it, for central differences.
    const Index stride = mesh.size() / 8 + 1;
    const Index count = (mesh.size() + stride - 1) / stride;
    const auto step = [&](Index k) { return mesh.spacing()[k * stride] / 20; };
    const Vectors points = tabulate(7 * count, [&](Index row) {
        const Index k = row / 7;
        return at(mesh.positions(), k * stride) +
               (row % 7 % 2 == 0 ? step(k) : -step(k)) * unit_vector(row % 7 / 2);
    });
    const Vectors values = values_at(field, points, time);
    double divergence = 0;
    double curl = 0;
    double allowed = 0;
    for (Index k = 0; k < count; ++k) {
        const auto along = [&](Index axis) {
            return (at(values, 7 * k + 2 * axis) - at(values, 7 * k + 2 * axis + 1)) /
                   (2 * step(k));
        };
        const auto [dx, dy, dz] = std::array{along(0), along(1), along(2)};
        divergence = std::max(divergence, std::abs(dx[0] + dy[1] + dz[2]));
        curl = std::max(curl, Vec3(dy[2] - dz[1], dz[0] - dx[2], dx[1] - dy[0]).norm());
        const double gradient = Vec3(dx.norm(), dy.norm(), dz.norm()).norm();
        allowed = std::max(allowed, 0.25 * gradient + 1e-3 * at(values, 7 * k + 6).norm());
    }
    if (std::max(divergence, curl) > allowed) {
        throw InputError(text("at t = ", time, " the field has a divergence of ", divergence,
                              " and a curl of ", curl,
                              " on the drop, but must have neither; a field "
                              "that grows along z needs sideways parts too, as GradientField has"));
    }
}

}  // namespace ferrodrop::detail
