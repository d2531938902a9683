/// What the node sum misses at a target close to a surface that it does not lie on. With a round
/// window c about the target, K (1 - c) is smooth, so the error is that of K c alone:
///
///     the integral of K c q dS  -  the sum of K c q w over the nodes.
///
/// The integral is taken over curved faces. On them q is quadratic, from its values and gradients
/// at the corners.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "ferrodrop/operators/triangles/face_quadrature.hpp"
#include "ferrodrop/operators/triangles/near_targets.hpp"

namespace ferrodrop::detail {

/// A column for each node: the value and the gradient of each column of the density.
FERRODROP_API Table jets_of(const TriangleMesh& mesh, const Table& density,
                            std::span<const int> nodes);

/// The correction at one target, as weights on the jets of the nodes in and around its window.
struct NearRow {
    Index row = 0;
    std::vector<int> nodes;
    /// A column for each of the nodes, with four rows for each entry of the kernel's matrix.
    Table weights;

    void add_to(Table& values, const Table& jets, int inputs) const {
        const Index outputs = weights.rows() / (4 * inputs);
        for (Index c = 0; c < jets.rows() / 4; ++c) {
            for (Index o = 0; o < outputs; ++o) {
                const Index entry = c % inputs * outputs + o;
                std::array<double, 4> sums{};
                for (Index k = 0; k < weights.cols(); ++k) {
                    const double* const weight = &weights(4 * entry, k);
                    const double* const jet = &jets(4 * c, nodes[k]);
#pragma GCC unroll 4
                    for (int part = 0; part < 4; ++part) {
                        sums[part] += weight[part] * jet[part];
                    }
                }
                values(row, c / inputs * outputs + o) += sums[0] + sums[1] + sums[2] + sums[3];
            }
        }
    }
};

/// The nodes under a target's window, and the faces at them.
struct NearPatch {
    NearPatch() = default;

    NearPatch(const TriangleMesh& mesh, const NearTarget& near)
        : target(near), radius(3.5 * near.widening * mesh.spacing()[near.nearest]) {
        nodes.reserve(128);
        faces.reserve(192);
        tree_of(mesh).for_each_near(target.position, radius, [&](int node, const Vec3& /*offset*/) {
            if (mesh.topology().pieces()[node] != target.piece) {
                nodes.push_back(node);
            }
        });
        inner = std::ssize(nodes);
        std::size_t most = nodes.size();
        for (const int node : nodes) {
            most += mesh.topology().ring(node).size();
        }
        // An open hash table from the nodes to their slots.
        std::vector<int> table(std::bit_ceil(most + 1), -1);
        const auto entry = [&](int node) -> int& {
            std::size_t place = 7 * static_cast<std::size_t>(node) & (table.size() - 1);
            while (table[place] >= 0 && nodes[table[place]] != node) {
                place = (place + 1) & (table.size() - 1);
            }
            return table[place];
        };
        const auto slot = [&](int node) {
            int& found = entry(node);
            if (found < 0) {
                found = static_cast<int>(nodes.size());
                nodes.push_back(node);
            }
            return found;
        };
        for (int own = 0; own < inner; ++own) {
            entry(nodes[own]) = own;
        }
        for (int own = 0; own < inner; ++own) {
            for (const int corner : mesh.topology().corners().places(nodes[own])) {
                const Index number = corner % mesh.faces().rows();
                const auto [a, b, c] = corners(mesh.faces(), number);
                // Each face is taken once, at the first of its corners.
                if (const std::array slots{slot(a), slot(b), slot(c)};
                    std::ranges::min(slots) == own) {
                    faces.push_back({slots, number});
                }
            }
        }
    }

