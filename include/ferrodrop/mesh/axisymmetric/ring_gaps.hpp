/// The gaps and the necks of an axisymmetric surface.
#pragma once

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/ring_geometry.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"

namespace ferrodrop {

/// Between the smooth surfaces, at any distance.
FERRODROP_API Clearance clearance_of(const AxisymmetricMesh& mesh);
inline Clearance clearance_within(const AxisymmetricMesh& mesh, double /*reach*/) {
    return clearance_of(mesh);
}

FERRODROP_API double gap_between(const AxisymmetricMesh& mesh, Index here, Index there);

FERRODROP_API double height_over(const AxisymmetricMesh& mesh, const Vec3& point, Index node);

/// Rings follow a neck far below the cut-off of tips, so that it breaks at very nearly its true
/// time.
inline double finest_share(const AxisymmetricMesh& /*mesh*/) {
    return 1.0 / 8;
}

/// The quadrature subdivides in a gap, so no gap is too thin for the rings.
inline Scalars unresolved_widths(const AxisymmetricMesh& mesh) {
    return Scalars::Zero(mesh.size());
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {

FERRODROP_API Clearance clearance_of(const AxisymmetricMesh& mesh) {
    return mesh.memo().get([&] {
        constexpr Index step = AxisymmetricMesh::longitudes;
        const Scalars far = Scalars::Constant(mesh.size(), HUGE_VAL);
        Clearance clearance{far, far, std::vector<Index>(mesh.size(), -1)};
        const auto note = [&](Index i, Index other, double apart) {
            for (Index l = 0; l < step; ++l) {
                clearance.note(i + l, other + l, apart);
            }
        };
        for (Index i = 0; i < mesh.size(); i += step) {
            const Vec3 x = at(mesh.positions(), i);
            const Vec3 normal = at(mesh.normals(), i);
            if (detail::face_each_other(normal, Vec3(-normal.x(), 0, normal.z()))) {
                note(i, i, std::copysign(2 * x.x(), -normal.x()));
            }
            // The nearest ring that faces this one, behind it and in front of it.
            std::array<std::pair<double, Index>, 2> nearest{{{HUGE_VAL, -1}, {HUGE_VAL, -1}}};
            for (Index j = 0; j < mesh.size(); j += step) {
                const Vec3 other = at(mesh.normals(), j);
                if (detail::face_each_other(normal, other)) {
                    const Vec3 offset = at(mesh.positions(), j) - x;
                    auto& side = nearest[offset.dot(normal - other) > 0 ? 1 : 0];
                    side = std::min(side, {offset.squaredNorm(), j / step});
                }
            }
            for (const auto& [squared, ring] : nearest) {
                if (ring >= 0) {
                    note(i, ring * step, height_over(mesh, x, ring * step));
                }
            }
        }
        return clearance;
    });
}

FERRODROP_API double gap_between(const AxisymmetricMesh& mesh, Index here, Index there) {
    const int drop = mesh.drops().of_node[here];
    const detail::Meridian& own = mesh.meridian(drop);
    const Index ring = here / AxisymmetricMesh::longitudes - mesh.first_ring(drop);
    const auto height = [&](double u) { return height_over(mesh, {own.r(u), 0, own.z(u)}, there); };
    return boost::math::tools::brent_find_minima(height, std::max(ring - 2.0, -0.5),
                                                 std::min(ring + 2.0, own.rings() - 0.5), 26)
        .second;
}

FERRODROP_API double height_over(const AxisymmetricMesh& mesh, const Vec3& point, Index node) {
    const int drop = mesh.drops().of_node[node];
    return mesh.meridian(drop).height(std::hypot(point.x(), point.y()), point.z(),
                                      node / AxisymmetricMesh::longitudes - mesh.first_ring(drop));
}

}  // namespace ferrodrop
#endif
