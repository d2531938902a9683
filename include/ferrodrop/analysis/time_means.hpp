/// Means and moduli from a noisy series in time, with error bars that allow for its memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/analysis/series.hpp"

namespace ferrodrop {

struct TimeMean {
    double value = 0;
    /// The standard error. It is infinite if the series is too short to tell.
    double error = HUGE_VAL;
    /// How many independent samples the series is worth. Below ten, the error is a rough one.
    double independent = 0;
};

/// Of equally spaced samples. Their autocorrelation is summed until it turns negative.
inline TimeMean time_mean(std::span<const double> samples) {
    detail::require_samples(samples, 1, "a mean over time");
    const auto count = static_cast<double>(samples.size());
    const double mean = std::reduce(samples.begin(), samples.end()) / count;
    const auto covariance = [&](std::size_t lag) {
        double sum = 0;
        for (std::size_t k = lag; k < samples.size(); ++k) {
            sum += (samples[k] - mean) * (samples[k - lag] - mean);
        }
        return sum / count;
    };
    const double variance = covariance(0);
    // The number of samples that count as one.
    double memory = 1;
    for (std::size_t lag = 1; variance > 0 && lag < samples.size(); ++lag) {
        const double next = covariance(lag);
        if (next <= 0) {
            break;
        }
        memory += 2 * next / variance;
    }
    const double independent = count / memory;
    return {mean, independent > 2 ? std::sqrt(variance / (independent - 1)) : HUGE_VAL,
            independent};
}

struct Moduli {
    TimeMean storage, loss;
};

/// From the shear stress at these times, under the rate of shear `rate` cos(omega t). They are the
/// parts that go with the strain and with its rate, over the amplitude of the strain.
/// @throws InputError unless the times cover a period, with at least four samples in each.
inline Moduli moduli(std::span<const double> times, std::span<const double> stress, double rate,
                     double omega) {
    detail::require_samples(stress, 4, "a modulus");
    detail::require_positive(std::abs(rate * omega),
                             "the size of the rate of shear times its frequency");
    const double period = 2 * pi / std::abs(omega);
    const double span = times.size() == stress.size() ? times.back() - times.front() : 0;
    if (!(span > 0.999 * period &&
          span / static_cast<double>(times.size() - 1) < 0.2501 * period)) {
        throw InputError(
            detail::text("the moduli need a time for each stress, over at least one period of ",
                         period, ", with at least four samples in each"));
    }
    // Over whole periods, the higher harmonics do not leak into the first.
    const double start = times.back() - period * (std::floor(span / period + 1e-3) - 1e-9);
    const auto first =
        static_cast<std::size_t>(std::ranges::upper_bound(times, start) - times.begin());
    const auto shapes = [&](std::size_t k) {
        return Vec3(std::sin(omega * times[k]), std::cos(omega * times[k]), 1);
    };
    Mat3 normal = Mat3::Zero();
    Vec3 overlaps = Vec3::Zero();
    for (std::size_t k = first; k < times.size(); ++k) {
        normal += detail::outer(shapes(k), shapes(k));
        overlaps += stress[k] * shapes(k);
    }
    const Vec3 fit = detail::inverse_of(normal).lazyProduct(overlaps);
    const auto modulus = [&](int part) {
        std::vector<double> noise;
        for (std::size_t k = first; k < times.size(); ++k) {
            noise.push_back(2 * shapes(k)[part] * (stress[k] - fit.dot(shapes(k))) * omega / rate);
        }
        TimeMean found = time_mean(noise);
        found.value = fit[part] * (part == 0 ? omega : std::abs(omega)) / rate;
        return found;
    };
    return {modulus(0), modulus(1)};
}

}  // namespace ferrodrop
