/// chi^2 between measurements and the spheroidal model plus a correction, and its minima. The
/// unknowns are the logarithms of mu - 1, gamma, lambda, the first aspect ratio, Ms and the
/// constants of the medium.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/fitting/drop_fit.hpp"

namespace ferrodrop {

namespace detail {

using Unknown = DropFit::Unknown;

/// The full equations less the spheroidal model, to first order about one point.
struct Correction {
    Scalars point{};
    Scalars offset{};
    Table slopes{};
};

class DropMisfit {
public:
    struct Minimum {
        Scalars point;
        double chi_square = HUGE_VAL;
        /// Of all unknowns. Empty if the search did not converge.
        Table covariance{};

        double loosest() const { return std::sqrt(covariance.diagonal().maxCoeff()); }
    };

    DropMisfit(const Measurements& data, const DropFitOptions& options)
        : data_(data),
          options_(options),
          measured_(Eigen::Map<const Scalars>(data.aspects.data(), data.size())) {
        const MediumKind medium = options.medium.value_or(MediumKind::newtonian);
        const std::array held{options.mu.has_value(),
                              options.gamma.has_value(),
                              options.lambda || options.drop_viscosity || data.steady(),
                              options.start_aspect || data.steady() || is_elastic(medium),
                              options.ms || !options.saturates,
                              !options.seeks_viscosity(),
                              !is_elastic(medium),
                              medium != MediumKind::burgers,
                              !has_second_viscosity(medium)};
        for (Index k = 0; k < Unknown::count; ++k) {
            if (!held[k]) {
                free_.push_back(k);
            }
        }
        const Eigen::Map<const Scalars> fields(data.fields.data(), data.size());
        use(measured_.array() <= options.max_aspect && fields.array().abs() <= options.max_field);
        for (Index i = 0; data.averaged && i < data.size(); i += 2) {
            used_[i] = used_[i + 1] = measured_[i] / measured_[i + 1] <= options.max_aspect &&
                                      std::abs(fields[i]) <= options.max_field;
        }
    }

    const std::vector<Index>& free() const { return free_; }
    bool seeks(Index unknown) const { return std::ranges::count(free_, unknown) > 0; }
    const Scalars& measured() const { return measured_; }
    const RowMask& used() const { return used_; }
    Index freedom() const { return used_.count() - std::ssize(free_); }
    bool has_enough_rows() const { return freedom() >= (data_.errors.empty() ? 1 : 0); }
    void use(RowMask rows) { used_ = std::move(rows); }

    /// No error counts as smaller than that of the equations' solution.
    double least_scatter() const {
        return data_.averaged ? 3e-3 : 10 * options_.accuracy.tolerance;
    }

    Scalars errors() const {
        if (data_.errors.empty()) {
            return scatter_ * measured_;
        }
        return Eigen::Map<const Scalars>(data_.errors.data(), data_.size())
            .cwiseMax(least_scatter() * measured_);
    }

    /// Without error bars, the scatter about these aspect ratios takes their place.
    void rescale(const Scalars& aspects) {
        if (data_.errors.empty()) {
            scatter_ =
                std::max(least_scatter(), scatter_ * std::sqrt(chi_square(aspects) / freedom()));
        }
    }

    Specimen specimen(const Scalars& point) const {
        const auto found = [&](Index unknown, double otherwise) {
            return seeks(unknown) ? std::exp(point[unknown]) : otherwise;
        };
        const double viscosity = data_.steady() ? 1 : found(Unknown::viscosity, options_.viscosity);
        return {options_.radius,
                viscosity,
                options_.mu.value_or(1 + std::exp(point[Unknown::mu])),
                options_.gamma.value_or(std::exp(point[Unknown::gamma])),
                options_.drop_viscosity
                    ? *options_.drop_viscosity / viscosity
                    : options_.lambda.value_or(std::exp(point[Unknown::lambda])),
                found(Unknown::start, options_.start_aspect.value_or(1)),
                found(Unknown::ms, options_.ms.value_or(HUGE_VAL)),
                options_.outer_mu,
                options_.saturation_model,
                {options_.medium.value_or(MediumKind::newtonian), found(Unknown::modulus, 0),
                 found(Unknown::modulus_2, 0), found(Unknown::viscosity_2, 0)}};
    }

