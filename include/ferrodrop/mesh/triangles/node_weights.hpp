/// One quadrature weight per node, from flat or from curved triangles.
#pragma once

#include <array>
#include <vector>

#include "ferrodrop/mesh/starts/surface.hpp"
#include "ferrodrop/mesh/triangles/patch_fit.hpp"

namespace ferrodrop::detail {

/// A third of the area of the triangles at each node.
inline Scalars flat_weights(const Vectors& positions, const Topology& topology) {
    const Faces& faces = topology.faces();
    const Scalars thirds = tabulate(
        faces.rows(), 1024, [&](Index f) { return doubled_area(positions, faces, f).norm() / 6; });
    return tabulate(positions.rows(), 1024, [&](Index node) {
        double sum = 0;
        for (const int entry : topology.corners().places(node)) {
            sum += thirds[entry % faces.rows()];
        }
        return sum;
    });
}

/// Six-node triangles, one in each SIMD lane. Side c runs from corner c to the next.
struct CurvedTriangles {
    /// By side, then by coordinate.
    std::array<std::array<Pack, 3>, 3> edges{}, bulges{};
};

/// The integrals of the linear shape functions l_c, and of the side bubbles 4 l_c l_(c+1).
struct ShapeIntegrals {
    std::array<Pack, 3> corners{}, sides{};
};

inline ShapeIntegrals shape_integrals(const CurvedTriangles& triangles) {
    // The symmetric six-point rule of degree 4, as {coordinate, weight}.
    constexpr std::array<std::array<double, 2>, 2> orbits{
        {{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}}};
    const auto& [e, b] = triangles;
    ShapeIntegrals integrals;
    for (const auto& [coordinate, weight] : orbits) {
        for (int turn = 0; turn < 3; ++turn) {
            std::array l{coordinate, coordinate, coordinate};
            l[turn] = 1 - 2 * coordinate;
            Pack uu = 0, uv = 0, vv = 0;
            for (int k = 0; k < 3; ++k) {
                const Pack du =
                    e[0][k] + 4 * (l[0] - l[1]) * b[0][k] + 4 * l[2] * (b[1][k] - b[2][k]);
                const Pack dv =
                    4 * (l[0] - l[2]) * b[2][k] + 4 * l[1] * (b[1][k] - b[0][k]) - e[2][k];
                uu += du * du;
                uv += du * dv;
                vv += dv * dv;
            }
            const Pack gram = uu * vv - uv * uv;
            const Pack area = if_positive(gram, weight / 2 * gram * inverse_sqrt(gram), 0);
            for (int c = 0; c < 3; ++c) {
                integrals.corners[c] += l[c] * area;
                integrals.sides[c] += 4 * l[c] * l[(c + 1) % 3] * area;
            }
        }
    }
    return integrals;
}

/// What each corner of each face hands to its node, listed as the entries of the faces are.
struct CornerShares {
    /// The weight of the value.
    Scalars value;
    /// The weight of the gradient.
    Vectors gradient;
};

/// In the middle of the edge e from a to b, a function is the mean of its ends plus
/// (grad f_a - grad f_b).e/8.
inline CornerShares corner_shares(const Vectors& positions, const Vectors& normals,
                                  const Faces& faces) {
    CornerShares shares{Scalars(faces.size()), Vectors(faces.size(), 3)};
    parallel_for((faces.rows() + Pack::width - 1) / Pack::width, 32, [&](Index block) {
        const Index first = block * Pack::width;
        CurvedTriangles triangles;
        for (int lane = 0; lane < Pack::width; ++lane) {
            const auto nodes = corners(faces, std::min(first + lane, faces.rows() - 1));
            const auto x = corner_points(positions, nodes);
            const auto n = corner_points(normals, nodes);
            for (int c = 0; c < 3; ++c) {
                const Vec3 edge = x[(c + 1) % 3] - x[c];
                const Vec3 lift = bulge(edge, n[c], n[(c + 1) % 3]);
                for (int k = 0; k < 3; ++k) {
                    triangles.edges[c][k].set(lane, edge[k]);
                    triangles.bulges[c][k].set(lane, lift[k]);
                }
            }
        }
        const ShapeIntegrals integrals = shape_integrals(triangles);
        const auto store = [&](const Pack& values, double* column) {
            for (int lane = 0; lane < Pack::width && first + lane < faces.rows(); ++lane) {
                column[first + lane] = values[lane];
            }
        };
        for (int c = 0, before = 2; c < 3; before = c++) {
            store(integrals.corners[c], &shares.value[c * faces.rows()]);
            for (int k = 0; k < 3; ++k) {
                store(0.125 * (integrals.sides[c] * triangles.edges[c][k] -
                               integrals.sides[before] * triangles.edges[before][k]),
                      &shares.gradient(c * faces.rows(), k));
            }
        }
    });
    return shares;
}

/// For each node, the entries of the quartic fits' stencils that read it.
inline const Incidence& stencil_readers(const Topology& topology, Index nodes) {
    return topology.memo().get([&] {
        std::vector<int> read;
        read.reserve(20 * nodes);
        for (Index i = 0; i < nodes; ++i) {
            const auto near = topology.support(i);
            read.insert(read.end(), near.begin(), near.end());
        }
        return Incidence(read, nodes);
    });
}

/// Weights of six-node triangles. The stencil hands the weight of a gradient on to the nodes.
inline Scalars curved_weights(const Vectors& positions, const Vectors& normals,
                              const Topology& topology, const Fits& fits) {
    const Index nodes = positions.rows();
    const CornerShares shares = corner_shares(positions, normals, topology.faces());
    Scalars linear(nodes);
    Scalars handed_on(fits.first.back());
    parallel_for(nodes, 512, [&](Index i) {
        double of_value = 0;
        Vec3 of_gradient(0, 0, 0);
        for (const int entry : topology.corners().places(i)) {
            of_value += shares.value[entry];
            of_gradient = of_gradient + at(shares.gradient, entry);
        }
        linear[i] = of_value;
        for (Index k = fits.first[i]; k < fits.first[i + 1]; ++k) {
            handed_on[k] = fits.stencil[k].dot(of_gradient);
        }
    });
    const Incidence& readers = stencil_readers(topology, nodes);
    return tabulate(nodes, 512, [&](Index i) {
        double weight = linear[i];
        for (Index k = fits.first[i]; k < fits.first[i + 1]; ++k) {
            weight -= handed_on[k];
        }
        for (const int k : readers.places(i)) {
            weight += handed_on[k];
        }
        // Only a mesh of slivers comes near this floor, which keeps the rule positive.
        return std::max(weight, linear[i] / 4);
    });
}

}  // namespace ferrodrop::detail
