/// A layer from a surface to points off it, prepared for many densities. Unlike `layer_at`, it
/// keeps its rule for near points, and gives the kernel the normals of the targets.
#pragma once

#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/operators/triangles/gap_rule.hpp"

namespace ferrodrop {
namespace detail {

template <Mesh M, Kernel K, Summation S>
PairSum node_sum_to(const Cloud& targets, const M& mesh, const K& kernel, const S& summation) {
    return [mesh, sum = summation.prepare(kernel, cloud_of(mesh), targets)](const Table& density) {
        return sum(mesh.weights().asDiagonal() * density);
    };
}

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
