/// Between the State of drops on several processes and that of all of them on one.
#pragma once

#include <optional>
#include <string>

#include "ferrodrop/simulation/loop/state.hpp"
#include "ferrodrop/simulation/spread/spread_mesh.hpp"

namespace ferrodrop {
namespace detail {

/// The same state on another mesh of the same nodes, without its warm starts.
template <Mesh To, Mesh From>
State<To> state_on(To mesh, const State<From>& from) {
    return {std::move(mesh), from.time,          from.solution, from.steps,       from.evaluations,
            from.tip_time,   from.node_velocity, from.origins,  from.step_memory, {},
            from.events,     from.idle_steps};
}

/// Warm starts hold a member's own nodes, so a State keeps them under this prefix.
inline std::string warm_prefix(int rank, int size) {
    return size == 1 ? "" : text("rank ", rank, " of ", size, ": ");
}

}  // namespace detail

/// Forgets the warm starts that are of no use to this member, as those of another number of ranks.
inline WarmStarts own_warm_starts(const WarmStarts& all, const Team& team = {}) {
    const std::string prefix = detail::warm_prefix(team.rank, team.size);
    WarmStarts own;
    for (const auto& [name, start] : all) {
        if (name.starts_with(prefix) && !name.substr(prefix.size()).starts_with("rank ")) {
            own[name.substr(prefix.size())] = start;
        }
    }
    return own;
}

/// A state for one process, from a checkpoint of any number of ranks.
template <Mesh M>
State<M> unspread_state(const State<M>& state) {
    return detail::converted<M>(state, [](State<M> own) {
        own.warm_starts = own_warm_starts(own.warm_starts);
        return own;
    });
}

/// A state that every member gives, such as a checkpoint of any number of ranks.
inline State<SpreadMesh> spread_state(const Team& team, const State<TriangleMesh>& whole,
                                      double reach = SpreadMesh::default_reach) {
    return detail::converted<SpreadMesh>(whole, [&](const State<TriangleMesh>& one) {
        State<SpreadMesh> state = detail::state_on(SpreadMesh(team, one.mesh, reach), one);
        state.warm_starts = own_warm_starts(one.warm_starts, team);
        return state;
    });
}

/// The state on plain triangles, to measure or to draw. Any one member may call it.
inline State<TriangleMesh> whole_state(const State<SpreadMesh>& state) {
    return detail::state_on(state.mesh.whole(), state);
}

namespace detail {

/// Rank 0 gets those of all members.
inline WarmStarts gathered_warm_starts(const State<SpreadMesh>& state) {
    const Team& team = state.mesh.team();
    return team.together([&] {
        WarmStarts found;
        // Every member solves the same equations, but may remember fewer solutions.
        for (const auto& [name, start] : state.warm_starts) {
            for (std::size_t age = 0; team.any(age < start.history.size()); ++age) {
                Packet packet;
                if (age < start.history.size()) {
                    const auto& [b, x] = start.history[age];
                    packet = {static_cast<double>(b.cols())};
                    packet.insert(packet.end(), b.data(), b.data() + b.size());
                    packet.insert(packet.end(), x.data(), x.data() + x.size());
                }
                const std::vector<Packet> parts = team.gather(std::move(packet));
                for (int rank = 0; rank < team.size && team.rank == 0; ++rank) {
                    if (const Packet& part = parts[rank]; !part.empty()) {
                        const auto columns = static_cast<Index>(part[0]);
                        const Index rows = std::ssize(part) / (2 * columns);
                        found[detail::warm_prefix(rank, team.size) + name].history.push_back(
                            {Table::Map(&part[1], rows, columns),
                             Table::Map(&part[1 + rows * columns], rows, columns)});
                    }
                }
            }
        }
        return found;
    });
}

}  // namespace detail

/// The same with the warm starts of all members, for a checkpoint that resumes with the same bits.
/// All members call it, and rank 0 gets it.
inline std::optional<State<TriangleMesh>> gathered_state(const State<SpreadMesh>& state) {
    if (state.mesh.team().rank != 0) {
        detail::gathered_warm_starts(state);
        if (state.under_way) {
            detail::gathered_warm_starts(state.under_way->start);
        }
        return std::nullopt;
    }
    return detail::converted<TriangleMesh>(state, [](const State<SpreadMesh>& one) {
        WarmStarts all = detail::gathered_warm_starts(one);
        State<TriangleMesh> whole = whole_state(one);
        whole.warm_starts = std::move(all);
        return whole;
    });
}

}  // namespace ferrodrop
