/// A layer from a surface to points off it, prepared for many densities. Unlike `layer_at`, it
/// keeps its rule for near points, and gives the kernel the normals of the targets.
#pragma once

#include <utility>
#include <vector>

#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/operators/triangles/gap_rule.hpp"

namespace ferrodrop {
namespace detail {

template <Mesh M, Kernel K, Summation S>
PairSum node_sum_to(const Cloud& targets, const M& mesh, const K& kernel, const S& summation) {
    return [mesh, sum = summation.prepare(kernel, sources_of(mesh), targets)](
               const Table& density) { return sum(scaled(mesh.weights(), density)); };
}

/// The sum of a map for each drop, from its own rows of the density.
FERRODROP_API PairSum summed_by_drop(const Drops& drops, std::vector<PairSum> sums);

}  // namespace detail

/// This is the sum over the nodes, so a Mesh overloads it to serve points near its surface.
/// @throws InputError for a point within two spacings of a node.
template <Mesh M, Kernel K, Summation S = DefaultSum>
PairSum layer_to(const Cloud& targets, const M& mesh, const K& kernel, const S& summation = {}) {
    detail::require_far_points(targets.positions(), mesh);
    return detail::node_sum_to(targets, mesh, kernel, summation);
}

template <Kernel K, Summation S = DefaultSum>
PairSum layer_to(const Cloud& targets, const TriangleMesh& mesh, const K& kernel,
                 const S& summation = {}) {
    return detail::GapRule(mesh, detail::KernelMatrix(kernel),
                           detail::near_patches(mesh, targets.positions(), targets.normals()))
        .corrected(detail::node_sum_to(targets, mesh, kernel, summation));
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API PairSum summed_by_drop(const Drops& drops, std::vector<PairSum> sums) {
    std::vector<std::vector<int>> nodes(drops.count);
    for (int i = 0; i < std::ssize(drops.of_node); ++i) {
        nodes[drops.of_node[i]].push_back(i);
    }
    return [nodes, sums = std::move(sums)](const Table& density) {
        Table values;
        for (std::size_t d = 0; d < sums.size(); ++d) {
            Table own(std::ssize(nodes[d]), density.cols());
            for (Index k = 0; k < own.size(); ++k) {
                own(k) = density(nodes[d][k % own.rows()], k / own.rows());
            }
            if (d == 0) {
                values = sums[d](own);
            } else {
                values += sums[d](own);
            }
        }
        return values;
    };
}

}  // namespace ferrodrop::detail
#endif
