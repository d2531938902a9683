/// The paper's rule for K (q(x) - q(y)) where K grows as 1/r^2: the triangles at the target are
/// integrated in polar coordinates, whose area element cancels what is left of the singularity.
#pragma once

#include <array>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop::detail {

/// Adds the polar rule less the share that those triangles have in the node sum.
template <Kernel K>
void add_polar_rule(Table& values, const TriangleMesh& mesh, const K& kernel,
                    const Table& density) {
    // Gauss-Legendre on [0, 1], as {point, weight}.
    constexpr std::array<std::array<double, 2>, 3> gauss{
        {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};
    const auto integrate = [&](Index i, int a, int b, Index set) {
        const auto offsets = [&]<int N>(const auto& table, Index first) {
            const auto here = row_tuple<double, N>(table, i, first);
            return std::array{row_tuple<double, N>(table, a, first) - here,
                              row_tuple<double, N>(table, b, first) - here};
        };
        const auto edges = offsets.template operator()<3>(mesh.positions(), 0);
        const auto turns = offsets.template operator()<3>(mesh.normals(), 0);
        const auto jumps = offsets.template operator()<K::inputs>(density, set * K::inputs);
        const auto normal = row_tuple<double, 3>(mesh.normals(), i);
        const auto integrand = [&](double u, double v) {
            const auto r = u * edges[0] + v * edges[1];
            const Pair<double> pair{r, normal + u * turns[0] + v * turns[1], normal,
                                    1 / std::sqrt(dot(r, r))};
            return kernel(pair, u * jumps[0] + v * jumps[1]);
        };
        auto sum = (-1.0 / 6) * (integrand(1, 0) + integrand(0, 1));
        for (const auto& [radius, radial_weight] : gauss) {
            for (const auto& [turn, angular_weight] : gauss) {
                sum = sum + (radial_weight * angular_weight * radius) *
                                integrand(radius * (1 - turn), radius * turn);
            }
        }
        const auto doubled_area = cross(edges[0], edges[1]);
        return std::sqrt(dot(doubled_area, doubled_area)) * sum;
    };
    parallel_for(mesh.size(), 128, [&](Index i) {
        const auto ring = mesh.topology().ring(i);
        for (Index set = 0; set < density.cols() / K::inputs; ++set) {
            for (std::size_t k = 0; k < ring.size(); ++k) {
                const auto sum = integrate(i, ring[k], ring[(k + 1) % ring.size()], set);
                for (int o = 0; o < K::outputs; ++o) {
                    values(i, set * K::outputs + o) += sum[o];
                }
            }
        }
    });
}

}  // namespace ferrodrop::detail
