/// Deals drops out among the members of a Team. Each gets a mesh of its own drops, followed by
/// copies of the others' that are near them. Of the remaining drops it only ever sees the outlines.
#pragma once

#include <vector>

#include "ferrodrop/simulation/spread/division.hpp"
#include "ferrodrop/simulation/spread/parcels.hpp"

namespace ferrodrop::detail {

/// One member's drops, with what came with them.
struct Hand {
    TriangleMesh mesh;
    std::vector<Origin> origins;
    Table values;
};

/// The members make and use it within `Team::together`.
class Deal {
public:
    /// `reach` is the widest gap across which drops act on each other. A drop may ask for a wider
    /// one of its own.
    FERRODROP_API Deal(const Team& team, std::vector<Parcel> own, const Lattice* lattice,
                       double reach, const std::vector<double>& wider = {});

    /// Whether it would leave all members with the drops that they have in these meshes.
    FERRODROP_API bool changes_nothing(const TriangleMesh& mesh) const;

    FERRODROP_API Hand dealt(const Kinship& kin, const Dealer* dealer) const;

private:
    /// Calls visit(parcel, member, owner) for each member that gets a parcel of this one.
    template <std::invocable<const Parcel&, int, int> Visit>
    void for_each_receiver(const Visit& visit) const {
        for (const Parcel& parcel : own_) {
            const auto drop =
                static_cast<int>(std::ranges::lower_bound(ids_, parcel.identity.id) - ids_.begin());
            visit(parcel, division_.owner(drop), division_.owner(drop));
            for (const int borrower : division_.borrowers(drop)) {
                visit(parcel, borrower, division_.owner(drop));
            }
        }
    }

    /// Of all drops, in the order of their ids, which it notes.
    FERRODROP_API std::vector<DropOutline> all_outlines(const std::vector<double>& wider);

    Team team_;
    std::vector<Parcel> own_;
    double reach_;
    std::vector<int> ids_;
    Division division_;
};

/// One member's mesh. The members make theirs together, and tell each other what they borrow.
FERRODROP_API TriangleMesh tied(Surface surface, std::shared_ptr<const Family> family,
                                const Kinship& kin, Membership member, const Dealer* dealer);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
#include <map>
#include <tuple>

#include "ferrodrop/operators/triangles/shared_sum.hpp"

namespace ferrodrop::detail {

FERRODROP_API Deal::Deal(const Team& team, std::vector<Parcel> own, const Lattice* lattice,
                         double reach, const std::vector<double>& wider)
    : team_(team),
      own_(std::move(own)),
      reach_(reach),
      division_(all_outlines(wider), lattice, team.size) {}

FERRODROP_API std::vector<DropOutline> Deal::all_outlines(const std::vector<double>& wider) {
    Packet packet;
    for (std::size_t d = 0; d < own_.size(); ++d) {
        const auto [centre, half, radius, nodes, margin] = outline_of(own_[d].surface, reach_);
        packet.insert(packet.end(),
                      {1.0 * own_[d].identity.id, centre[0], centre[1], centre[2], half[0], half[1],
                       half[2], radius, nodes, std::max(margin, wider.empty() ? 0 : wider[d])});
    }
    packet = team_.joined(std::move(packet));
    std::map<int, DropOutline> by_id;
    for (const double* next = packet.data(); next != packet.data() + packet.size(); next += 10) {
        by_id[static_cast<int>(next[0])] = {Vec3(next + 1), Vec3(next + 4), next[7], next[8],
                                            next[9]};
    }
    std::vector<DropOutline> all;
    for (const auto& [id, outline] : by_id) {
        ids_.push_back(id);
        all.push_back(outline);
    }
    return all;
}

FERRODROP_API bool Deal::changes_nothing(const TriangleMesh& mesh) const {
    std::vector<Packet> offers(team_.size);
    bool stays = true;
    for_each_receiver([&](const Parcel& parcel, int member, int owner) {
        stays = stays && owner == team_.rank;
        offers[member].insert(offers[member].end(), member == owner ? 0 : 1, parcel.identity.id);
    });
    Packet offered;
    for (const Packet& part : team_.send(std::move(offers))) {
        offered.insert(offered.end(), part.begin(), part.end());
    }
    Packet held;
    for (int d = mesh.drops().membership->own_drops; d < mesh.drops().count; ++d) {
        held.push_back(mesh.drops().id(d));
    }
    return !team_.any(!stays || held != offered);
}

FERRODROP_API Hand Deal::dealt(const Kinship& kin, const Dealer* dealer) const {
    std::vector<Packet> packets(team_.size);
    for_each_receiver([&](const Parcel& parcel, int member, int owner) {
        packets[member].push_back(owner);
        parcel.append_to(packets[member]);
    });
    std::map<std::tuple<bool, int, int>, Parcel> sorted;
    for (const Packet& packet : team_.send(std::move(packets))) {
        for (PacketReader reader(packet); !reader.done();) {
            const int owner = reader.whole();
            Parcel parcel = reader.parcel();
            sorted.emplace(std::tuple{owner != team_.rank, owner, parcel.identity.id},
                           std::move(parcel));
        }
    }
    Membership member{team_, 0, reach_};
    std::vector<Parcel> parcels;
    for (auto& [key, parcel] : sorted) {
        const auto [is_copy, owner, id] = key;
        member.own_drops += is_copy ? 0 : 1;
        member.lenders.insert(member.lenders.end(), is_copy ? 1 : 0, owner);
        parcels.push_back(std::move(parcel));
    }
    Unpacked all(std::exchange(parcels, {}), kin);
    return {tied(std::move(all.surface), all.family, kin, std::move(member), dealer),
            std::move(all.origins), std::move(all.values)};
}

FERRODROP_API TriangleMesh tied(Surface surface, std::shared_ptr<const Family> family,
                                const Kinship& kin, Membership member, const Dealer* dealer) {
    const Team& team = member.team;
    Topology links(std::move(surface.faces), surface.positions.rows());
    links.set_family(std::move(family));
    const Drops& drops = links.drops();
    std::vector<Packet> wanted(team.size);
    for (int d = member.own_drops; d < drops.count; ++d) {
        wanted[member.lenders[d - member.own_drops]].push_back(drops.id(d));
    }
    std::map<int, std::vector<int>> nodes_of;
    const auto share = std::make_shared<Share>(Share{team, 0, {}, shared_sum, dealer});
    for (; share->own < std::ssize(drops.of_node) && drops.of_node[share->own] < member.own_drops;
         ++share->own) {
        nodes_of[drops.id(drops.of_node[share->own])].push_back(static_cast<int>(share->own));
    }
    for (const Packet& ids : team.send(std::move(wanted))) {
        std::vector<int>& lent = share->lent.emplace_back();
        for (const double id : ids) {
            const std::vector<int>& nodes = nodes_of.at(static_cast<int>(id));
            lent.insert(lent.end(), nodes.begin(), nodes.end());
        }
    }
    links.place_in_run({}, 0, std::make_shared<const Membership>(std::move(member)), share);
    return TriangleMesh(std::move(surface.positions), std::move(links), kin.geometry)
        .in(kin.lattice);
}

}  // namespace ferrodrop::detail
#endif
