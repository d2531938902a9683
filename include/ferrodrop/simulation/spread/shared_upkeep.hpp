/// The policies on drops that are shared. Each member maintains its own, and then they are dealt
/// anew. Where drops split or merge, one member after another does that alone, on its own drops and
/// its copies, and takes over whatever comes of it.
#pragma once

#include "ferrodrop/simulation/loop/maintained.hpp"
#include "ferrodrop/simulation/spread/deal.hpp"

namespace ferrodrop::detail {

FERRODROP_API const Dealer* dealer();

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
#include <optional>
#include <set>

namespace ferrodrop::detail {

/// The work of one step.
class SharedUpkeep {
public:
    using Result = Maintained<TriangleMesh>;

    static Result maintained(const Parts<TriangleMesh>& parts,
                             const Unknowns<TriangleMesh>& unknowns, const TriangleMesh& moved,
                             const Scalars& values, Upkeep& upkeep) {
        SharedUpkeep work(parts, moved, upkeep);
        Result result = work.round(unknowns, moved, values);
        // Each drop may take part in a few events.
        const double most_rounds = 20 + 2 * work.team().total(work.member_.own_drops);
        while (upkeep.rebuilt) {
            upkeep.rebuilt = false;
            if (++upkeep.restarts > most_rounds) {
                throw RunError(
                    text("at t = ", upkeep.time,
                         " the drops split or merge again and again; use a smaller cut-off"));
            }
            State<TriangleMesh> state{.mesh = result.mesh};
            for (const auto& [name, field] : result.fields) {
                state.solution.carried[name].values = field;
            }
            const Unknowns<TriangleMesh> again(parts, state);
            upkeep.solved.clear();
            upkeep.fields = again.scaled_fields(again.values());
            result = work.round(again, state.mesh, again.values());
        }
        return result;
    }

private:
    SharedUpkeep(const Parts<TriangleMesh>& parts, const TriangleMesh& mesh, Upkeep& upkeep)
        : parts_(parts), member_(*mesh.drops().membership), kin_(mesh), upkeep_(upkeep) {}

    const Team& team() const { return member_.team; }

    /// It leaves `rebuilt` set if the policies must start over.
    Result round(const Unknowns<TriangleMesh>& unknowns, const TriangleMesh& moved,
                 const Scalars& values) {
        Upkeep own = upkeep_;
        own.events.clear();
        own.reconnected = false;
        TriangleMesh mesh = parts_.maintain(moved, own);
        upkeep_.step_share = own.step_share;
        if (own.rejects()) {
            return {moved};
        }
        upkeep_.rebuilt = own.rebuilt;
        const int rebuilder = own.rebuilder;
        if (upkeep_.rebuilt) {
            own = upkeep_;
            own.events.clear();
            own.before = {};
            own.rebuilt = own.reconnected = false;
            mesh = rebuilder == team().rank ? parts_.maintain(alone(moved), own) : moved;
        }
        FieldValues fields = unknowns.handed_on(values, moved, mesh, own);
        const std::vector<Event> events =
            upkeep_.rebuilt ? events_of(rebuilder, own.events, mesh) : std::vector<Event>();
        upkeep_.events.insert(upkeep_.events.end(), events.begin(), events.end());
        upkeep_.at_cutoff = team().any(own.at_cutoff);

        const Deal deal(team(),
                        own_parcels(parcels_of(mesh, own.origins, table_of(fields, mesh.size())),
                                    moved, events),
                        kin_.lattice.get(), member_.reach);
        if (!team().any(own.reconnected || upkeep_.rebuilt) && deal.changes_nothing(mesh)) {
            upkeep_.origins = own.origins;
            return {mesh, std::move(fields)};
        }
        mesh = moved;
        Hand hand = deal.dealt(kin_, dealer());
        upkeep_.origins = std::move(hand.origins);
        upkeep_.reconnected = true;
        Index column = 0;
        for (auto& [name, field] : fields) {
            field = hand.values.col(column++);
        }
        return {hand.mesh, std::move(fields)};
    }

    /// The same drops, as if there were no others.
    static TriangleMesh alone(const TriangleMesh& mesh) {
        Topology links(mesh.faces(), mesh.size());
        links.set_family(mesh.drops().family);
        return TriangleMesh(mesh.positions(), std::move(links), mesh.geometry()).in(mesh.lattice());
    }

    static Table table_of(const FieldValues& fields, Index nodes) {
        Table all(nodes, std::ssize(fields));
        Index column = 0;
        for (const auto& [name, field] : fields) {
            put_columns(all, column++, field);
        }
        return all;
    }

    /// Tells all members what one has done, and which ids it has used up.
    std::vector<Event> events_of(int rebuilder, const std::vector<Event>& own,
                                 const TriangleMesh& mesh) {
        Packet packet{static_cast<double>(Kinship(mesh).next_id)};
        for (const Event& event : own) {
            packet.insert(packet.end(),
                          {event.time, static_cast<double>(event.kind), event.place.x(),
                           event.place.y(), event.place.z(), event.width});
            append_list(packet, event.before);
            append_list(packet, event.after);
            packet.push_back(event.removed);
            packet.insert(packet.end(), event.volumes.begin(), event.volumes.end());
        }
        packet = team().gather(std::move(packet))[rebuilder];
        PacketReader in(packet);
        kin_.next_id = in.whole();
        std::vector<Event> events;
        while (!in.done()) {
            // Braces read from left to right.
            Event& event = events.emplace_back(Event{in.number(),
                                                     static_cast<Event::Kind>(in.whole()),
                                                     Vec3{in.number(), in.number(), in.number()},
                                                     in.number(),
                                                     in.list(),
                                                     in.list(),
                                                     {},
                                                     in.number()});
            while (event.volumes.size() < event.after.size()) {
                event.volumes.push_back(in.number());
            }
        }
        is_rebuilder_ = rebuilder == team().rank;
        return events;
    }

    /// The drops of an event belong to the member that made it, and the others to their owners.
    std::vector<Parcel> own_parcels(std::vector<Parcel> all, const TriangleMesh& before,
                                    const std::vector<Event>& events) const {
        std::set<int> foreign;
        for (int d = before.drops().membership->own_drops; d < before.drops().count; ++d) {
            foreign.insert(before.drops().id(d));
        }
        for (const Event& event : events) {
            for (const int id : event.before) {
                if (is_rebuilder_) {
                    foreign.erase(id);
                } else {
                    foreign.insert(id);
                }
            }
        }
        std::erase_if(all,
                      [&](const Parcel& parcel) { return foreign.contains(parcel.identity.id); });
        return all;
    }

    const Parts<TriangleMesh>& parts_;
    Membership member_;
    Kinship kin_;
    Upkeep& upkeep_;
    bool is_rebuilder_ = false;
};

FERRODROP_API const Dealer* dealer() {
    static constexpr Dealer one{SharedUpkeep::maintained};
    return &one;
}

}  // namespace ferrodrop::detail
#endif
