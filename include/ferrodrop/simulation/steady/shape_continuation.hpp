/// Follows steady shapes on any Mesh by pseudo-arclength continuation of their places.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "ferrodrop/simulation/steady/shape_newton.hpp"

namespace ferrodrop::detail {

/// Runs until the branch first reaches the goal s = ln(1 + Bm), or can go no further.
template <Mesh M>
class ShapeContinuation {
public:
    /// Is shown the points so far, and says whether to stop there.
    using Enough = std::function<bool(const std::vector<ShapePoint<M>>&)>;

    /// `start` must be steady. Folds are left unrefined unless they are wanted or near the goal.
    ShapeContinuation(const ShapeNewton<M>& newton, ShapePoint<M> start, double goal,
                      double max_step, bool wants_folds, const Enough& enough)
        : points{std::move(start)},
          newton_(newton),
          goal_(goal),
          max_step_(max_step),
          wants_folds_(wants_folds),
          side_(goal > points[0].log_bond ? 1 : -1) {
        require_positive(max_step, "the step along a branch");
        try {
            follow(enough);
        } catch (const RunError& error) {
            obstacle = error.what();
        }
    }

    /// In their order along the branch, folds included.
    std::vector<ShapePoint<M>> points;
    std::vector<ShapePoint<M>> folds;
    /// Why the branch ends short of the goal, if it does.
    std::string obstacle;

private:
    static constexpr std::size_t most_points = 600;
    static constexpr double shortest_step = 4e-3;

    bool is_beyond(const ShapePoint<M>& point) const {
        return side_ * (point.log_bond - goal_) >= 0;
    }

    void follow(const Enough& enough) {
        double step = std::min(points[0].log_bond == 0 ? 0.1 : 1.0, max_step_);
        while (points.back().log_bond != goal_ && !enough(points)) {
            if (points.size() > most_points) {
                throw ConvergenceError(
                    text("the branch has not got there in ", most_points, " steps"));
            }
            points.push_back(next(step));
            insert_fold();
            const auto beyond =
                std::ranges::find_if(points, [&](const auto& point) { return is_beyond(point); });
            if (beyond != points.end() && beyond->log_bond != goal_) {
                const ShapePoint<M> past = *beyond;
                points.erase(beyond, points.end());
                std::erase_if(folds, [&](const auto& fold) { return is_beyond(fold); });
                points.push_back(at_goal(points.back(), past));
            }
        }
    }

    /// Halves the step until the branch bends little within it, and sets it for the next.
    ShapePoint<M> next(double& step) const {
        const ShapePoint<M>& last = points.back();
        const Vec3 here = last.place();
        const Vec3 ahead = points.size() > 1
                               ? (here - points[points.size() - 2].place()).normalized()
                               : Vec3(side_, 0, 0);
        for (;; step /= 2) {
            try {
                const double left = (goal_ - last.log_bond) / ahead.x();
                // Far from a fold the goal itself can be aimed at.
                const bool lands = left > 0 && left <= step && std::abs(ahead.x()) > 0.3;
                auto [found, iterations] = lands
                                               ? newton_.on_plane(last, {goal_, 0, 0}, {1, 0, 0})
                                               : newton_.on_plane(last, here + step * ahead, ahead);
                const double stretch = distance(found.place(), here) / (lands ? left : step);
                if (stretch < (points.size() > 1 ? 1.1 : 4) || step < shortest_step) {
                    step =
                        std::min(max_step_, stretch < 1.03 && iterations <= 5 ? 1.5 * step : step);
                    found.log_bond = lands ? goal_ : found.log_bond;
                    return found;
                }
                step = lands ? left : step;
            } catch (const ConvergenceError& error) {
                if (step < shortest_step) {
                    throw ConvergenceError(text("no further step succeeds: ", error.what()));
                }
            }
        }
    }

    /// If Bm has turned within the last three points, puts its extremum among them, by parabolas.
    void insert_fold() {
        if (points.size() < 3) {
            return;
        }
        std::vector<ShapePoint<M>> three(points.end() - 3, points.end());
        const double rise = three[1].log_bond - three[0].log_bond;
        const double fall = three[1].log_bond - three[2].log_bond;
        const bool known = !folds.empty() && folds.back().log_bond == three[1].log_bond;
        const bool near_goal = std::abs(goal_ - three[1].log_bond) < std::abs(rise + fall);
        if (rise * fall <= 0 || known || !(wants_folds_ || near_goal)) {
            return;
        }
        Vec3 along = three[2].place() - three[0].place();
        along = Vec3(0, along.y(), along.z()).normalized();
        const double middle = along.dot(three[1].place());
        for (int round = 0; round < 8; ++round) {
            const auto slope = [&](int k) {
                return (three[k].log_bond - three[1].log_bond) /
                       along.dot(three[k].place() - three[1].place());
            };
            const double bend =
                (slope(2) - slope(0)) / along.dot(three[2].place() - three[0].place());
            const double offset =
                (along.dot(three[0].place() - three[1].place()) - slope(0) / bend) / 2;
            if (!(std::abs(bend) * offset * offset > newton_.tolerance / 10)) {
                break;
            }
            ShapePoint<M> found = three[1];
            try {
                found = newton_.on_plane(found, found.place() + offset * along, along).point;
            } catch (const ConvergenceError&) {
                // Where a tip meets its cut-off, the branch has a corner rather than a parabola.
                break;
            }
            const int side = offset < 0 ? 0 : 2;
            if (rise * (found.log_bond - three[1].log_bond) > 0) {
                std::swap(three[1], found);
                three[2 - side] = std::move(found);
            } else {
                three[side] = std::move(found);
            }
        }
        folds.push_back(three[1]);
        // The fold replaces the middle point unless that lies well before it: a short chord has no
        // direction.
        if (along.dot(three[1].place()) - middle <
            0.3 * distance(points.back().place(), three[1].place())) {
            points[points.size() - 2] = three[1];
        } else {
            points.insert(points.end() - 1, three[1]);
        }
    }

    /// Near a fold, Newton's method at a fixed Bm needs a close guess on the right side of it.
    ShapePoint<M> at_goal(ShapePoint<M> a, ShapePoint<M> b) const {
        const Vec3 along = (b.place() - a.place()).normalized();
        for (int round = 0; round < (std::abs(along.x()) > 0.3 ? 1 : 3); ++round) {
            const double share =
                std::clamp((goal_ - a.log_bond) / (b.log_bond - a.log_bond), 0.1, 0.9);
            ShapePoint<M> found = newton_
                                      .on_plane(share < 0.5 ? a : b,
                                                a.place() + share * (b.place() - a.place()), along)
                                      .point;
            (is_beyond(found) ? b : a) = std::move(found);
        }
        ShapePoint<M> found =
            newton_
                .on_plane(std::abs(a.log_bond - goal_) < std::abs(b.log_bond - goal_) ? a : b,
                          {goal_, 0, 0}, {1, 0, 0})
                .point;
        found.log_bond = goal_;
        return found;
    }

    const ShapeNewton<M>& newton_;
    double goal_;
    double max_step_;
    bool wants_folds_;
    double side_;
};

}  // namespace ferrodrop::detail
