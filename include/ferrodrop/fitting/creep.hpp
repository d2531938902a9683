/// A drop in a viscoelastic medium, to first order in its strain e = a/b - 1. In the Laplace
/// transform the medium is a viscosity eta(s), and with the drop's own eta_i
///
///     e = e_rest/(1 + s tau),
///     tau = (R/gamma) (2 eta_i + 3 eta)(19 eta_i + 16 eta)/(40 (eta_i + eta)).
///
/// That is (R/gamma) (38 eta_i + 48 eta + 3/(1/eta_i + 1/eta))/40, which is a network of springs
/// and dashpots. Its modes follow any steps of the field exactly.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/fitting/specimen.hpp"
#include "ferrodrop/linear/dense/pencil.hpp"
#include "ferrodrop/theory/small_deformation.hpp"

namespace ferrodrop::detail {

/// In units of gamma/R, with the strain as its point 0.
class CreepNetwork {
public:
    explicit CreepNetwork(const Specimen& drop) : unit_(drop.gamma / drop.radius) {
        const double inner = drop.lambda * drop.viscosity;
        join(springs_, 0, ground, unit_);
        join(dashpots_, 0, ground, 38.0 / 40 * inner);
        add_medium(drop, 0, 48.0 / 40);
        const Index between = points_++;
        join(dashpots_, 0, between, 3.0 / 40 * inner);
        add_medium(drop, between, 3.0 / 40);
    }

    /// From rest at the first time. Each `pull` is e_rest from its time to the next.
    Scalars strains(const std::vector<double>& times, const Scalars& pull) const {
        // The shift makes the matrix definite, and keeps the slow modes exact beside very fast
        // ones.
        const double shift = 1 / (times.back() - times.front());
        const Table dashpots = dashpots_.topLeftCorner(points_, points_);
        const PencilModes modes(dashpots,
                                springs_.topLeftCorner(points_, points_) + shift * dashpots);
        Scalars strain = Scalars::Zero(pull.size());
        for (Index k = 0; k < points_; ++k) {
            const double damping = std::max(modes.values[k], 1e-30 / shift);
            const double stiffness = std::max(1 - shift * damping, 1e-14);
            const double share = modes.vectors(0, k);
            double mode = 0;
            for (Index i = 1; i < pull.size(); ++i) {
                mode -= (share * pull[i - 1] / stiffness - mode) *
                        std::expm1(-stiffness / damping * (times[i] - times[i - 1]));
                strain[i] += share * mode;
            }
        }
        return strain;
    }

private:
    static constexpr Index ground = -1, most_points = 6;

    void join(Table& network, Index a, Index b, double strength) const {
        network(a, a) += strength / unit_;
        if (b != ground) {
            network(b, b) += strength / unit_;
            network(a, b) -= strength / unit_;
            network(b, a) -= strength / unit_;
        }
    }

    void add_medium(const Specimen& drop, Index at, double weight) {
        const Medium& medium = drop.medium;
        const auto add_maxwell = [&](double modulus, double viscosity) {
            join(springs_, at, points_, weight * modulus);
            join(dashpots_, points_++, ground, weight * viscosity);
        };
        if (medium.kind == MediumKind::kelvin) {
            join(springs_, at, ground, weight * medium.modulus);
            join(dashpots_, at, ground, weight * drop.viscosity);
        } else {
            add_maxwell(medium.modulus, drop.viscosity);
        }
        if (medium.kind == MediumKind::jeffreys) {
            join(dashpots_, at, ground, weight * medium.viscosity_2);
        } else if (medium.kind == MediumKind::burgers) {
            add_maxwell(medium.modulus_2, medium.viscosity_2);
        }
    }

    double unit_;
    Index points_ = 1;
    Table springs_ = Table::Zero(most_points, most_points);
    Table dashpots_ = Table::Zero(most_points, most_points);
};

/// The first aspect ratio is that of the drop at rest without a field, and the strain adds to it.
inline Scalars creep_aspects(const Specimen& drop, const Measurements& data) {
    if (data.steady() || data.times.back() == data.times.front()) {
        throw InputError("a viscoelastic medium needs a recording in time");
    }
    const Units units = drop.units();
    const Scalars pull = tabulate(data.size(), [&](Index i) {
        const double field = std::abs(data.fields[i]);
        return theory::weak_field_elongation(
            theory::effective_mu(drop.mu, drop.ms / field, 1.0 / 3), units.bond(field));
    });
    return drop.start_aspect + CreepNetwork(drop).strains(data.times, pull).array();
}

}  // namespace ferrodrop::detail
