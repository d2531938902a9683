/// The layers on an axisymmetric surface. The integral around each ring is numerical, so any Kernel
/// serves. The rule moves with each target, so there is no use for a Summation.
#pragma once

#include <functional>
#include <memory>

#include "ferrodrop/operators/axisymmetric/full_row.hpp"
#include "ferrodrop/operators/axisymmetric/ring_matrix.hpp"
#include "ferrodrop/operators/axisymmetric/ring_solver.hpp"
#include "ferrodrop/operators/kernel_growth.hpp"
#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/operators/smoothing.hpp"

namespace ferrodrop {
namespace detail {

/// `between_rings` builds the RingMatrix, and is empty for a kernel without the symmetry.
/// Each matrix is built when a density first needs it.
FERRODROP_API Layer ring_layer(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                               bool subtracted, const std::function<Table()>& between_rings);

FERRODROP_API Table ring_layer_at(const Vectors& points, const AxisymmetricMesh& mesh,
                                  const ErasedKernel& kernel, const Table& density);

template <Kernel K>
Layer ring_layer(const AxisymmetricMesh& mesh, const K& kernel, bool subtracted) {
    std::function<Table()> between_rings;
    if constexpr (PlainKernel<K>) {
        if (is_symmetric(kernel)) {
            between_rings = [=] { return ring_matrix(mesh, kernel, subtracted); };
        }
    }
    return ring_layer(mesh, erased(kernel), subtracted, between_rings);
}

}  // namespace detail

template <Kernel K, Summation S = DefaultSum>
Layer single_layer(const AxisymmetricMesh& mesh, const K& kernel, const S& /*summation*/ = {}) {
    if (detail::StronglySingular<K>) {
        throw InputError(
            "on an axisymmetric surface a kernel that grows as 1/r^2 needs subtracted_layer");
    }
    detail::require_stated_growth(kernel, mesh.spacing()[0]);
    return detail::ring_layer(mesh, kernel, false);
}

template <Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const AxisymmetricMesh& mesh, const K& kernel, const S& /*summation*/ = {}) {
    return detail::ring_layer(mesh, kernel, true);
}

template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const AxisymmetricMesh& mesh, const K& kernel,
               const Table& density, const S& /*summation*/ = {}) {
    return detail::ring_layer_at(points, mesh, detail::erased(kernel), density);
}

FERRODROP_API PairSum smoothing_layer(const AxisymmetricMesh& mesh, const std::vector<Index>& nodes,
                                      const SmoothingKernel& kernel);

/// Moves the points within 1e-5 spacings of the surface to that distance, on their own side. Those
/// on it go inside.
FERRODROP_API Vectors off_surface(const AxisymmetricMesh& mesh, Vectors points);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {
namespace detail {

/// Column by column, since Eigen would spread a product over threads and so change its rounding.
inline Scalars by_columns(const Table& matrix, const double* values) {
    const Eigen::Map<const Scalars> vector(values, matrix.rows());
    return tabulate(matrix.cols(), [&](Index j) { return matrix.col(j).dot(vector); });
}

FERRODROP_API Layer ring_layer(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                               bool subtracted, const std::function<Table()>& between_rings) {
    const auto apply = [=, built = std::make_shared<Memo>()](const Table& density) {
        const Index nodes = mesh.size();
        Table values(nodes, density.cols() / kernel.inputs * kernel.outputs);
        for (Index set = 0; set < density.cols() / kernel.inputs; ++set) {
            const double* const from = &density(0, set * kernel.inputs);
            double* const to = &values(0, set * kernel.outputs);
            const RingValues rings(from, nodes, kernel.inputs == 3);
            if (!between_rings || !rings.is_whole()) {
                const Table& full =
                    built->get([&] { return full_matrix(mesh, kernel, subtracted); });
                const Table waves =
                    Longitudes::amplitudes(density.middleCols(set * kernel.inputs, kernel.inputs));
                Scalars::Map(to, full.cols()) = by_columns(full, waves.data());
                continue;
            }
            const Scalars found =
                by_columns(built->get([&] { return between_rings(); }), rings.values.data());
            if (kernel.outputs == 1) {
                values.col(set) = ring_scalars(found);
            } else {
                values.middleCols(3 * set, 3) = ring_vectors(found);
            }
        }
        return values;
    };
    return {mesh.size(), kernel.inputs, apply};
}

FERRODROP_API Table ring_layer_at(const Vectors& points, const AxisymmetricMesh& mesh,
                                  const ErasedKernel& kernel, const Table& density) {
    const Index sets = count_densities(density, mesh.size(), kernel.inputs);
    require_finite_points(points);
    const Table waves = Longitudes::amplitudes(density);
    const MeridianRule& rule = quadrature_of(mesh).rule;
    Table values(points.rows(), sets * kernel.outputs);
    parallel_for(points.rows(), 8, [&](Index i) {
        const Vec3 x = at(points, i);
        const double r = std::hypot(x.x(), x.y());
        const Table row = full_row(mesh, kernel, rule.sources(r, x.z()), {r, x.z(), 0, 0},
                                   r > 0 ? x.x() / r : 1, r > 0 ? x.y() / r : 0);
        for (Index set = 0; set < sets; ++set) {
            values.row(i).segment(set * kernel.outputs, kernel.outputs) =
                by_columns(row, &waves(0, set * kernel.inputs));
        }
    });
    return values;
}

}  // namespace detail

FERRODROP_API PairSum smoothing_layer(const AxisymmetricMesh& mesh, const std::vector<Index>& nodes,
                                      const SmoothingKernel& kernel) {
    const AxisymmetricMesh drop =
        mesh.drops().count == 1
            ? mesh
            : AxisymmetricMesh({mesh.profiles()[mesh.drops().of_node[nodes[0]]]});
    return [matrix = detail::ring_matrix(drop, kernel, false)](const Table& shift) -> Table {
        return detail::ring_vectors(detail::by_columns(
            matrix, detail::RingValues(shift.data(), shift.rows(), true).values.data()));
    };
}

FERRODROP_API Vectors off_surface(const AxisymmetricMesh& mesh, Vectors points) {
    detail::require_finite_points(points);
    for (Index i = 0; i < points.rows(); ++i) {
        const Vec3 flat(std::hypot(points(i, 0), points(i, 1)), 0, points(i, 2));
        Index ring = 0;
        detail::tabulate(mesh.rings(), [&](Index k) {
            return detail::distance(flat, at(mesh.positions(), k * AxisymmetricMesh::longitudes));
        }).minCoeff(&ring);
        const int drop = mesh.drop_of_ring(ring);
        const double height =
            mesh.meridian(drop).height(flat.x(), flat.z(), ring - mesh.first_ring(drop));
        const double least = 1e-5 * mesh.spacing()[ring * AxisymmetricMesh::longitudes];
        if (std::abs(height) < least) {
            const detail::RingTarget near = detail::ring_target(mesh, ring);
            const double outward = flat.x() > 0 ? near.nr / flat.x() : 0;
            points.row(i) += ((height > 0.1 * least ? least : -least) - height) *
                             Vec3(outward * points(i, 0), outward * points(i, 1), near.nz);
        }
    }
    return points;
}

}  // namespace ferrodrop
#endif
