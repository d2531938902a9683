/// A smooth function through noisy points: cubic B-splines with a penalty on third differences
/// (Eilers and Marx, 1996), whose weight is the most likely one (Wahba, 1985).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

class SmoothingSpline {
public:
    /// It needs four different x, and some y that is not 0. Exact data are interpolated.
    SmoothingSpline(const std::vector<double>& x, const std::vector<double>& y)
        : first_(std::ranges::min(x)), last_(std::ranges::max(x)) {
        const double top = std::max(std::ranges::max(y), -std::ranges::min(y));
        double best = HUGE_VAL;
        // The noise may be a share of each value, the same everywhere, or between the two.
        for (const double floor : {0.05, 0.3, 10.0}) {
            Table normal = Table::Zero(size, size);
            Scalars right = Scalars::Zero(size);
            double squares = 0;
            double log_weights = 0;
            for (std::size_t i = 0; i < x.size(); ++i) {
                const double weight = 1 / (floor * floor + std::pow(y[i] / top, 2));
                const auto [k, basis] = basis_at(x[i]);
                add_square(normal, k, basis, weight);
                for (int a = 0; a < 4; ++a) {
                    right[k + a] += weight * basis[a] * y[i];
                }
                squares += weight * y[i] * y[i];
                log_weights += std::log(weight);
            }
            for (int step = -16; step <= 10; ++step) {
                const double stiffness = std::pow(10, step / 2.0) * normal.trace() / size;
                Table system = normal;
                for (Index k = 0; k < pieces; ++k) {
                    add_square(system, k, {-1, 3, -3, 1}, stiffness);
                }
                const Eigen::LLT<Table> factors(system);
                const Scalars found = factors.solve(right);
                // Minus twice the log of the restricted likelihood. Parabolas cost no penalty.
                double score = (std::ssize(x) - 3) *
                                   std::log(std::max(squares - found.dot(right), 1e-12 * squares)) -
                               pieces * std::log(stiffness) - log_weights;
                for (Index k = 0; k < size; ++k) {
                    score += 2 * std::log(factors.matrixLLT()(k, k));
                }
                if (factors.info() == Eigen::Success && score < best) {
                    best = score;
                    coefficients_ = found;
                }
            }
        }
    }

    /// Whether x lies within the data, or less than `slack` beyond them.
    bool covers(double x, double slack) const { return x >= first_ - slack && x <= last_ + slack; }

    double operator()(double x) const {
        const auto [k, basis] = basis_at(x);
        double sum = 0;
        for (int a = 0; a < 4; ++a) {
            sum += basis[a] * coefficients_[k + a];
        }
        return sum;
    }

private:
    using Four = std::array<double, 4>;
    static constexpr Index pieces = 48, size = pieces + 3;

    static void add_square(Table& matrix, Index k, const Four& row, double weight) {
        for (int a = 0; a < 4; ++a) {
            for (int b = 0; b < 4; ++b) {
                matrix(k + a, k + b) += weight * row[a] * row[b];
            }
        }
    }

    /// The first of the four B-splines that reach x, and their values.
    std::pair<Index, Four> basis_at(double x) const {
        const double place = pieces * (x - first_) / (last_ - first_);
        const auto k = static_cast<Index>(std::clamp(place, 0.0, pieces - 1.0));
        const double t = place - k;
        const double s = 1 - t;
        const auto inner = [](double u) { return 2.0 / 3 - u * u * (1 - u / 2); };
        return {k, {s * s * s / 6, inner(t), inner(s), t * t * t / 6}};
    }

    double first_, last_;
    Scalars coefficients_ = Scalars::Zero(size);
};

}  // namespace ferrodrop::detail
