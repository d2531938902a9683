// A drop settles towards a floor, which slows it.
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/simulation/schemes/near_walls.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

int main() {
    const fd::AccurateScheme scheme;
    const auto model = scheme.model(fd::Fluid{.lambda = 1}, fd::ConstantField{})
                           .with(fd::Buoyancy{0.1})
                           .in(fd::PlaneWalls{.floor = -12});
    fd::Simulation drop{fd::icosphere(3), model, scheme.integrator(), scheme.maintenance()};
    drop.run_until(40);

    // In open space the speed is Hadamard and Rybczynski's. Lorentz's correction for a wall at the
    // distance h takes 3/(16 pi h) of the force from it, up to terms in 1/h^3.
    const fd::DropMeasures last = fd::measure_drops(drop.now().mesh, drop.now().solution)[0];
    const double force = 0.1 * 4 * fd::pi / 3;
    const double height = last.moments.centroid.z() + 12;
    const double speed = force / (5 * fd::pi) - 3 * force / (16 * fd::pi * height);
    return agrees("speed", -last.velocity.z(), speed, 1e-3) ? 0 : 1;
}
