/// A Mesh of many drops on the members of a Team. Each member has the triangles and the fits of its
/// own drops only, and a few numbers for each node of the others.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/triangles/calculus.hpp"
#include "ferrodrop/operators/smoothing.hpp"
#include "ferrodrop/simulation/spread/plan.hpp"

namespace ferrodrop {

/// All members must make the same calls, except for those that only read its arrays.
class SpreadMesh {
public:
    /// Enough for the default Repulsion and Merge.
    static constexpr double default_reach = 0.15;

    /// Every member gives the same mesh. `reach` is the widest gap across which a load or a policy
    /// acts.
    SpreadMesh(const Team& team, const TriangleMesh& whole, double reach = default_reach)
        : SpreadMesh(team,
                     wets(whole)
                         ? throw InputError("drops that wet a wall cannot be spread over ranks")
                         : whole.surface(),
                     whole.drops(), whole.geometry(), reach, whole.lattice()) {}

    /// The faces must be wound outward, and the drops be theirs.
    SpreadMesh(const Team& team, Surface whole, Drops drops, Geometry geometry,
               double reach = default_reach, const std::shared_ptr<const Lattice>& cell = {}) {
        detail::Holders division(whole, drops, cell.get(), team.size, reach);
        auto plan = std::make_shared<Plan>(Plan{
            team, std::move(whole.faces), std::move(drops), reach, std::move(division), {}, {}});
        plan_ = plan;
        data_ = team.together([&] {
            Topology links = plan->lay_out();
            return measured(
                whole.positions,
                TriangleMesh(local_rows(whole.positions), std::move(links), geometry).in(cell));
        });
    }

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const Scalars& weights() const { return data_->weights; }
    const Curvatures& curvatures() const { return data_->curvatures; }
    const Scalars& spacing() const { return data_->spacing; }
    const Drops& drops() const { return plan_->drops; }
    const Memo& memo() const { return data_->memo; }
    const Team& team() const { return plan_->team; }
    double reach() const { return plan_->reach; }
    int owner(int drop) const { return plan_->division.owners[drop]; }

    /// This member's drops, and after them the others' that come close to those.
    const TriangleMesh& local() const { return data_->local; }

    /// All drops as one mesh, at the cost of all their fits.
    TriangleMesh whole() const {
        Topology links(plan_->faces, size());
        links.set_family(drops().family);
        return TriangleMesh(positions(), std::move(links), local().geometry()).in(lattice());
    }

    const std::shared_ptr<const Lattice>& lattice() const { return local().lattice(); }
    SpreadMesh in(const std::shared_ptr<const Lattice>& other) const {
        if (!other != !lattice()) {
            return {team(), {positions(), plan_->faces}, drops(), local().geometry(), reach(),
                    other};
        }
        const TriangleMesh own = local().in(other);
        return own.lattice() == lattice()
                   ? *this
                   : SpreadMesh(plan_, std::shared_ptr<const Data>(new Data{own,
                                                                            positions(),
                                                                            normals(),
                                                                            weights(),
                                                                            spacing(),
                                                                            data_->shortest,
                                                                            curvatures(),
                                                                            {}}));
    }

    /// Each member applies map(local(), values) to its own drops.
    template <std::invocable<const TriangleMesh&, const Table&> Map>
    Table on_each(const Table& values, const Map& map) const {
        return team().together([&] { return gathered(map(local(), local_rows(values))); });
    }

    Vectors gradient(const Scalars& f) const {
        return on_each(
            f, [](const TriangleMesh& own, const Scalars& part) { return own.gradient(part); });
    }

    SpreadMesh moved(const Vectors& to) const {
        if (to.rows() != size()) {
            throw InputError(detail::text(to.rows(), " positions for ", size(), " nodes"));
        }
        return {plan_,
                team().together([&] { return measured(to, local().moved(local_rows(to))); })};
    }

    /// The mesh of each member's edited `local`, with the drops divided anew. Unless any was
    /// `reconnected`, the nodes keep their numbers.
    SpreadMesh with_local(const TriangleMesh& edited, bool reconnected) const;

    /// From values at all nodes to those at the local ones.
    Table local_rows(const Eigen::Ref<const Table>& all) const {
        Table local(std::ssize(plan_->local_nodes), all.cols());
        for (Index c = 0; c < all.cols(); ++c) {
            for (Index k = 0; k < local.rows(); ++k) {
                local(k, c) = all(plan_->local_nodes[k], c);
            }
        }
        return local;
    }

