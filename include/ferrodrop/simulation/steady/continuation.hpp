/// Follows steady states by pseudo-arclength continuation of their places: each step extends the
/// last chord and returns to the branch at right angles, so folds are no obstacle.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "ferrodrop/simulation/steady/newton.hpp"

namespace ferrodrop::detail {

struct Followed {
    /// In their order along the branch, folds included.
    std::vector<Point> points;
    std::vector<Point> folds{};
    /// Why the branch ends short of the goal, if it cannot go on.
    std::string obstacle{};
};

struct Following {
    /// The coordinate at which to end, when the branch first reaches it.
    double goal;
    double max_step;
    /// Folds are left unrefined unless they are wanted or near the goal.
    bool wants_folds;
    /// Is shown the points so far, and says whether to stop there.
    std::function<bool(const std::vector<Point>&)> enough;
};

/// `start` must be steady.
FERRODROP_API Followed followed(Newton& newton, const Point& start, const Following& how);

inline bool is_at(const Candidate& point, double coordinate) {
    return std::abs(point.coordinate() - coordinate) < 1e-13;
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

class Continuation : public Followed {
public:
    Continuation(Newton& newton, const Point& start, const Following& how)
        : Followed{{start}},
          newton_(newton),
          how_(how),
          side_(how.goal > start->coordinate() ? 1 : -1) {}

    void follow() {
        double step = std::min(points[0]->coordinate() == 0 ? 0.1 : 1.0, how_.max_step);
        while (!is_at(*points.back(), how_.goal) && !how_.enough(points)) {
            if (points.size() > most_points) {
                throw ConvergenceError(
                    text("the branch has not got there in ", most_points, " steps"));
            }
            points.push_back(next(step));
            insert_fold();
            const auto beyond =
                std::ranges::find_if(points, [&](const Point& point) { return is_beyond(point); });
            if (beyond != points.end()) {
                const Point past = *beyond;
                points.erase(beyond, points.end());
                std::erase_if(folds, [&](const Point& fold) { return is_beyond(fold); });
                points.push_back(at_goal(points.back(), past));
            }
        }
    }

private:
    static constexpr std::size_t most_points = 600;
    static constexpr double shortest_step = 4e-3;

    static Scalars chord(const Point& from, const Point& to) {
        return to->now.place - from->now.place;
    }

    bool is_beyond(const Point& point) const {
        return side_ * (point->coordinate() - how_.goal) > 0 && !is_at(*point, how_.goal);
    }

    /// Halves the step until the branch bends little within it, and sets it for the next.
    Point next(double& step) const {
        const Point& last = points.back();
        const Plane goal = Plane::at_coordinate(*last, how_.goal);
        const Scalars ahead = points.size() > 1
                                  ? chord(points[points.size() - 2], last).normalized()
                                  : Scalars(side_ * goal.normal);
        for (bool was_refused = false;; step /= 2) {
            try {
                const double left = (how_.goal - last->coordinate()) / ahead[0];
                // Far from a fold the goal itself can be aimed at.
                const bool lands = left > 0 && left <= step && std::abs(ahead[0]) > 0.3;
                auto [found, iterations] = newton_.on_plane(
                    last, lands ? goal : Plane{last->now.place + step * ahead, ahead});
                const double stretch = chord(last, found).norm() / (lands ? left : step);
                if (stretch < (points.size() > 1 ? 1.1 : 4) || step < shortest_step) {
                    step = std::min(how_.max_step,
                                    stretch < 1.03 && iterations <= 6 ? 1.5 * step : step);
                    return found;
                }
                step = lands ? left : step;
            } catch (const ConvergenceError& error) {
                if (step < shortest_step) {
                    throw ConvergenceError(text("no further step succeeds: ", error.what()));
                }
            } catch (const RunError&) {
                // Ever shorter steps would only creep up on the limit of the mesh or the model.
                if (std::exchange(was_refused, true)) {
                    throw;
                }
            }
        }
    }

    /// If the parameter has turned within the last three points, puts its extremum among them, by
    /// parabolas.
    void insert_fold() {
        if (points.size() < 3) {
            return;
        }
        std::vector<Point> three(points.end() - 3, points.end());
        const double rise = chord(three[0], three[1])[0];
        const double fall = chord(three[2], three[1])[0];
        const bool known = !folds.empty() && folds.back() == three[1];
        const bool near_goal = std::abs(how_.goal - three[1]->coordinate()) < std::abs(rise + fall);
        if (rise * fall <= 0 || known || !(how_.wants_folds || near_goal)) {
            return;
        }
        Scalars along = chord(three[0], three[2]);
        along[0] = 0;
        along.normalize();
        const Point middle = three[1];
        for (int round = 0; round < 10; ++round) {
            const auto slope = [&](int k) {
                return chord(three[1], three[k])[0] / along.dot(chord(three[1], three[k]));
            };
            const double bend = (slope(2) - slope(0)) / along.dot(chord(three[0], three[2]));
            const double offset = (along.dot(chord(three[1], three[0])) - slope(0) / bend) / 2;
            if (!(std::abs(bend) * offset * offset >
                  std::max(newton_.tolerance() / 1000, middle->noise / 10))) {
                break;
            }
            Point found;
            try {
                found =
                    newton_.on_plane(three[1], {three[1]->now.place + offset * along, along}).point;
            } catch (const ConvergenceError&) {
                // Where a tip meets its cut-off, the branch has a corner rather than a parabola.
                break;
            }
            const int side = offset < 0 ? 0 : 2;
            if (rise * chord(three[1], found)[0] > 0) {
                three[2 - side] = std::exchange(three[1], found);
            } else {
                three[side] = found;
            }
        }
        folds.push_back(three[1]);
        // The fold replaces the middle point unless that lies well before it: a short chord has no
        // direction.
        if (along.dot(chord(middle, three[1])) < 0.3 * chord(three[1], points.back()).norm()) {
            points[points.size() - 2] = three[1];
        } else {
            points.insert(points.end() - 1, three[1]);
        }
    }

    /// Near a fold, Newton's method at a fixed parameter needs a close guess on the right side of
    /// it.
    Point at_goal(Point a, Point b) const {
        const Scalars along = chord(a, b).normalized();
        const auto miss = [&](const Point& point) {
            return std::abs(point->coordinate() - how_.goal);
        };
        for (int round = 0; round < (std::abs(along[0]) > 0.3 ? 1 : 3); ++round) {
            const double share = std::clamp(miss(a) / (miss(a) + miss(b)), 0.1, 0.9);
            const Point found =
                newton_.on_plane(share < 0.5 ? a : b, {a->now.place + share * chord(a, b), along})
                    .point;
            (is_beyond(found) ? b : a) = found;
        }
        // The fold lies beyond the goal, so a is on the right side of it.
        return newton_.on_plane(a, Plane::at_coordinate(*a, how_.goal)).point;
    }

    Newton& newton_;
    const Following& how_;
    double side_;
};

FERRODROP_API Followed followed(Newton& newton, const Point& start, const Following& how) {
    require_positive(how.max_step, "the step along a branch");
    Continuation branch(newton, start, how);
    try {
        branch.follow();
    } catch (const RunError& error) {
        branch.obstacle = error.what();
    }
    return {std::move(branch.points), std::move(branch.folds), std::move(branch.obstacle)};
}

}  // namespace ferrodrop::detail
#endif
