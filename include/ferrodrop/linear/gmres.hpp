/// Restarted GMRES, to |b - A x| <= tolerance |b|. The tolerance refers to b and not to the first
/// residual, so that a good guess saves iterations.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/stop.hpp"
#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop {

struct Gmres {
    double tolerance = 1e-8;
    int max_iterations = 600;
    int restart = 150;

    /// @throws ConvergenceError on NaN, or after `max_iterations`.
    FERRODROP_API Table solve(const LinearMap& a, const Table& b, const Table& guess = {}) const;
};

namespace detail {

/// Adds up a number over the processes that each hold some of the unknowns.
using Total = std::function<double(double)>;

FERRODROP_API Table gmres(const Gmres& settings, const LinearMap& a, const Table& b,
                          const Table& guess, const Total& total);

}  // namespace detail

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

namespace detail {

/// Arnoldi's process, with Givens rotations that keep its least-squares problem triangular.
class KrylovSpace {
public:
    KrylovSpace(Table residual, double length, const Total& total)
        : total_(total), target_{length} {
        residual /= target_[0];
        basis_.push_back(std::move(residual));
    }

    int size() const { return static_cast<int>(columns_.size()); }
    double residual() const { return std::abs(target_.back()); }

    void extend(const LinearMap& a) {
        Table next = image(a, basis_.back());
        std::vector<double> column;
        column.reserve(basis_.size());
        for (const Table& direction : basis_) {
            column.push_back(total_(inner(direction, next)));
            next -= column.back() * direction;
        }
        const double length = std::sqrt(total_(inner(next, next)));
        next /= length;
        basis_.push_back(std::move(next));
        for (std::size_t i = 0; i < sines_.size(); ++i) {
            const double c = cosines_[i];
            const double s = sines_[i];
            const double upper = column[i];
            column[i] = c * upper + s * column[i + 1];
            column[i + 1] = c * column[i + 1] - s * upper;
        }
        const double diagonal = std::hypot(column.back(), length);
        cosines_.push_back(column.back() / diagonal);
        sines_.push_back(length / diagonal);
        column.back() = diagonal;
        columns_.push_back(std::move(column));
        target_.push_back(-sines_.back() * target_.back());
        target_[size() - 1] *= cosines_.back();
    }

    /// Adds the combination of the basis that leaves the smallest residual.
    void improve(Table& x) const {
        std::vector<double> y = target_;
        for (int j = size() - 1; j >= 0; --j) {
            y[j] /= columns_[j][j];
            for (int i = 0; i < j; ++i) {
                y[i] -= columns_[j][i] * y[j];
            }
            x += y[j] * basis_[j];
        }
    }

private:
    const Total& total_;
    std::vector<Table> basis_;
    std::vector<std::vector<double>> columns_;
    std::vector<double> cosines_;
    std::vector<double> sines_;
    std::vector<double> target_;
};

FERRODROP_API Table gmres(const Gmres& settings, const LinearMap& a, const Table& b,
                          const Table& guess, const Total& total) {
    const auto [tolerance, max_iterations, restart] = settings;
    require_positive(tolerance, "the GMRES tolerance");
    require_positive(restart, "the GMRES restart length");
    if (stop_requested()) {
        throw Stopped();
    }
    const auto norm = [&](const Table& x) { return std::sqrt(total(inner(x, x))); };
    const double whole = norm(b);
    const double goal = tolerance * whole;
    Table x = Table::Zero(b.rows(), b.cols());
    Table residual = b;
    if (guess.rows() == b.rows() && guess.cols() == b.cols()) {
        if (Table left = b - image(a, guess); norm(left) < whole) {
            x = guess;
            residual = std::move(left);
        }
    }
    double length = norm(residual);
    for (int iterations = 0; !(length <= goal && std::isfinite(goal));) {
        if (!std::isfinite(length)) {
            throw ConvergenceError(
                "GMRES met NaN or infinity: the system is singular, or a "
                "field, load or kernel is not finite");
        }
        if (iterations >= max_iterations) {
            throw ConvergenceError(text("GMRES did not converge: the relative residual is ",
                                        length / whole, " after ", iterations,
                                        " iterations, and the tolerance ", tolerance,
                                        "; refine the mesh or allow more iterations"));
        }
        KrylovSpace space(residual, length, total);
        while (space.residual() > goal && space.size() < restart && iterations < max_iterations) {
            space.extend(a);
            ++iterations;
        }
        space.improve(x);
        // Near rounding error the recurrence understates the residual, so measure it.
        if (space.residual() <= goal && tolerance >= 1e-11 && norm(x) < 1e4 * whole) {
            break;
        }
        residual = b - image(a, x);
        length = norm(residual);
    }
    return x;
}

}  // namespace detail

FERRODROP_API Table Gmres::solve(const LinearMap& a, const Table& b, const Table& guess) const {
    return detail::gmres(*this, a, b, guess, [](double own) { return own; });
}

}  // namespace ferrodrop
#endif
