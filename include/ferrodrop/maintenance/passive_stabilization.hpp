/// Chooses the nodes' tangential velocities to minimise the paper's "kinetic energy"
/// F = sum over edges [d/dt (l^2/h^2 + h^2/l^2)]^2 + 0.4 sum over faces [d/dt ln C]^2.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/maintenance/triangles/term_sum.hpp"

namespace ferrodrop {
namespace detail {

class KineticEnergy {
public:
    explicit KineticEnergy(const TriangleMesh& mesh)
        : KineticEnergy(mesh, MeshTerms(mesh, std::vector<bool>(mesh.size(), true))) {}

    MeshEnergy operator()(const Vectors& velocity) {
        return sum_([&](MeshEnergy& sum, Index t) {
            const MeshTerm& term = terms_[t];
            double rate = 0;
            for (int k = 0; k < (term.is_edge() ? 2 : 3); ++k) {
                rate += term.gradient[k].dot(at(velocity, term.nodes[k]));
            }
            const double weight = term.is_edge() ? 1 : 0.4;
            sum.add(term, weight * rate * rate, 2 * weight * rate);
        });
    }

private:
    KineticEnergy(const TriangleMesh& mesh, const MeshTerms& terms)
        : terms_(new MeshTerm[terms.size()]), sum_(terms.size(), mesh.size()) {
        parallel_for(terms.size(), 2048, [&](Index t) { terms_[t] = terms(t, mesh.positions()); });
    }

    /// Not a vector, whose zeros one thread would have to write.
    std::shared_ptr<MeshTerm[]> terms_;
    TermSum sum_;
};

}  // namespace detail

struct PassiveStabilization {
    /// Conjugate gradients stop when a step gains less than this fraction of F.
    double tolerance = 1e-3;
    int max_iterations = 50;

    /// Starts from the fluid's velocity, so a rigid motion, which costs no F, is kept.
    Vectors steer(const TriangleMesh& mesh, Vectors velocity) const {
        detail::KineticEnergy kinetic(mesh);
        const detail::MeshEnergy first = kinetic(velocity);
        double energy = first.value;
        Vectors gradient = tangential(mesh, first.gradient);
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
