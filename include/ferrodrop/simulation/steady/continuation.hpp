/// Follows steady shapes from the sphere at Bm = 0 by pseudo-arclength continuation: each step
/// extends the last chord and returns to the branch at right angles, so folds are no obstacle.
#pragma once

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "ferrodrop/simulation/steady/steady_newton.hpp"

namespace ferrodrop::detail {

/// Runs until the branch first reaches the problem's Bond number, or can go no further.
class Continuation {
public:
    Continuation(const SteadyProblem& problem, const AdaptDegree& adapt, double max_step)
        : newton_(problem, adapt), goal_(std::log1p(problem.bond())), max_step_(max_step) {
        require_positive(max_step, "the step along a branch");
        const Symmetry symmetry = problem.axial() ? Symmetry::axial : Symmetry::none;
        const SpectralMesh sphere = spectral_sphere(std::max(adapt.min_degree, 4), symmetry);
        points.push_back(newton_.at_bond({sphere, 0}));
        try {
            follow();
        } catch (const RunError& error) {
            obstacle = error.what();
        }
    }

    /// In their order along the branch, folds included.
    std::vector<BranchPoint> points;
    std::vector<BranchPoint> folds;
    /// Why the branch ends short of the Bond number, if it does.
    std::string obstacle;

private:
    void follow() {
        double step = std::min(0.1, max_step_);
        while (goal_ > 0) {
            if (points.size() > 2000) {
                throw ConvergenceError("the branch has not got there in 2000 steps");
            }
            points.push_back(next(step));
            const std::size_t unchecked = points.size() - std::min<std::size_t>(points.size(), 3);
            insert_fold();
            for (std::size_t k = unchecked + 1; k < points.size(); ++k) {
                if (points[k].log_bond >= goal_) {
                    const BranchPoint beyond = points[k];
                    points.erase(points.begin() + k, points.end());
                    std::erase_if(folds, [&](const auto& fold) { return fold.log_bond >= goal_; });
                    points.push_back(at_goal(points.back(), beyond));
                    return;
                }
            }
        }
    }

    /// Halves the step until the branch bends little within it, and sets it for the next.
    BranchPoint next(double& step) const {
        const BranchPoint& last = points.back();
        for (int too_sharp = 0;; step /= 2) {
            try {
                if (points.size() == 1) {
                    return newton_.at_bond({last.mesh, std::min(step, goal_)});
                }
                const BranchPoint& before = points[points.size() - 2];
                const double chord = SteadyNewton::distance(before, last);
                const double rise = (last.log_bond - before.log_bond) / chord;
                if (rise > 0) {
                    // Far beyond the goal the shape may need more than the goal's resolution.
                    step = std::min(step, 1.2 * (goal_ - last.log_bond) / rise + 0.01);
                }
                BranchPoint found = newton_.across(before, last, 1 + step / chord);
                const double stretch = SteadyNewton::distance(last, found) / step;
                if (stretch < 1.05 || step < 1e-3) {
                    step = std::min(max_step_, stretch < 1.01 ? 1.5 * step : step);
                    return found;
                }
            } catch (const ConvergenceError&) {
                if (step < 1e-3) {
                    throw ConvergenceError(
                        text("no further step converges and the mean curvature has reached ",
                             std::round(total_curvature(last.mesh).maxCoeff() * 5) / 10,
                             "; a run on triangles can follow a drop into tips"));
                }
            } catch (const BeyondSpectralError&) {
                if (++too_sharp > 1) {
                    throw;
                }
            }
        }
    }

    /// If Bm has turned within the last three points, puts its extremum among them.
    void insert_fold() {
        const std::size_t count = points.size();
        if (count < 3) {
            return;
        }
        const BranchPoint a = points[count - 3];
        const BranchPoint b = points[count - 2];
        const BranchPoint c = points[count - 1];
        const double rise = b.log_bond - a.log_bond;
        const bool known = !folds.empty() && folds.back().log_bond == b.log_bond;
        if (rise * (c.log_bond - b.log_bond) >= 0 || known) {
            return;
        }
        const auto at = [&](double place) {
            return place < 1 ? newton_.across(a, b, place) : newton_.across(b, c, place - 1);
        };
        std::uintmax_t iterations = 40;
        const double place =
            boost::math::tools::brent_find_minima(
                [&](double trial) { return -rise * at(trial).log_bond; }, 0.0, 2.0, 16, iterations)
                .first;
        folds.push_back(at(place));
        // A fold that nearly meets the middle point replaces it: a short chord has no direction.
        if (std::abs(place - 1) < 0.05) {
            points[count - 2] = folds.back();
        } else {
            points.insert(points.end() - (place < 1 ? 2 : 1), folds.back());
        }
    }

    /// Near a fold, Newton's method at a fixed Bm needs a close guess on the right side of it.
    BranchPoint at_goal(const BranchPoint& a, const BranchPoint& b) const {
        if (b.log_bond == goal_) {
            return b;
        }
        std::uintmax_t iterations = 30;
        BranchPoint nearest = b;
        const auto excess = [&](double place) {
            nearest = newton_.across(a, b, place);
            const double miss = nearest.log_bond - goal_;
            return std::abs(miss) < 0.1 * std::min(goal_ - a.log_bond, b.log_bond - goal_) ? 0
                                                                                           : miss;
        };
        boost::math::tools::toms748_solve(
            excess, 0.0, 1.0, a.log_bond - goal_, b.log_bond - goal_,
            [](double low, double high) { return high - low < 1e-6; }, iterations);
        return newton_.at_bond({nearest.mesh, goal_});
    }

    SteadyNewton newton_;
    double goal_;
    double max_step_;
};

}  // namespace ferrodrop::detail
