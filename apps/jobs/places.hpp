// Where a problem is solved: on one process's share of the drops, which may be all of them, or
// with every rank following all nodes.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "ferrodrop/io/shared/shared_checkpoint.hpp"
#include "ferrodrop/simulation/spread/spread.hpp"

#include "settings/problem_settings.hpp"

namespace driver {

namespace fd = ferrodrop;

// The widest gap across which drops act on each other, or are counted as a chain.
// Throws ferrodrop::InputError for settings that ranks cannot share.
inline double reach_on_ranks(const ProblemSettings& settings) {
    if (settings.around.wetting) {
        throw fd::InputError(
            "--contact-angle needs a single process; start it without mpirun, and use --threads");
    }
    return std::max({fd::Sharing{}.reach,
                     1.25 * std::max(settings.contacts.film, settings.min_edge),
                     settings.around.box ? settings.around.box->chain_gap.value_or(0) : 0});
}

// A serial run is a team of one.
struct OnShare {
    fd::Team team{};

    std::optional<fd::Sharing> sharing(const ProblemSettings& settings) const {
        return team.size > 1 ? std::optional(fd::Sharing{team, reach_on_ranks(settings)})
                             : std::nullopt;
    }

    template <fd::Mesh M>
    fd::State<M> read(const std::filesystem::path& checkpoint,
                      const ProblemSettings& settings) const {
        if constexpr (std::same_as<M, fd::TriangleMesh>) {
            if (const auto how = sharing(settings)) {
                return fd::read_shared_checkpoint(*how, checkpoint);
            }
        }
        return fd::read_checkpoint<M>(checkpoint);
    }

    // A state, and a model or a policy, in the form that this place needs.
    template <fd::Mesh M>
    fd::State<M> held(const fd::State<M>& state, const ProblemSettings& settings) const {
        if constexpr (std::same_as<M, fd::TriangleMesh>) {
            if (const auto how = sharing(settings)) {
                return fd::Context(state.mesh).is_shared() ? state : fd::share_state(*how, state);
            }
        }
        return fd::unspread_state(state);
    }

    template <std::copy_constructible Part>
    static Part part(const Part& own) {
        return own;
    }
};

// For what compares or transforms all nodes at once.
struct OnRanks {
    fd::Team team;

    static std::optional<fd::Sharing> sharing(const ProblemSettings& /*settings*/) {
        return std::nullopt;
    }

    template <fd::Mesh M>
    static fd::State<M> read(const std::filesystem::path& checkpoint,
                             const ProblemSettings& /*settings*/) {
        return fd::read_checkpoint<M>(checkpoint);
    }

    // The whole mesh goes before the first solve needs its memory.
    fd::State<fd::SpreadMesh> held(fd::State<fd::TriangleMesh> state,
                                   const ProblemSettings& settings) const {
        return fd::spread_state(team, fd::State(std::move(state)), reach_on_ranks(settings));
    }

    template <std::copy_constructible Part>
    static fd::Spread<Part> part(const Part& own) {
        return {own};
    }
};

template <class P>
concept Place = std::same_as<P, OnShare> || std::same_as<P, OnRanks>;

}  // namespace driver
