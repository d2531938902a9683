/// Chooses the nodes' tangential velocities to minimise the paper's "kinetic energy"
/// F = sum over edges [d/dt (l^2/h^2 + h^2/l^2)]^2 + 0.4 sum over faces [d/dt ln C]^2.
#pragma once

#include <vector>

#include "ferrodrop/maintenance/mesh_terms.hpp"

namespace ferrodrop {
namespace detail {

class KineticEnergy {
public:
    explicit KineticEnergy(const TriangleMesh& mesh) {
        const Scalars targets = squared_target_edges(mesh);
        for (const auto& edge : mesh.topology().edges()) {
            edges_.push_back(edge_term(mesh.positions(), edge, targets));
        }
        for (Index f = 0; f < mesh.faces().rows(); ++f) {
            faces_.push_back(face_term(mesh.positions(), corners(mesh, f)));
        }
    }

    MeshEnergy operator()(const Vectors& velocity) const {
        MeshEnergy energy{0, Vectors::Zero(velocity.rows(), 3)};
        add(energy, edges_, 1, velocity);
        add(energy, faces_, 0.4, velocity);
        return energy;
    }

private:
    template <int Nodes>
        requires(Nodes > 0)
    static void add(MeshEnergy& energy, const std::vector<MeshTerm<Nodes>>& terms, double weight,
                    const Vectors& velocity) {
        for (const MeshTerm<Nodes>& term : terms) {
            double rate = 0;
            for (int k = 0; k < Nodes; ++k) {
                rate += term.gradient[k].dot(at(velocity, term.nodes[k]));
            }
            energy.value += weight * rate * rate;
            for (int k = 0; k < Nodes; ++k) {
                energy.gradient.row(term.nodes[k]) += 2 * weight * rate * term.gradient[k];
            }
        }
    }

    std::vector<MeshTerm<2>> edges_;
    std::vector<MeshTerm<3>> faces_;
};

}  // namespace detail

struct PassiveStabilization {
    /// Conjugate gradients stop when a step gains less than this fraction of F.
    double tolerance = 1e-3;
    int max_iterations = 50;

    /// Starts from the fluid's velocity, so a rigid motion, which costs no F, is kept.
    Vectors steer(const TriangleMesh& mesh, Vectors velocity) const {
        const detail::KineticEnergy kinetic(mesh);
        auto [energy, gradient] = kinetic(velocity);
        gradient = tangential(mesh, gradient);
        Vectors direction = -gradient;
        for (int iteration = 0; iteration < max_iterations; ++iteration) {
            // F is a quadratic form: F(v + s d) = F(v) - s |g|^2 + s^2 F(d).
            const detail::MeshEnergy along = kinetic(direction);
            const double steepness = gradient.squaredNorm();
            if (!(along.value > 0)) {
                break;
            }
            const double step = steepness / (2 * along.value);
            velocity += step * direction;
            const double gain = step * steepness / 2;
            energy -= gain;
            if (gain <= tolerance * energy) {
                break;
            }
            gradient += step * tangential(mesh, along.gradient);
            direction = gradient.squaredNorm() / steepness * direction - gradient;
        }
        return velocity;
    }
};

}  // namespace ferrodrop
