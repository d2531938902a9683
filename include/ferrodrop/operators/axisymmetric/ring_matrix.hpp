/// A layer between rings, for a kernel and a density that both have the symmetry of the surface.
#pragma once

#include <array>
#include <vector>

#include "ferrodrop/operators/axisymmetric/ring_pairs.hpp"
#include "ferrodrop/operators/kernel_symmetry.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop::detail {

/// A kernel between scalars and vectors.
template <class K>
concept PlainKernel =
    Kernel<K> && (K::inputs == 1 || K::inputs == 3) && (K::outputs == 1 || K::outputs == 3);

/// Whether turning about z and mirroring y commute with the kernel.
template <PlainKernel K>
bool is_symmetric(const K& kernel) {
    return has_symmetry(kernel, 1) && has_symmetry(kernel, 0, 0b010);
}

/// Maps RingValues to RingValues. Each of its columns is one row of the operator.
/// The targets are the mesh's own rings, unless `others` gives as many rings off the surface.
template <PlainKernel K>
Table ring_matrix(const AxisymmetricMesh& mesh, const K& kernel, bool subtracted,
                  const Cloud* others = nullptr) {
    // A vector has a radial and an axial part, which at phi = 0 are x and z.
    constexpr int ins = K::inputs == 1 ? 1 : 2;
    constexpr int outs = K::outputs == 1 ? 1 : 2;
    using Sums = Tuple<Pack, outs>;
    const RingQuadrature& quadrature = quadrature_of(mesh);
    const Index rings = mesh.rings();
    const Index columns = quadrature.rule.columns();
    Table matrix(ins * rings, outs * rings);
    const auto fill_row = [&](Index ring, const RingTarget& target,
                              const RingSources& sources) __attribute__((flatten)) {
        const auto zero = Sums::generate([](int) { return Pack(0); });
        const auto response = [&](const Pair<Pack>& pair, const Tuple<Pack, K::inputs>& density) {
            const auto value = kernel(pair, density);
            return Sums::generate([&](int o) { return value[2 * o]; });
        };
        std::vector<double> row(columns * ins * outs);
        // The responses to the densities that are constant in space, and 1 at the target.
        std::array<Sums, ins> totals;
        totals.fill(zero);
        quadrature.rule.for_each(sources, [&](const RingSource& source) {
            std::array<Sums, ins> sums;
            sums.fill(zero);
            for_half_ring(source, target,
                          [&](const Pair<Pack>& pair, Pack weight, [[maybe_unused]] Pack cosine,
                              [[maybe_unused]] Pack sine) {
                              if constexpr (ins == 1) {
                                  sums[0] = sums[0] + response(pair, {weight});
                              } else {
                                  sums[0] =
                                      sums[0] + response(pair, {weight * cosine, weight * sine, 0});
                                  sums[1] = sums[1] + response(pair, {0, 0, weight});
                                  totals[0] = totals[0] + response(pair, {weight, 0, 0});
                              }
                          });
            totals.back() = totals.back() + sums.back();
            for (int k = 0; k < ins * outs; ++k) {
                spread(source, 2 * sums[k / outs][k % outs].sum(), &row[k * columns]);
            }
        });
        for (int k = 0; k < ins * outs; ++k) {
            double* const entries = &matrix(k / outs * rings, k % outs * rings + ring);
            quadrature.rule.fold(&row[k * columns], ins == 2 && k < outs, entries, 1);
            entries[ring] -= subtracted ? 2 * totals[k / outs][k % outs].sum() : 0;
        }
    };
    parallel_for(rings, 16, [&](Index ring) {
        const RingTarget target =
            others != nullptr ? ring_target(*others, ring) : ring_target(mesh, ring);
        const RingSources elsewhere =
            others != nullptr ? quadrature.rule.sources(target.r, target.z) : RingSources{};
        fill_row(ring, target, others != nullptr ? elsewhere : quadrature.of_ring[ring]);
    });
    return matrix;
}

}  // namespace ferrodrop::detail
