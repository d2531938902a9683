/// The layers on triangles: the node sum, mended near the target and across narrow gaps.
#pragma once

#include <utility>

#include "ferrodrop/mesh/triangles/calculus.hpp"
#include "ferrodrop/operators/triangles/gap_rule.hpp"
#include "ferrodrop/operators/triangles/node_sum.hpp"
#include "ferrodrop/operators/triangles/polar_rule.hpp"
#include "ferrodrop/operators/triangles/window_rule.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop {
namespace detail {

/// Clears the rows of the nodes at which the near rule does all.
FERRODROP_API Table away_from_lines(const TriangleMesh& mesh, Table blocks);

/// A sum plus blocks on the diagonal, and blocks for the density's slope. Either may be empty.
FERRODROP_API PairSum with_blocks(const TriangleMesh& mesh, int inputs, PairSum sum, Table diagonal,
                                  Table slopes = {});

/// The same, with the correction for the slope that suits the kernel and the geometry.
/// With `OwnDiagonal`, the same pass over the windows fills in the diagonal.
template <bool OwnDiagonal, Kernel K>
PairSum with_slopes(const TriangleMesh& mesh, const K& kernel, PairSum sum, Table diagonal) {
    const bool curved = mesh.geometry() == Geometry::curved;
    Table slopes = Table::Zero(curved ? mesh.size() : 0, 3 * K::inputs * K::outputs);
    if (curved || OwnDiagonal) {
        for_each_window(mesh, OwnDiagonal && curved, [&](Index block, const Windows& windows) {
            if constexpr (OwnDiagonal) {
                store_self_blocks(diagonal, block, windows, kernel);
            }
            if (curved) {
                store_slope_blocks(slopes, block, windows, kernel);
            }
        });
    }
    sum =
        with_blocks(mesh, K::inputs, std::move(sum),
                    OwnDiagonal ? away_from_lines(mesh, std::move(diagonal)) : std::move(diagonal),
                    away_from_lines(mesh, std::move(slopes)));
    if constexpr (StronglySingular<K>) {
        if (!curved) {
            return [=, sum = std::move(sum)](const Table& density) {
                Table values = sum(density);
                add_polar_rule(values, mesh, kernel, density);
                return values;
            };
        }
    }
    return sum;
}

/// Adds blocks times the Laplacian of the density.
FERRODROP_API PairSum with_bends(const TriangleMesh& mesh, int inputs, PairSum sum, Table blocks);

/// What the node sum of a weakly singular kernel misses of a density's Laplacian: as in
/// `Windows::own_remainder`, the node's weight times the mean of the integrand on a small circle.
/// It is of third order, but the flow in a film is a small difference, which magnifies it.
template <Kernel K>
Table bend_blocks(const TriangleMesh& mesh, const K& kernel) {
    Table blocks = Table::Zero(mesh.size(), K::inputs * K::outputs);
    const auto tuple = [](const Vec3& x) { return Tuple<double, 3>{x[0], x[1], x[2]}; };
    for (Index i = 0; i < mesh.size(); ++i) {
        const auto [u, v, n] = axes_around(at(mesh.normals(), i));
        const double radius = Windows::own_circle * std::sqrt(mesh.weights()[i]);
        for (const Vec3& ray : {u, v, Vec3(-u), Vec3(-v)}) {
            const auto terms = MatrixOf<K>{kernel}(
                Pair<double>{tuple(radius * ray), tuple(n), tuple(n), 1 / radius},
                Tuple<double, 1>{mesh.weights()[i] * radius * radius / 16});
            for (int entry = 0; entry < blocks.cols(); ++entry) {
                blocks(i, entry) += terms[entry];
            }
        }
    }
    return away_from_lines(mesh, std::move(blocks));
}

/// Sums a unit density in the same pass as the scalar densities, and subtracts its values.
FERRODROP_API PairSum less_unit_density(PairSum sum, int outputs);

/// What a single layer tells a double layer that may join it.
template <Kernel K>
struct SingleIntegral {
    TriangleMesh mesh;
    K kernel;
    DefaultSum summation;
};

/// `constant` times the unit matrix, less the transpose of each of the square blocks.
FERRODROP_API Table less_transposed(double constant, const Table& blocks, int components);

}  // namespace detail

template <Kernel K, Summation S = DefaultSum>
Layer single_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    static_assert(!detail::StronglySingular<K>,
                  "a strongly singular kernel needs subtracted_layer");
    detail::require_stated_growth(kernel, mesh.spacing()[0]);
    const detail::GapRule gaps(mesh, detail::KernelMatrix(kernel));
    std::any integral;
    if constexpr (std::same_as<S, DefaultSum> && K::inputs == K::outputs) {
        integral = detail::SingleIntegral<K>{mesh, kernel, summation};
    }
    return detail::layer_on<K>(
        mesh,
        detail::with_slopes<true>(mesh, kernel,
                                  gaps.corrected(detail::node_sum(mesh, kernel, summation)),
                                  Table::Zero(mesh.size(), K::inputs * K::outputs)),
        std::move(integral));
}

