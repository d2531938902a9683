/// A Dynamics as one table of rows, for integrators that have `step` and no `advance`.
#pragma once

#include <functional>
#include <vector>

#include "ferrodrop/integrator/step_history.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

/// From a small shift of the nodes to what is left of it.
using Relaxation = std::function<Vectors(const Vectors& shift)>;

/// The equation of motion, and the shape at the start of a step.
struct Motion {
    /// Solves for the node velocities at other positions. It throws RunError if it cannot.
    std::function<Vectors(const Vectors& positions, double time)> velocity_at;
    double time = 0;
    Vectors positions;
    Vectors velocity;
    Vectors normals;
    /// The shortest resolved length at each node.
    Scalars spacing;
    /// The larger of |k1| and |k2|.
    Scalars curvature;
    /// The highest angular frequency of the fields and flows.
    double frequency = 0;
    /// Whether a tip is rounded by the cut-off.
    bool at_cutoff = false;
    /// For a time t, roughly (1 - t J)^-1, where J is the part of dv/dx that surface tension makes.
    /// It is empty if the model does not state its tension and viscosity.
    std::function<Relaxation(double)> relaxation{};
    /// The largest gamma/(2 (1 + lambda)): times its wave number, the rate at which a ripple
    /// decays.
    double ripple_speed = 0.5;
    /// About the rate at which a field can turn a drop into line, however viscous the drop is.
    double turning_rate = 0;
    /// Of the velocity that was solved last, the part that turns the drop as a whole. It is empty
    /// for several drops.
    std::function<Vectors()> turning{};
    /// When the fields and flows next jump, and whether they repeat until then.
    Timing timing{};
    /// Whether surfaces are pressed against each other.
    bool in_contact = false;
    /// Carried fields follow the nodes as further rows of every array, each with its value as x and
    /// a normal along x. This is about the fastest rate at which they decay, or 0 without them.
    double field_rate = 0;
    /// Like `relaxation`, but it leaves the rows of the nodes as they are.
    std::function<Relaxation(double)> field_relaxation{};
    /// The radius of each node's drop over that of the largest. It is empty for a single drop.
    Scalars drop_size{};
};

struct Step {
    Vectors positions;
    double size = 0;
};

namespace detail {

/// Both refer to what they are made from.
FERRODROP_API Motion as_motion(const Dynamics& dynamics);
FERRODROP_API Dynamics as_dynamics(const Motion& motion);

/// The positions, and below them the other blocks in the first column.
inline Vectors as_rows(const Scalars& values, Index nodes) {
    return tabulate(values.size() - 2 * nodes, [&](Index i) {
        return i < nodes ? Vec3(values[i], values[nodes + i], values[2 * nodes + i])
                         : Vec3(values[2 * nodes + i], 0, 0);
    });
}

inline Scalars as_values(const Vectors& rows, Index nodes) {
    return tabulate(rows.rows() + 2 * nodes, [&](Index k) {
        return k < 3 * nodes ? rows(k % nodes, k / nodes) : rows(k - 2 * nodes, 0);
    });
}

/// The `step` of an integrator that has `advance`.
template <std::copy_constructible I>
Step step_by_advance(const I& integrator, const Motion& motion, double limit, StepMemory& memory) {
    StepHistory history = StepHistory::read(memory);
    const Advance taken = integrator.advance(as_dynamics(motion), limit, history);
    memory = history.written();
    return {as_rows(taken.values, motion.positions.rows()), taken.size};
}

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API Motion as_motion(const Dynamics& dynamics) {
    const Index n = dynamics.nodes();
    const auto on_rows =
        [n](const std::function<Damping(double)>& of_values) -> std::function<Relaxation(double)> {
        if (!of_values) {
            return {};
        }
        return [=](double time) -> Relaxation {
            return [n, damping = of_values(time)](const Vectors& shift) {
                return as_rows(damping(as_values(shift, n)), n);
            };
        };
    };
    const Index rows = dynamics.spacing.size();
    return {
        .velocity_at =
            [&dynamics, n](const Vectors& positions, double time) {
                require_one_each(positions.rows(), dynamics.spacing.size());
                return as_rows(dynamics.rates_at(as_values(positions, n), time), n);
            },
        .time = dynamics.time,
        .positions = as_rows(dynamics.values, n),
        .velocity = as_rows(dynamics.rates, n),
        .normals = as_rows(dynamics.change_of(Scalars::Ones(rows)), n),
        .spacing = dynamics.spacing,
        .curvature = tabulate(rows, [&](Index i) { return i < n ? dynamics.curvature[i] : 0.0; }),
        .frequency = dynamics.timing.frequency,
        .at_cutoff = dynamics.at_cutoff,
        .relaxation = on_rows(dynamics.relaxation),
        .ripple_speed = dynamics.ripple_speed,
        .turning_rate = dynamics.turning_rate,
        .turning = dynamics.turning ? [&dynamics, n] { return as_rows(dynamics.turning(), n); }
                                    : std::function<Vectors()>(),
        .timing = dynamics.timing,
        .in_contact = dynamics.in_contact,
        .field_rate = dynamics.field_rate,
        .field_relaxation = on_rows(dynamics.field_relaxation),
        .drop_size = dynamics.drop_size};
}

FERRODROP_API Dynamics as_dynamics(const Motion& motion) {
    const Index n = motion.positions.rows();
    const auto on_values =
        [n](const std::function<Relaxation(double)>& of_rows) -> std::function<Damping(double)> {
        if (!of_rows) {
            return {};
        }
        return [=](double time) -> Damping {
            return [n, relax = of_rows(time)](const Scalars& change) {
                return as_values(relax(as_rows(change, n)), n);
            };
        };
    };
    Dynamics dynamics{.blocks = {},
                      .time = motion.time,
                      .values = as_values(motion.positions, n),
                      .rates = as_values(motion.velocity, n),
                      .rates_at =
                          [&motion, n](const Scalars& values, double time) {
                              return as_values(motion.velocity_at(as_rows(values, n), time), n);
                          },
                      .normals = motion.normals,
                      .curvature = motion.curvature,
                      .drop_size = motion.drop_size,
                      .spacing = motion.spacing,
                      .timing = motion.timing,
                      .at_cutoff = motion.at_cutoff,
                      .in_contact = motion.in_contact,
                      .ripple_speed = motion.ripple_speed,
                      .field_rate = motion.field_rate,
                      .relaxation = on_values(motion.relaxation),
                      .field_relaxation = on_values(motion.field_relaxation),
                      .turning_rate = motion.turning_rate,
                      .turning = motion.turning
                                     ? [&motion, n] { return as_values(motion.turning(), n); }
                                     : std::function<Scalars()>()};
    dynamics.blocks.add("positions", n, 3);
    dynamics.timing.frequency = motion.frequency;
    return dynamics;
}

}  // namespace ferrodrop::detail
#endif
