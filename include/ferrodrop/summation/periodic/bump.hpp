/// An even polynomial on [-1, 1] whose Fourier transform dies away soon: Kaiser and Bessel's window
/// of order m, which is the sum of (beta^2/4)^n u^(n + m)/(n! (n + m)!) with u = 1 - s^2. It is cut
/// to a low degree. All else is derived from that polynomial, so the cut adds no error of its own.
#pragma once

#include <cmath>
#include <vector>

#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/core/pack.hpp"

namespace ferrodrop::detail {

struct Polynomial {
    /// The constant first.
    std::vector<double> terms;

    template <Number T>
    T operator()(T t) const {
        T sum = terms.back();
        for (std::size_t k = terms.size() - 1; k-- > 0;) {
            sum = sum * t + T(terms[k]);
        }
        return sum;
    }

    Polynomial derivative(double factor) const {
        Polynomial slope;
        for (std::size_t k = 1; k < terms.size(); ++k) {
            slope.terms.push_back(factor * static_cast<double>(k) * terms[k]);
        }
        return slope;
    }

    /// Multiplies it by t - root.
    void add_root(double root) {
        terms.insert(terms.begin(), 0);
        for (std::size_t k = 0; k + 1 < terms.size(); ++k) {
            terms[k] -= root * terms[k + 1];
        }
    }
};

class Bump {
public:
    /// It agrees with the window at so many points.
    Bump(double beta, int order, int points) : shape_(interpolated(beta, order, points)) {
        for (int k = 0; k < order; ++k) {
            shape_.add_root(1);
        }
        const GaussRule rule(4 * static_cast<int>(shape_.terms.size()) + 24);
        waves_.terms.resize(2 * shape_.terms.size() + 20);
        for (Index q = 0; q < rule.points.size(); ++q) {
            const double t = rule.points[q] * rule.points[q];
            double term = rule.weights[q] / 2 * shape_(t);
            for (int n = 0; n < std::ssize(waves_.terms); ++n) {
                waves_.terms[n] += term;
                term *= -t / ((2 * n + 1) * (2 * n + 2));
            }
        }
        const double mean = waves_.terms[0];
        for (Polynomial* polynomial : {&shape_, &waves_}) {
            for (double& term : polynomial->terms) {
                term /= mean;
            }
        }
    }

    /// In s^2. Its mean is 1.
    const Polynomial& shape() const { return shape_; }
    /// In k^2: the mean of the shape times cos(k s).
    const Polynomial& waves() const { return waves_; }

private:
    /// The window over u^m, through Chebyshev's points by Newton's differences.
    static Polynomial interpolated(double beta, int order, int points) {
        std::vector<double> places(points);
        std::vector<double> values(points);
        for (int k = 0; k < points; ++k) {
            places[k] = (1 + std::cos(pi * (k + 0.5) / points)) / 2;
            double term = 1;
            for (int n = 1; term > 1e-17 * values[k]; ++n) {
                values[k] += term;
                term *= beta * beta / 4 * (1 - places[k]) / (n * (n + order));
            }
        }
        for (int level = 1; level < points; ++level) {
            for (int k = points - 1; k >= level; --k) {
                values[k] = (values[k] - values[k - 1]) / (places[k] - places[k - level]);
            }
        }
        Polynomial through{{values.back()}};
        for (int k = points - 2; k >= 0; --k) {
            through.add_root(places[k]);
            through.terms[0] += values[k];
        }
        return through;
    }

    Polynomial shape_, waves_;
};

}  // namespace ferrodrop::detail
