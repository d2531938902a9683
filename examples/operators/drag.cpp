// The drag on a rigid sphere, from an integral equation of the first kind.
#include <ferrodrop/operators.hpp>
#include <iostream>

namespace fd = ferrodrop;

int main() {
    const fd::TriangleMesh body = fd::icosphere(3);
    const fd::Layer flow = fd::single_layer(body, fd::Stokeslet{}) / (8 * fd::pi);
    const fd::Table velocity = fd::rigid_velocity(body) * fd::Table{{0, 0, 1, 0, 0, 0}};
    const fd::Table force = fd::Gmres{}.solve(flow + fd::swelling_part(body), velocity);
    const double drag = (fd::force_and_torque(body) * force)(0, 2);
    std::cout << "the drag is " << drag << ", and Stokes's is " << 6 * fd::pi << '\n';
    return std::abs(drag / (6 * fd::pi) - 1) < 1e-3 ? 0 : 1;
}
