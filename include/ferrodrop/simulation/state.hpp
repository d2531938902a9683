/// All that a simulation knows at one time, and the times at which observers see it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

/// A simulation that is given a copy of this continues with the same bits.
template <Mesh M>
struct State {
    M mesh;
    double time = 0;
    /// The fluid's velocity, the load, the field and the energy on this mesh.
    Solution solution{Forcing(), {}};
    Index steps = 0;
    /// The velocity solves so far.
    Index evaluations = 0;
    /// From this time on, tips have depended on the cut-off.
    std::optional<double> tip_time{};

    /// The nodes' velocity, which may slide against the fluid's.
    Vectors node_velocity{};
    std::vector<Origin> origins{};
    StepMemory step_memory{};
    WarmStarts warm_starts{};
};

/// Output at the multiples of an interval.
struct Every {
    double interval = 1;

    /// The first multiple after `time`, or `end` if that comes first or differs only by rounding.
    double next(double time, double end) const {
        detail::require_positive(interval, "the output interval");
        const double multiple = (std::floor(time / interval + 1e-7) + 1) * interval;
        return multiple < end - 1e-7 * interval ? multiple : end;
    }
};

namespace detail {

template <Mesh M>
Motion motion_of(const State<M>& state, double frequency) {
    const M& mesh = state.mesh;
    Motion motion{{},
                  state.time,
                  mesh.positions(),
                  state.node_velocity,
                  mesh.normals(),
                  mesh.spacing(),
                  largest_curvature(mesh),
                  frequency};
    if constexpr (std::same_as<M, TriangleMesh>) {
        for (const auto& [a, b] : mesh.topology().edges()) {
            const double length = (at(mesh.positions(), a) - at(mesh.positions(), b)).norm();
            motion.spacing[a] = std::min(motion.spacing[a], length);
            motion.spacing[b] = std::min(motion.spacing[b], length);
        }
    }
    return motion;
}

/// Whether the difference is far below the error of triangles; other meshes allow rounding only.
template <Mesh M>
bool barely_differ(const M& a, const M& b) {
    const double allowed = std::same_as<M, TriangleMesh> ? 1e-5 : 1e-10;
    return a.size() == b.size() &&
           (a.positions() - b.positions()).cwiseAbs().maxCoeff() <= allowed * std::sqrt(area(a));
}

}  // namespace detail
}  // namespace ferrodrop
