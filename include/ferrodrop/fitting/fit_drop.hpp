/// Fits mu, gamma, lambda, Ms and the medium to measured shapes, without a guess.
/// Levenberg–Marquardt works on the spheroidal model plus its difference from the full equations,
/// which is renewed until the minimum stays put. That is the minimum of the full equations, for a
/// few of their solutions.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/fitting/drop_fit.hpp"

namespace ferrodrop {

/// Finds mu > 1; hold it for a drop that is less magnetic than the fluid around it.
/// @throws InputError for unusable data or options, and RunError if no fit is reached.
FERRODROP_API DropFit fit_drop(const Measurements& data, const DropFitOptions& options);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
#include "ferrodrop/fitting/first_search.hpp"
#include "ferrodrop/fitting/fit_errors.hpp"

namespace ferrodrop {

namespace detail {

class DropFitter {
public:
    DropFitter(const Measurements& data, const DropFitOptions& options)
        : data_(data),
          options_(options),
          misfit_(data, options),
          asked_(misfit_.used()),
          full_(data, options.accuracy) {
        if (misfit_.free().empty()) {
            throw InputError("every parameter is held, so there is nothing to fit");
        }
        if (!misfit_.has_enough_rows()) {
            throw InputError(text(asked_.count(), " rows are too few to fit ",
                                  misfit_.free().size(),
                                  " unknowns and their errors; add rows or hold a parameter"));
        }
        best_ = FirstSearch(data, options, misfit_).best();
        descend(misfit_.in_order(best_.point));
        if (options.full_equations && !options.has_elastic_medium()) {
            finish();
        } else if (data.steady() && !data.averaged) {
            keep_to_branches();
        }
    }

    DropFit result() const {
        DropFit fit;
        fit.aspects = misfit_.used().select(misfit_.aspects(best_.point, correction_), no_value);
        fit.errors = misfit_.errors();
        fit.chi_square = misfit_.chi_square(fit.aspects);
        fit.degrees_of_freedom = misfit_.freedom();
        report_lost_rows(fit);
        FitErrors(data_, options_, misfit_, best_).add_to(fit);
        fit.strain = misfit_.used().select(fit.aspects, 0).maxCoeff() - 1;
        if (options_.has_elastic_medium() && fit.strain > largest_strain) {
            fit.warnings.push_back(text("the strain reaches ", fit.strain,
                                        ", which is too large for the linear theory of the ",
                                        "medium; its errors are not in the bars, so stay below ",
                                        largest_strain));
        }
        if (fit.start_aspect.value > 2) {
            fit.warnings.push_back(
                text("the first shape is taken to be a spheroid, which a drop of aspect ratio ",
                     fit.start_aspect.value, " is only roughly; if you can, start at the sphere"));
        }
        return fit;
    }

private:
    static constexpr double largest_strain = 0.2;

    void descend(Scalars from) {
        // The second pass has the errors that the first one's scatter gives.
        for (int pass = 0; pass < (data_.errors.empty() ? 2 : 1); ++pass) {
            best_ = misfit_.minimum(from, correction_, misfit_.free());
            if (best_.covariance.size() == 0) {
                throw ConvergenceError(
                    "the fit found no minimum; check the columns, their units "
                    "and the radius, or hold a parameter");
            }
            from = best_.point;
            if (pass == 0) {
                misfit_.rescale(misfit_.aspects(from, correction_));
            }
        }
    }

    /// Which of these equilibria lie on the upper branch of the fitted drop.
    RowMask upper(const Scalars& aspects) const {
        return aspects.array() > between_branches(misfit_.specimen(best_.point).spheroid().folds());
    }

    /// Leaves out the rows at whose field the spheroidal model has only the other branch.
    void keep_to_branches() {
        for (;;) {
            const RowMask matched =
                misfit_.used() && upper(misfit_.measured()) == upper(misfit_.aspects(best_.point));
            if (matched.count() == misfit_.used().count()) {
                return;
            }
            misfit_.use(matched);
            if (!misfit_.has_enough_rows()) {
                throw RunError(text("only ", matched.count(), " rows lie on a branch that the ",
                                    "spheroidal model has at their field, too few for a fit"));
            }
            descend(best_.point);
        }
    }

    void report_lost_rows(DropFit& fit) const {
        const RowMask lost = asked_ && !misfit_.used();
        if (lost.count() == 0) {
            return;
        }
        fit.warnings.push_back(text(lost.count(), " of ", asked_.count(), " rows are left out: ",
                                    options_.full_equations
                                        ? causes(lost)
                                        : "at their field the model has a shape only on the other "
                                          "branch of the hysteresis"));
    }

    /// Why the full equations gave these rows no value.
    std::string causes(const RowMask& lost) const {
        std::string all;
        for (Index i = 0; i < lost.size(); ++i) {
            if (lost[i] && all.find(full_.cause(i)) == std::string::npos) {
                all += (all.empty() ? "" : "; ") + full_.cause(i);
            }
        }
        return all;
    }

    Scalars solve(const Scalars& point, const RowMask& wanted) {
        if (options_.observer) {
            options_.observer(misfit_.specimen(point));
        }
        return full_(misfit_.specimen(point), wanted);
    }

