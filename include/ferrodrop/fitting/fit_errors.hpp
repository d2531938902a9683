/// The values of a fit with their errors, and what the data leave open.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/fitting/drop_misfit.hpp"

namespace ferrodrop::detail {

class FitErrors {
public:
    /// All must outlive it.
    FitErrors(const Measurements& data, const DropFitOptions& options, const DropMisfit& misfit,
              const DropMisfit::Minimum& best)
        : data_(data), options_(options), misfit_(misfit), best_(best) {}

    /// The fit must have its aspect ratios and its chi^2.
    void add_to(DropFit& fit) const { estimate(fit, widening(fit)); }

private:
    /// A relative error from which an unknown is looked at more closely.
    static constexpr double loose = 0.1;

    /// The factor on the variances that a misfit beyond the error bars asks for.
    double widening(DropFit& fit) const {
        const double freedom = std::max<Index>(1, fit.degrees_of_freedom);
        const Scalars r = misfit_.residuals(fit.aspects);
        const Index pairs = r.size() - (data_.averaged ? 2 : 1);
        const double likeness = r.head(pairs).dot(r.tail(pairs)) / fit.chi_square;
        if (likeness > 3 / std::sqrt(freedom) && fit.chi_square > 0.9 * freedom) {
            fit.warnings.emplace_back(
                "neighbouring residuals are alike, so the model misses something in the data and "
                "the standard errors are too small; look at the residuals");
        }
        if (fit.chi_square <= freedom + 3 * std::sqrt(2 * freedom)) {
            return 1;
        }
        fit.warnings.push_back(text("the fit misses the error bars: chi^2 is ", fit.chi_square,
                                    " for ", fit.degrees_of_freedom, " degrees of freedom; the ",
                                    "standard errors are widened to match"));
        return fit.chi_square / freedom;
    }

    /// That of the logarithms. With the drop's viscosity given, lambda follows the outer one.
    Table covariance() const {
        Table all = best_.covariance;
        if (options_.drop_viscosity) {
            all.row(Unknown::lambda) = -all.row(Unknown::viscosity);
            all.col(Unknown::lambda) = -all.col(Unknown::viscosity);
        }
        return all;
    }

    void estimate(DropFit& fit, double widening) const {
        const Specimen drop = misfit_.specimen(best_.point);
        const Table all = covariance();
        const Scalars spread = all.diagonal().cwiseSqrt();
        const std::array estimates{&fit.mu,           &fit.gamma,     &fit.lambda,
                                   &fit.start_aspect, &fit.ms,        &fit.viscosity,
                                   &fit.modulus,      &fit.modulus_2, &fit.viscosity_2};
        const std::array values{drop.mu,
                                drop.gamma,
                                drop.lambda,
                                drop.start_aspect,
                                drop.ms,
                                drop.viscosity,
                                drop.medium.modulus,
                                drop.medium.modulus_2,
                                drop.medium.viscosity_2};
        fit.correlations = Table::Identity(Unknown::count, Unknown::count);
        for (Index i = 0; i < Unknown::count; ++i) {
            const double size = values[i] - (i == Unknown::mu ? 1 : 0);
            *estimates[i] = {values[i], spread[i] > 0 ? std::sqrt(widening) * spread[i] * size : 0};
            for (Index j = 0; j < Unknown::count; ++j) {
                if (i != j && spread[i] * spread[j] > 0) {
                    fit.correlations(i, j) = all(i, j) / (spread[i] * spread[j]);
                }
            }
        }
        fit.correlation = fit.correlations.topLeftCorner(3, 3);
        fit.ms_correlation = fit.correlations.col(Unknown::ms).head(3);
        if (std::sqrt(widening) * best_.loosest() >= loose) {
            for (const Index k : open_unknowns(fit, widening)) {
                estimates[k]->error = HUGE_VAL;
            }
            warn_of_twins(fit, std::sqrt(widening) * spread);
        }
        if (data_.steady() || (options_.drop_viscosity && std::isinf(fit.viscosity.error))) {
            fit.lambda.error = HUGE_VAL;
        }
    }

    /// It warns of each.
    std::vector<Index> open_unknowns(DropFit& fit, double widening) const {
        // Slopes do not hold as far away as this looks.
        const Correction level{.offset = fit.aspects - misfit_.aspects(best_.point)};
        std::vector<Index> open;
        for (const Index k : misfit_.free()) {
            if (k != Unknown::start && misfit_.is_open(k, best_, level, 4 * widening)) {
                open.push_back(k);
                const char* const remedy =
                    k == Unknown::lambda ? "add rows in which the shape changes"
                    : k > Unknown::ms ? "record both faster and for longer, or try a simpler medium"
                                      : "add stronger fields";
                fit.warnings.push_back(text(
                    "the data cannot determine ", Unknown::names[k],
                    ": a threefold change fits them about as well; hold a parameter, or ", remedy));
            }
        }
        return open;
    }

    void warn_of_twins(DropFit& fit, const Scalars& spread) const {
        for (const Index i : misfit_.free()) {
            for (const Index j : misfit_.free()) {
                if (options_.medium && i < j && std::min(spread[i], spread[j]) >= loose &&
                    std::abs(fit.correlations(i, j)) > 0.95) {
                    fit.warnings.push_back(text("the data cannot tell ", Unknown::names[i], " and ",
                                                Unknown::names[j],
                                                " apart: a change of one is made up by the other"));
                }
            }
        }
    }

    const Measurements& data_;
    const DropFitOptions& options_;
    const DropMisfit& misfit_;
    const DropMisfit::Minimum& best_;
};

}  // namespace ferrodrop::detail
