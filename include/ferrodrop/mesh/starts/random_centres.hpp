/// The places of a random emulsion in a periodic box.
#pragma once

#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

/// The centres of so many spheres in a box about the origin. They are those of a liquid of hard
/// spheres, which are larger by a gap of a fifth of the radius, or by less above a volume fraction
/// of 0.4. A lone sphere lies at the origin.
/// @throws InputError if they fill more than half of the box, or find no room in it.
FERRODROP_API std::vector<Vec3> random_centres(const Vec3& box, int count, unsigned seed = 1,
                                               double radius = 1);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(EMULSION)
#include <algorithm>
#include <cmath>
#include <random>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop {
namespace detail {

class HardSpheres {
public:
    HardSpheres(const Vec3& box, int count, unsigned seed)
        : lattice_(box.asDiagonal(), Mat3::Zero()), engine_(seed) {
        centres_ = tabulate(count, [&](Index) { return Vec3(box.cwiseProduct(random_step(0.5))); });
    }

    const Lattice& lattice() const { return lattice_; }
    const Vectors& centres() const { return centres_; }

    /// Pushes the spheres apart, and shakes them where they jam. It returns whether none overlap.
    bool separate(double diameter) {
        constexpr int rounds = 3000, between_shakes = 300;
        for (int round = 1; round <= rounds; ++round) {
            const PointTree tree(centres_, &lattice_);
            double least = diameter;
            centres_ = tabulate(centres_.rows(), [&](Index i) {
                Vec3 x = at(centres_, i);
                tree.for_each_near(at(centres_, i), diameter, [&](int j, const Vec3& offset) {
                    if (j != i) {
                        least = std::min(least, offset.norm());
                        x -= 0.55 * (1.003 * diameter - offset.norm()) * direction_of(offset);
                    }
                });
                return round % between_shakes == 0 ? x + random_step(0.2 * diameter) : x;
            });
            if (least == diameter && round % between_shakes != 0) {
                return true;
            }
        }
        return false;
    }

    /// Metropolis's moves, which open the contacts that pushing has left.
    void stir(double diameter) {
        constexpr int sweeps = 200;
        const double step = 0.04 * diameter;
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            const Vectors before = centres_;
            const PointTree tree(before, &lattice_);
            for (Index i = 0; i < centres_.rows(); ++i) {
                const Vec3 x = at(centres_, i) + random_step(step);
                bool is_free = true;
                tree.for_each_near(x, diameter + 2 * step, [&](int j, const Vec3& offset) {
                    is_free =
                        is_free &&
                        (j == i || (offset + at(centres_, j) - at(before, j)).norm() >= diameter);
                });
                put(centres_, i, is_free ? x : at(centres_, i));
            }
        }
    }

private:
    /// The same on every platform, unlike the standard's distributions.
    Vec3 random_step(double most) {
        Vec3 step;
        for (double& part : step) {
            part = most * (2.0 * engine_() / std::mt19937::max() - 1);
        }
        return step;
    }

    Lattice lattice_;
    std::mt19937 engine_;
    Vectors centres_;
};

}  // namespace detail

FERRODROP_API std::vector<Vec3> random_centres(const Vec3& box, int count, unsigned seed,
                                               double radius) {
    using namespace detail;
    require_positive(box.minCoeff(), "each edge of the box");
    require_positive(count, "the number of drops");
    require_positive(radius, "the radius of the drops");
    if (count == 1) {
        return {Vec3::Zero()};
    }
    const double fraction = count * 4 * pi / 3 * std::pow(radius, 3) / box.prod();
    const auto refusal = [&](const char* cause) {
        return InputError(text(count, " spheres of radius ", radius, " at a volume fraction of ",
                               fraction, " ", cause));
    };
    if (!(fraction <= 0.5 + 1e-3)) {
        throw refusal("are too dense for a random start, whose limit is 0.5");
    }
    // Denser hard spheres would hardly move, and a few of them may find no room even so.
    constexpr double densest = 0.55, least_gap = 0.03;
    HardSpheres spheres(box, count, seed);
    for (double gap =
             std::min({0.2, 2 * std::cbrt(densest / fraction) - 2, box.minCoeff() / radius - 2});
         gap >= least_gap; gap *= 0.7) {
        if (const double diameter = (2 + gap) * radius; spheres.separate(diameter)) {
            spheres.stir(diameter);
            const Vectors inside = wrapped(spheres.lattice(), spheres.centres());
            std::vector<Vec3> centres(count);
            for (int d = 0; d < count; ++d) {
                centres[d] = at(inside, d);
            }
            return centres;
        }
    }
    throw refusal("find no room in this box; use more of them, or a lower fraction");
}

}  // namespace ferrodrop
#endif
