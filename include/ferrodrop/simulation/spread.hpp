/// Many drops on several processes. Each runs the model and the policies on its own drops. The
/// integrator works on all nodes, alike on every member, so any integrator serves.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "ferrodrop/simulation/accuracy.hpp"
#include "ferrodrop/simulation/spread/spread_mesh.hpp"

namespace ferrodrop {

/// A model or a policy for triangles, as one for a SpreadMesh. Unless all of it KnowsRanks, it may
/// need any drop, so every member applies it to all of them.
template <std::copy_constructible Part>
struct Spread {
    static constexpr bool follows_solution = true;

    Part part;

    Solution solve(const SpreadMesh& mesh, double time, WarmStarts& warm_starts) const
        requires ModelFor<Part, TriangleMesh>
    {
        return mesh.team().together([&] {
            Solution all = part.solve(seen(mesh), time, warm_starts);
            if (!all.carried.empty() || all.traction.size() > 0) {
                throw InputError(
                    "drops that are spread over ranks cannot have carried fields or tangential "
                    "loads");
            }
            if (!KnowsRanks<Part>) {
                return all;
            }
            if (all.maxwell_stress.size() > 0) {
                all.maxwell_stress = mesh.gathered(all.maxwell_stress);
            }
            for (Scalars* values : {&all.load, &all.load_in_flow, &all.magnetic_pull, &all.tension,
                                    &all.ripple_speed}) {
                *values = values->size() > 0 ? mesh.gathered(*values) : Table(0, 1);
            }
            for (Vectors* values : {&all.flow, &all.field, &all.velocity}) {
                *values = mesh.gathered(*values);
            }
            all.energy = mesh.team().total(all.energy);
            all.at_cutoff = mesh.team().total(all.at_cutoff ? 1 : 0) > 0;
            all.in_contact = mesh.team().total(all.in_contact ? 1 : 0) > 0;
            return all;
        });
    }

    Timing timing(double time) const { return detail::timing_of(part, time); }
    double source_distance(const Vec3& x) const { return detail::source_distance_of(part, x); }

    Vectors steer(const SpreadMesh& mesh, const Vectors& velocity) const
        requires SteeringPolicy<Part, TriangleMesh>
    {
        return mesh.team().together([&]() -> Vectors {
            if (!KnowsRanks<Part>) {
                return part.steer(seen(mesh), velocity);
            }
            return mesh.gathered(part.steer(mesh.local(), mesh.local_rows(velocity)));
        });
    }

    SpreadMesh operator()(const SpreadMesh& mesh, Upkeep& upkeep) const
        requires EditingPolicy<Part, TriangleMesh>
    {
        if (!KnowsRanks<Part>) {
            const TriangleMesh edited = mesh.team().together([&] {
                Upkeep own = upkeep;
                TriangleMesh result = applied(mesh, own);
                own.before = upkeep.before;
                upkeep = std::move(own);
                return result;
            });
            return upkeep.reconnected ? SpreadMesh(mesh.team(), edited)
                                      : mesh.moved(edited.positions());
        }
        const Drops& drops = mesh.local().drops();
        const TriangleMesh edited = mesh.team().together([&] {
            Upkeep own = upkeep;
            own.origins.clear();
            for (int drop = 0; drop < drops.count; ++drop) {
                own.origins.push_back(upkeep.origin(drops.number(drop)));
            }
            for (Scalars& field : own.solved) {
                field = mesh.local_rows(field);
            }
            TriangleMesh result = applied(mesh, own);
            Packet news(3 + upkeep.origins.size());
            news[0] = own.reconnected ? 1 : 0;
            news[1] = own.at_cutoff ? 1 : 0;
            news[2] = own.step_share;
            for (int drop = 0; drop < drops.count; ++drop) {
                news[3 + drops.number(drop)] = own.origins[drop].leak;
            }
            const std::vector<Packet> all = mesh.team().gather(std::move(news));
            for (const Packet& other : all) {
                upkeep.reconnected = upkeep.reconnected || other[0] != 0;
                upkeep.at_cutoff = upkeep.at_cutoff || other[1] != 0;
                upkeep.step_share = std::min(upkeep.step_share, other[2]);
            }
            for (int drop = 0; drop < mesh.drops().count; ++drop) {
                upkeep.origins[drop].leak = all[mesh.owner(drop)][3 + drop];
            }
            return result;
        });
        return mesh.with_local(edited, upkeep.reconnected);
    }

    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        visit(part);
    }

private:
    static TriangleMesh seen(const SpreadMesh& mesh) {
        return KnowsRanks<Part> ? mesh.local() : mesh.whole();
    }

    TriangleMesh applied(const SpreadMesh& mesh, Upkeep& upkeep) const {
        std::optional<TriangleMesh> before;
        if (const SpreadMesh* const earlier = upkeep.mesh_before<SpreadMesh>()) {
            upkeep.before = &std::as_const(before.emplace(seen(*earlier)));
        }
        // That would search the drops of all members.
        upkeep.gap_before = {};
        const TriangleMesh given = seen(mesh);
        TriangleMesh result = Maintenance<Part>(part)(given, upkeep);
        if (result.drops().count != given.drops().count || result.drops().family) {
            throw InputError("drops that are spread over ranks cannot split or merge");
        }
        return result;
    }
};

template <std::copy_constructible Part>
Spread(Part) -> Spread<Part>;

template <>
struct Accuracy<SpreadMesh> : Accuracy<TriangleMesh> {
    Accuracy(const Accuracy<TriangleMesh>& same) : Accuracy<TriangleMesh>(same) {}
    using Accuracy<TriangleMesh>::Accuracy;
};

namespace detail {

/// The same state on another mesh of the same nodes, without its warm starts.
template <Mesh To, Mesh From>
State<To> state_on(To mesh, const State<From>& from) {
    return {std::move(mesh), from.time,          from.solution, from.steps,      from.evaluations,
            from.tip_time,   from.node_velocity, from.origins,  from.step_memory};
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

/// A state that every member gives, such as a checkpoint of any number of ranks.
inline State<SpreadMesh> spread_state(const Team& team, const State<TriangleMesh>& whole) {
    State<SpreadMesh> state = detail::state_on(SpreadMesh(team, whole.mesh), whole);
    state.warm_starts = own_warm_starts(whole.warm_starts, team);
    return state;
}

/// The state on plain triangles, to measure or to draw. Any one member may call it.
inline State<TriangleMesh> whole_state(const State<SpreadMesh>& state) {
    return detail::state_on(state.mesh.whole(), state);
}

/// The same with the warm starts of all members, for a checkpoint that resumes with the same bits.
/// All members call it, and rank 0 gets it.
inline std::optional<State<TriangleMesh>> gathered_state(const State<SpreadMesh>& state) {
    const Team& team = state.mesh.team();
    WarmStarts all = team.together([&] {
        WarmStarts found;
        // Every member solves the same equations, but may remember fewer solutions.
        for (const auto& [name, start] : state.warm_starts) {
            for (std::size_t age = 0; team.total(age < start.history.size() ? 1 : 0) > 0; ++age) {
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
    if (team.rank != 0) {
        return std::nullopt;
    }
    State<TriangleMesh> whole = whole_state(state);
    whole.warm_starts = std::move(all);
    return whole;
}

}  // namespace ferrodrop
