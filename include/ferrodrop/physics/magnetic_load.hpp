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

    Timing timing(double time) const { return bond_ > 0 ? field_.timing(time) : Timing{}; }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        if (bond_ == 0) {
            return;
        }
        const AppliedField applied = applied_field(mesh, field_, time);
        const auto [normal, tangential] = magnetostatics_.solve(mesh, mu_, applied, warm_starts);
        const Scalars mu = mu_.at_nodes(mesh.drops(), "mu");
        const Scalars factor = bond_ / (8 * pi * normal.cols()) * (mu.array() - 1);
        for (Index p = 0; p < normal.cols(); ++p) {
            const Scalars hn = normal.col(p);
            const Vectors ht = tangential.middleCols(3 * p, 3);
            forcing.load += factor.cwiseProduct(mu.cwiseProduct(hn.cwiseAbs2()) + dots(ht, ht));
            forcing.magnetic_pull.array() +=
                factor.array() * (mu.array() - 1) * hn.array().square();
            // The volume integral of H.H0 is the surface integral of psi0 Hn.
            forcing.energy -=
                factor.cwiseProduct(mesh.weights()).dot(hn.cwiseProduct(applied.potential.col(p)));
            if (p == 0) {
                forcing.field = ht + hn.asDiagonal() * mesh.normals();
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
