/// The magnetic load Bm/(8 pi) (mu - 1)(mu Hn^2 + Ht^2), with the interior field. Where the drop
/// saturates, mu is its effective permeability.
#pragma once

#include <utility>

#include "ferrodrop/physics/magnetic/field_force.hpp"
#include "ferrodrop/physics/magnetic/saturation.hpp"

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
        const Magnetized found = magnetized(magnetostatics_, mesh, mu_, law_, field_, time,
                                            warm_starts, forcing.field_echo);
        const auto& [applied, inside, susceptibility, excess_work] = found;
        const auto& [normal, tangential] = inside;
        forcing.energy -= bond_ / (4 * pi) * excess_work;
        Scalars pressure = Scalars::Zero(mesh.size());
        for (Index p = 0; p < normal.cols(); ++p) {
            for (Index i = 0; i < mesh.size(); ++i) {
                const double chi = susceptibility(mesh.drops().of_node[i], p);
                const double factor = bond_ / (8 * pi * normal.cols()) * chi;
                const double hn = normal(i, p);
                const Vec3 ht = detail::three_of(tangential, i, 3 * p);
                pressure[i] += factor * ((1 + chi) * hn * hn + ht.squaredNorm());
                forcing.magnetic_pull[i] += factor * chi * hn * hn;
                for (int c = 0; c < 3 && p == 0; ++c) {
                    forcing.field(i, c) = ht[c] + hn * mesh.normals()(i, c);
                }
            }
        }
        add_field_force(forcing, mesh, bond_, applied, found.charge(mesh.drops()), pressure);
    }

    double source_distance(const Vec3& x, double time = 0) const {
        return bond_ == 0 ? HUGE_VAL : field_.source_distance(x, time);
    }

private:
    PerDrop mu_;
    double bond_;
    AnyField field_;
    Solve magnetostatics_;
    Magnetisation law_;
};

}  // namespace ferrodrop
