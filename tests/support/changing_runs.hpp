// Runs in which drops may split and merge, and checks of what they leave.
#pragma once

#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"

#include "support/checks.hpp"
#include "support/necks.hpp"
#include "support/runs.hpp"

namespace changing {

using Triangles = fd::Simulation<fd::TriangleMesh>;
inline constexpr double unit_volume = 4 * fd::pi / 3;

template <fd::Mesh M, fd::Scheme<M> S>
fd::Simulation<M> changing_run(const typename fd::Simulation<M>::Start& start, const S& scheme,
                               const fd::Fluid& fluid, double film = 0) {
    return {start, scheme.model(fluid, fd::ConstantField{}), scheme.integrator(),
            scheme.maintenance().with(fd::Split{}, fd::Merge{film})};
}

inline fd::State<fd::TriangleMesh> triangulated(const fd::AxisymmetricMesh& drop) {
    const fd::TriangleMesh mesh = fd::usable_start(fd::to_surface(drop), 642).mesh;
    return {.mesh = mesh, .origins = {{fd::volume(mesh), 642}}};
}

inline Triangles on_triangles(const Triangles::Start& start, const fd::Fluid& fluid = {},
                              double film = 0) {
    return changing_run<fd::TriangleMesh>(start, fd::AccurateScheme{}, fluid, film);
}

inline fd::Simulation<fd::AxisymmetricMesh> on_rings(const fd::AxisymmetricMesh& start,
                                                     const fd::Fluid& fluid, double film = 0) {
    return changing_run<fd::AxisymmetricMesh>(start, fd::AxisymmetricScheme{1e-6, 1e-3}, fluid,
                                              film);
}

// Steps until the neck has passed this radius, and gives the time at which it did.
template <fd::Mesh M>
double time_of_neck(fd::Simulation<M>& run, double radius) {
    while (true) {
        const double before = support::neck_radius(run.now().mesh);
        const double then = run.now().time;
        run.step(then + 0.2);
        const double after = support::neck_radius(run.now().mesh);
        if (std::isfinite(before + after) && (before - radius) * (after - radius) <= 0) {
            return then + (run.now().time - then) * (before - radius) / (before - after);
        }
    }
}

template <fd::Mesh M>
std::vector<double> sorted_shares(const M& mesh) {
    std::vector<double> shares;
    for (const fd::Moments& drop : drop_moments(mesh)) {
        shares.push_back(drop.volume / unit_volume);
    }
    std::ranges::sort(shares);
    return shares;
}

template <fd::Mesh M>
void check_spheres(const M& mesh) {
    for (const fd::Moments& drop : drop_moments(mesh)) {
        const fd::Vec3 axes = fd::inertia_ellipsoid(drop).semi_axes;
        CHECK(axes[0] / axes[2] < 1.003);
    }
}

// The checks of a file that is read, which know nothing of how the surface was made.
inline void check_sound(const fd::TriangleMesh& mesh) {
    fd::Surface surface = mesh.surface();
    CHECK(fd::orient_outward(surface) == 0);
    CHECK_NOTHROW(fd::require_embedded(surface));
    CHECK(fd::quality(mesh) > 0.3);
}

}  // namespace changing
