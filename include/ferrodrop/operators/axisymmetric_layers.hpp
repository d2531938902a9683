/// The layers on an axisymmetric surface. The integral around each ring is numerical, so any Kernel
/// serves. The rule moves with each target, so there is no use for a Summation.
#pragma once

#include <functional>
#include <memory>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/axisymmetric/calculus.hpp"
#include "ferrodrop/operators/axisymmetric/full_row.hpp"
#include "ferrodrop/operators/axisymmetric/line_relaxation.hpp"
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

/// If it `keeps_rows`, it does so from their first use on, unless they need more than a gigabyte.
FERRODROP_API PairSum ring_layer_to(const Cloud& targets, const AxisymmetricMesh& mesh,
                                    const ErasedKernel& kernel, bool keeps_rows);

/// Whether the points lie on as many rings as the mesh has, and as its nodes do.
FERRODROP_API bool lie_in_rings(const Cloud& points, const AxisymmetricMesh& mesh);

/// Applies a ring matrix to the densities that have the symmetry, and `otherwise` to the others.
FERRODROP_API Table by_rings(const Table& density, int inputs, int outputs,
                             const std::function<const Table&()>& matrix,
                             const std::function<Table(const Table&)>& otherwise);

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
    detail::require_integrable(kernel, mesh.spacing()[0]);
    return detail::ring_layer(mesh, kernel, true);
}

template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const AxisymmetricMesh& mesh, const K& kernel,
               const Table& density, const S& /*summation*/ = {}) {
    return detail::ring_layer_to({points, Vectors::Zero(points.rows(), 3)}, mesh,
                                 detail::erased(kernel), false)(density);
}

template <Kernel K, Summation S = DefaultSum>
PairSum layer_to(const Cloud& targets, const AxisymmetricMesh& mesh, const K& kernel,
                 const S& /*summation*/ = {}) {
    PairSum anywhere = detail::ring_layer_to(targets, mesh, detail::erased(kernel), true);
    if constexpr (detail::PlainKernel<K>) {
        if (detail::is_symmetric(kernel) && detail::lie_in_rings(targets, mesh)) {
            return [anywhere, matrix = detail::ring_matrix(mesh, kernel, false, &targets)](
                       const Table& density) {
                return detail::by_rings(
                    density, K::inputs, K::outputs, [&]() -> const Table& { return matrix; },
                    anywhere);
            };
        }
    }
    return anywhere;
}

FERRODROP_API PairSum smoothing_layer(const AxisymmetricMesh& mesh, const std::vector<Index>& nodes,
                                      const SmoothingKernel& kernel);

inline std::vector<AxisymmetricMesh> each_drop(const AxisymmetricMesh& mesh) {
    std::vector<AxisymmetricMesh> drops;
    for (int d = 0; d < mesh.drops().count; ++d) {
        const AxisymmetricMesh one({mesh.profiles()[d]}, {}, {mesh.ends()[d]});
        drops.push_back(mesh.pieces() > mesh.drops().count ? closed(one) : one);
    }
    return drops;
}

inline double hypersingular_share(const AxisymmetricMesh& /*mesh*/) {
    return 0.1;
}

