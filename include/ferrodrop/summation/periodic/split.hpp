/// Ewald's split of 1/r, with a Bump in place of the Gaussian, so that the short part ends at a
/// radius. With F the integral of the bump up to r, that part is b1 = (1 - F)/r. Every kernel is a
/// formula in b1, b2 = D b1 and b3 = D b2, where D = (1/r) d/dr.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/summation/periodic/bump.hpp"

namespace ferrodrop::detail {

/// What the rest of 1/r and of the Stokeslet are in one wave. With f the bump's transform, they are
/// 4 pi f/k^2, and 8 pi (f - k f'/2)/k^2 across k.
struct PlaneWave {
    std::array<double, 3> k;
    double laplace, stokes;
};

class EwaldSplit {
public:
    /// For points of this mean density. The error falls as exp(-0.82 beta), down to 1e-9.
    EwaldSplit(double tolerance, double density)
        : beta_(-std::log(std::clamp(tolerance, 1e-9, 1e-2)) / 0.82),
          // That balances the pairs against the grid.
          range_(std::cbrt(std::pow(beta_, 1.5) * 1.7 / density)),
          bump_(beta_, 1, static_cast<int>(0.6 * beta_ + 1)),
          wave_slope_(bump_.waves().derivative(1)) {
        // F/r is a polynomial in r^2.
        smooth_[0] = bump_.shape();
        for (int k = 0; k < std::ssize(smooth_[0].terms); ++k) {
            smooth_[0].terms[k] /= (2 * k + 1) * range_;
        }
        smooth_[1] = smooth_[0].derivative(2 / (range_ * range_));
        smooth_[2] = smooth_[1].derivative(2 / (range_ * range_));
    }

    double range() const { return range_; }
    /// Beyond it the waves are negligible.
    double largest_wave_number() const { return (beta_ + 1) / range_; }
    /// The grid points that a point is spread to along each axis, and the window that does so.
    int window_width() const { return static_cast<int>(0.5 * beta_ + 1); }
    Bump window() const { return {1.9 * window_width(), 0, window_width() + 3}; }

    /// D^n of F/r, in r^2 over the range squared.
    const Polynomial& smooth(int n) const { return smooth_[n]; }

    /// The wave k = 0 only cancels the mean of the short part.
    PlaneWave wave(const Vec3& k) const {
        const double squared = k.squaredNorm();
        if (squared == 0) {
            return {{}, 4 * pi * range_ * range_ * wave_slope_(0.0), 0};
        }
        const double x = squared * range_ * range_;
        const double f = bump_.waves()(x);
        return {
            {k[0], k[1], k[2]}, 4 * pi * f / squared, 8 * pi * (f - x * wave_slope_(x)) / squared};
    }

private:
    double beta_, range_;
    Bump bump_;
    Polynomial wave_slope_;
    std::array<Polynomial, 3> smooth_;
};

}  // namespace ferrodrop::detail
