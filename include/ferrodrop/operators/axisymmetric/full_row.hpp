/// A layer at one point, for any kernel and any density that the nodes of the rings can hold.
#pragma once

#include <functional>
#include <vector>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/operators/axisymmetric/ring_pairs.hpp"

namespace ferrodrop::detail {

/// A kernel without its type, so that what follows is compiled once.
struct ErasedKernel {
    int inputs;
    int outputs;
    /// Laid out as by MatrixOf.
    std::function<void(const Pair<Pack>&, const Pack&, Pack*)> matrix;
};

template <Kernel K>
ErasedKernel erased(const K& kernel) {
    return {K::inputs, K::outputs,
            [kernel](const Pair<Pack>& pair, const Pack& weight, Pack* entries) {
                std::copy_n(MatrixOf<K>{kernel}(pair, Tuple<Pack, 1>{weight}).items,
                            K::inputs * K::outputs, entries);
            }};
}

/// The row for a target that is turned about z by the given angle. It has a column for each
/// output, whose product with the flattened `Longitudes::amplitudes` of a density is that output.
FERRODROP_API Table full_row(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                             const RingSources& sources, const RingTarget& target, double cosine,
                             double sine);

/// The rows of all nodes, with output o of node i in column o * nodes + i.
FERRODROP_API Table full_matrix(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                                bool subtracted);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop::detail {

FERRODROP_API Table full_row(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                             const RingSources& sources, const RingTarget& target, double cosine,
                             double sine) {
    constexpr Index waves = Longitudes::count;
    const MeridianRule& rule = quadrature_of(mesh).rule;
    const Index entries = Index{kernel.inputs} * kernel.outputs;
    std::vector<double> row(entries * waves * rule.columns());
    std::vector<Pack> matrix(entries);
    std::vector<Pack> sums(entries * waves);
    rule.for_each(sources, [&](const RingSource& source) {
        std::ranges::fill(sums, Pack(0));
        for_half_ring(source, target, [&](const Pair<Pack>& pair, Pack weight, Pack c, Pack s) {
            for (const double side : {1, -1}) {
                Pair<Pack> placed = turned(pair, side, cosine, sine);
                placed.target_normal[0] -= target.nphi * sine;
                placed.target_normal[1] += target.nphi * cosine;
                kernel.matrix(placed, weight, matrix.data());
                const auto outward = turned(Tuple<Pack, 3>{c, s, 0}, side, cosine, sine);
                const auto wave = Longitudes::waves(outward[0], outward[1]);
                for (Index k = 0; k < entries * waves; ++k) {
                    sums[k] += matrix[k / waves] * wave[k % waves];
                }
            }
        });
        for (Index k = 0; k < entries * waves; ++k) {
            spread(source, sums[k].sum(), &row[k * rule.columns()]);
        }
    });
    Table result(kernel.inputs * mesh.size(), kernel.outputs);
    for (Index k = 0; k < entries * waves; ++k) {
        const Index input = k / waves / kernel.outputs;
        rule.fold(&row[k * rule.columns()], Longitudes::is_odd(k % waves),
                  &result(input * mesh.size() + k % waves, k / waves % kernel.outputs), waves);
    }
    return result;
}

FERRODROP_API Table full_matrix(const AxisymmetricMesh& mesh, const ErasedKernel& kernel,
                                bool subtracted) {
    const RingQuadrature& quadrature = quadrature_of(mesh);
    const Index nodes = mesh.size();
    Table matrix(kernel.inputs * nodes, kernel.outputs * nodes);
    parallel_for(nodes, 16, [&](Index i) {
        const Index ring = i / Longitudes::count;
        const double cosine = Longitudes::cosines[i % Longitudes::count];
        const double sine = Longitudes::sines[i % Longitudes::count];
        Table row =
            full_row(mesh, kernel, quadrature.of_ring[ring], ring_target(mesh, ring), cosine, sine);
        const Longitudes::Values own = Longitudes::waves(cosine, sine);
        for (Index first = 0; first < row.size() && subtracted; first += nodes) {
            double total = 0;
            for (Index j = 0; j < nodes; j += Longitudes::count) {
                total += row(first + j);
            }
            for (Index w = 0; w < Longitudes::count; ++w) {
                row(first + ring * Longitudes::count + w) -= total * own[w];
            }
        }
        for (Index o = 0; o < kernel.outputs; ++o) {
            matrix.col(o * nodes + i) = row.col(o);
        }
    });
    return matrix;
}

}  // namespace ferrodrop::detail
#endif