    /// The reverse, within `Team::together`.
    Table gathered(const Eigen::Ref<const Table>& local) const {
        const Index own = std::ssize(plan_->nodes_of[team().rank]);
        Packet packet(own * local.cols());
        Table::Map(packet.data(), own, local.cols()) = local.topRows(own);
        const std::vector<Packet> parts = team().gather(std::move(packet));
        Table all(std::ssize(plan_->drops.of_node), local.cols());
        for (int rank = 0; rank < team().size; ++rank) {
            const double* next = parts[rank].data();
            for (Index c = 0; c < all.cols(); ++c) {
                for (const int node : plan_->nodes_of[rank]) {
                    all(node, c) = *next++;
                }
            }
        }
        return all;
    }

    friend Scalars shortest_spacing(const SpreadMesh& mesh) { return mesh.data_->shortest; }
    friend double negligible_shift(const SpreadMesh& mesh) {
        return negligible_shift(mesh.local());
    }

private:
    using Plan = detail::SpreadPlan;

    struct Data {
        TriangleMesh local;
        Vectors positions, normals;
        Scalars weights, spacing, shortest;
        Curvatures curvatures;
        Memo memo;
    };

    SpreadMesh(std::shared_ptr<const Plan> plan, std::shared_ptr<const Data> data)
        : plan_(std::move(plan)), data_(std::move(data)) {}

    std::shared_ptr<const Data> measured(const Vectors& to, const TriangleMesh& own) const {
        return std::shared_ptr<const Data>(new Data{own,
                                                    to,
                                                    gathered(own.normals()),
                                                    gathered(own.weights()),
                                                    gathered(own.spacing()),
                                                    gathered(shortest_spacing(own)),
                                                    gathered(own.curvatures()),
                                                    {}});
    }

    std::shared_ptr<const Plan> plan_;
    std::shared_ptr<const Data> data_;
};

static_assert(Mesh<SpreadMesh>);

inline SpreadMesh SpreadMesh::with_local(const TriangleMesh& edited, bool reconnected) const {
    if (reconnected) {
        auto [surface, labels] =
            team().together([&] { return plan_->joined(edited, local().drops()); });
        return {team(),  std::move(surface), std::move(labels), edited.geometry(),
                reach(), lattice()};
    }
    const Vectors to = team().together([&] { return gathered(edited.positions()); });
    if (plan_->division !=
        detail::Holders({to, plan_->faces}, drops(), lattice().get(), team().size, reach())) {
        return {team(), {to, plan_->faces}, drops(), edited.geometry(), reach(), lattice()};
    }
    return {plan_, team().together([&] {
                const Vectors own = local_rows(to);
                // A mesh that has been solved remembers sums that the other members would wait for.
                const bool serves = own == edited.positions() && &edited.memo() != &local().memo();
                return measured(to, serves ? edited : local().moved(own));
            })};
}

inline std::vector<Moments> drop_moments(const SpreadMesh& mesh) {
    constexpr int numbers = 13;
    const std::vector<Packet> parts = mesh.team().together([&] {
        Packet packet(numbers * mesh.drops().count);
        int drop = 0;
        for (const Moments& own : drop_moments(mesh.local())) {
            double* const to = &packet[numbers * mesh.local().drops().number(drop++)];
            to[0] = own.volume;
            std::copy_n(own.covariance.data(), 9, std::copy_n(own.centroid.data(), 3, to + 1));
        }
        return mesh.team().gather(std::move(packet));
    });
    std::vector<Moments> all(mesh.drops().count);
    for (int drop = 0; drop < mesh.drops().count; ++drop) {
        const double* const from = &parts[mesh.owner(drop)][numbers * drop];
        all[drop] = {from[0], Vec3(from + 1), Mat3(from + 4)};
    }
    return all;
}

inline Scalars laplacian(const SpreadMesh& mesh, const Scalars& f) {
    return mesh.on_each(
        f, [](const TriangleMesh& own, const Scalars& part) { return laplacian(own, part); });
}

inline Scalars unresolved_part(const SpreadMesh& mesh, const Scalars& f) {
    return mesh.on_each(
        f, [](const TriangleMesh& own, const Scalars& part) { return unresolved_part(own, part); });
}

inline std::function<Vectors(const Vectors&)> relaxation_on(const SpreadMesh& mesh,
                                                            const Scalars& speed, double time) {
    return [mesh, own = relaxation_on(mesh.local(), mesh.local_rows(speed), time)](
               const Vectors& shift) -> Vectors {
        return mesh.on_each(
            shift, [&](const TriangleMesh& /*local*/, const Table& part) { return own(part); });
    };
}

}  // namespace ferrodrop
