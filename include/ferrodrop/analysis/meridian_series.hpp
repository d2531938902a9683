/// The meridian r = sum of a_k sin(k t), z = sum of b_k cos(k t), for t from 0 to pi, that is
/// nearest to noisy points. It is smooth at both poles, and its first term is any spheroid.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"

namespace ferrodrop::detail {

/// r + i z.
using TracePoint = std::complex<double>;
using Trace = std::vector<TracePoint>;

inline std::vector<double> arc_lengths(const Trace& points) {
    std::vector<double> lengths{0};
    for (std::size_t k = 1; k < points.size(); ++k) {
        lengths.push_back(lengths.back() + std::abs(points[k] - points[k - 1]));
    }
    return lengths;
}

class MeridianSeries {
public:
    /// Each side runs from near the pole at z = `from` to near that at `to`. Terms are added while
    /// they explain more than noise would, by Schwarz's criterion. Its penalty is tripled, since
    /// the errors of neighbouring pixels go together, and so do those of the two sides.
    MeridianSeries(const std::vector<Trace>& sides, double from, double to) {
        Fit fit;
        for (Trace side : sides) {
            points_.insert(points_.end(), side.begin(), side.end());
            side.emplace(side.begin(), 0, from);
            side.emplace_back(0, to);
            const std::vector<double> lengths = arc_lengths(side);
            for (std::size_t k = 1; k + 1 < side.size(); ++k) {
                fit.places.push_back(pi * lengths[k] / lengths.back());
            }
        }
        const std::vector<double> by_length = fit.places;
        const double count = 1.0 * std::ssize(points_) / std::ssize(sides);
        double best = HUGE_VAL;
        for (int terms = 1, idle = 0; terms <= std::clamp(count / 4, 1.0, 32.0) && idle < 5;
             ++terms) {
            // Places that a poor fit has moved may be out of order, so each fit starts afresh.
            fit = {Scalars(), by_length};
            for (int round = 0; round < rounds; ++round) {
                improve(fit, terms);
            }
            const double score = 2 * count * std::log(fit.misfit + 1e-8 * std::abs(to - from)) +
                                 3 * terms * std::log(count);
            idle += best < HUGE_VAL ? 1 : 0;
            if (score < best && is_regular(fit)) {
                best = score;
                best_ = fit;
                idle = 0;
            }
        }
    }

    /// The root mean square of the points' distances; infinite if no series is a meridian.
    double misfit() const { return best_.misfit; }

    double length() const { return arc_lengths(trace(best_)).back(); }

    Profile sampled() const {
        const Trace points = trace(best_);
        Profile table(points.size(), 2);
        for (Index k = 0; k < table.rows(); ++k) {
            table(k, 0) = points[k].real();
            table(k, 1) = points[k].imag();
        }
        return table;
    }

private:
    static constexpr int rounds = 12, samples = 256;

    struct Fit {
        /// b_0, a_1, b_1, a_2, ...
        Scalars coefficients;
        /// The t of each point.
        std::vector<double> places;
        double misfit = HUGE_VAL;
    };

    /// The point at t, and its derivative.
    static std::pair<TracePoint, TracePoint> evaluate(const Scalars& c, double t) {
        TracePoint point(0, c.size() > 0 ? c[0] : 0);
        TracePoint along;
        for (int k = 1; 2 * k < c.size(); ++k) {
            const double sine = std::sin(k * t);
            const double cosine = std::cos(k * t);
            point += TracePoint(c[2 * k - 1] * sine, c[2 * k] * cosine);
            along += TracePoint(k * c[2 * k - 1] * cosine, -k * c[2 * k] * sine);
        }
        return {point, along};
    }

    static Trace trace(const Fit& fit) {
        Trace points;
        for (int k = 0; k <= samples; ++k) {
            points.push_back(evaluate(fit.coefficients, pi * k / samples).first);
        }
        return points;
    }

    /// Whether it keeps off the axis, and has neither a cusp nor a loop.
    static bool is_regular(const Fit& fit) {
        const Trace points = trace(fit);
        for (int k = 1; k < samples; ++k) {
            const double turn = std::arg((points[k + 1] - points[k]) / (points[k] - points[k - 1]));
            if (!(points[k].real() > 0 && std::abs(turn) < 0.5)) {
                return false;
            }
        }
        return true;
    }

    /// Least squares of the distances along the normals, and then each point's foot anew. A little
    /// of the distance along the tangent keeps the parameter from drifting.
    void improve(Fit& fit, int terms) const {
        const double slide = fit.coefficients.size() == 0 ? 1 : 0.15;
        Table rows(2 * points_.size(), 2 * terms + 1);
        Scalars right(rows.rows());
        for (Index i = 0; i < std::ssize(points_); ++i) {
            const TracePoint turn =
                std::polar(1.0, -std::arg(evaluate(fit.coefficients, fit.places[i]).second));
            const auto put = [&](double* two, TracePoint value) {
                two[0] = slide * (value * turn).real();
                two[1] = (value * turn).imag();
            };
            put(&right[2 * i], points_[i]);
            put(&rows(2 * i, 0), {0, 1});
            for (int k = 1; k <= terms; ++k) {
                put(&rows(2 * i, 2 * k - 1), {std::sin(k * fit.places[i]), 0});
                put(&rows(2 * i, 2 * k), {0, std::cos(k * fit.places[i])});
            }
        }
        fit.coefficients = solve_dense(overlaps(rows, rows), overlaps(rows, right));
        double squares = 0;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            double& t = fit.places[i];
            for (int step = 0; step < 2; ++step) {
                const auto [point, along] = evaluate(fit.coefficients, t);
                t += std::clamp(((points_[i] - point) / along).real(), -0.1, 0.1);
                t = std::clamp(t, 0.0, pi);
            }
            squares += std::norm(points_[i] - evaluate(fit.coefficients, t).first);
        }
        fit.misfit = std::sqrt(squares / std::ssize(points_));
    }

    Trace points_;
    Fit best_;
};

}  // namespace ferrodrop::detail
