// Where a problem is solved: in this process alone, or spread over the ranks of a team.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "ferrodrop/simulation/spread/spread.hpp"

#include "settings/problem_settings.hpp"

namespace driver {

namespace fd = ferrodrop;

struct Alone {
    fd::Team team{};

    template <std::invocable Work>
    auto together(const Work& work) const {
        return work();
    }

    // A state, and a model or a policy, in the form that this place needs.
    template <fd::Mesh M>
    fd::State<M> held(const fd::State<M>& state, const ProblemSettings& /*settings*/) const {
        return fd::unspread_state(state);
    }

    template <std::copy_constructible Part>
    static Part part(const Part& own) {
        return own;
    }
};

struct OnRanks {
    fd::Team team;

    template <std::invocable Work>
    auto together(const Work& work) const {
        return team.together(work);
    }

    // The whole mesh goes before the first solve needs its memory.
    fd::State<fd::SpreadMesh> held(fd::State<fd::TriangleMesh> state,
                                   const ProblemSettings& settings) const {
        if (settings.around.wetting) {
            throw fd::InputError(
                "--contact-angle needs a single process; start it without mpirun, and use "
                "--threads");
        }
        const double widest_film = std::max(settings.contacts.film, settings.min_edge);
        return fd::spread_state(team, fd::State(std::move(state)),
                                std::max(fd::SpreadMesh::default_reach, 1.2 * widest_film));
    }

    template <std::copy_constructible Part>
    static fd::Spread<Part> part(const Part& own) {
        return {own};
    }
};

template <class P>
concept Place = std::same_as<P, Alone> || std::same_as<P, OnRanks>;

}  // namespace driver
