/// The reflections that leave a steady state and its Jacobian as they are. Each change is a sum of
/// parts that are even or odd under each of them, and the Jacobian keeps those apart. So one
/// difference of the velocity serves a direction of every parity.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/simulation/steady/candidate.hpp"

namespace ferrodrop::detail {

class Parities {
public:
    /// Just one.
    Parities() = default;

    /// Those under changes of the signs of x, y and z about the centroid.
    Parities(const Candidate& steady, const Damping& jacobian) {
        const Bodies& bodies = steady.bodies;
        if (bodies.drops.size() > 1 || steady.now.residual.size() != bodies.nodes()) {
            return;
        }
        // It has a part of every parity.
        const Scalars probe = steady.essential(tabulate(bodies.nodes(), [&](Index i) {
            const Vec3 x = bodies.arm(i) / bodies.radius();
            return std::sin(1 + x.x() + 1.3 * x.y() + 1.7 * x.z());
        }));
        std::optional<Scalars> image;
        std::vector<unsigned> group{0};
        for (unsigned signs = 1; signs < 8; ++signs) {
            const std::optional<Reflection> mirror =
                std::ranges::count(group, signs) > 0 ? std::nullopt : reflection(bodies, signs);
            if (!mirror) {
                continue;
            }
            // A field or a flow may lack a symmetry that the shape has.
            image = image ? image : jacobian(probe);
            if ((jacobian(reflected(probe, *mirror)) - reflected(*image, *mirror)).norm() <
                commuting * image->norm()) {
                mirrors_.push_back(*mirror);
                for (const unsigned known : std::vector(group)) {
                    group.push_back(known ^ signs);
                }
            }
        }
    }

    std::size_t count() const { return std::size_t{1} << mirrors_.size(); }

    /// Each bit of the parity says whether it is odd under one reflection.
    Scalars part(Scalars sizes, std::size_t parity) const {
        for (std::size_t k = 0; k < mirrors_.size(); ++k) {
            sizes =
                (sizes + ((parity >> k & 1U) == 0 ? 1 : -1) * reflected(sizes, mirrors_[k])) / 2;
        }
        return sizes;
    }

private:
    /// The image of each node.
    using Reflection = std::vector<Index>;

    /// Of the image. What is left out below this changes a rate only by its square.
    static constexpr double commuting = 1e-3;

    static Scalars reflected(const Scalars& sizes, const Reflection& mirror) {
        return tabulate(sizes.size(), [&](Index i) { return sizes[mirror[i]]; });
    }

    static std::optional<Reflection> reflection(const Bodies& bodies, unsigned signs) {
        const PointTree tree(bodies.positions);
        Reflection mirror(bodies.nodes(), -1);
        for (Index i = 0; i < bodies.nodes(); ++i) {
            Vec3 x = at(bodies.positions, i);
            for (unsigned c = 0; c < 3; ++c) {
                x[c] -= 2 * (signs >> c & 1U) * bodies.arm(i)[c];
            }
            tree.for_each_near(x, 1e-7 * bodies.radius(),
                               [&](int j, const Vec3&) { mirror[i] = j; });
            if (mirror[i] < 0) {
                return std::nullopt;
            }
        }
        return mirror;
    }

    std::vector<Reflection> mirrors_;
};

}  // namespace ferrodrop::detail
