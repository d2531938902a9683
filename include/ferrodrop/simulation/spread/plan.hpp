/// The connections of many drops, and how their nodes are numbered on the members of a Team.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/triangles/shared_sum.hpp"
#include "ferrodrop/simulation/spread/division.hpp"
#include "ferrodrop/simulation/spread/parcels.hpp"

namespace ferrodrop::detail {

/// A Division, for all drops.
struct Holders {
    FERRODROP_API Holders(const Surface& whole, const Drops& drops, const Lattice* lattice,
                          int members, double reach);

    bool operator==(const Holders&) const = default;

    std::vector<int> owners;
    std::vector<std::vector<int>> borrowers;
};

struct SpreadPlan {
    Team team;
    Faces faces;
    Drops drops;
    double reach;
    Holders division;
    /// Each member's own nodes, and this member's with its halo.
    std::vector<std::vector<int>> nodes_of;
    std::vector<int> local_nodes;

    /// Fills in those lists, and gives the connections of the local nodes.
    FERRODROP_API Topology lay_out();

    /// The surfaces of all members' own drops, drop by drop, from their edited local meshes.
    FERRODROP_API std::pair<Surface, Drops> joined(const TriangleMesh& edited,
                                                   const Drops& local) const;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
namespace ferrodrop::detail {

FERRODROP_API Holders::Holders(const Surface& whole, const Drops& drops, const Lattice* lattice,
                               int members, double reach) {
    std::vector<DropOutline> outlines;
    for (const Surface& drop : surfaces_of(whole, drops)) {
        outlines.push_back(outline_of(drop, reach));
    }
    const Division division(std::move(outlines), lattice, members);
    for (int drop = 0; drop < drops.count; ++drop) {
        owners.push_back(division.owner(drop));
        borrowers.push_back(division.borrowers(drop));
    }
}

FERRODROP_API Topology SpreadPlan::lay_out() {
    const auto share = std::make_shared<Share>(
        Share{team, 0, std::vector<std::vector<int>>(team.size), shared_sum});
    nodes_of.resize(team.size);
    std::vector<int> halo;
    for (int node = 0; node < std::ssize(drops.of_node); ++node) {
        const int owner = division.owners[drops.of_node[node]];
        for (const int borrower : division.borrowers[drops.of_node[node]]) {
            if (borrower == team.rank) {
                halo.push_back(node);
            } else if (owner == team.rank) {
                share->lent[borrower].push_back(static_cast<int>(nodes_of[owner].size()));
            }
        }
        nodes_of[owner].push_back(node);
    }
    std::ranges::sort(
        halo, {}, [&](int node) { return std::pair{division.owners[drops.of_node[node]], node}; });
    local_nodes = nodes_of[team.rank];
    share->own = std::ssize(local_nodes);
    local_nodes.insert(local_nodes.end(), halo.begin(), halo.end());

    std::vector<int> local_of(drops.of_node.size(), -1);
    for (int k = 0; k < std::ssize(local_nodes); ++k) {
        local_of[local_nodes[k]] = k;
    }
    Faces kept(faces.rows(), 3);
    Index count = 0;
    for (Index f = 0; f < faces.rows(); ++f) {
        if (local_of[faces(f, 0)] >= 0) {
            kept.row(count++) << local_of[faces(f, 0)], local_of[faces(f, 1)],
                local_of[faces(f, 2)];
        }
    }
    Topology links(kept.topRows(count), std::ssize(local_nodes));
    std::vector<int> numbers(links.drops().count);
    for (std::size_t k = 0; k < local_nodes.size(); ++k) {
        numbers[links.drops().of_node[k]] = drops.of_node[local_nodes[k]];
    }
    if (drops.family) {
        Family local{{}, drops.family->founders, drops.family->next_id};
        for (const int number : numbers) {
            local.drops.push_back(drops.family->drops[number]);
        }
        links.set_family(std::make_shared<const Family>(std::move(local)));
    }
    const auto own_drops = static_cast<int>(std::ranges::count(division.owners, team.rank));
    links.place_in_run(std::move(numbers), drops.count,
                       std::make_shared<const Membership>(Membership{team, own_drops, reach}),
                       share);
    return links;
}

FERRODROP_API std::pair<Surface, Drops> SpreadPlan::joined(const TriangleMesh& edited,
                                                           const Drops& local) const {
    // Each drop travels as its points, and then as its faces in its own numbering.
    std::vector<Packet> points(drops.count);
    std::vector<Packet> corners(drops.count);
    std::vector<double> within(edited.size());
    const auto drop_of = [&](Index node) { return local.number(edited.drops().of_node[node]); };
    for (Index i = 0; i < edited.size(); ++i) {
        Packet& own = points[drop_of(i)];
        within[i] = static_cast<double>(own.size()) / 3;
        own.insert(own.end(),
                   {edited.positions()(i, 0), edited.positions()(i, 1), edited.positions()(i, 2)});
    }
    for (Index f = 0; f < edited.faces().rows(); ++f) {
        for (const int node : detail::corners(edited.faces(), f)) {
            corners[drop_of(node)].push_back(within[node]);
        }
    }
    const auto shared = [&](const std::vector<Packet>& by_drop) {
        Packet packet;
        for (int drop = 0; drop < drops.count; ++drop) {
            if (division.owners[drop] == team.rank) {
                packet.push_back(static_cast<double>(by_drop[drop].size()));
                packet.insert(packet.end(), by_drop[drop].begin(), by_drop[drop].end());
            }
        }
        const std::vector<Packet> parts = team.gather(std::move(packet));
        std::vector<Packet> all(drops.count);
        std::vector<Index> read(team.size);
        for (int drop = 0; drop < drops.count; ++drop) {
            const auto first =
                parts[division.owners[drop]].begin() + read[division.owners[drop]] + 1;
            all[drop].assign(first, first + static_cast<Index>(first[-1]));
            read[division.owners[drop]] += std::ssize(all[drop]) + 1;
        }
        return all;
    };
    points = shared(points);
    corners = shared(corners);
    Drops labels{.count = drops.count, .of_node = {}, .family = drops.family};
    Packet all_points;
    std::vector<int> all_corners;
    for (int drop = 0; drop < labels.count; ++drop) {
        for (const double corner : corners[drop]) {
            all_corners.push_back(static_cast<int>(corner + labels.of_node.size()));
        }
        all_points.insert(all_points.end(), points[drop].begin(), points[drop].end());
        labels.of_node.resize(all_points.size() / 3, drop);
    }
    return {
        Surface{
            Table::Map(all_points.data(), 3, std::ssize(all_points) / 3).transpose(),
            Eigen::MatrixXi::Map(all_corners.data(), 3, std::ssize(all_corners) / 3).transpose()},
        std::move(labels)};
}

}  // namespace ferrodrop::detail
#endif
