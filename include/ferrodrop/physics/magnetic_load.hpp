/// The magnetic load Bm/(8 pi) (mu - 1)(mu Hn^2 + Ht^2), with the interior field. Where the drop
/// saturates, mu is its effective permeability.
#pragma once

#include <utility>

#include "ferrodrop/physics/load.hpp"
#include "ferrodrop/physics/resultants.hpp"
#include "ferrodrop/physics/saturation.hpp"

namespace ferrodrop {

template <std::copy_constructible Solve = Magnetostatics<>>
class MagneticLoad {
public:
    static constexpr bool knows_ranks = true;

    /// @throws InputError unless mu is positive and the Bond number is not negative.
    MagneticLoad(PerDrop mu, double bond, AnyField field, Solve magnetostatics = {},
                 Magnetisation law = {})
        : mu_(std::move(mu)),
          bond_(bond),
          field_(std::move(field)),
          magnetostatics_(std::move(magnetostatics)),
          law_(std::move(law)) {
        for (const double value : mu_.values()) {
            detail::require_positive(value, "the permeability mu");
        }
        detail::require_non_negative(bond, "the magnetic Bond number");
    }

    Timing timing(double time) const {
        if (bond_ == 0) {
            return {};
        }
        return law_.is_linear() ? field_.timing(time).squared() : field_.timing(time).distorted();
    }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        if (bond_ == 0) {
            return;
        }
        forcing.claim_field(false);
        const auto [applied, inside, susceptibility, excess_work] =
            magnetized(magnetostatics_, mesh, mu_, law_, field_, time, warm_starts);
        const auto& [normal, tangential] = inside;
        forcing.energy -= bond_ / (4 * pi) * excess_work;
        const Index counted = counted_nodes(mesh);
        if (forcing.maxwell_stress.size() == 0) {
            forcing.maxwell_stress.setZero(mesh.size(), 3);
        }
        Scalars pressure = Scalars::Zero(mesh.size());
        // The drops' forces on each other cancel, which leaves that of H0 on their charge chi Hn.
        Vectors outer_force = Vectors::Zero(mesh.size(), 3);
        for (Index p = 0; p < normal.cols(); ++p) {
            const Vectors h0 = detail::varying_part(mesh, applied, p);
            for (Index i = 0; i < mesh.size(); ++i) {
                const double chi = susceptibility(mesh.drops().of_node[i], p);
                const double factor = bond_ / (8 * pi * normal.cols()) * chi;
                const double hn = normal(i, p);
                const Vec3 ht{tangential(i, 3 * p), tangential(i, 3 * p + 1),
                              tangential(i, 3 * p + 2)};
                pressure[i] += factor * ((1 + chi) * hn * hn + ht.squaredNorm());
                detail::put(outer_force, i,
                            at(outer_force, i) + 2 * factor * mesh.weights()[i] * hn * at(h0, i));
                forcing.magnetic_pull[i] += factor * chi * hn * hn;
                // The volume integral of H.H0 is the surface integral of psi0 Hn.
                if (i < counted) {
                    forcing.energy -= factor * mesh.weights()[i] * hn * applied.potential(i, p);
                }
                for (int c = 0; c < 3 && p == 0; ++c) {
                    forcing.field(i, c) = ht[c] + hn * mesh.normals()(i, c);
                }
            }
        }
        pressure += detail::balancing_load(mesh, pressure, outer_force);
        forcing.load += pressure;
        forcing.maxwell_stress += detail::along_normals(mesh, pressure);
    }

    double source_distance(const Vec3& x) const {
        return bond_ == 0 ? HUGE_VAL : field_.source_distance(x);
    }

private:
    PerDrop mu_;
    double bond_;
    AnyField field_;
    Solve magnetostatics_;
    Magnetisation law_;
};

}  // namespace ferrodrop
