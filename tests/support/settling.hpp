// A drop that settles towards a floor, on any surface, with converged values from an independent
// axisymmetric solver.
#pragma once

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/checks.hpp"
#include "support/runs.hpp"

namespace reference {

// lambda, the height of a sphere's centre, and its speed over that in free space.
inline const Rows<3> wall_speeds{
    {0, 1.05, 0.37296851},  {0, 1.5, 0.53178445},  {0, 4, 0.81338848},
    {1, 1.05, 0.29372003},  {1, 1.5, 0.4441358},   {1, 4, 0.76949463},
    {20, 1.05, 0.11905924}, {20, 1.5, 0.32892544}, {20, 4, 0.72888053}};

// From the height 2 at Bo = 1 and lambda = 1: the time, the height and c/a.
inline const Rows<3> settling{{2, 1.7217222, 0.93930394},
                              {5, 1.3839013, 0.88073081},
                              {10, 1.02564, 0.8003728},
                              {20, 0.77541253, 0.71391578},
                              {30, 0.71174369, 0.69103506}};

}  // namespace reference

namespace support {

template <fd::Mesh M, fd::Scheme<M> S>
double wall_speed(const M& sphere, const S& scheme, double lambda, const fd::PlaneWalls& walls) {
    const auto model =
        scheme.model({.lambda = lambda}, fd::ConstantField{}).with(fd::Buoyancy{1}).in(walls);
    const double free = 2.0 / 3 * (1 + lambda) / (2 + 3 * lambda);
    return -fd::measure_drops(sphere, model.solve(sphere))[0].velocity.z() / free;
}

template <fd::Mesh M, fd::Scheme<M> S>
void check_settling(const M& sphere, const S& scheme, double tolerance) {
    fd::Simulation<M> run(
        sphere, scheme.model({}, fd::ConstantField{}).with(fd::Buoyancy{1}).in(fd::PlaneWalls{-2}),
        scheme.integrator(), scheme.maintenance());
    for (const auto& [time, height, flatness] : reference::settling) {
        run.run_until(time);
        CHECK(fd::moments(run.now().mesh).centroid.z() + 2 == near(height, tolerance));
        CHECK(1 / aspect(run.now().mesh) == near(flatness, tolerance));
    }
}

}  // namespace support
