/// A layer between rings, for a kernel and a density that both have the symmetry of the surface.
#pragma once

#include <array>
#include <vector>

#include "ferrodrop/operators/axisymmetric/ring_pairs.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop::detail {

/// A kernel between scalars and vectors.
template <class K>
concept PlainKernel =
    Kernel<K> && (K::inputs == 1 || K::inputs == 3) && (K::outputs == 1 || K::outputs == 3);

/// Whether turning about z and mirroring commute with the kernel, at some pairs with no symmetry.
template <PlainKernel K>
bool is_symmetric(const K& kernel) {
    const auto density = Tuple<double, K::inputs>::generate([](int i) { return 0.9 - 0.65 * i; });
    for (const double distance : {0.003, 0.1, 0.7, 3.0}) {
        const Pair<double> pair{distance * Tuple<double, 3>{2.0 / 7, 3.0 / 7, 6.0 / 7},
                                {4.0 / 9, -1.0 / 9, 8.0 / 9},
                                {-2.0 / 11, 6.0 / 11, 9.0 / 11},
                                1 / distance};
        for (const double side : {1, -1}) {
            const auto before = turned(kernel(pair, density), side, 0.6, 0.8);
            const auto after =
                kernel(turned(pair, side, 0.6, 0.8), turned(density, side, 0.6, 0.8));
            double size = 0;
            double miss = 0;
            for (int o = 0; o < K::outputs; ++o) {
                size += std::abs(before[o]);
                miss += std::abs(before[o] - after[o]);
            }
            if (!(miss <= 1e-11 * size)) {
                return false;
            }
        }
    }
    return true;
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
    parallel_for(rings, 16, [&](Index ring) __attribute__((flatten)) {
        const RingTarget target =
            others != nullptr ? ring_target(*others, ring) : ring_target(mesh, ring);
        const RingSources elsewhere =
            others != nullptr ? quadrature.rule.sources(target.r, target.z) : RingSources{};
        const auto zero = Sums::generate([](int) { return Pack(0); });
        const auto response = [&](const Pair<Pack>& pair, const Tuple<Pack, K::inputs>& density) {
            const auto value = kernel(pair, density);
            return Sums::generate([&](int o) { return value[2 * o]; });
        };
        std::vector<double> row(columns * ins * outs);
        // The responses to the densities that are constant in space, and 1 at the target.
        std::array<Sums, ins> totals;
        totals.fill(zero);
        quadrature.rule.for_each(
            others != nullptr ? elsewhere : quadrature.of_ring[ring],
            [&](const RingSource& source) {
                std::array<Sums, ins> sums;
                sums.fill(zero);
                for_half_ring(source, target,
                              [&](const Pair<Pack>& pair, Pack weight, [[maybe_unused]] Pack cosine,
                                  [[maybe_unused]] Pack sine) {
                                  if constexpr (ins == 1) {
                                      sums[0] = sums[0] + response(pair, {weight});
                                  } else {
                                      sums[0] = sums[0] +
                                                response(pair, {weight * cosine, weight * sine, 0});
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
    });
    return matrix;
}

}  // namespace ferrodrop::detail
