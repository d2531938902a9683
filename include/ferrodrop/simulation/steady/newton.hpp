/// Newton's method for a steady state. GMRES takes the Jacobian by differences, so any model
/// serves. Its unknowns are rates, which an implicit step's relaxation turns into a change, and one
/// more number for the parameter. A plane among the places of the states fixes that.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/linear/secants.hpp"
#include "ferrodrop/simulation/steady/candidate.hpp"

namespace ferrodrop::detail {

/// The places p with normal.(p - through) = 0.
struct Plane {
    Scalars through, normal;

    static Plane at_coordinate(const Candidate& like, double coordinate) {
        const Scalars first = Scalars::Unit(like.now.place.size(), 0);
        return {coordinate * first, first};
    }

    bool fixes_coordinate() const { return normal[0] == 1; }
};

class Newton {
public:
    explicit Newton(double tolerance) : tolerance_(tolerance) {}

    struct Found {
        Point point;
        int iterations;
    };

    double tolerance() const { return tolerance_; }

    /// The steady state on the plane, stable or not, from a close guess. The mesh may be refined so
    /// many times after it has converged.
    /// @throws ConvergenceError
    FERRODROP_API Found on_plane(Point point, const Plane& plane, int refinements = 3);

    /// The one at the same parameter, from a rough guess. The first steps are implicit steps in
    /// time, which grow until they are Newton's (Kelley and Keyes, 1998).
    FERRODROP_API Point settled(Point point);

private:
    struct Correction {
        Scalars change;
        double rise;
        /// Its largest entry, over the radius where it is a length.
        double length;
        /// The rigid motions whose rates it leaves, since they are the mesh's error.
        std::vector<Scalars> idle;
    };

    FERRODROP_API Correction correction(const Candidate& here, const Plane& plane, double time,
                                        double accuracy);
    FERRODROP_API static double allowed_share(const Candidate& here, const Correction& step,
                                              double longest);
    FERRODROP_API Point taken(const Candidate& here, const Correction& step, double share) const;
    FERRODROP_API bool is_noise(const Candidate& here, const Scalars& rigid_motion,
                                double leeway = 1) const;
    FERRODROP_API bool has_converged(const Candidate& next, const Correction& step) const;

    bool may_be_last(const Correction& step) const { return step.length <= 10 * tolerance_; }

