/// The spheroidal model of a drop that follows Langevin's law in a constant field. The field in a
/// spheroid is uniform, so the linear model holds with the permeability 1 + m(h)/h.
#pragma once

#include "ferrodrop/physics/magnetic/curves.hpp"
#include "ferrodrop/theory/spheroid_dynamics.hpp"

namespace ferrodrop::theory {

/// 1 + m(h)/h along an axis with this demagnetising factor. `saturation` is Ms/H0, and may be
/// infinite.
inline double effective_mu(double mu, double saturation, double factor) {
    if (std::isinf(saturation)) {
        return mu;
    }
    const auto curve = [=](double h) {
        return saturation * detail::langevin_function(3 * (mu - 1) * h / saturation);
    };
    return 1 + detail::effective_susceptibility(curve, factor, 1);
}

class SaturatingSpheroid {
public:
    /// `saturation_bond` is the Bond number in a field as strong as Ms. If it is infinite, this is
    /// the linear model.
    SaturatingSpheroid(double mu, double saturation_bond) : mu_(mu), limit_(saturation_bond) {
        detail::require_positive(mu, "mu");
        if (!is_linear() && !(mu > 1 && limit_ > 0)) {
            throw InputError("Langevin's law needs a mu above 1 and a positive saturation");
        }
        folds_ = is_linear() ? spheroidal_folds(mu) : saturated_folds();
    }

    const std::optional<Hysteresis>& folds() const { return folds_; }

    /// The stable aspect ratios, ascending: one, or two within the hysteresis.
    std::vector<double> aspects(double bond) const {
        detail::require_magnetic(mu_, bond);
        const auto pull = [&](double s) { return force(bond, s); };
        std::vector<double> ends{0, detail::longest_log_aspect};
        if (folds_ && pull(std::log(folds_->jump_up.aspect)) <= 0 &&
            pull(std::log(folds_->jump_down.aspect)) >= 0) {
            ends = {0, std::log(folds_->jump_up.aspect), std::log(folds_->jump_down.aspect),
                    ends[1]};
        }
        std::vector<double> all;
        for (std::size_t k = 0; k < ends.size(); k += 2) {
            all.push_back(std::exp(detail::bracketed_root(pull, ends[k], ends[k + 1])));
        }
        return all;
    }

    /// As SpheroidModel::advance.
    double advance(double lambda, double bond, double aspect, double duration) const {
        detail::require_magnetic(mu_, bond);
        detail::require_non_negative(lambda, "lambda");
        detail::require_non_negative(duration, "the time interval");
        const auto rate = [&](double s) {
            return detail::spheroid_mobility(lambda, std::exp(s)) * force(bond, s);
        };
        return std::exp(detail::follow_rate(rate, detail::log_aspect(aspect), duration));
    }

private:
    bool is_linear() const { return std::isinf(limit_); }

    static double factor(double s) { return demagnetizing_factors(spheroid_axes(std::exp(s)))[2]; }

    double force(double bond, double s) const {
        const double mu =
            is_linear() ? mu_ : effective_mu(mu_, std::sqrt(limit_ / bond), factor(s));
        return detail::stretching_force(mu, bond, s);
    }

    /// The M/Ms that holds a shape. Bm (M/H0)^2 depends on the shape alone.
    double needed(double s) const {
        return std::sqrt(spheroidal_bond(2, std::exp(s)) / limit_) / (1 + factor(s));
    }

    double bond_at(double s) const {
        const double m = needed(s);
        const double argument = detail::bracketed_root(
            [m](double x) { return detail::langevin_function(x) - m; }, 0, 2 / (1 - m));
        return limit_ * std::pow(argument / (3 * (mu_ - 1)) + factor(s) * m, 2);
    }

    std::optional<Hysteresis> saturated_folds() const {
        constexpr double step = 0.25;
        // A drop this near to saturation has left any hysteresis behind.
        constexpr double saturated = 0.95;
        double high = step;
        while (high < 3 + std::log(mu_) && needed(high + step) < saturated) {
            high += step;
        }
        const auto steepness = [this](double s) {
            return std::log(bond_at(s + 1e-4) / bond_at(s - 1e-4));
        };
        const auto unstable = spheroidal_folds(mu_) && high > 4 * step
                                  ? detail::negative_interval(steepness, step, high)
                                  : std::nullopt;
        if (!unstable) {
            return std::nullopt;
        }
        const auto fold = [this](double s) { return Fold{bond_at(s), std::exp(s)}; };
        return Hysteresis{fold(unstable->first), fold(unstable->second)};
    }

    double mu_, limit_;
    std::optional<Hysteresis> folds_;
};

}  // namespace ferrodrop::theory
