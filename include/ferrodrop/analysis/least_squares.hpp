/// Nonlinear least squares by Levenberg–Marquardt, with the covariance σ² (JᵀJ)⁻¹.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// Model minus data, for given parameters. A NaN marks parameters outside the model's range.
using Residuals = std::function<Scalars(const Scalars&)>;

/// Parameters should be of order one or larger: rescale them, or fit their logarithms.
struct LeastSquaresOptions {
    /// The relative change of the parameters, or of the sum of squares, at which to stop.
    double tolerance = 1e-12;
    /// Forward differences use step · max(1, |p|). Take the square root of the model's noise.
    double step = 1e-7;
    int max_evaluations = 1000;
    /// Whether the residuals are divided by known errors. If not, σ comes from their scatter.
    bool known_errors = false;
    /// What error messages call the parameters.
    std::vector<std::string> names{};
};

/// A fitted value and its standard error.
struct Estimate {
    double value;
    double error;
};

struct LeastSquaresFit {
    Scalars parameters;
    Table covariance;
    Scalars residuals;
    int evaluations;

    Estimate estimate(Index i) const { return {parameters[i], std::sqrt(covariance(i, i))}; }
    double correlation(Index i, Index j) const {
        return covariance(i, j) / (estimate(i).error * estimate(j).error);
    }
};