template <Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    detail::require_stated_growth(kernel, mesh.spacing()[0]);
    const detail::GapRule gaps = detail::GapRule::of(mesh, kernel);
    const PairSum plain = detail::node_sum(mesh, kernel, summation);
    PairSum sum = gaps.corrected(plain);
    Table diagonal;
    if constexpr (K::inputs == 1 && K::outputs > 1) {
        // No solver iterates such a layer, so a pass of its own for the diagonal would not pay.
        sum = detail::less_unit_density(std::move(sum), K::outputs);
    } else {
        diagonal = gaps.corrected_row_sums(detail::row_sums(mesh, kernel, summation, plain));
        diagonal *= -1;
    }
    // What a weak singularity leaves of the slope is small noise from node to node. It matters in
    // a potential, which is differentiated, and not in a velocity.
    if constexpr (K::outputs == 1 || detail::StronglySingular<K>) {
        sum = detail::with_slopes<false>(mesh, kernel, std::move(sum), std::move(diagonal));
    } else {
        sum = detail::with_blocks(mesh, K::inputs, std::move(sum), std::move(diagonal));
        if (mesh.geometry() == Geometry::curved) {
            sum = detail::with_bends(mesh, K::inputs, std::move(sum),
                                     detail::bend_blocks(mesh, kernel));
        }
    }
    return detail::layer_on<K>(mesh, std::move(sum));
}

/// The diagonal makes this the transpose of the subtracted node sum, so it conserves charge or
/// force. The rule for narrow gaps is no transpose, so with it each drop's total is restored.
template <DoubleLayerKernel K, Summation S = DefaultSum>
Layer adjoint_double_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    const Table sums = detail::GapRule::of(mesh, kernel)
                           .corrected_row_sums(detail::row_sums(mesh, kernel, summation));
    const Adjoint<K> adjoint{kernel};
    detail::KernelMatrix matrix(adjoint);
    matrix.singular_at_crease = true;
    const detail::GapRule gaps(mesh, matrix);
    const PairSum sum = detail::with_blocks(
        mesh, K::inputs, gaps.corrected(detail::node_sum(mesh, adjoint, summation)),
        detail::away_from_lines(
            mesh, detail::less_transposed(K::closed_surface_integral, sums, K::inputs)));
    return detail::layer_on<K>(
        mesh, gaps.empty() ? sum : detail::conserving(mesh, sum, K::closed_surface_integral));
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API Table away_from_lines(const TriangleMesh& mesh, Table blocks) {
    for (Index i = 0; i < blocks.rows(); ++i) {
        for (Index c = 0; is_beside_line(mesh, i) && c < blocks.cols(); ++c) {
            blocks(i, c) = 0;
        }
    }
    return blocks;
}

FERRODROP_API PairSum with_blocks(const TriangleMesh& mesh, int inputs, PairSum sum, Table diagonal,
                                  Table slopes) {
    return [=, sum = std::move(sum), diagonal = std::move(diagonal),
            slopes = std::move(slopes)](const Table& density) {
        Table values = sum(density);
        if (diagonal.size() > 0) {
            add_diagonal(values, diagonal, density, inputs);
        }
        if (slopes.size() > 0) {
            add_slopes(values, slopes, mesh, density, inputs);
        }
        return values;
    };
}

FERRODROP_API PairSum with_bends(const TriangleMesh& mesh, int inputs, PairSum sum, Table blocks) {
    // The blocks of 1/r go as w^(3/2). Without its mean in those weights, the term lets no more
    // flow out of a drop than the node sum does, which is none.
    const Scalars shares = tabulate(
        mesh.size(), [&](Index i) { return mesh.weights()[i] * std::sqrt(mesh.weights()[i]); });
    return [=, sum = std::move(sum), blocks = std::move(blocks),
            totals = drop_integrals(mesh, shares)](const Table& density) {
        Table values = sum(density);
        Table bends(density.rows(), density.cols());
        for (Index c = 0; c < density.cols(); ++c) {
            const Scalars bend = rough_laplacian(
                mesh, tabulate(mesh.size(), [&](Index i) { return density(i, c); }));
            const Scalars leaks = drop_integrals(mesh, Scalars(shares.cwiseProduct(bend)));
            for (Index i = 0; i < mesh.size(); ++i) {
                const int drop = mesh.drops().of_node[i];
                bends(i, c) = bend[i] - leaks[drop] / totals[drop];
            }
        }
        add_diagonal(values, blocks, bends, inputs);
        return values;
    };
}

FERRODROP_API Table less_transposed(double constant, const Table& blocks, int components) {
    Table result(blocks.rows(), blocks.cols());
    for (int entry = 0; entry < blocks.cols(); ++entry) {
        const int mirrored = entry % components * components + entry / components;
        for (Index i = 0; i < blocks.rows(); ++i) {
            result(i, entry) = (entry == mirrored ? constant : 0) - blocks(i, mirrored);
        }
    }
    return result;
}

FERRODROP_API PairSum less_unit_density(PairSum sum, int outputs) {
    return [sum = std::move(sum), outputs](const Table& density) {
        Table extended = Table::Ones(density.rows(), density.cols() + 1);
        put_columns(extended, 0, density);
        const Table both = sum(extended);
        Table values = columns_of(both, 0, both.cols() - outputs);
        Table of_unit = columns_of(both, values.cols(), outputs);
        of_unit *= -1;
        add_diagonal(values, of_unit, density, 1);
        return values;
    };
}

}  // namespace ferrodrop::detail
#endif
