/// The velocity and the magnetic field at any points, inside or outside the drops.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/physics/probing/probe_of.hpp"

namespace ferrodrop {

/// Points around one shape. Results have a row for each. Inside a drop they follow from the values
/// on its surface alone, so they lose no digits at a small lambda or a large mu.
class Probe {
public:
    using Ambient = detail::Probing::Ambient;

    /// @throws InputError if a point is not finite, or is nearer than the Mesh's `layer_at` allows.
    template <Mesh M>
    Probe(M mesh, const Vectors& points)
        : probing_(std::make_shared<const detail::ProbeOf<M>>(std::move(mesh), points)) {}
    FERRODROP_API Probe(TriangleMesh mesh, const Vectors& points);

    /// For a solution that was found between walls.
    template <Mesh M, Domain<M> Region>
    Probe(M mesh, const Vectors& points, const Region& domain)
        : probing_(std::make_shared<const detail::ProbeOf<M, Region>>(std::move(mesh), points,
                                                                      domain)) {}

    /// Whether each point lies in a drop, or on its surface.
    const std::vector<bool>& inside() const { return probing_->inside(); }

    /// Outside, u = ambient + (G[f n + t] + T[(1 - lambda) v])/(8 pi). Inside, u = -T[w]/(8 pi),
    /// with the density w that gives v on the surface. `lambda`, the ambient flow and the time must
    /// be those that the solution was found with.
    /// @throws InputError if the solution belongs to another mesh or another ambient flow.
    Vectors velocity(const Solution& solution, const PerDrop& lambda,
                     const Ambient& ambient = ShearFlow{}, double time = 0) const {
        return probing_->velocity(solution, lambda, ambient, time);
    }

    /// Outside, H0 plus the field of the drops' charge. Inside, Cauchy's integral of the harmonic
    /// part
    /// of H, plus the rest. Beyond a wall that has magnetic images it is NaN.
    /// There are three columns for each phase of the field. For a leaky dielectric, give Q as `mu`
    /// and its charge.
    Table field(const PerDrop& mu, const AnyField& applied, double time = 0,
                const Magnetisation& law = {}, const Scalars& charge = {}) const {
        return probing_->field(mu, applied, time, law, charge);
    }

private:
    std::shared_ptr<const detail::Probing> probing_;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {

FERRODROP_API Probe::Probe(TriangleMesh mesh, const Vectors& points)
    : probing_(std::make_shared<const detail::ProbeOf<TriangleMesh>>(std::move(mesh), points)) {}

}  // namespace ferrodrop
#endif
