/// The magnetic load Bm/(4 pi) (the integral of m dh + mn^2/2), with the interior field. For the
/// linear law that is Bm/(8 pi) (mu - 1)(mu Hn^2 + Ht^2).
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "ferrodrop/physics/magnetic/field_force.hpp"
#include "ferrodrop/physics/magnetic/saturation.hpp"

namespace ferrodrop {

template <std::copy_constructible Solve = Magnetostatics<>>
class MagneticLoad {
public:
    static constexpr bool knows_ranks = true;
    static constexpr bool needs_closed_surface = true;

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

    /// No bases are built for it then.
    bool is_off() const { return bond_ == 0; }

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
        forcing.energy -= bond_ / (4 * pi) * found.excess_work;
        forcing.saturation_error = std::max(forcing.saturation_error, found.error);
        const Index phases = found.work.cols();
        const auto mean = [&](const std::invocable<Index, Index> auto& part) {
            return detail::tabulate(mesh.size(), [&](Index i) {
                double sum = 0;
                for (Index p = 0; p < phases; ++p) {
                    sum += part(i, p);
                }
                return bond_ / (4 * pi * phases) * sum;
            });
        };
        Scalars pull = mean(
            [&](Index i, Index p) { return std::pow(found.normal_magnetisation(i, p), 2) / 2; });
        Scalars pressure = pull + mean([&](Index i, Index p) { return found.work(i, p); });
        // A uniform field has no fine parts, and exerts exactly no force.
        const bool uniform = std::ranges::all_of(field_.phases(), detail::is_uniform);
        Vec3 further = (uniform ? 0 : bond_ / (4 * pi)) * found.unresolved_force;
        // A mean over a few phases leaves small waves around an axis, which the true mean has not.
        if (!found.departures.empty() &&
            detail::round_about_axis(mesh, mean([&](Index i, Index p) {
                                         return std::pow(found.applied.normal(i, p), 2);
                                     }))) {
            pull = azimuthal_part(mesh, pull, 0).value_or(pull);
            pressure = azimuthal_part(mesh, pressure, 0).value_or(pressure);
            further = {0, 0, further.z()};
        }
        forcing.magnetic_pull += pull;
        forcing.field = detail::columns_of(found.inside.tangential, 0, 3);
        forcing.field += detail::along_normals(mesh, detail::columns_of(found.inside.normal, 0, 1));
        add_field_force(forcing, mesh, bond_, found.applied, found.charge, pressure, {}, further);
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
