/// Many drops on several processes, each of which holds only its own and copies of their
/// neighbours. Its mesh is a TriangleMesh, and an ordinary Simulation runs on that. Every member
/// makes the same calls, and an error on one is thrown on all.
#pragma once

#include <functional>
#include <map>

#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/simulation/spread/shared_upkeep.hpp"

namespace ferrodrop {

struct Sharing {
    Team team;
    /// The widest gap across which a load or a policy acts. This is enough for the default
    /// Repulsion and Merge.
    double reach = 0.15;
};

/// This member's share of so many drops. It asks `place(k)` only for a part of them. Drops in a
/// periodic cell should come with its lattice. A team of one gets an ordinary mesh.
/// @throws MeshError if drops touch or overlap.
FERRODROP_API TriangleMesh share_drops(const Sharing& sharing, int count,
                                       const std::function<Placement(int)>& place,
                                       const std::shared_ptr<const Lattice>& lattice = {});

/// This member's share of a state that every member gives whole.
FERRODROP_API State<TriangleMesh> share_state(const Sharing& sharing,
                                              const State<TriangleMesh>& whole);

namespace detail {

/// A share like this state, of the drops that all members give.
FERRODROP_API State<TriangleMesh> dealt_state(const Sharing& sharing,
                                              const State<TriangleMesh>& like,
                                              std::vector<Parcel> own);

FERRODROP_API std::map<int, Gap> shared_gaps(const TriangleMesh& mesh);

}  // namespace detail

/// The gaps of the drops of all members, by their ids. The neighbours are ids too.
template <Mesh M>
std::map<int, Gap> gaps_by_id(const M& mesh) {
    if constexpr (std::same_as<M, TriangleMesh>) {
        if (Context(mesh).is_shared()) {
            return detail::shared_gaps(mesh);
        }
    }
    std::map<int, Gap> gaps;
    for (const auto& [width, other] : drop_gaps(mesh)) {
        gaps.emplace(mesh.drops().id(static_cast<int>(gaps.size())),
                     Gap{width, other < 0 ? -1 : mesh.drops().id(other)});
    }
    return gaps;
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(EMULSION)
namespace ferrodrop {

FERRODROP_API TriangleMesh share_drops(const Sharing& sharing, int count,
                                       const std::function<Placement(int)>& place,
                                       const std::shared_ptr<const Lattice>& lattice) {
    using namespace detail;
    const Team& team = sharing.team;
    require_positive(count, "the number of drops");
    if (team.size == 1) {
        std::vector<Placement> all;
        all.reserve(count);
        for (int d = 0; d < count; ++d) {
            all.push_back(place(d));
        }
        return place_drops(all).in(lattice);
    }
    return team.together([&] {
        Kinship kin(place(0).shape);
        kin.lattice = lattice;
        kin.founders = kin.next_id = count;
        std::vector<Parcel> own;
        for (int d = team.rank; d < count; d += team.size) {
            Surface surface = placed_surface(place(d), d);
            const Table none(surface.positions.rows(), 0);
            own.push_back({{d, {}, {{d, 1.0}}}, {}, std::move(surface), none});
        }
        const TriangleMesh mesh =
            Deal(team, std::move(own), lattice.get(), sharing.reach).dealt(kin, dealer()).mesh;
        require_apart(mesh);
        return mesh;
    });
}

FERRODROP_API State<TriangleMesh> detail::dealt_state(const Sharing& sharing,
                                                      const State<TriangleMesh>& like,
                                                      std::vector<Parcel> own) {
    Hand hand = Deal(sharing.team, std::move(own), lattice_of(like.mesh), sharing.reach)
                    .dealt(Kinship(like.mesh), dealer());
    return with_drops_of(like, hand.mesh, std::move(hand.origins), hand.values);
}

FERRODROP_API State<TriangleMesh> share_state(const Sharing& sharing,
                                              const State<TriangleMesh>& whole) {
    const Team& team = sharing.team;
    return team.together([&] {
        if (wets(whole.mesh)) {
            throw InputError("drops that wet a wall cannot be shared among ranks");
        }
        std::vector<detail::Parcel> own =
            detail::parcels_of(whole.mesh, whole.origins, detail::node_values(whole));
        std::erase_if(own, [&](const detail::Parcel& parcel) {
            return parcel.identity.id % team.size != team.rank;
        });
        return detail::dealt_state(sharing, whole, std::move(own));
    });
}

FERRODROP_API std::map<int, Gap> detail::shared_gaps(const TriangleMesh& mesh) {
    const Membership member = *mesh.drops().membership;
    const Team& team = member.team;
    return team.together([&] {
        const bool is_alone = team.total(member.own_drops) == 1 && !mesh.lattice();
        // How far each drop is sure to see, by its id. Those that find nothing there look further.
        std::map<int, double> sight;
        for (Index i = 0; i < counted_nodes(mesh); ++i) {
            double& own = sight[mesh.drops().id(mesh.drops().of_node[i])];
            own = std::max({own, member.reach, mesh.spacing()[i]});
        }
        for (TriangleMesh seen = mesh;;) {
            const std::vector<Gap> gaps = drop_gaps(seen);
            Packet packet;
            bool is_done = true;
            for (int d = 0; d < seen.drops().membership->own_drops; ++d) {
                const auto [width, other] = gaps[d];
                const int id = seen.drops().id(d);
                const bool is_sure = is_alone || width <= sight[id];
                is_done = is_done && is_sure;
                packet.insert(packet.end(),
                              {1.0 * id, width, other < 0 ? -1.0 : seen.drops().id(other),
                               is_sure ? sight[id] : std::min(1.01 * width, 8 * sight[id])});
            }
            packet = team.joined(std::move(packet));
            std::map<int, Gap> all;
            for (std::size_t k = 0; k < packet.size(); k += 4) {
                all[static_cast<int>(packet[k])] = {packet[k + 1], static_cast<int>(packet[k + 2])};
                sight[static_cast<int>(packet[k])] = packet[k + 3];
            }
            if (!team.any(!is_done)) {
                return all;
            }
            std::vector<Parcel> own = parcels_of(mesh, {}, Table(mesh.size(), 0));
            own.resize(member.own_drops);
            std::vector<double> wider(own.size());
            std::ranges::transform(own, wider.begin(),
                                   [&](const Parcel& parcel) { return sight[parcel.identity.id]; });
            seen = Deal(team, std::move(own), lattice_of(mesh), member.reach, wider)
                       .dealt(Kinship(mesh), nullptr)
                       .mesh;
        }
    });
}

}  // namespace ferrodrop
#endif
