/// Real orthonormal spherical harmonics P_lm(theta) cos(m phi) and P_lm(theta) sin(m phi), without
/// the Condon-Shortley sign, for l <= degree and m <= order.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// One harmonic and its place among the coefficients.
struct Harmonic {
    Index index;
    int l;
    int m;
    bool sine;
};

/// Coefficients are listed by wave, 1, cos phi, sin phi, cos 2 phi, ..., and within a wave by l.
class Harmonics {
public:
    FERRODROP_API Harmonics(int degree, int order);

    int degree() const { return degree_; }
    int order() const { return order_; }
    int waves() const { return 2 * order_ + 1; }
    Index size() const { return std::ssize(all_); }
    const std::vector<Harmonic>& all() const { return all_; }

    static int order_of(int wave) { return (wave + 1) / 2; }
    static int wave_of(int m, bool sine) { return m == 0 || sine ? 2 * m : 2 * m - 1; }
    Index first(int wave) const { return first_[wave]; }
    Index count(int wave) const { return degree_ + 1 - order_of(wave); }
    Index index(int l, int m, bool sine = false) const { return first(wave_of(m, sine)) + l - m; }

    /// P_lm(theta) of each harmonic, from cos(theta) P_l = link_(l+1) P_(l+1) + link_l P_(l-1).
    Scalars legendre(double theta) const {
        const double cosine = std::cos(theta);
        const double sine = std::sin(theta);
        Scalars values(size());
        double sectoral = std::sqrt(1 / (4 * pi));
        for (int m = 0; m <= order_; ++m) {
            if (m > 0) {
                sectoral *= sine * std::sqrt(m == 1 ? 3 : 1 + 0.5 / m);
            }
            const Index start = index(m, m);
            values[start] = sectoral;
            for (Index i = start + 1; i <= start + degree_ - m; ++i) {
                const double below = i > start + 1 ? link_[i - 1] * values[i - 2] : 0;
                values[i] = (cosine * values[i - 1] - below) / link_[i];
            }
            if (m > 0) {
                std::copy_n(&values[start], degree_ + 1 - m, &values[index(m, m, true)]);
            }
        }
        return values;
    }

    /// dP_lm/dtheta, away from the poles.
    Scalars legendre_slope(double theta) const {
        const Scalars values = legendre(theta);
        const double cosine = std::cos(theta);
        Scalars slopes(size());
        for (const auto& [i, l, m, sine] : all_) {
            const double below = l > m ? (2 * l + 1) * link_[i] * values[i - 1] : 0;
            slopes[i] = l * cosine * values[i] - below;
        }
        return slopes / std::sin(theta);
    }

    double wave_at(int wave, double phi) const {
        const double angle = order_of(wave) * phi;
        return all_[first(wave)].sine ? std::sin(angle) : std::cos(angle);
    }

    /// Each harmonic at one point.
    FERRODROP_API Scalars at(double theta, double phi) const;
    FERRODROP_API Scalars at(const Vec3& direction) const;

    /// The coefficients of the derivative by phi.
    FERRODROP_API Table phi_derivative(const Table& coefficients) const;

    /// Coefficients in other harmonics, cut off or padded with zeros to these.
    FERRODROP_API Table adopt(const Harmonics& other, const Table& coefficients) const;

    /// The factor(harmonic) of each harmonic.
    template <std::invocable<const Harmonic&> Factor>
    Scalars each(const Factor& factor) const {
        Scalars result(size());
        for (const Harmonic& harmonic : all_) {
            result[harmonic.index] = factor(harmonic);
        }
        return result;
    }

private:
    int degree_;
    int order_;
    std::vector<Harmonic> all_;
    std::vector<Index> first_;
    std::vector<double> link_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API Harmonics::Harmonics(int degree, int order)
    : degree_(degree), order_(std::min(order, degree)) {
    for (int wave = 0; wave < waves(); ++wave) {
        first_.push_back(size());
        const int m = order_of(wave);
        for (int l = m; l <= degree; ++l) {
            all_.push_back({size(), l, m, wave > 0 && wave % 2 == 0});
            link_.push_back(l == m ? 0 : std::sqrt((l * l - m * m) / (4.0 * l * l - 1)));
        }
    }
}

FERRODROP_API Table Harmonics::phi_derivative(const Table& coefficients) const {
    Table result = Table::Zero(size(), coefficients.cols());
    for (const auto& [i, l, m, sine] : all_) {
        if (m > 0) {
            result.row(i) = (sine ? -m : m) * coefficients.row(index(l, m, !sine));
        }
    }
    return result;
}

FERRODROP_API Scalars Harmonics::at(double theta, double phi) const {
    Scalars values = legendre(theta);
    for (int wave = 1; wave < waves(); ++wave) {
        values.segment(first(wave), count(wave)) *= wave_at(wave, phi);
    }
    return values;
}

FERRODROP_API Scalars Harmonics::at(const Vec3& direction) const {
    return at(std::atan2(std::hypot(direction.x(), direction.y()), direction.z()),
              std::atan2(direction.y(), direction.x()));
}

FERRODROP_API Table Harmonics::adopt(const Harmonics& other, const Table& coefficients) const {
    Table result = Table::Zero(size(), coefficients.cols());
    for (const auto& [i, l, m, sine] : all_) {
        if (l <= other.degree() && m <= other.order()) {
            result.row(i) = coefficients.row(other.index(l, m, sine));
        }
    }
    return result;
}

}  // namespace ferrodrop::detail
#endif
