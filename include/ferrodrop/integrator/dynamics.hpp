/// The equation dy/dt = f(y, t) that an integrator advances. y is a vector of named blocks.
#pragma once

#include <cmath>
#include <functional>

#include "ferrodrop/core/blocks.hpp"
#include "ferrodrop/core/team.hpp"
#include "ferrodrop/field/field.hpp"

namespace ferrodrop {

/// From a small change of the values to what is left of it.
using Damping = std::function<Scalars(const Scalars& change)>;

/// The equation, and the state at the start of a step.
struct Dynamics {
    /// The first is "positions". A carried field has one block under its name, and one for its
    /// total on each drop. Both hold it over its scale.
    Blocks blocks;
    double time = 0;
    Scalars values{}, rates{};
    /// Solves for the rates at other values. It throws RunError if it cannot.
    std::function<Scalars(const Scalars& values, double time)> rates_at{};

    /// At the nodes: the normal, the larger of |k1| and |k2|, and with several drops the radius of
    /// the node's drop over that of the largest.
    Vectors normals{};
    Scalars curvature{}, drop_size{};
    /// What each entry of `sizes` is measured against: the shortest resolved length at its place.
    Scalars spacing{};

    /// When the fields and flows next jump, and whether they repeat until then.
    Timing timing{};
    /// Whether a tip is rounded by the cut-off, and whether surfaces are pressed together.
    bool at_cutoff = false, in_contact = false;

    /// The largest gamma/(2 (1 + lambda)): times its wave number, the rate at which a ripple
    /// decays.
    double ripple_speed = 0.5;
    /// About the fastest rate at which carried fields decay, or 0 without them.
    double field_rate = 0;
    /// For a time t, roughly (1 - t J)^-1, where J is the part of df/dy that tension and diffusion
    /// make. It is empty if the model has no field and does not state its tension and viscosity.
    std::function<Damping(double)> relaxation{};
    /// The same for the carried fields alone.
    std::function<Damping(double)> field_relaxation{};

    /// About the rate at which a field can turn a drop into line, however viscous the drop is.
    double turning_rate = 0;
    /// Of the rates that were solved last, the part that turns the drop as a whole. It is empty for
    /// several drops.
    std::function<Scalars()> turning{};

    /// If it is longer, a step that has a `path` may go this far in place of its limit, which then
    /// is only an output.
    double horizon = 0;
    /// No step may be longer. The limit is never more, but unlike a limit it need not be landed on.
    double longest = HUGE_VAL;

    /// Where drops are shared, these are one member's values. An integrator that declares
    /// `knows_ranks` takes every decision from sums over the team, as the members below do.
    Team team{};
    /// For each entry of `sizes`, 0 if it copies another member's, and else 1. Such entries have no
    /// rates. It is empty if all count.
    Scalars counted{};

    double counts(Index entry) const { return counted.size() == 0 ? 1 : counted[entry]; }
    double finest() const { return team.least(spacing.minCoeff()); }
    /// Of the first entries of `sizes`.
    double mean_of(const Scalars& entries) const {
        Packet sums(2);
        for (Index i = 0; i < entries.size(); ++i) {
            sums[0] += counts(i) * entries[i];
            sums[1] += counts(i);
        }
        sums = team.totals(sums);
        return sums[0] / sums[1];
    }

    Index nodes() const { return normals.rows(); }

    /// What matters of a change: each node's shift along its normal, since sliding does not change
    /// the shape, and then each number of the other blocks.
    Scalars sizes(const Scalars& change) const {
        const Index n = nodes();
        return detail::tabulate(change.size() - 2 * n, [&](Index i) {
            return i < n ? shift_of(change, i).dot(at(normals, i)) : change[2 * n + i];
        });
    }

    /// The change that has these sizes, and slides no node.
    Scalars change_of(const Scalars& own_sizes) const {
        const Index n = nodes();
        return detail::tabulate(own_sizes.size() + 2 * n, [&](Index k) {
            return k < 3 * n ? own_sizes[k % n] * normals.data()[k] : own_sizes[k - 2 * n];
        });
    }

    Vec3 shift_of(const Scalars& change, Index node) const {
        return {change[node], change[nodes() + node], change[2 * nodes() + node]};
    }
};

/// From a share of a step to the values there.
using Path = std::function<Scalars(double share)>;

/// The values after a step, and its size.
struct Advance {
    Scalars values;
    double size = 0;
    /// It may be empty.
    Path path{};
    /// The relative error with which the solution may be interpolated along the path.
    double tolerance = 0;
    /// Its error kept the step so short that the fastest thing which is known to act had barely
    /// begun to.
    bool is_idle = false;
};

}  // namespace ferrodrop
