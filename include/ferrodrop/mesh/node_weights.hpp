/// One quadrature weight per node, from flat or from curved triangles.
#pragma once

#include <Eigen/Geometry>
#include <array>
#include <vector>

#include "ferrodrop/mesh/patch_fit.hpp"

namespace ferrodrop::detail {

/// A third of the area of the triangles at each node.
inline Scalars flat_weights(const Vectors& positions, const Faces& faces) {
    Scalars weights = Scalars::Zero(positions.rows());
    for (Index f = 0; f < faces.rows(); ++f) {
        const Vec3 a = at(positions, faces(f, 0));
        const double area =
            (at(positions, faces(f, 1)) - a).cross(at(positions, faces(f, 2)) - a).norm() / 2;
        for (int c = 0; c < 3; ++c) {
            weights[faces(f, c)] += area / 3;
        }
    }
    return weights;
}

/// How far the surface lies above the middle of the edge e from a to b:
/// ((e.n_b) n_b - (e.n_a) n_a)/8, with the next term of a circular arc.
inline Vec3 bulge(const Vec3& edge, const Vec3& normal_a, const Vec3& normal_b) {
    const double arc = 1 + 3.0 / 16 * (normal_b - normal_a).squaredNorm();
    return arc / 8 * (edge.dot(normal_b) * normal_b - edge.dot(normal_a) * normal_a);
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

/// Weights of six-node triangles. In the middle of the edge e from a to b, a function is the mean
/// of its ends plus (grad f_a - grad f_b).e/8; the gradient stencil hands that on to the nodes.
inline Scalars curved_weights(const Vectors& positions, const Vectors& normals,
                              const Topology& topology, const Fits& fits) {
    const Faces& faces = topology.faces();
    std::vector<ShapeIntegrals> integrals((faces.rows() + Pack::width - 1) / Pack::width);
    const auto side = [&](Index f, int c) -> Vec3 {
        return at(positions, faces(f, (c + 1) % 3)) - at(positions, faces(f, c));
    };
    parallel_for(std::ssize(integrals), 32, [&](Index block) {
        CurvedTriangles triangles;
        for (int lane = 0; lane < Pack::width; ++lane) {
            const Index f = std::min(block * Pack::width + lane, faces.rows() - 1);
            for (int c = 0; c < 3; ++c) {
                const Vec3 edge = side(f, c);
                const Vec3 lift =
                    bulge(edge, at(normals, faces(f, c)), at(normals, faces(f, (c + 1) % 3)));
                for (int k = 0; k < 3; ++k) {
                    triangles.edges[c][k].set(lane, edge[k]);
                    triangles.bulges[c][k].set(lane, lift[k]);
                }
            }
        }
        integrals[block] = shape_integrals(triangles);
    });

    Scalars linear = Scalars::Zero(positions.rows());
    std::vector<Vec3> gradient_weights(positions.rows(), Vec3::Zero());
    for (Index f = 0; f < faces.rows(); ++f) {
        for (int c = 0; c < 3; ++c) {
            const Vec3 share =
                integrals[f / Pack::width].sides[c][f % Pack::width] / 8 * side(f, c);
            linear[faces(f, c)] += integrals[f / Pack::width].corners[c][f % Pack::width];
            gradient_weights[faces(f, c)] += share;
            gradient_weights[faces(f, (c + 1) % 3)] -= share;
        }
    }
    Scalars weights = linear;
    for (Index i = 0; i < positions.rows(); ++i) {
        Index k = fits.first[i];
        for (const int j : topology.within(2, i)) {
            const double share = fits.stencil[k++].dot(gradient_weights[i]);
            weights[j] += share;
            weights[i] -= share;
        }
    }
    // Only a mesh of slivers comes near this floor, which keeps the rule positive.
    return weights.cwiseMax(linear / 4);
}

}  // namespace ferrodrop::detail
