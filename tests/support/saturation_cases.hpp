// A saturating sphere over a dipole, on any surface.
#pragma once

#include <array>

#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/simulation/simulation.hpp"

#include "support/checks.hpp"

namespace support {

// From tests/data/sphere_over_dipole.py. The force and the loads are over Bm/(4 pi).
struct OverDipole {
    double mu, saturation, distance, force, moment, top, bottom;

    fd::Fluid fluid(fd::SaturationModel model = fd::SaturationModel::exact) const {
        return {.mu = mu,
                .bond = 4 * fd::pi,
                .magnetisation = fd::Magnetisation::langevin(saturation).by_model(model)};
    }

    // Its field at the origin is 1.
    fd::DipoleField field() const {
        return {{0, 0, -distance}, {0, 0, distance * distance * distance / 2}};
    }
};

inline constexpr std::array<OverDipole, 3> over_dipole{
    {{2, 0.0125, 3, -0.0570181927, 0.049518991, 0.00499626, 0.0418663},
     {3, 0.5, 2, -3.56546023, 1.60314951, 0.0659819, 3.90749},
     {10, 2, 3, -7.5824405, 6.2013163, 0.491189, 7.21979}}};

template <fd::Mesh M>
double magnetic_force(const M& mesh, const fd::Solution& solution) {
    return mesh.weights().dot(solution.maxwell_stress.col(2));
}

template <fd::Mesh M>
fd::Scalars magnetic_pressure(const M& mesh, const fd::Solution& solution) {
    return fd::dots(solution.maxwell_stress, mesh.normals());
}

}  // namespace support
