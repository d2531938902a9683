/// Lets the sum of a double layer and a single layer on the same triangles visit the pairs once. A
/// Layer has lost its kernel's type, so the double layer's kernel names the other as its `Partner`.
#pragma once

#include "ferrodrop/operators/algebra/node_layers.hpp"
#include "ferrodrop/operators/triangle_layers.hpp"

namespace ferrodrop::detail {

/// a times the subtracted layer of K, plus b times a single layer: one sum over the pairs, and what
/// each adds near its targets.
template <Kernel K, Kernel Partner>
Layer joined_layers(double a, const K& kernel, double b, const SingleIntegral<Partner>& single) {
    const auto& [mesh, partner, summation] = single;
    const KernelSum<K, Partner> both{a, kernel, b, partner};
    return layer_on<K>(mesh, node_sum(mesh, both, summation)) +
           a * (subtracted_layer(mesh, kernel, NoSum{}) -
                node_matrix(from_owners(mesh, row_sums(mesh, kernel, summation)), K::inputs)) +
           b * single_layer(mesh, partner, NoSum{});
}

/// The subtracted layer as it is, and ready to be joined if it can be.
template <Mesh M, Kernel K, Summation S>
Layer joinable(const Layer& subtracted, [[maybe_unused]] const M& mesh,
               [[maybe_unused]] const K& kernel, [[maybe_unused]] const S& summation) {
    if constexpr (std::same_as<M, TriangleMesh> && std::same_as<S, DefaultSum> &&
                  requires { typename K::Partner; }) {
        const auto joined = [=](double own, const LayerPart& other, double theirs) -> LinearMap {
            const auto* const single =
                std::any_cast<SingleIntegral<typename K::Partner>>(&other.integral);
            if (single == nullptr || &single->mesh.memo() != &mesh.memo() ||
                single->summation != summation || mesh.lattice()) {
                return {};
            }
            return joined_layers(own, kernel, theirs, *single);
        };
        return {subtracted.from(), subtracted.to(), LayerPart{subtracted, {}, joined}};
    } else {
        return subtracted;
    }
}

}  // namespace ferrodrop::detail
