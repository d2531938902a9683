// A drop with a rigid magnetic core, as block systems: the drag on the core, and the magnetic
// moment of the whole. The core may lie anywhere in the drop. At the centre, both are known
// exactly.
#include <ferrodrop/operators.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

constexpr double radius = 0.5, lambda = 3, drop_mu = 2, core_mu = 10;

// The force that moves the core at unit speed. The unknowns are the velocity v of the drop's
// surface, and the force per area f with which the core pushes the fluid.
double drag(const fd::TriangleMesh& drop, const fd::TriangleMesh& core) {
    const double s = 1 / (8 * fd::pi);
    const double d = (1 - lambda) / (8 * fd::pi);
    const fd::BlockLayer system{
        {(1 + lambda) / 2 * fd::identity(drop, 3) - d * fd::double_layer(drop, fd::Stresslet{}),
         -s * fd::potential(drop, core, fd::Stokeslet{})},
        {d * fd::potential(core, drop, fd::Stresslet{}),
         s * fd::single_layer(core, fd::Stokeslet{}) + fd::swelling_part(core)}};
    const fd::Table speed = fd::rigid_velocity(core) * fd::Table{{0, 0, 1, 0, 0, 0}};
    const std::vector<fd::Table> v_and_f =
        system.solve(fd::Gmres{}, {fd::Table::Zero(drop.size(), 3), lambda * speed});
    return (fd::force_and_torque(core) * v_and_f[1])(0, 2);
}

// The integral of the magnetisation in a unit field along z. The unknowns are the charges of both
// surfaces, each of which is (inner mu/outer mu - 1) times the normal field just inside.
double moment(const fd::TriangleMesh& drop, const fd::TriangleMesh& core) {
    const auto own = [](const fd::TriangleMesh& body, double ratio) {
        return fd::identity(body) / (ratio - 1) - fd::charge_normal_field(body);
    };
    const auto across = [](const fd::TriangleMesh& to, const fd::TriangleMesh& from) {
        return fd::potential(to, from, fd::Adjoint{fd::Dipole{}}) / (4 * fd::pi);
    };
    const fd::BlockLayer system{{own(drop, drop_mu), across(drop, core)},
                                {across(core, drop), own(core, core_mu / drop_mu)}};
    const std::vector<fd::Table> charges =
        system.solve(fd::Gmres{}, {drop.normals().col(2), core.normals().col(2)});
    const auto moment_of = [](const fd::TriangleMesh& body, const fd::Scalars& charge) {
        return body.weights().dot(charge.cwiseProduct(body.positions().col(2)));
    };
    return moment_of(drop, charges[0]) + moment_of(core, charges[1]);
}

int main() {
    const fd::TriangleMesh drop = fd::icosphere(3);
    const fd::TriangleMesh core = drop.moved(radius * drop.positions());

    // From the stream function sin^2(theta) (A r^4 + B r^2 + C r + D/r) in each fluid.
    const double shell = 2.5 * std::pow(1 - radius * radius, 2) /
                         (2 + 3 * lambda + 2 * (lambda - 1) * std::pow(radius, 5));
    const bool drags =
        agrees("drag", drag(drop, core),
               6 * fd::pi * lambda / (1 / radius + (lambda - 1) * (1 + shell)), 1e-3);

    // A coated sphere acts as a plain one with Maxwell's permeability.
    const double filled = std::pow(radius, 3) * (core_mu - drop_mu) / (core_mu + 2 * drop_mu);
    const double mu = drop_mu * (1 + 2 * filled) / (1 - filled);
    return agrees("moment", moment(drop, core), 4 * fd::pi * (mu - 1) / (mu + 2), 1e-3) && drags
               ? 0
               : 1;
}
