/// The layers on triangles: the node sum, mended near the target and across narrow gaps.
#pragma once

#include "ferrodrop/operators/gap_rule.hpp"
#include "ferrodrop/operators/node_sum.hpp"
#include "ferrodrop/operators/polar_rule.hpp"
#include "ferrodrop/operators/window_rule.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop {
namespace detail {

/// The node sum plus a diagonal block and, on curved triangles if asked, the density's slope.
template <Kernel K>
Layer mended(const TriangleMesh& mesh, const K& kernel, PairSum sum, Table diagonal,
             bool with_slopes) {
    Table slopes;
    if (with_slopes && mesh.geometry() == Geometry::curved) {
        slopes = slope_blocks(mesh, kernel);
    }
    return {mesh.size(), K::inputs,
            [=, sum = std::move(sum), diagonal = std::move(diagonal),
             slopes = std::move(slopes)](const Table& density) {
                Table values = sum(density);
                if (diagonal.size() > 0) {
                    add_diagonal(values, diagonal, density, K::inputs);
                }
                if (slopes.size() > 0) {
                    add_slopes(values, slopes, mesh, density, K::inputs);
                } else if constexpr (StronglySingular<K>) {
                    add_polar_rule(values, mesh, kernel, density);
                }
                return values;
            }};
}

/// Sums a unit density in the same pass as the scalar densities, and subtracts its values.
inline PairSum less_unit_density(PairSum sum, int outputs) {
    return [sum = std::move(sum), outputs](const Table& density) {
        Table extended = Table::Ones(density.rows(), density.cols() + 1);
        extended.leftCols(density.cols()) = density;
        const Table both = sum(extended);
        Table values = both.leftCols(both.cols() - outputs);
        add_diagonal(values, -both.rightCols(outputs), density, 1);
        return values;
    };
}

}  // namespace detail

template <Kernel K, Summation S = DefaultSum>
Layer single_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    static_assert(!detail::StronglySingular<K>,
                  "a strongly singular kernel needs subtracted_layer");
    const detail::GapRule gaps(mesh, detail::KernelMatrix(kernel));
    return detail::mended(mesh, kernel, gaps.corrected(detail::node_sum(mesh, kernel, summation)),
                          detail::self_blocks(mesh, kernel), true);
}

template <Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    const detail::GapRule gaps(mesh, detail::KernelMatrix(kernel));
    PairSum sum = gaps.corrected(detail::node_sum(mesh, kernel, summation));
    // What a weak singularity leaves of the slope is small noise from node to node. It matters in
    // a potential, which is differentiated, and not in a velocity.
    const bool with_slopes = K::outputs == 1 || detail::StronglySingular<K>;
    if constexpr (K::inputs == 1 && K::outputs > 1) {
        // No solver iterates such a layer, so a pass of its own for the diagonal would not pay.
        return detail::mended(mesh, kernel, detail::less_unit_density(sum, K::outputs), {},
                              with_slopes);
    } else {
        return detail::mended(mesh, kernel, sum,
                              -gaps.corrected_row_sums(detail::row_sums(mesh, kernel, summation)),
                              with_slopes);
    }
}

/// The diagonal makes this the transpose of the subtracted node sum, so it conserves charge.
/// The rule for narrow gaps is no transpose, so with it each drop's charge is restored.
template <DoubleLayerKernel K, Summation S = DefaultSum>
    requires(K::inputs == 1)
Layer adjoint_double_layer(const TriangleMesh& mesh, const K& kernel, const S& summation = {}) {
    const Table sums = detail::GapRule(mesh, detail::KernelMatrix(kernel))
                           .corrected_row_sums(detail::row_sums(mesh, kernel, summation));
    const detail::Reversed<K> adjoint{kernel};
    const detail::GapRule gaps(mesh, detail::KernelMatrix(adjoint));
    const Layer layer =
        detail::mended(mesh, adjoint, gaps.corrected(detail::node_sum(mesh, adjoint, summation)),
                       K::closed_surface_integral - sums.array(), false);
    return gaps.empty() ? layer : detail::conserving(mesh, layer, K::closed_surface_integral);
}

}  // namespace ferrodrop
