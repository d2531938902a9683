/// Exponential, tangent and power-law fits. They need no starting guess, and their standard errors
/// assume independent scatter of equal size.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "ferrodrop/analysis/least_squares.hpp"
#include "ferrodrop/analysis/series.hpp"

namespace ferrodrop {
namespace detail {

/// Samples, shifted and divided by their largest size so that parameters are of order one.
struct Rescaled {
    Rescaled(std::span<const double> samples, double origin)
        : values(Eigen::Map<const Scalars>(samples.data(), std::ssize(samples)).array() - origin),
          scale(values.any() ? values.cwiseAbs().maxCoeff() : 1) {
        values /= scale;
    }

    Scalars values;
    double scale;
};

inline void require_curve(std::span<const double> x, std::span<const double> y, std::size_t least,
                          std::string_view fit) {
    if (x.size() != y.size()) {
        throw InputError(
            text(fit, " needs series of equal length, not ", x.size(), " and ", y.size()));
    }
    require_samples(x, least, fit);
    require_samples(y, least, fit);
    if (std::ranges::min(x) == std::ranges::max(x)) {
        throw InputError(text(fit, " needs samples at different points, but all are at ", x[0]));
    }
}

inline Estimate scale_estimate(const Estimate& estimate, double factor) {
    return {estimate.value * factor, estimate.error * factor};
}

/// Fits y = p0 · shape(p1), plus p2 if a third name is given. The other parameters are linear, so
/// the best of the trial values of p1 gives the start.
inline LeastSquaresFit fit_shape(const std::function<Scalars(double)>& shape, const Scalars& y,
                                 const Scalars& trials, const std::vector<std::string>& names) {
    const bool offset = names.size() == 3;
    const Residuals model = [&](const Scalars& p) -> Scalars {
        return (p[0] * shape(p[1]) - y).array() + (offset ? p[2] : 0);
    };
    Scalars start = Scalars::Zero(std::ssize(names));
    double least = HUGE_VAL;
    for (const double trial : trials) {
        const Scalars f = shape(trial);
        const Scalars centred = f.array() - (offset ? f.mean() : 0);
        const double size = centred.dot(y) / centred.squaredNorm();
        Scalars guess = Scalars::Constant(start.size(), y.mean() - size * f.mean());
        guess[0] = size;
        guess[1] = trial;
        if (const double misfit = model(guess).squaredNorm(); misfit < least) {
            least = misfit;
            start = guess;
        }
    }
    return least_squares(model, start, {.names = names});
}

}  // namespace detail

/// y = limit + amplitude · exp(rate · (t − t0)), with t0 the first time given.
struct ExponentialFit {
    Estimate amplitude;
    Estimate rate;
    Estimate limit;
};

enum class Limit { zero, fitted };

inline ExponentialFit fit_exponential(std::span<const double> t, std::span<const double> y,
                                      Limit limit = Limit::zero) {
    const bool fitted = limit == Limit::fitted;
    std::vector<std::string> names{"the amplitude", "the rate", "the limit"};
    names.resize(fitted ? 3 : 2);
    detail::require_curve(t, y, names.size() + 1, "an exponential fit");
    const double origin = fitted ? y.back() : 0;
    const detail::Rescaled time(t, t[0]);
    const detail::Rescaled height(y, origin);
    // Each exponential is scaled to a peak of about 1, so that strong growth is well conditioned.
    const double end = time.values.maxCoeff();
    const auto log_peak = [end](double rate) { return std::log1p(std::exp(rate * end)); };
    const LeastSquaresFit fit = detail::fit_shape(
        [&](double rate) -> Scalars { return (rate * time.values.array() - log_peak(rate)).exp(); },
        height.values, Scalars::LinSpaced(60, -6, 6).array().sinh(), names);

    const double rate = fit.parameters[1];
    const double factor = height.scale * std::exp(-log_peak(rate));
    const Eigen::Vector2d gradient{1, -fit.parameters[0] * end / (1 + std::exp(-rate * end))};
    const double variance = gradient.dot(fit.covariance.topLeftCorner<2, 2>() * gradient);
    const Estimate level =
        fitted ? detail::scale_estimate(fit.estimate(2), height.scale) : Estimate{0, 0};
    return {detail::scale_estimate({fit.parameters[0], std::sqrt(variance)}, factor),
            detail::scale_estimate(fit.estimate(1), 1 / time.scale),
            {origin + level.value, level.error}};
}

/// y = centre + slope · time · tan(t/time): the passage through a bottleneck.
struct TangentFit {
    Estimate slope;
    Estimate time;
};

/// Times count from the moment at which y passes `centre`.
inline TangentFit fit_tangent(std::span<const double> t, std::span<const double> y, double centre) {
    detail::require_curve(t, y, 3, "a tangent fit");
    detail::require_finite(centre, "the centre");
    const detail::Rescaled time(t, 0);
    const detail::Rescaled height(y, centre);
    // The parameter is 1/time², which passes smoothly through a straight line to a tanh.
    const auto shape = [&](double bend) -> Scalars {
        const double k = std::max(std::sqrt(std::abs(bend)), 1e-30);
        return time.values.unaryExpr([=](double at) {
            return bend < 0 ? std::tanh(k * at) / k : k < pi / 2 ? std::tan(k * at) / k : NAN;
        });
    };
    const LeastSquaresFit fit = detail::fit_shape(
        shape, height.values, Scalars::LinSpaced(50, 0, 2.46), {"the slope", "the time"});
    const auto [bend, error] = fit.estimate(1);
    if (bend <= std::max(error, 1e-9)) {
        throw InputError("the data do not steepen as a tangent does; fit another time interval");
    }
    return {detail::scale_estimate(fit.estimate(0), height.scale / time.scale),
            detail::scale_estimate({1, error / (2 * bend)}, time.scale / std::sqrt(bend))};
}

/// y = prefactor · x^exponent.
struct PowerLawFit {
    Estimate prefactor;
    Estimate exponent;
};

/// A straight line through ln y against ln x, so each point has the same relative weight.
inline PowerLawFit fit_power_law(std::span<const double> x, std::span<const double> y) {
    detail::require_curve(x, y, 3, "a power-law fit");
    Scalars log_x(std::ssize(x));
    Scalars log_y(std::ssize(x));
    for (Index i = 0; i < log_x.size(); ++i) {
        detail::require_positive(std::min(x[i], y[i]), "every value in a power-law fit");
        log_x[i] = std::log(x[i]);
        log_y[i] = std::log(y[i]);
    }
    const LeastSquaresFit fit = least_squares(
        [&](const Scalars& p) -> Scalars { return (p[1] * log_x - log_y).array() + p[0]; },
        Scalars::Zero(2), {.step = 1e-4, .names = {"the prefactor", "the exponent"}});
    const auto [logarithm, error] = fit.estimate(0);
    return {detail::scale_estimate({1, error}, std::exp(logarithm)), fit.estimate(1)};
}

}  // namespace ferrodrop
