/// What surface tension leaves of a small shift of the surface after one implicit step of length t.
/// A ripple of wave number k decays at the rate s k, with s = gamma/(2 (1 + lambda)), so it keeps
/// 1/(1 + s t k) of its height. Implicit steps and Newton's method need this only roughly.
#pragma once

#include <functional>
#include <vector>

#include "ferrodrop/kernel/kernel.hpp"
#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/summation/fast_sum.hpp"

namespace ferrodrop {

/// a/(2 pi r (a + r)^2). On a plane it multiplies a wave by about 1/(1 + a k).
struct SmoothingKernel {
    static constexpr int inputs = 3;
    static constexpr int outputs = 3;

    double a = 1;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 3>& shift) const {
        const T stretched = T(1) + T(a) * pair.inverse_distance;
        return (T(a / (2 * pi)) * pair.template inverse_power<3>() / (stretched * stretched)) *
               shift;
    }
};

/// The layer of that kernel on one drop, whose nodes are given. This is the sum over the nodes, so
/// a Mesh whose nodes do not cover the surface evenly overloads it.
template <Mesh M>
PairSum smoothing_layer(const M& mesh, const std::vector<Index>& nodes,
                        const SmoothingKernel& kernel) {
    const Index count = std::ssize(nodes);
    const auto rows = [&](const Vectors& all) {
        return detail::tabulate(count, [&](Index k) { return at(all, nodes[k]); });
    };
    const Cloud cloud{rows(mesh.positions()), rows(mesh.normals())};
    const Scalars weights =
        detail::tabulate(count, [&](Index k) { return mesh.weights()[nodes[k]]; });
    // The kernel's integral over a disc of the node's own area.
    const Scalars own = detail::tabulate(
        count, [&](Index k) { return 1 / (1 + kernel.a * std::sqrt(pi / std::abs(weights[k]))); });
    // Two digits are plenty, and for those the fast sum pays early.
    const FastSum summation{count > 1000 ? 0.03 : 0};
    return [=, sum = summation.prepare(kernel, cloud, cloud)](const Table& shift) {
        Table values = sum(detail::scaled(weights, shift));
        values += detail::scaled(own, shift);
        return values;
    };
}

namespace detail {

/// All three components are smoothed alike, so that a tip which merely advances keeps its shape.
class Smoother {
public:
    /// `speed` is s at each node.
    template <Mesh M>
    Smoother(const M& mesh, const Scalars& speed, double time)
        : drops_(mesh.drops().count), weights_(mesh.weights()) {
        for (Index i = 0; i < mesh.size(); ++i) {
            Drop& drop = drops_[mesh.drops().of_node[i]];
            drop.nodes.push_back(i);
            drop.area += weights_[i];
            drop.length += weights_[i] * speed[i] * time;
        }
        for (Drop& drop : drops_) {
            drop.length /= drop.area;
            if (drop.length > 0) {
                drop.layer = smoothing_layer(mesh, drop.nodes, SmoothingKernel{drop.length});
                Table up = Table::Zero(std::ssize(drop.nodes), 3);
                up.col(2).setOnes();
                drop.total = drop.layer(up).col(2);
            }
        }
    }

    Vectors operator()(Vectors shift) const {
        for (const Drop& drop : drops_) {
            if (drop.layer) {
                smooth(drop, shift);
            }
        }
        return shift;
    }

private:
    struct Drop {
        std::vector<Index> nodes;
        double area = 0;
        double length = 0;
        PairSum layer;
        /// The layer of a constant.
        Scalars total;
    };

    /// Nothing resists a translation, so the mean shift stays.
    void smooth(const Drop& drop, Vectors& shift) const {
        const Index count = std::ssize(drop.nodes);
        Vec3 mean(0, 0, 0);
        double kept = 0;
        for (Index k = 0; k < count; ++k) {
            const double share = weights_[drop.nodes[k]] / drop.area;
            mean += share * at(shift, drop.nodes[k]);
            kept += share * drop.total[k];
        }
        const Vectors smoothed =
            drop.layer(tabulate(count, [&](Index k) { return at(shift, drop.nodes[k]) - mean; }));
        for (Index k = 0; k < count; ++k) {
            put(shift, drop.nodes[k], mean + std::min(kept, 1.0) / drop.total[k] * at(smoothed, k));
        }
    }

    std::vector<Drop> drops_;
    Scalars weights_;
};

}  // namespace detail

/// The velocity under a normal load f is recover(w), where system(w) = driven(f). An empty system
/// is the identity.
struct Mobility {
    LinearMap driven, system, recover;
};

/// What a Mesh that MayWet needs for its `line_relaxation`, which takes the place of the one below.
template <Mesh M>
struct CapillaryFlow {
    std::function<Mobility()> mobility;
    Scalars tension, ripple_speed;
    /// By the law of the line, on a shape nearby.
    std::function<Scalars(const M&)> line_speeds;
    /// How the nodes move with a velocity.
    std::function<Vectors(const Vectors&)> steer;
};

/// `speed` is s at each node. A Mesh may overload it.
template <Mesh M>
std::function<Vectors(const Vectors&)> relaxation_on(const M& mesh, const Scalars& speed,
                                                     double time) {
    return detail::Smoother(mesh, speed, time);
}

}  // namespace ferrodrop
