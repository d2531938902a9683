// A dilute random emulsion in a sheared cell has Taylor's viscosity.
#include <ferrodrop/emulsion.hpp>
#include <ferrodrop/ferrodrop.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

int main() {
    fd::PeriodicCell cell = fd::PeriodicCell::cube(0.002, 4);
    cell.shear = 0.02;
    std::vector<fd::Placement> drops;
    for (const fd::Vec3& centre : fd::random_centres(cell.size, 4)) {
        drops.push_back({fd::icosphere(3), centre});
    }
    const fd::Fluid fluid{.lambda = 1};
    const fd::AccurateScheme scheme;
    fd::Simulation run{fd::place_drops(drops), scheme.model(fluid, fd::ConstantField{}).in(cell),
                       scheme.integrator(), scheme.maintenance()};
    run.run_until(15);
    const auto& now = run.now();
    const double viscosity = fd::bulk_stress(now.mesh, now.solution, fluid.lambda)
                                 .viscosity(now.mesh.lattice()->gradient());

    return agrees("intrinsic viscosity", (viscosity - 1) / 0.002, 1.75, 0.02) ? 0 : 1;
}