    double tolerance_;
    /// What the last iterations have learnt of the Jacobian, and for how many unknowns.
    std::optional<Secants> secants_;
    Index unknowns_ = 0;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

/// In this time all but the longest waves have relaxed.
inline double relaxation_time(const Candidate& here) {
    return 3 * here.bodies.radius() / here.speed;
}

/// A contact line relaxes far more slowly.
inline double longest_relaxation(const Candidate& here) {
    return here.bodies.slowness() * relaxation_time(here);
}

/// Early steps need not be exact.
inline double accuracy_after(double length) {
    return std::clamp(3 * length, 5e-3, 0.1);
}

FERRODROP_API bool Newton::is_noise(const Candidate& here, const Scalars& rigid_motion,
                                    double leeway) const {
    const Scalars& weights = here.bodies.weights;
    return std::abs(
               weights.cwiseProduct(rigid_motion).dot(here.now.residual.head(weights.size()))) <
           leeway * std::max(here.noise, tolerance_ / 100) * here.speed * here.bodies.radius();
}

FERRODROP_API Newton::Correction Newton::correction(const Candidate& here, const Plane& plane,
                                                    double time, double accuracy) {
    const Index nodes = here.bodies.nodes();
    const Index size = here.now.residual.size();
    // The last equation weighs as much as all the others.
    const double weight = here.speed * std::sqrt(size);
    Scalars wanted(size + 1);
    wanted << here.now.residual, weight * plane.normal.dot(plane.through - here.now.place);
    // Where nothing holds a drop, the error of its rigid motion would ask for ever longer steps.
    // So that error is left, and a drag keeps the motion short.
    std::vector<Scalars> idle;
    if (wanted.norm() < 1000 * std::max(here.noise, tolerance_ / 100) * weight) {
        idle = here.bodies.rigid_motions();
        std::erase_if(idle, [&](const Scalars& motion) { return !is_noise(here, motion); });
    }
    const std::vector<Scalars> checked = idle;
    // No turn about a free axis would change its rate, so a far larger error is left there.
    for (const int axis : here.free_axes) {
        if (Scalars turn = here.bodies.common_turn(axis, idle);
            turn.size() > 0 && is_noise(here, turn, 100)) {
            idle.push_back(std::move(turn));
        }
    }
    const auto idle_part = [&](const Scalars& sizes) {
        Scalars part = Scalars::Zero(size);
        for (const Scalars& motion : idle) {
            part.head(nodes) +=
                here.bodies.weights.cwiseProduct(motion).dot(sizes.head(nodes)) * motion;
        }
        return part;
    };
    wanted.head(size) = here.essential(here.now.residual - idle_part(here.now.residual));
    // Below this the residual may be rounding error, which no step removes.
    const double negligible = 1e-4 * tolerance_ * weight / wanted.norm();
    if (negligible > 0.5) {
        return {Scalars::Zero(here.dynamics.values.size()),
                plane.fixes_coordinate() ? wanted[size] / weight : 0, 0, checked};
    }
    const double relaxing = std::min(time, longest_relaxation(here));
    const auto relaxed = here.relaxed(relaxing);
    const auto change_for = [&](const Scalars& z) -> Scalars {
        return relaxing * relaxed(here.essential(z.head(size)));
    };
    const bool afresh = !secants_ || here.remeshed || unknowns_ != size;
    if (afresh) {
        secants_.emplace(Scalars::Ones(size + 1));
        unknowns_ = size;
    }
    std::vector<Secants::Secant> seen;
    const LinearMap system = [&](const Table& effect) -> Table {
        const Scalars z = secants_->shift_for(effect);
        const Scalars change = change_for(z);
        const double largest = std::max(
            z.cwiseAbs().maxCoeff(),
            here.bodies.slowness() > 1 ? change.cwiseAbs().maxCoeff() / relaxation_time(here) : 0);
        // The parameter must not fall below 0.
        const double step = std::copysign(
            std::clamp(std::sqrt(tolerance_) / 100, 1e-6, 1e-4) * here.speed / largest, z[size]);
        const Candidate::Response near =
            here.after(step * change, here.coordinate() + step * z[size] / weight);
        const Scalars sizes = here.dynamics.sizes(change);
        // Rates that no steering follows are left, and must not make the system singular.
        const Scalars followed =
            here.essential(here.dynamics.sizes(here.steered(here.essential(z.head(size)))));
        Scalars lag = sizes / time;
        lag.head(nodes).array() *= here.bodies.drag.array();
        Scalars result(size + 1);
        result << here.essential(lag + idle_part(sizes) / (100 * relaxation_time(here)) -
                                 (near.residual - here.now.residual) / step) +
                      z.head(size) - followed,
            plane.fixes_coordinate()
                ? z[size]
                : weight * plane.normal.dot(near.place - here.now.place) / step;
        seen.push_back({z, result});
        return result;
    };
    Scalars z;
    try {
        const Gmres gmres{.tolerance = std::max(accuracy, negligible),
                          .max_iterations = afresh ? 120 : 60};
        z = secants_->shift_for(gmres.solve(system, wanted));
    } catch (const ConvergenceError&) {
        if (afresh) {
            throw;
        }
        // The system is indefinite, so what was learnt of it can be singular.
        secants_.reset();
        return correction(here, plane, time, accuracy);
    }
    secants_->learn(std::move(seen));
    Correction step{change_for(z), (plane.fixes_coordinate() ? wanted : z)[size] / weight, 0,
                    checked};
    Scalars sizes = here.dynamics.sizes(step.change);
    sizes.head(nodes) /= here.bodies.radius();
    step.length = std::max(std::abs(step.rise), sizes.cwiseAbs().maxCoeff());
    return step;
}

/// The share of the step that deforms no drop by more than `longest` radii, and closes no gap.
FERRODROP_API double Newton::allowed_share(const Candidate& here, const Correction& step,
                                           double longest) {
    // A tip is far smaller than the step, and must not be bent out of recognition by it.
    constexpr double sharpest_bend = 0.5;
    const Bodies& bodies = here.bodies;
    const Scalars sizes = here.dynamics.sizes(step.change);
    const std::vector<Vec3> shifts = bodies.drifts(sizes);
    const double farthest =
        std::max(longest * bodies.radius(), std::isfinite(here.room) ? here.room / 3 : 0);
    double excess =
        std::max({1.0, std::abs(step.rise) / longest, here.bending(step.change) / sharpest_bend});
    for (Index i = 0; i < sizes.size(); ++i) {
        if (i < bodies.nodes()) {
            const int d = bodies.drop_of[i];
            const double deformation = sizes[i] - shifts[d].dot(at(bodies.normals, i));
            excess = std::max({excess, std::abs(deformation) / (longest * bodies.drops[d].radius()),
                               shifts[d].norm() / farthest});
        } else {
            excess = std::max(excess, std::abs(sizes[i]) / longest);
        }
    }
    return here.safe_share(step.change / excess) / excess;
}

FERRODROP_API Point Newton::taken(const Candidate& here, const Correction& step,
                                  double share) const {
    for (int halvings = 0;; ++halvings, share /= 2) {
        try {
            return here.stepped(share * step.change,
                                std::max(0.0, here.coordinate() + share * step.rise),
                                may_be_last(step));
        } catch (const Error& error) {
            const bool is_own = dynamic_cast<const RunError*>(&error) != nullptr ||
                                dynamic_cast<const MeshError*>(&error) != nullptr;
            if (!is_own || halvings == 2 || may_be_last(step)) {
                throw;
            }
        }
    }
}

/// What is left is a small share of the last step, plus its square.
FERRODROP_API bool Newton::has_converged(const Candidate& next, const Correction& step) const {
    return may_be_last(step) && !next.remeshed &&
           std::ranges::all_of(step.idle,
                               [&](const Scalars& motion) { return is_noise(next, motion); });
}

FERRODROP_API Newton::Found Newton::on_plane(Point point, const Plane& plane, int refinements) try {
    constexpr int most_iterations = 14;
    double least = HUGE_VAL;
    double residual = HUGE_VAL;
    for (int iteration = 1, left = most_iterations; left > 0; ++iteration, --left) {
        const Correction step =
            correction(*point, plane, 1e5 * relaxation_time(*point), accuracy_after(least));
        // A slow mode may take its long step only when the others are done.
        const double before = std::exchange(residual, point->now.residual.norm());
        const bool diverges = step.length > std::max(2 * least, 100 * tolerance_) &&
                              residual > before / 4 && left < most_iterations - 1;
        point = taken(*point, step, allowed_share(*point, step, 0.6));
        if (has_converged(*point, step)) {
            return {std::move(point), iteration};
        }
        if (may_be_last(step) && point->remeshed) {
            // A plane that misses the branch has false solutions, which sharpen as they are
            // refined.
            left = refinements-- > 0 ? most_iterations : 0;
        } else if (diverges) {
            break;
        }
        least = point->remeshed ? std::max(step.length, 1e-3) : std::min(least, step.length);
    }
    throw ConvergenceError("Newton's method did not converge");
} catch (const MeshError&) {
    throw ConvergenceError("Newton's method folded the surface");
} catch (const NarrowPlaceError&) {
    throw ConvergenceError("Newton's method led to a neck or a contact");
}

FERRODROP_API Point Newton::settled(Point point) try {
    constexpr int most_iterations = 100;
    // Steps that are longer than this must go the way that the drops move.
    constexpr double bold = 0.05;
    const Plane plane = Plane::at_coordinate(*point, point->coordinate());
    const double first_time = relaxation_time(*point);
    // Short steps would squash a drop faster than its line can follow, and trap a film.
    double time = longest_relaxation(*point);
    double length = HUGE_VAL;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const Correction step = correction(*point, plane, time, accuracy_after(length));
        const double share = allowed_share(*point, step, 0.3);
        const bool goes_back = step.length > bold && time > first_time / 20 &&
                               point->dynamics.sizes(step.change).dot(point->now.residual) < 0;
        // A small share of a long step is not the short step.
        if (goes_back || share < 0.15) {
            time *= goes_back ? 0.25 : 2 * share;
            continue;
        }
        const double before = point->now.residual.norm();
        point = taken(*point, step, share);
        if (has_converged(*point, step) && (step.length == 0 || time > 30 * first_time ||
                                            point->now.residual.norm() < before / 3)) {
            return point;
        }
        length = step.length;
        const double growth = share < 1 ? 2 * share : (length < bold ? 10 : 3);
        time = std::min(time * growth, 1e5 * first_time);
    }
    throw ConvergenceError("the drops keep changing");
} catch (const MeshError&) {
    throw ConvergenceError("Newton's method folded the surface");
}

}  // namespace ferrodrop::detail
#endif
