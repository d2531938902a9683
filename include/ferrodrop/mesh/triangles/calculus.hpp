/// The forms of mesh/common/calculus.hpp that are special to triangles.
#pragma once

#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

/// That of the fitted quartic. Unlike the divergence of the gradient, it sees a zigzag.
FERRODROP_API Scalars laplacian(const TriangleMesh& mesh, const Scalars& f);

/// The marks are four edges apart, or so much further that a drop has at most about a hundred.
/// The patches are half as wide.
FERRODROP_API Landmarks landmarks(const TriangleMesh& mesh);

namespace detail {

/// The matrix of the integrals of grad u.grad v for functions that are linear on each face. Over
/// the weights it is about minus the Laplacian, with no flux through a contact line.
class Stiffness {
public:
    FERRODROP_API explicit Stiffness(const TriangleMesh& mesh);

    FERRODROP_API Scalars operator()(const Scalars& f) const;
    const Scalars& diagonal() const { return diagonal_; }

private:
    TriangleMesh mesh_;
    /// For each edge.
    Scalars couplings_;
    Scalars diagonal_;
};

/// A Laplacian from the first ring alone, which needs no further fit.
FERRODROP_API Scalars rough_laplacian(const TriangleMesh& mesh, const Scalars& f);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/triangles/patch_fit.hpp"

namespace ferrodrop {
namespace detail {

/// The weighted differences of f from each node to those of its fit.
inline Scalars stencil_sums(const TriangleMesh& mesh, const std::vector<Index>& first,
                            const std::vector<double>& weights, const Scalars& f) {
    return tabulate(mesh.size(), 2048, [&](Index i) {
        const int* other = mesh.topology().ring(i).data();
        double sum = 0;
        for (Index k = first[i]; k < first[i + 1]; ++k) {
            sum += (f[*other++] - f[i]) * weights[k];
        }
        return sum;
    });
}

/// Each node's nearest among some that lie so many edges apart on each drop.
inline std::vector<int> leaders(const Topology& topology, const std::vector<int>& apart) {
    const std::vector<int>& drop = topology.drops().of_node;
    std::vector<int> leader(drop.size());
    // By how many edges its leader reaches beyond each node.
    std::vector<int> reach(drop.size());
    for (int i = 0; i < std::ssize(drop); ++i) {
        std::vector<int> front(reach[i] == 0 ? 1 : 0, i);
        reach[i] = reach[i] == 0 ? apart[drop[i]] : reach[i];
        for (std::size_t k = 0; k < front.size(); ++k) {
            leader[front[k]] = i;
            for (const int other : topology.ring(front[k])) {
                if (reach[other] < reach[front[k]] - 1) {
                    reach[other] = reach[front[k]] - 1;
                    front.push_back(other);
                }
            }
        }
    }
    return leader;
}

}  // namespace detail

FERRODROP_API detail::Stiffness::Stiffness(const TriangleMesh& mesh)
    : mesh_(mesh),
      couplings_(Scalars::Zero(std::ssize(mesh.topology().edges()))),
      diagonal_(Scalars::Zero(mesh.size())) {
    for (Index e = 0; const auto& edge : mesh.topology().edges()) {
        mesh.topology().for_each_face(edge[0], [&](int a, int b) {
            if (a == edge[1] || b == edge[1]) {
                const auto x = corner_points(mesh.positions(), {a + b - edge[1], edge[0], edge[1]});
                couplings_[e] += (x[1] - x[0]).dot(x[2] - x[0]) / (2 * doubled_area(x).norm());
            }
        });
        diagonal_[edge[0]] += couplings_[e];
        diagonal_[edge[1]] += couplings_[e++];
    }
}

FERRODROP_API Scalars detail::Stiffness::operator()(const Scalars& f) const {
    Scalars sums = Scalars::Zero(f.size());
    for (Index e = 0; const auto& [a, b] : mesh_.topology().edges()) {
        const double flux = couplings_[e++] * (f[a] - f[b]);
        sums[a] += flux;
        sums[b] -= flux;
    }
    return sums;
}

FERRODROP_API Scalars laplacian(const TriangleMesh& mesh, const Scalars& f) {
    detail::require_one_each(f.size(), mesh.size());
    const detail::Fits& fits = mesh.memo().get(
        [&] { return detail::PatchFitter<4>::fit(mesh.positions(), mesh.topology(), true); });
    return detail::stencil_sums(mesh, fits.first, fits.laplacian, f);
}

FERRODROP_API Landmarks landmarks(const TriangleMesh& mesh) {
    return mesh.topology().memo().get([&] {
        const std::vector<int>& drop = mesh.drops().of_node;
        std::vector<int> widths(mesh.drops().count);
        for (int d = 0; d < mesh.drops().count; ++d) {
            const double nodes = std::ranges::count(drop, d);
            widths[d] = std::max(2, static_cast<int>(std::sqrt(nodes / 300)));
        }
        Landmarks all{.patch = detail::leaders(mesh.topology(), widths)};
        for (int& width : widths) {
            width *= 2;
        }
        const std::vector<int> leader = detail::leaders(mesh.topology(), widths);
        for (int i = 0; i < mesh.size(); ++i) {
            if (leader[i] == i) {
                all.marks.push_back({i, widths[drop[i]]});
            }
        }
        return all;
    });
}

FERRODROP_API Scalars detail::rough_laplacian(const TriangleMesh& mesh, const Scalars& f) {
    // 4 sum (f_j - f_i - grad f.offset)/sum offset^2 over the ring, as weights on the fit's
    // stencil.
    const auto& weights = mesh.memo().get([&] {
        const Fits& fits = mesh.fits();
        std::vector<double> all(fits.stencil.size());
        parallel_for(mesh.size(), 2048, [&](Index i) {
            const auto ring = mesh.topology().ring(i);
            Vec3 offsets(0, 0, 0);
            double squares = 0;
            for (const int other : ring) {
                const Vec3 offset = at(mesh.positions(), other) - at(mesh.positions(), i);
                offsets = offsets + offset;
                squares += offset.squaredNorm();
            }
            for (Index k = fits.first[i]; k < fits.first[i + 1]; ++k) {
                const double own = k - fits.first[i] < std::ssize(ring) ? 1 : 0;
                all[k] = 4 * (own - fits.stencil[k].dot(offsets)) / squares;
            }
        });
        return all;
    });
    return stencil_sums(mesh, mesh.fits().first, weights, f);
}

}  // namespace ferrodrop
#endif
