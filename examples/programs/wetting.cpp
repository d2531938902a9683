// A hemisphere on a plate spreads to the spherical cap of its contact angle.
#include <ferrodrop/analysis/extent.hpp>
#include <ferrodrop/analysis/wetting.hpp>
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/simulation/schemes/axisymmetric_scheme.hpp>
#include <ferrodrop/simulation/schemes/changing_drops.hpp>
#include <ferrodrop/simulation/schemes/near_walls.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

int main() {
    const fd::AxisymmetricScheme scheme{.tolerance = 1e-4, .min_edge = 0.02};
    const fd::PlaneWalls plate{.floor = 0, .wetting = fd::cox_line(fd::pi / 3, 1e-3)};
    fd::Simulation drop{fd::axisymmetric_cap(fd::pi / 2),
                        scheme.model(fd::Fluid{.lambda = 1}, fd::ConstantField{}).in(plate),
                        scheme.integrator(), scheme.maintenance().with(fd::TouchWalls{})};
    drop.run_until(400);
    const double top = fd::bounds(drop.now().mesh, {0, 0, 1}).second;
    const double base = fd::wetted_area(drop.now().mesh).area;

    // A cap of 60 degrees is 5/32 of its sphere.
    const double radius = std::cbrt(32.0 / 5);
    return agrees("height", top, radius / 2, 1e-3) &&
                   agrees("wetted area", base, 0.75 * fd::pi * radius * radius, 1e-3)
               ? 0
               : 1;
}