    /// The same medium, with the slower of two branches first.
    Scalars in_order(Scalars point) const {
        if (options_.medium == MediumKind::burgers && options_.seeks_viscosity() &&
            point[Unknown::viscosity] - point[Unknown::modulus] <
                point[Unknown::viscosity_2] - point[Unknown::modulus_2]) {
            std::swap(point[Unknown::viscosity], point[Unknown::viscosity_2]);
            std::swap(point[Unknown::modulus], point[Unknown::modulus_2]);
        }
        return point;
    }

    /// NaN where the point is out of the model's range.
    Scalars aspects(const Scalars& point, const Correction& correction = {}) const try {
        Scalars result = spheroid_elongation(specimen(point), data_);
        if (correction.offset.size() > 0) {
            result += correction.offset;
        }
        if (correction.slopes.size() > 0) {
            result += correction.slopes.lazyProduct(point - correction.point);
        }
        return result;
    } catch (const Error&) {
        return Scalars::Constant(data_.size(), no_value);
    }

    /// Model minus data over the error, and 0 in the rows that are not used.
    Scalars residuals(const Scalars& aspects) const {
        return used_.select((aspects - measured_).cwiseQuotient(errors()), 0);
    }
    double chi_square(const Scalars& aspects) const { return residuals(aspects).squaredNorm(); }

    /// A leash to the start, far too weak to move a determined unknown, keeps the others finite.
    Minimum minimum(const Scalars& start, const Correction& correction,
                    const std::vector<Index>& moving) const {
        constexpr double leash = 5;
        const Index count = std::ssize(moving);
        Minimum best{start};
        for (int attempt = 0; attempt < 3; ++attempt) {
            const Scalars from = best.point;
            const auto moved = [&](const Scalars& step) {
                Scalars point = from;
                point(moving) += step - Scalars::Ones(count);
                return point;
            };
            // Steps are counted from 1, since the solver measures them against the parameters.
            const Residuals model = [&](const Scalars& step) {
                Scalars all(data_.size() + count);
                all << residuals(aspects(moved(step), correction)), (step.array() - 1) / leash;
                if (const double sum = all.head(data_.size()).squaredNorm();
                    sum < best.chi_square) {
                    best = {moved(step), sum};
                }
                return all;
            };
            if (!model(Scalars::Ones(count)).allFinite() || count == 0) {
                break;
            }
            try {
                const LeastSquaresFit fit = least_squares(model, Scalars::Ones(count),
                                                          {.tolerance = 1e-7,
                                                           .step = 1e-6,
                                                           .max_evaluations = 150,
                                                           .known_errors = true});
                best = {moved(fit.parameters), fit.residuals.head(data_.size()).squaredNorm(),
                        Table::Zero(Unknown::count, Unknown::count)};
                best.covariance(moving, moving) = fit.covariance;
                break;
            } catch (const Error&) {
                continue;
            }
        }
        return best;
    }

    /// Whether the unknown can change threefold while chi^2, with the others fitted again, rises by
    /// less than `allowed`. A covariance cannot tell: it does not see the plateau at large mu.
    bool is_open(Index unknown, const Minimum& best, const Correction& correction,
                 double allowed) const {
        std::vector<Index> others = free_;
        std::erase(others, unknown);
        Scalars ordinary = best.point;
        ordinary[Unknown::mu] = std::clamp(ordinary[Unknown::mu], 0.5, 2.0);
        ordinary[Unknown::lambda] = std::clamp(ordinary[Unknown::lambda], 0.0, 5.0);
        for (const double factor : {1 / 3.0, 3.0}) {
            for (Scalars start : {best.point, ordinary}) {
                start[unknown] = best.point[unknown] + std::log(factor);
                if (minimum(start, correction, others).chi_square < best.chi_square + allowed) {
                    return true;
                }
            }
        }
        return false;
    }

private:
    const Measurements& data_;
    const DropFitOptions& options_;
    Scalars measured_;
    std::vector<Index> free_;
    RowMask used_;
    double scatter_ = 0.01;
};

}  // namespace detail
}  // namespace ferrodrop
