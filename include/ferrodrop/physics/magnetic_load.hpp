/// The magnetic load Bm/(8 pi) (mu - 1)(mu Hn^2 + Ht^2), with the interior field.
#pragma once

#include <utility>

#include "ferrodrop/physics/load.hpp"
#include "ferrodrop/physics/magnetostatics.hpp"

namespace ferrodrop {

template <std::copy_constructible Solve = Magnetostatics<>>
class MagneticLoad {
public:
    /// @throws InputError unless mu is positive and the Bond number is not negative.
    MagneticLoad(PerDrop mu, double bond, AnyField field, Solve magnetostatics = {})
        : mu_(std::move(mu)),
          bond_(bond),
          field_(std::move(field)),
          magnetostatics_(std::move(magnetostatics)) {
        for (const double value : mu_.values()) {
            detail::require_positive(value, "the permeability mu");
        }
        detail::require_non_negative(bond, "the magnetic Bond number");
    }

    Timing timing(double time) const {
        return bond_ > 0 ? field_.timing(time).squared() : Timing{};
    }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        if (bond_ == 0) {
            return;
        }
        const AppliedField applied = applied_field(mesh, field_, time);
        const auto [normal, tangential] = magnetostatics_.solve(mesh, mu_, applied, warm_starts);
        const Scalars mu = mu_.at_nodes(mesh.drops(), "mu");
        const Index counted = counted_nodes(mesh);
        for (Index p = 0; p < normal.cols(); ++p) {
            for (Index i = 0; i < mesh.size(); ++i) {
                const double factor = bond_ / (8 * pi * normal.cols()) * (mu[i] - 1);
                const double hn = normal(i, p);
                const Vec3 ht{tangential(i, 3 * p), tangential(i, 3 * p + 1),
                              tangential(i, 3 * p + 2)};
                forcing.load[i] += factor * (mu[i] * hn * hn + ht.squaredNorm());
                forcing.magnetic_pull[i] += factor * (mu[i] - 1) * hn * hn;
                // The volume integral of H.H0 is the surface integral of psi0 Hn.
                if (i < counted) {
                    forcing.energy -= factor * mesh.weights()[i] * hn * applied.potential(i, p);
                }
                for (int c = 0; c < 3 && p == 0; ++c) {
                    forcing.field(i, c) = ht[c] + hn * mesh.normals()(i, c);
                }
            }
        }
    }

private:
    PerDrop mu_;
    double bond_;
    AnyField field_;
    Solve magnetostatics_;
};

}  // namespace ferrodrop