/// Moves the points within a share of a spacing of the surface to that distance, on their own side.
/// Those on it go inside.
FERRODROP_API Vectors off_surface(const AxisymmetricMesh& mesh, Vectors points,
                                  double share = 1e-5);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {
namespace detail {

FERRODROP_API Table by_rings(const Table& density, int inputs, int outputs,
                             const std::function<const Table&()>& matrix,
                             const std::function<Table(const Table&)>& otherwise) {
    Table values(density.rows(), density.cols() / inputs * outputs);
    for (Index set = 0; set < density.cols() / inputs; ++set) {
        const RingValues rings(&density(0, set * inputs), density.rows(), inputs == 3);
        auto to = values.middleCols(set * outputs, outputs);
        if (!matrix || !rings.is_whole()) {
            to = otherwise(density.middleCols(set * inputs, inputs));
        } else if (const Scalars found = overlaps(matrix(), rings.values); outputs == 1) {
            to = ring_scalars(found);
        } else {
            to = ring_vectors(found);
        }
    }
    return values;
}

FERRODROP_API Layer ring_layer(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                               bool subtracted, const std::function<Table()>& between_rings) {
    const auto apply = [=, built = std::make_shared<Memo>()](const Table& density) {
        std::function<const Table&()> matrix;
        if (between_rings) {
            matrix = [&]() -> const Table& { return built->get([&] { return between_rings(); }); };
        }
        return by_rings(density, kernel.inputs, kernel.outputs, matrix,
                        [&](const Table& one) -> Table {
                            const Table& full =
                                built->get([&] { return full_matrix(mesh, kernel, subtracted); });
                            return overlaps(full, flattened(Longitudes::amplitudes(one)))
                                .reshaped(mesh.size(), kernel.outputs);
                        });
    };
    return {{mesh.size(), kernel.inputs}, {mesh.size(), kernel.outputs}, LayerPart{apply}};
}

FERRODROP_API bool lie_in_rings(const Cloud& points, const AxisymmetricMesh& mesh) {
    const auto is_whole = [&](const Vectors& x) {
        return RingValues(x.data(), x.rows(), true).is_whole();
    };
    return points.size() == mesh.size() && points.positions()(0, 0) > 0 &&
           is_whole(points.positions()) && is_whole(points.normals());
}

inline Table full_row_at(const Cloud& targets, Index i, const AxisymmetricMesh& mesh,
                         const ErasedKernel& kernel) {
    const Vec3 x = at(targets.positions(), i);
    const Vec3 n = at(targets.normals(), i);
    const double r = std::hypot(x.x(), x.y());
    const Vec3 outward = r > 0 ? Vec3(x.x() / r, x.y() / r, 0) : Vec3(1, 0, 0);
    return full_row(mesh, kernel, quadrature_of(mesh).rule.sources(r, x.z()),
                    {r, x.z(), outward.dot(n), n.z(), outward.cross(n).z()}, outward.x(),
                    outward.y());
}

FERRODROP_API PairSum ring_layer_to(const Cloud& targets, const AxisymmetricMesh& mesh,
                                    const ErasedKernel& kernel, bool keeps_rows) {
    require_finite_points(targets.positions());
    const double bytes = 8.0 * targets.size() * mesh.size() * kernel.inputs * kernel.outputs;
    const auto all_rows = [=] {
        std::vector<Table> rows(keeps_rows && bytes <= 1e9 ? targets.size() : 0);
        parallel_for(std::ssize(rows), 8,
                     [&](Index i) { rows[i] = full_row_at(targets, i, mesh, kernel); });
        return rows;
    };
    return [=, built = std::make_shared<Memo>()](const Table& density) {
        const Index sets = count_densities(density, mesh.size(), kernel.inputs);
        const Table waves = Longitudes::amplitudes(density);
        const auto each_set = Table::Map(waves.data(), waves.size() / sets, sets);
        const std::vector<Table>& rows = built->get(all_rows);
        Table values(targets.size(), sets * kernel.outputs);
        parallel_for(targets.size(), 8, [&](Index i) {
            const Table found = rows.empty()
                                    ? overlaps(full_row_at(targets, i, mesh, kernel), each_set)
                                    : overlaps(rows[i], each_set);
            for (Index c = 0; c < found.size(); ++c) {
                values(i, c) = found(c);
            }
        });
        return values;
    };
}

}  // namespace detail

FERRODROP_API PairSum smoothing_layer(const AxisymmetricMesh& mesh, const std::vector<Index>& nodes,
                                      const SmoothingKernel& kernel) {
    const int d = mesh.drops().of_node[nodes[0]];
    const AxisymmetricMesh drop =
        mesh.drops().count == 1 ? mesh
                                : AxisymmetricMesh({mesh.profiles()[d]}, {}, {mesh.ends()[d]});
    return [matrix = detail::ring_matrix(drop, kernel, false)](const Table& shift) -> Table {
        return detail::ring_vectors(
            detail::overlaps(matrix, detail::RingValues(shift.data(), shift.rows(), true).values));
    };
}

FERRODROP_API Vectors off_surface(const AxisymmetricMesh& mesh, Vectors points, double share) {
    detail::require_finite_points(points);
    for (Index i = 0; i < points.rows(); ++i) {
        const Vec3 flat(std::hypot(points(i, 0), points(i, 1)), 0, points(i, 2));
        Index ring = 0;
        detail::tabulate(mesh.rings(), [&](Index k) {
            return detail::distance(flat, at(mesh.positions(), k * AxisymmetricMesh::longitudes));
        }).minCoeff(&ring);
        const int piece = mesh.piece_of_ring(ring);
        const double height =
            mesh.meridian(piece).height(flat.x(), flat.z(), ring - mesh.first_ring(piece));
        const double least = share * mesh.spacing()[ring * AxisymmetricMesh::longitudes];
        if (std::abs(height) < least) {
            const detail::RingTarget near = detail::ring_target(mesh, ring);
            const double outward = flat.x() > 0 ? near.nr / flat.x() : 0;
            points.row(i) += ((height > 1e-6 / share * least ? least : -least) - height) *
                             Vec3(outward * points(i, 0), outward * points(i, 1), near.nz);
        }
    }
    return points;
}

}  // namespace ferrodrop
#endif
