// The solver of Langins, Stikuts and Cēbers from the operators, against the built-in one.
#include <ferrodrop/analysis/shape.hpp>
#include <ferrodrop/operators.hpp>
#include <ferrodrop/simulation/schemes/paper_scheme.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

constexpr double mu = 10, bond = 5, lambda = 3, end = 14;

// The magnetic pressure on a drop in a unit field along z.
fd::Scalars pressure(const fd::TriangleMesh& mesh) {
    const fd::Layer system = fd::identity(mesh) - (mu - 1) * fd::dipole_potential(mesh);
    const fd::Table psi = fd::Gmres{}.solve(system, mesh.positions().col(2));
    const fd::Vectors ht = fd::surface_gradient(mesh) * psi;
    const fd::Scalars hn =
        (mesh.normals().col(2) + (mu - 1) * fd::current_normal_field(mesh) * ht) / mu;
    return bond / (8 * fd::pi) * (mu - 1) * (mu * hn.cwiseAbs2() + fd::dots(ht, ht));
}

// v - (1 - lambda)/(8 pi) T v = the flow of the tension and the pressure, with Wielandt's
// deflation.
fd::Vectors velocity(const fd::TriangleMesh& mesh) {
    const fd::Table driven =
        fd::single_layer(mesh, fd::CapillaryKernel{}) * fd::Scalars::Ones(mesh.size()) +
        fd::subtracted_layer(mesh, fd::NormalStokeslet{}) * pressure(mesh);
    const fd::Layer one = fd::identity(mesh, 3);
    const fd::Layer rigid = fd::rigid_part(mesh);
    const fd::Layer stresslets = fd::subtracted_layer(mesh, fd::Stresslet{}) / (4 * fd::pi);
    const fd::Layer system =
        one - (1 - lambda) / 2 * (stresslets + rigid - fd::swelling_part(mesh));
    return (one - (1 - lambda) / 2 * rigid) * fd::Gmres{}.solve(system, driven / (8 * fd::pi));
}

int main() {
    const fd::PaperScheme scheme;
    const fd::TriangleMesh sphere = fd::icosphere(3, fd::Geometry::flat);

    // Euler's steps. The paper's policies slide the nodes, add to them and keep the volume.
    const auto policies = scheme.maintenance();
    const double step = 0.07;
    fd::TriangleMesh mesh = sphere;
    for (fd::Index steps = 1; steps <= std::lround(end / step); ++steps) {
        fd::Upkeep upkeep{.time = step * steps, .steps = steps, .origins = fd::origins_of(sphere)};
        const fd::Vectors shift = step * policies.steer(mesh, velocity(mesh));
        mesh = policies(mesh.moved(mesh.positions() + shift), upkeep);
    }

    fd::Simulation built_in{sphere, fd::Fluid{.mu = mu, .bond = bond, .lambda = lambda},
                            fd::ConstantField{}, scheme};
    built_in.run_until(end);
    const fd::Vec3 own = fd::semi_axes(mesh);
    const fd::Vec3 theirs = fd::semi_axes(built_in.now().mesh);
    return agrees("aspect ratio", own[0] / own[2], theirs[0] / theirs[2], 1e-3) ? 0 : 1;
}
