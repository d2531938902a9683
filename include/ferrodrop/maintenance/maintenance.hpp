/// Policies that keep a mesh good, and their composition. They hold settings but no state.
#pragma once

#include <concepts>
#include <tuple>
#include <utility>

#include "ferrodrop/core/optional_part.hpp"
#include "ferrodrop/maintenance/upkeep.hpp"

namespace ferrodrop {

/// Returns a better mesh of the same surface after each step, or throws a RunError to end the run.
/// Carried fields are sampled anew at the same points in space. A policy that leaves the surface
/// where it is, so that this is right, declares `carries_fields`.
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

/// A policy that only judges what the others have left declares `comes_last`, and is applied after
/// them.
template <class P>
concept LastPolicy = FERRODROP_SAYS(P, comes_last);

/// A policy that reads `Upkeep::solved`, or must follow one that does, declares `follows_solution`.
/// It is applied again to a solved start.
template <class P>
concept RefiningPolicy = FERRODROP_SAYS(P, follows_solution);

template <std::copy_constructible... Policies>
class Maintenance;

namespace detail {

template <std::copy_constructible Policy>
inline constexpr bool is_maintenance = false;

template <std::copy_constructible... Policies>
inline constexpr bool is_maintenance<Maintenance<Policies...>> = true;

/// Keeps the Upkeep true to the mesh that a policy has returned.
template <Mesh M>
void account_for(const Drops& before, const M& mesh, Upkeep& upkeep) {
    if (before.family && !mesh.drops().family) {
        throw InputError(
            "a policy has lost the identities of drops that have split or merged; "
            "let it build its result with the old mesh's `moved` or `reconnected`");
    }
    if (mesh.drops().count != before.count) {
        upkeep.reconnected = true;
        if (std::ssize(upkeep.origins) != mesh.drops().count) {
            upkeep.origins = origins_of(mesh);
        }
    }
    if (upkeep.reconnected) {
        upkeep.solved.clear();
    }
}

/// Members that share the drops must all apply the same policies, since those may ask for sums.
inline void agree(const Team& team, bool drops_changed, Upkeep& upkeep) {
    const std::vector<Packet> all =
        team.gather({upkeep.rebuilt || drops_changed ? 1.0 : 0.0, upkeep.step_share});
    for (int rank = team.size - 1; rank >= 0; --rank) {
        if (all[rank][0] != 0) {
            upkeep.rebuilt = true;
            upkeep.rebuilder = rank;
        }
        upkeep.step_share = std::min(upkeep.step_share, all[rank][1]);
    }
}

}  // namespace detail

/// Applies policies in order, and is a policy itself. One in an empty std::optional is left out.
template <std::copy_constructible... Policies>
class Maintenance {
public:
    static constexpr bool knows_ranks = (KnowsRanks<detail::Bare<Policies>> && ...);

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

    /// On one member's share of the drops it stops once a policy would rebuild the surface, and
    /// leaves `rebuilt` set.
    template <Mesh M>
        requires(MaintenancePolicy<detail::Bare<Policies>, M> && ...)
    M operator()(M mesh, Upkeep& upkeep) const {
        const int most_restarts = upkeep.restarts + 20 + 2 * mesh.drops().count;
        const std::shared_ptr<const Membership> member = mesh.drops().membership;
        const auto apply = [&](bool last) {
            edit(mesh, upkeep, last, member ? &member->team : nullptr);
        };
        for (apply(false); upkeep.rebuilt && !member; apply(false)) {
            upkeep.rebuilt = false;
            if (++upkeep.restarts > most_restarts) {
                throw RunError(detail::text("at t = ", upkeep.time,
                                            " the drops split or merge again and again; "
                                            "use a smaller cut-off"));
            }
        }
        apply(true);
        return mesh;
    }

    template <Mesh M>
        requires(MaintenancePolicy<detail::Bare<Policies>, M> && ...)
    Vectors steer(const M& mesh, Vectors velocity) const {
        [[maybe_unused]] const auto adjust = [&]<MaintenancePolicy<M> P>(const P& policy) {
            static_assert(
                SteeringPolicy<P, M> || !requires(P& own) { own.steer(mesh, velocity); },
                "a policy's steer must be const and return Vectors");
            FERRODROP_CHECK_DECLARED(P, steer, (SteeringPolicy<P, M>),
                                     "Vectors steer(mesh, velocity) const");
            if constexpr (SteeringPolicy<P, M>) {
                velocity = policy.steer(mesh, std::as_const(velocity));
            }
        };
        std::apply(
            [&](const Policies&... policies) { (detail::if_present(policies, adjust), ...); },
            policies_);
        return velocity;
    }

    /// Calls visit(policy) for each policy.
    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        std::apply([&](Policies&... policies) { (detail::if_present(policies, visit), ...); },
                   policies_);
    }

private:
    template <std::copy_constructible...>
    friend class Maintenance;

    /// Applies the policies that come `last`, or all the others, at any depth.
    template <Mesh M>
    void edit(M& mesh, Upkeep& upkeep, bool last, [[maybe_unused]] const Team* sharing) const {
        [[maybe_unused]] const auto apply = [&]<MaintenancePolicy<M> P>(const P& policy) {
            static_assert(EditingPolicy<P, M> || !std::invocable<P&, const M&, Upkeep&>,
                          "a policy's call operator must be const and return a mesh");
            if constexpr (detail::is_maintenance<P>) {
                policy.edit(mesh, upkeep, last, sharing);
            } else if constexpr (EditingPolicy<P, M>) {
                if (LastPolicy<P> == last && !upkeep.rejects() && !upkeep.rebuilt &&
                    (RefiningPolicy<P> || !upkeep.only_refines)) {
                    const M before = mesh;
                    mesh = detail::in_lattice_of<M>(policy(before, upkeep), before);
                    detail::account_for(before.drops(), mesh, upkeep);
                    if (sharing != nullptr) {
                        detail::agree(*sharing, mesh.drops().count != before.drops().count, upkeep);
                    }
                }
            }
        };
        std::apply([&](const Policies&... policies) { (detail::if_present(policies, apply), ...); },
                   policies_);
    }

    std::tuple<Policies...> policies_;
};

}  // namespace ferrodrop
