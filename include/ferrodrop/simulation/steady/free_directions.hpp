/// The directions in which drops may drift or turn and still be steady, since nothing changes. A
/// drop that settles in open space is steady, and one that falls towards a floor is not.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/simulation/loop/unknowns.hpp"

namespace ferrodrop::detail {

/// Whether a shift of the solved state, and a turn about its centroid, change its velocity only as
/// they do the ambient flow, to this share of the ripple speed.
template <Mesh M>
bool is_same_elsewhere(const Parts<M>& parts, const State<M>& state, const Vec3& shift,
                       const Mat3& turn, double tolerance) {
    const Unknowns<M> unknowns(parts, state);
    const M& mesh = state.mesh;
    WarmStarts warm = state.warm_starts;
    const Vec3 centre = moments(mesh).centroid;
    const Vectors moved = tabulate(mesh.size(), [&](Index i) {
        return centre + shift + turn * (at(mesh.positions(), i) - centre);
    });
    const Solution there =
        parts.solve(mesh.moved(moved), state.time, warm, unknowns.fields(unknowns.values()));
    const Solution& here = state.solution;
    const Vec3 stream =
        here.flow.rows() > 0 ? at(there.flow, 0) - turn * at(here.flow, 0) : Vec3(0, 0, 0);
    const Scalars speeds = ripple_speeds(here, mesh.size());
    for (Index i = 0; i < mesh.size(); ++i) {
        if (distance(at(there.velocity, i), turn * at(here.velocity, i) + stream) >
            tolerance * speeds[i]) {
            return false;
        }
    }
    return true;
}

/// The projection on the axes along which that holds. A wall or a magnet counts however far it is.
template <Mesh M>
Mat3 free_directions(const Parts<M>& parts, const State<M>& state, double tolerance,
                     Index& solves) {
    const Moments whole = moments(state.mesh);
    if (std::isfinite(parts.source_distance(whole.centroid, state.time)) ||
        is_pinned(state.mesh, parts.walls())) {
        return Mat3::Zero();
    }
    const auto holds = [&](const Vec3& direction) {
        ++solves;
        return is_same_elsewhere(parts, state, Vec3(0.05 * whole.radius() * direction),
                                 Mat3::Identity(),
                                 std::max(tolerance, negligible_shift(state.mesh)));
    };
    Vec3 free = tabulate(3, [&](Index axis) {
        const bool along_walls = std::ranges::all_of(parts.walls(), [&](const Wall& wall) {
            return std::abs(wall.normal(at(state.mesh.positions(), 0))[axis]) < 1e-9;
        });
        return along_walls && (axis == 2 || !keeps_axis(state.mesh)) ? 1.0 : 0.0;
    });
    // Usually all of them are, which one skew shift shows.
    if (free.sum() < 2 || !holds(free.cwiseProduct(Vec3(0.7, -0.4, 0.6)))) {
        for (int axis = 0; axis < 3; ++axis) {
            free[axis] = free[axis] > 0 && holds(Vec3::Unit(axis)) ? 1 : 0;
        }
    }
    return free.asDiagonal();
}

/// The axes about which all drops may turn together, as a long drop may in an averaged field.
template <Mesh M>
std::vector<int> free_axes(const Parts<M>& parts, const State<M>& state, double tolerance,
                           Index& solves) {
    constexpr double angle = 0.2;
    std::vector<int> axes;
    for (int axis = 0; axis < 3 && !keeps_axis(state.mesh) && !is_pinned(state.mesh, parts.walls());
         ++axis) {
        const bool across_walls = std::ranges::all_of(parts.walls(), [&](const Wall& wall) {
            return std::abs(wall.normal(at(state.mesh.positions(), 0))[axis]) > 1 - 1e-9;
        });
        const Vec3 along = unit_vector(axis);
        const Mat3 turn = from_entries<Mat3>([&](int k) {
            const Vec3 e = unit_vector(k / 3);
            return (std::cos(angle) * across(e, along) + std::sin(angle) * along.cross(e) +
                    e[axis] * along)[k % 3];
        });
        try {
            solves += across_walls ? 1 : 0;
            if (across_walls &&
                is_same_elsewhere(parts, state, {0, 0, 0}, turn,
                                  std::max(tolerance, negligible_shift(state.mesh)))) {
                axes.push_back(axis);
            }
        } catch (const ContactError&) {
            // It has met a magnet.
            continue;
        }
    }
    return axes;
}

}  // namespace ferrodrop::detail
