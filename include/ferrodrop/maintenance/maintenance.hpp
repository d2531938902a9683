/// Policies that keep a mesh good, and their composition. They hold settings but no state.
#pragma once

#include <concepts>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

/// What a drop was at the start of the run.
struct Origin {
    double volume = 0;
    Index nodes = 0;
    /// The share of that volume which KeepVolume has given back so far. It measures the error that
    /// the rescaling hides.
    double leak = 0;
};

template <Mesh M>
std::vector<Origin> origins_of(const M& mesh) {
    const std::vector<Moments> drops = drop_moments(mesh);
    std::vector<Origin> origins(drops.size());
    for (std::size_t d = 0; d < drops.size(); ++d) {
        origins[d].volume = drops[d].volume;
    }
    for (const int drop : mesh.drops().of_node) {
        ++origins[drop].nodes;
    }
    return origins;
}

/// What the policies are told after a step, and what they tell each other.
struct Upkeep {
    double time = 0;
    /// The steps taken so far: 0 when the start mesh is maintained.
    Index steps = 0;
    /// One for each drop. After a policy that changes the number of drops but not this list, every
    /// drop starts anew with the volume and the nodes that it then has.
    std::vector<Origin> origins{};
    /// Set by a policy that has changed which nodes there are or how they connect.
    bool reconnected = false;
    /// Set by a policy that cannot refine a tip any further.
    bool at_cutoff = false;
    /// A policy sets it below 1 to reject the step, which is then taken again for at most this
    /// share of its length. The policies after it are skipped. At the start it has no effect.
    double step_share = 1;

    bool rejects() const { return steps > 0 && !(step_share >= 1); }

    /// @throws InputError if `origins` has none for this drop.
    const Origin& origin(int drop) const {
        if (drop >= std::ssize(origins)) {
            throw InputError(detail::text("the Upkeep knows nothing of drop ", drop,
                                          "; set its origins with origins_of(mesh)"));
        }
        return origins[drop];
    }
};

/// Returns a better mesh of the same surface after each step, or throws a RunError to end the run.
template <class P, class M>
concept EditingPolicy = requires(const P& policy, const M& mesh, Upkeep& upkeep) {
    { policy(mesh, upkeep) } -> std::convertible_to<M>;
};

/// Changes the tangential velocity with which the nodes move.
template <class P, class M>
concept SteeringPolicy = requires(const P& policy, const M& mesh, const Vectors& velocity) {
    { policy.steer(mesh, velocity) } -> OwnsItsNumbers<Vectors>;
};

template <class P, class M>
concept MaintenancePolicy = Mesh<M> && (EditingPolicy<P, M> || SteeringPolicy<P, M>);

/// Applies policies in order, and is a policy itself.
template <std::copy_constructible... Policies>
class Maintenance {
public:
    explicit Maintenance(Policies... policies) : policies_(std::move(policies)...) {}

    /// These policies, followed by more.
    template <std::copy_constructible... More>
    Maintenance<Policies..., More...> with(const More&... more) const {
        return std::apply(
            [&](const Policies&... own) {
                return Maintenance<Policies..., More...>(own..., more...);
            },
            policies_);
    }

    template <Mesh M>
        requires(MaintenancePolicy<Policies, M> && ...)
    M operator()(M mesh, Upkeep& upkeep) const {
        [[maybe_unused]] const auto edit = [&]<MaintenancePolicy<M> P>(const P& policy) {
            static_assert(EditingPolicy<P, M> || !std::invocable<P&, const M&, Upkeep&>,
                          "a policy's call operator must be const and return a mesh");
            if constexpr (EditingPolicy<P, M>) {
                if (upkeep.rejects()) {
                    return;
                }
                const int drops = mesh.drops().count;
                mesh = policy(std::as_const(mesh), upkeep);
                if (mesh.drops().count != drops) {
                    upkeep.reconnected = true;
                    if (std::ssize(upkeep.origins) != mesh.drops().count) {
                        upkeep.origins = origins_of(mesh);
                    }
                }
            }
        };
        std::apply([&](const Policies&... policies) { (edit(policies), ...); }, policies_);
        return mesh;
    }

    template <Mesh M>
        requires(MaintenancePolicy<Policies, M> && ...)
    Vectors steer(const M& mesh, Vectors velocity) const {
        [[maybe_unused]] const auto adjust = [&]<MaintenancePolicy<M> P>(const P& policy) {
            static_assert(
                SteeringPolicy<P, M> || !requires(P& own) { own.steer(mesh, velocity); },
                "a policy's steer must be const and return Vectors");
            if constexpr (SteeringPolicy<P, M>) {
                velocity = policy.steer(mesh, std::as_const(velocity));
            }
        };
        std::apply([&](const Policies&... policies) { (adjust(policies), ...); }, policies_);
        return velocity;
    }

    /// Calls visit(policy) for each policy.
    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        std::apply([&](Policies&... policies) { (visit(policies), ...); }, policies_);
    }

private:
    std::tuple<Policies...> policies_;
};

}  // namespace ferrodrop