    /// The difference is small and smooth, so a long step serves, far above the solver's noise.
    Table slopes() const {
        constexpr double step = 0.02;
        Table result = Table::Zero(data_.size(), Unknown::count);
        parallel_for(std::ssize(misfit_.free()), 1, [&](Index j) {
            const Index k = misfit_.free()[j];
            // Towards the rounder drop, away from tips and folds.
            const double change =
                k == Unknown::mu || k == Unknown::start || k == Unknown::ms ? -step : step;
            const Scalars point = correction_.point + change * Scalars::Unit(Unknown::count, k);
            const Scalars slope = (Elongation(full_)(misfit_.specimen(point), misfit_.used()) -
                                   misfit_.aspects(point) - correction_.offset) /
                                  change;
            result.col(k) = slope.array().isFinite().select(slope, 0);
        });
        return result;
    }

    void finish() {
        Scalars point = best_.point;
        Scalars full = solve(point, asked_);
        Scalars slopes_at = Scalars::Constant(Unknown::count, HUGE_VAL);
        for (int round = 0; round < 15; ++round) {
            // The first point is the spheroid's, so a row that fails there gets a second chance.
            misfit_.use((round < 2 ? asked_ : misfit_.used()) && full.array().isFinite());
            if (!misfit_.has_enough_rows()) {
                throw RunError(text("the full equations reach only ", misfit_.used().count(),
                                    " rows, too few for a fit; of the others, ",
                                    causes(asked_ && !misfit_.used())));
            }
            correction_.point = point;
            correction_.offset = full - misfit_.aspects(point);
            // Along a direction that the data leave open, slopes would only add their noise.
            if (round > 0 && best_.loosest() < 0.5 &&
                (point - slopes_at).cwiseAbs().maxCoeff() > 0.05) {
                correction_.slopes = slopes();
                slopes_at = point;
            }
            descend(point);
            if (round > 0 && misfit_.chi_square(full) - best_.chi_square < 0.25) {
                return;
            }
            Scalars step = best_.point - point;
            Scalars next = solve(point + step, round == 0 ? asked_ : misfit_.used());
            for (int cut = 0; cut < 3 && is_worse(next, full); ++cut) {
                step /= 3;
                next = solve(point + step, misfit_.used());
            }
            point += step;
            full = next;
        }
        throw ConvergenceError(
            "the fit did not settle on the full equations; hold a parameter, "
            "leave out the longest shapes, or use the spheroidal model");
    }

    /// The interpolation of an averaged field is too rough to tell.
    bool is_worse(const Scalars& next, const Scalars& now) const {
        return !data_.averaged && misfit_.chi_square(next.array().isFinite().select(next, now)) >
                                      misfit_.chi_square(now) + 0.25;
    }

    const Measurements& data_;
    const DropFitOptions& options_;
    DropMisfit misfit_;
    RowMask asked_;
    Elongation full_;
    Correction correction_;
    DropMisfit::Minimum best_;
};

}  // namespace detail

FERRODROP_API DropFit fit_drop(const Measurements& data, const DropFitOptions& options) {
    detail::require_valid(data);
    detail::require_positive(options.radius, "the radius");
    detail::require_positive(options.accuracy.tolerance, "the tolerance");
    detail::require_positive(options.mu.value_or(2), "mu");
    detail::require_positive(options.outer_mu, "the permeability of the outer fluid");
    detail::require_positive(options.gamma.value_or(1), "gamma");
    detail::require_non_negative(options.lambda.value_or(1), "lambda");
    detail::require_positive(options.start_aspect.value_or(1), "the first aspect ratio");
    detail::require_positive(options.ms.value_or(1), "the saturation magnetisation");
    if (options.ms && !options.saturates) {
        throw InputError("a saturation magnetisation is held, but the law is the linear one");
    }
    if (options.saturates && options.outer_mu != 1) {
        throw InputError("Langevin's law is solved only in an outer fluid that is not magnetic");
    }
    if (options.saturates && options.mu.value_or(2) <= 1) {
        throw InputError("Langevin's law needs a mu above 1");
    }
    detail::require_non_negative(options.drop_viscosity.value_or(1), "the viscosity of the drop");
    if (options.drop_viscosity && options.lambda) {
        throw InputError("the viscosity of the drop takes the place of lambda; give only one");
    }
    if (options.has_elastic_medium() && !options.drop_viscosity) {
        throw InputError("a viscoelastic medium needs the viscosity of the drop");
    }
    if (options.has_elastic_medium() && options.saturates && !options.ms) {
        throw InputError(
            "a probe that saturates needs its saturation magnetisation held, since a weaker drop "
            "looks like a stiffer medium");
    }
    if (data.steady() && (options.lambda || options.start_aspect)) {
        throw InputError("equilibria depend on neither lambda nor a first shape; leave them out");
    }
    if (options.medium && (data.steady() || data.times.back() == data.times.front())) {
        throw InputError("a medium shows only in a recording in time, and not in equilibria");
    }
    if (!data.steady() && !options.seeks_viscosity()) {
        detail::require_positive(options.viscosity, "the outer viscosity");
    }
    DropFit fit = detail::DropFitter(data, options).result();
    if (options.outer_mu > 1 && !options.mu) {
        fit.warnings.push_back(detail::text(
            "the drop was taken to be more permeable than the outer fluid; for a bubble or a plain "
            "drop, which look much the same, hold mu at ",
            1 / options.outer_mu));
    }
    return fit;
}

}  // namespace ferrodrop
#endif
