/// Chooses the nodes' tangential velocities to minimise the paper's "kinetic energy"
/// F = sum over edges [d/dt (l^2/h^2 + h^2/l^2)]^2 + 0.4 sum over faces [d/dt ln C]^2.
#pragma once

#include <vector>

#include "ferrodrop/maintenance/mesh_terms.hpp"

namespace ferrodrop {
namespace detail {

class KineticEnergy {
public:
    explicit KineticEnergy(const TriangleMesh& mesh)
        : terms_(mesh, std::vector<bool>(mesh.size(), true)) {
        terms_.evaluate(mesh.positions());
    }

    MeshEnergy operator()(const Vectors& velocity) const {
        Scalars slopes(terms_.size());
        const Scalars energies = tabulate(terms_.size(), MeshTerms::grain, [&](Index t) {
            double rate = 0;
            for (int k = 0; k < 3; ++k) {
                rate += terms_[t].gradient[k].dot(at(velocity, terms_[t].nodes[k]));
            }
            const double weight = terms_.is_edge(t) ? 1 : 0.4;
            slopes[t] = 2 * weight * rate;
            return weight * rate * rate;
        });
        return {energies.sum(), terms_.gradient(slopes)};
    }

private:
    MeshTerms terms_;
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
