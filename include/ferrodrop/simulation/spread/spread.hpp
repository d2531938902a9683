/// Many drops on several processes. Each runs the model and the policies on its own drops. The
/// integrator works on all nodes, alike on every member, so any integrator serves.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/simulation/schemes/accuracy.hpp"
#include "ferrodrop/simulation/spread/states.hpp"

namespace ferrodrop {
namespace detail {

/// The solution on all drops, from each member's on its own.
inline Solution gathered(const SpreadMesh& mesh, Solution all) {
    const auto gather = [&](OwnsItsNumbers<Table> auto& values) {
        if (values.size() > 0) {
            values = mesh.gathered(values);
        }
    };
    for_each_array(gather, all);
    add_up(mesh.team(), all);
    return all;
}

/// What one member's policies are told.
inline Upkeep own_upkeep(const SpreadMesh& mesh, const Upkeep& whole) {
    Upkeep own = whole;
    own.origins.clear();
    for (const int number : mesh.local().drops().numbers) {
        own.origins.push_back(whole.origin(number));
    }
    for (std::vector<Scalars>* fields : {&own.solved, &own.fields}) {
        for (Scalars& field : *fields) {
            field = mesh.local_rows(field);
        }
    }
    return own;
}

/// Takes in what the policies of all members have reported.
inline void take_reports(const SpreadMesh& mesh, const Upkeep& own, Upkeep& whole) {
    const Team& team = mesh.team();
    whole.reconnected = team.any(own.reconnected);
    whole.at_cutoff = team.any(own.at_cutoff);
    whole.step_share = own.step_share;
    const std::vector<int>& numbers = mesh.local().drops().numbers;
    Packet news(2 * whole.origins.size());
    for (int d = 0; d < mesh.local().drops().membership->own_drops; ++d) {
        news[2 * numbers[d]] = own.origins[d].leak;
        news[2 * numbers[d] + 1] = own.origins[d].parting ? 1 : 0;
    }
    news = team.totals(news);
    for (std::size_t d = 0; d < whole.origins.size(); ++d) {
        whole.origins[d].leak = news[2 * d];
        whole.origins[d].parting = news[2 * d + 1] != 0;
    }
}

}  // namespace detail

/// A model or a policy for triangles, as one for a SpreadMesh. Unless all of it KnowsRanks, it may
/// need any drop, so every member applies it to all of them. So they do in a step in which drops
/// split or merge.
template <std::copy_constructible Part>
struct Spread {
    static constexpr bool follows_solution = true;

    Part part;

    Solution solve(const SpreadMesh& mesh, double time, WarmStarts& warm_starts,
                   FieldValues values = {}) const
        requires ModelFor<Part, TriangleMesh>
    {
        return mesh.team().together([&] {
            if (!KnowsRanks<Part>) {
                return detail::solved(part, mesh.whole(), time, warm_starts, values);
            }
            for (auto& [name, field] : values) {
                field = mesh.local_rows(field);
            }
            return detail::gathered(mesh,
                                    detail::solved(part, mesh.local(), time, warm_starts, values));
        });
    }

    std::vector<CarriedField> carried() const
        requires Carries<Part>
    {
        return part.carried();
    }

    std::vector<Wall> walls() const { return detail::walls_of(part); }
    std::shared_ptr<const Lattice> lattice(double time) const {
        return detail::lattice_at(part, time);
    }
    Timing timing(double time) const { return detail::timing_of(part, time); }
    double source_distance(const Vec3& x, double time = 0) const {
        return detail::source_distance_of(part, x, time);
    }

    Vectors steer(const SpreadMesh& mesh, const Vectors& velocity) const
        requires SteeringPolicy<Part, TriangleMesh>
    {
        if (!KnowsRanks<Part>) {
            return mesh.team().together(
                [&]() -> Vectors { return part.steer(mesh.whole(), velocity); });
        }
        return mesh.on_each(velocity, [&](const TriangleMesh& own, const Vectors& rows) {
            return part.steer(own, rows);
        });
    }

    SpreadMesh operator()(const SpreadMesh& mesh, Upkeep& upkeep) const
        requires EditingPolicy<Part, TriangleMesh>
    {
        if (KnowsRanks<Part>) {
            Upkeep own = detail::own_upkeep(mesh, upkeep);
            const TriangleMesh edited = mesh.team().together([&] {
                TriangleMesh result = applied(mesh, &SpreadMesh::local, own);
                if (!own.rebuilt) {
                    detail::take_reports(mesh, own, upkeep);
                }
                return result;
            });
            if (!own.rebuilt) {
                return mesh.with_local(edited, upkeep.reconnected);
            }
        }
        const TriangleMesh edited =
            mesh.team().together([&] { return applied(mesh, &SpreadMesh::whole, upkeep); });
        return upkeep.reconnected ? SpreadMesh(mesh.team(), edited, mesh.reach())
                                  : mesh.moved(edited.positions());
    }

    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        visit(part);
    }

private:
    /// Applies the policy to the triangles that `seen` gives.
    TriangleMesh applied(const SpreadMesh& mesh,
                         const std::function<TriangleMesh(const SpreadMesh&)>& seen,
                         Upkeep& upkeep) const {
        const std::any spread = upkeep.before;
        std::optional<TriangleMesh> before;
        if (const SpreadMesh* const earlier = upkeep.mesh_before<SpreadMesh>()) {
            upkeep.before = &std::as_const(before.emplace(seen(*earlier)));
        }
        // That would search the drops of all members.
        upkeep.gap_before = {};
        TriangleMesh result = Maintenance<Part>(part)(seen(mesh), upkeep);
        upkeep.before = spread;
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

}  // namespace ferrodrop