    NearTarget target;
    double radius = 0;
    /// The first `inner` lie under the window, and the rest around it.
    std::vector<int> nodes;
    Index inner = 0;
    struct Face {
        /// Its corners, as indices into `nodes`.
        std::array<int, 3> slots;
        Index number;
    };
    std::vector<Face> faces;
};

/// Those of the points that are near the surface. The other arguments are as for `near_targets`.
inline std::vector<NearPatch> near_patches(const TriangleMesh& mesh, const Vectors& points,
                                           const Vectors& normals, std::span<const int> pieces = {},
                                           double widening = 1) {
    std::vector<NearTarget> targets = near_targets(mesh, points, pieces, widening);
    std::vector<NearPatch> patches(targets.size());
    parallel_for(std::ssize(targets), 16, [&](Index k) {
        targets[k].normal = at(normals, targets[k].row);
        patches[k] = NearPatch(mesh, targets[k]);
    });
    return patches;
}

inline NearRow near_row(const TriangleMesh& mesh, const KernelMatrix& kernel,
                        const NearPatch& patch) {
    const NearTarget& target = patch.target;
    FaceQuadrature quadrature(kernel, target.position, target.normal, patch.radius);
    std::optional<FaceQuadrature> inset;
    if (kernel.singular_at_crease && target.on_line) {
        // There a weak power of the distance has about its mean square over the strip.
        constexpr double share = 0.15;
        const auto ring = mesh.topology().ring(target.row);
        const Vec3 along = at(mesh.positions(), ring.front()) - at(mesh.positions(), ring.back());
        inset.emplace(kernel,
                      target.position + share * mesh.spacing()[target.row] *
                                            direction_of(target.normal.cross(along)),
                      target.normal, patch.radius);
    }
    const std::vector<int>& pieces = mesh.topology().pieces();
    const int entries = kernel.inputs * kernel.outputs;
    Table weights = Table::Zero(4 * entries, std::ssize(patch.nodes));
    const std::vector<SizedFace>& faces = sized_faces(mesh);
    for (const auto& [slots, number] : patch.faces) {
        const SizedFace& face = faces[number];
        const bool beyond = inset && pieces[patch.nodes[slots[0]]] != pieces[target.row];
        const auto& integrals = (beyond ? *inset : quadrature).integrate(face);
        for (int e = 0; e < entries; ++e) {
            // The middle of a side from a to b is higher by (grad q_a - grad q_b).side/8.
            const std::array shares{integrals[e][3].sum() / 8 * face.sides[0],
                                    integrals[e][4].sum() / 8 * face.sides[1],
                                    integrals[e][5].sum() / 8 * face.sides[2]};
#pragma GCC unroll 3
            for (int c = 0; c < 3; ++c) {
                const Vec3 slope = shares[c] - shares[(c + 2) % 3];
                double* const jet = &weights(4 * e, slots[c]);
                jet[0] += integrals[e][c].sum();
                jet[1] += slope[0];
                jet[2] += slope[1];
                jet[3] += slope[2];
            }
        }
    }
    for (Index k = 0; k < patch.inner; ++k) {
        const int node = patch.nodes[k];
        const std::vector<Pack>& terms = quadrature.sample(
            at(mesh.positions(), node), at(mesh.normals(), node), mesh.weights()[node]);
        for (int e = 0; e < entries; ++e) {
            weights(4 * e, k) -= terms[e][0];
        }
    }
    // It fades in, so that velocities stay continuous as drops approach.
    weights *= smoothstep((NearTarget::reach - target.distance) / 0.3);
    return {target.row, patch.nodes, std::move(weights)};
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API Table jets_of(const TriangleMesh& mesh, const Table& density,
                            std::span<const int> nodes) {
    Table jets(4 * density.cols(), mesh.size());
    parallel_for(std::ssize(nodes), 512, [&](Index k) {
        for (Index c = 0; c < density.cols(); ++c) {
            jets(4 * c, nodes[k]) = density(nodes[k], c);
            const Vec3 slope = mesh.fits().gradient(mesh.topology(), nodes[k], &density(0, c));
            std::copy_n(slope.data(), 3, &jets(4 * c + 1, nodes[k]));
        }
    });
    return jets;
}

}  // namespace ferrodrop::detail
#endif
