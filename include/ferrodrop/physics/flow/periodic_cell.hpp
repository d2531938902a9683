/// A cell that repeats in all three directions, for an emulsion without walls. The applied field
/// and the cell's flow are the means over it, and a mean gradient of the pressure bears any net
/// force.
#pragma once

#include <cmath>
#include <memory>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/operators/triangles/periodic_sum.hpp"
#include "ferrodrop/physics/flow/domain.hpp"

namespace ferrodrop {

struct PeriodicCell {
    /// Its edges at t = 0. It is centred on the origin.
    Vec3 size{0, 0, 0};
    /// It moves with the flow (shear cos(omega t) y, 0, 0). The rate is the capillary number.
    double shear = 0;
    double omega = 0;
    /// And with extension (-x/2, -y/2, z), which makes it ever thinner.
    double extension = 0;

    /// The cube in which so many drops of unit radius fill this share of the volume.
    static PeriodicCell cube(double fraction, int count = 1) {
        detail::require_positive(fraction, "the volume fraction");
        detail::require_positive(count, "the number of drops");
        return {Vec3::Constant(std::cbrt(4 * pi / 3 * count / fraction))};
    }

    double strain(double time) const {
        return omega == 0 ? shear * time : shear * std::sin(omega * time) / omega;
    }

    std::shared_ptr<const Lattice> lattice(double time) const {
        for (const double edge : size) {
            detail::require_positive(edge, "each edge of a periodic cell");
        }
        detail::require_finite(shear + omega + extension, "each rate of a periodic cell");
        const double thinning = std::exp(-extension * time / 2);
        const Mat3 edges{{thinning * size.x(), thinning * strain(time) * size.y(), 0},
                         {0, thinning * size.y(), 0},
                         {0, 0, size.z() / (thinning * thinning)}};
        const Mat3 gradient{{-extension / 2, shear * std::cos(omega * time), 0},
                            {0, -extension / 2, 0},
                            {0, 0, extension}};
        return std::make_shared<const Lattice>(edges, gradient, detail::periodic_sum);
    }

    /// Images pass a drop once in a strain of one edge over the other.
    Timing timing(double /*time*/) const {
        const double rate = std::max({std::abs(shear == 0 ? 0 : omega), std::abs(extension),
                                      pi * std::abs(shear) * size.y() / size.x()});
        return {.frequency = rate, .irregular = rate > 0};
    }
};

static_assert(PeriodicDomain<PeriodicCell>);

}  // namespace ferrodrop
