/// How far two solutions of one problem are apart, in all that a run reports of its drops.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/wetting.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop {
namespace detail {

inline double axes_apart(const Moments& a, const Moments& b) {
    const Vec3 ours = inertia_ellipsoid(a).semi_axes;
    const Vec3 theirs = inertia_ellipsoid(b).semi_axes;
    double apart = 0;
    for (int k = 0; k < 3; ++k) {
        apart = std::max(apart, std::abs(std::log(ours[k] / theirs[k])));
    }
    return apart;
}

/// An event that only one has had is at least as far off as it lies in the past.
inline double events_apart(const std::vector<Event>& a, const std::vector<Event>& b, double now) {
    double apart = 0;
    for (std::size_t k = 0; k < std::max(a.size(), b.size()); ++k) {
        const auto [early, late] =
            std::minmax({k < a.size() ? a[k].time : now, k < b.size() ? b[k].time : now});
        apart = std::max(apart, late > early ? (late - early) / std::abs(late) : 0);
    }
    return apart;
}

/// A force that is far below the loads that make it up is held to a tenth of their size.
template <Mesh M>
Scalars least_forces(const M& mesh, const Solution& solution) {
    const Scalars curvature = total_curvature(mesh);
    const Scalars load = tabulate(mesh.size(), [&](Index i) {
        return solution.load[i] + solution.tension[i] * curvature[i];
    });
    const Scalars mean = drop_means(mesh, load);
    // With no such load there is no force, and rounding must not count.
    return drop_integrals(mesh, tabulate(mesh.size(), [&](Index i) {
                              return 0.1 * std::abs(load[i] - mean[i]) +
                                     1e-3 * std::abs(curvature[i]);
                          }));
}

}  // namespace detail

/// The errors that a state can estimate by itself, and that a second run may share.
template <Mesh M>
double known_error(const State<M>& state) {
    return std::max(state.solution.saturation_error, line_error(state.mesh, state.solution));
}

/// The largest relative difference of two states at one time: in the semi-axes of the whole and of
/// each drop, in each drop's place over its radius, in its gap and its force, and in the times of
/// splits and merges. Drops are compared only while both states have the same ones.
template <Mesh M>
double discrepancy(const State<M>& a, const State<M>& b, double force_weight = 1) {
    double apart = std::max(detail::axes_apart(moments(a.mesh), moments(b.mesh)),
                            detail::events_apart(a.events, b.events, a.time));
    if (a.events.size() != b.events.size() || a.mesh.drops().count != b.mesh.drops().count) {
        return apart;
    }
    const std::vector<DropMeasures> ours = measure_drops(a.mesh, a.solution);
    const std::vector<DropMeasures> theirs = measure_drops(b.mesh, b.solution);
    const std::vector<Gap> our_gaps = drop_gaps(a.mesh);
    const std::vector<Gap> their_gaps = drop_gaps(b.mesh);
    const Scalars least_forces = detail::least_forces(a.mesh, a.solution);
    for (int d = 0; d < std::ssize(ours); ++d) {
        const Moments& own = ours[d].moments;
        const auto away = [&](const DropMeasures& other) {
            return detail::distance(own.centroid, other.moments.centroid);
        };
        // The pieces of a drop may be numbered in another order.
        const auto twin =
            a.events.empty() ? d : std::ranges::min_element(theirs, {}, away) - theirs.begin();
        apart = std::max(
            {apart, detail::axes_apart(own, theirs[twin].moments),
             away(theirs[twin]) / own.radius(),
             wets(a.mesh, d) || wets(b.mesh, static_cast<int>(twin))
                 ? 0
                 : force_weight * detail::distance(ours[d].force, theirs[twin].force) /
                       std::max(ours[d].force.norm(), least_forces[d]),
             ours.size() > 1 ? std::abs(their_gaps[twin].width / our_gaps[d].width - 1) : 0});
    }
    return apart;
}

}  // namespace ferrodrop
