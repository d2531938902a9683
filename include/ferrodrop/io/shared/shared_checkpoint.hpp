/// Checkpoints of drops that are shared among the members of a Team. `read_checkpoint` reads one
/// whole, and any number of members can go on from it. The same number does so with the same bits.
#pragma once

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/simulation/spread/shared_drops.hpp"

namespace ferrodrop {

/// All members call it. The path and the notes are those of the first.
/// @throws OutputError
FERRODROP_API void write_shared_checkpoint(const std::filesystem::path& path,
                                           const State<TriangleMesh>& own, const Notes& notes = {});

/// This member's share of any checkpoint of triangles. Every member must be able to read the file,
/// and of one that was shared it reads only its part.
/// @throws InputError as `read_checkpoint` does.
FERRODROP_API State<TriangleMesh> read_shared_checkpoint(const Sharing& sharing,
                                                         const std::filesystem::path& path);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(EMULSION)
#include <numeric>

#include "ferrodrop/io/shared/relay.hpp"

namespace ferrodrop {
namespace detail {

/// The state of a part, tied to those of the other members as it was.
inline State<TriangleMesh> tied_part(const Sharing& sharing, const CheckpointPart& part) {
    std::size_t next = 0;
    return converted<TriangleMesh>(part.state, [&](State<TriangleMesh> state) {
        const TriangleMesh& mesh = state.mesh;
        Membership member{sharing.team, part.share.at(next++), sharing.reach};
        for (int d = member.own_drops; d < mesh.drops().count; ++d) {
            member.lenders.push_back(std::min(part.share.at(next++), sharing.team.size - 1));
        }
        state.mesh =
            tied(mesh.surface(), mesh.drops().family, Kinship(mesh), std::move(member), dealer());
        return state;
    });
}

}  // namespace detail

FERRODROP_API void write_shared_checkpoint(const std::filesystem::path& path,
                                           const State<TriangleMesh>& own, const Notes& notes) {
    using namespace detail;
    if (!Context(own.mesh).is_shared()) {
        return write_checkpoint(path, own, notes);
    }
    const Team& team = Context(own.mesh).team();
    write_together(team, path, [&](const ByteSink& out) {
        std::string share;
        for (const State<TriangleMesh>* state :
             {&own, own.under_way ? &own.under_way->start : &own}) {
            share += text(state->mesh.drops().membership->own_drops, " ");
            for (const int lender : state->mesh.drops().membership->lenders) {
                share += text(lender, " ");
            }
        }
        Archive head;
        head.tables["parts"] = Table::Constant(1, 1, team.size);
        for (const auto& [name, note] : notes) {
            head.texts["notes/" + name] = note;
        }
        const auto headed = [](const std::string& bytes) {
            return CheckpointParts::heading(bytes.size()) + bytes;
        };
        std::string part = headed(encode_checkpoint(own, {{CheckpointParts::share_note, share}}));
        std::vector<int> members(team.size);
        std::iota(members.begin(), members.end(), 0);
        out(CheckpointParts::magic);
        out(headed(head.encode()));
        relay(team, out, members, 1, [&](std::size_t /*own*/) { return std::exchange(part, {}); });
    });
}

FERRODROP_API State<TriangleMesh> read_shared_checkpoint(const Sharing& sharing,
                                                         const std::filesystem::path& path) {
    using namespace detail;
    const Team& team = sharing.team;
    return team.together([&] {
        std::ifstream in(path, std::ios::binary);
        if (!CheckpointParts::begins(in)) {
            return share_state(sharing, read_checkpoint(path));
        }
        return naming_file(path, [&] {
            CheckpointParts parts(in);
            std::optional<CheckpointPart> last;
            std::vector<Parcel> own;
            // A member for which there is no part learns from another's what a state holds.
            for (int part = 0; part < parts.count(); ++part) {
                if (part % team.size != team.rank % parts.count()) {
                    parts.skip();
                    continue;
                }
                last.emplace(parts.next());
                if (parts.count() != team.size && team.rank < parts.count()) {
                    last->add_to(own);
                }
            }
            if (!last) {
                throw InputError("the checkpoint has no part");
            }
            return parts.count() == team.size ? tied_part(sharing, *last)
                                              : dealt_state(sharing, last->state, std::move(own));
        });
    });
}

}  // namespace ferrodrop
#endif
