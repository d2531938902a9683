/// The Integrator concept: one time step of dx/dt = v(x, t) for the nodes.
#pragma once

#include <concepts>
#include <functional>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/small_algebra.hpp"
#include "ferrodrop/field/field.hpp"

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

/// How far each node has moved.
inline Scalars distances(const Vectors& from, const Vectors& to) {
    return tabulate(from.rows(), [&](Index i) { return distance(at(from, i), at(to, i)); });
}

}  // namespace detail

/// What an integrator carries from step to step. It starts empty, and checkpoints keep it.
/// The number of nodes may change between steps.
using StepMemory = std::vector<double>;

/// `step` goes at most `limit` ahead, and gives exactly `limit` as its size to land there.
/// An integrator that treats all rows of a Motion alike, and so advances carried fields, says so
/// with `static constexpr bool carries_fields = true`.
template <class I>
concept Integrator =
    std::copy_constructible<I> &&
    requires(const I& integrator, const Motion& motion, double limit, StepMemory& memory) {
        { I::order } -> std::convertible_to<int>;
        { integrator.step(motion, limit, memory) } -> std::same_as<Step>;
    };

}  // namespace ferrodrop