/// Finds the local minimum of |model(p)|² from `start`. Throws InputError if the data are too few
/// or leave a parameter open, and ConvergenceError if no minimum is reached.
FERRODROP_API LeastSquaresFit least_squares(const Residuals& model, Scalars start,
                                            const LeastSquaresOptions& options = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(DENSE)
#include <unsupported/Eigen/NonLinearOptimization>

namespace ferrodrop {
namespace detail {

/// The problem as Eigen's solver calls it. A model may be costly, so the best point and the last
/// Jacobian are kept rather than computed twice.
class LeastSquaresProblem {
public:
    LeastSquaresProblem(const Residuals& model, const Scalars& start,
                        const LeastSquaresOptions& options)
        : model_(model), options_(options), best_(start), least_(model(start)) {
        if (!least_.allFinite()) {
            throw InputError("the residuals are not finite at the start; check data and guess");
        }
    }

    Index values() const { return least_.size(); }
    int evaluations() const { return evaluations_; }

    Scalars residuals(const Scalars& at) { return at == best_ ? least_ : evaluate(at); }

    const Table& jacobian(const Scalars& at) {
        if (jacobian_.size() > 0 && at == jacobian_at_) {
            return jacobian_;
        }
        const Scalars base = residuals(at);
        jacobian_.resize(values(), at.size());
        for (Index i = 0; i < at.size(); ++i) {
            Scalars moved = at;
            moved[i] += options_.step * std::max(1.0, std::abs(at[i]));
            jacobian_.col(i) = (evaluate(moved) - base) / (moved[i] - at[i]);
            if (!jacobian_.col(i).allFinite()) {
                throw ConvergenceError(text("the fit reached the edge of the model's range in ",
                                            name(i), "; check that the model suits the data"));
            }
        }
        jacobian_at_ = at;
        return jacobian_;
    }

    int operator()(const Scalars& at, Scalars& result) {
        result = residuals(at);
        if (!result.allFinite()) {
            result.setConstant(1e100);  // the solver then tries a shorter step
        } else if (result.squaredNorm() < least_.squaredNorm()) {
            best_ = at;
            least_ = result;
        }
        return 0;
    }

    int df(const Scalars& at, Table& result) {
        result = jacobian(at);
        return 0;
    }

    std::string name(Index i) const {
        return i < std::ssize(options_.names) ? options_.names[i] : text("parameter ", i);
    }

private:
    Scalars evaluate(const Scalars& at) {
        if (evaluations_ >= options_.max_evaluations) {
            throw ConvergenceError(text("the fit did not converge in ", evaluations_,
                                        " evaluations; check the model and the starting guess"));
        }
        ++evaluations_;
        Scalars result = model_(at);
        if (result.size() != values()) {
            throw InputError(
                text("the number of residuals changed from ", values(), " to ", result.size()));
        }
        return result;
    }

    const Residuals& model_;
    const LeastSquaresOptions& options_;
    Scalars best_;
    Scalars least_;
    Scalars jacobian_at_;
    Table jacobian_;
    int evaluations_ = 1;
};

/// (JᵀJ)⁻¹, from the QR factors of J with its columns scaled to unit length.
inline Table inverse_normal_matrix(const Table& jacobian, const LeastSquaresProblem& problem) {
    const Index n = jacobian.cols();
    const Scalars scales = jacobian.colwise().norm().cwiseMax(1e-300).cwiseInverse();
    const Eigen::ColPivHouseholderQR<Table> qr(Table(jacobian * scales.asDiagonal()));
    Table root = Table::Zero(n, n);
    for (Index k = 0; k < n; ++k) {
        // Below this, a column differs from the others by little more than differencing noise.
        if (std::abs(qr.matrixQR()(k, k)) < 1e-6) {
            throw InputError(text("the data cannot determine ",
                                  problem.name(qr.colsPermutation().indices()[k]),
                                  "; hold it fixed or add data that depend on it"));
        }
        Scalars column = Scalars::Unit(n, k);
        qr.matrixQR().topLeftCorner(n, n).triangularView<Eigen::Upper>().solveInPlace(column);
        for (Index row = 0; row < n; ++row) {
            const Index i = qr.colsPermutation().indices()[row];
            root(i, k) = scales[i] * column[row];
        }
    }
    return root.lazyProduct(root.transpose());
}

}  // namespace detail

FERRODROP_API LeastSquaresFit least_squares(const Residuals& model, Scalars start,
                                            const LeastSquaresOptions& options) {
    detail::require_positive(options.tolerance, "the tolerance");
    detail::require_positive(options.step, "the difference step");
    if (start.size() == 0 || !start.allFinite()) {
        throw InputError("a fit needs a finite starting value for each parameter");
    }
    detail::LeastSquaresProblem problem(model, start, options);
    const Index freedom = problem.values() - start.size();
    if (freedom < (options.known_errors ? 0 : 1)) {
        throw InputError(detail::text(problem.values(), " points are too few to fit ", start.size(),
                                      " parameters and their errors"));
    }
    Eigen::LevenbergMarquardt<detail::LeastSquaresProblem> solver(problem);
    solver.parameters.ftol = solver.parameters.xtol = options.tolerance;
    solver.parameters.maxfev = Index{options.max_evaluations} + 2;  // the problem keeps the count
    solver.parameters.factor = 1;  // a longer first step throws logarithms out of range
    solver.minimize(start);

    const Table& jacobian = problem.jacobian(start);
    const Table inverse = detail::inverse_normal_matrix(jacobian, problem);
    const double variance = options.known_errors ? 1 : solver.fvec.squaredNorm() / freedom;
    LeastSquaresFit fit{start, variance * inverse, solver.fvec, problem.evaluations()};
    // The solver also stops when it is merely stuck. At a minimum, a Gauss–Newton step is small.
    const Scalars gradient = jacobian.transpose().lazyProduct(fit.residuals);
    for (Index i = 0; i < start.size(); ++i) {
        const auto [value, error] = fit.estimate(i);
        const double slack = std::max(options.tolerance, options.step) * (1 + std::abs(value));
        if (!(std::abs(inverse.col(i).dot(gradient)) <= 0.3 * error + slack)) {
            throw ConvergenceError(detail::text("the fit stalled short of a minimum in ",
                                                problem.name(i),
                                                "; check the model, the guess and the step"));
        }
    }
    return fit;
}

}  // namespace ferrodrop
#endif
