/// Saves a simulation's State, from which it can Resume bit for bit.
#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/shared/joined_state.hpp"
#include "ferrodrop/io/stored_state.hpp"

namespace ferrodrop {

/// Texts that the caller keeps with a state, such as the settings of the run.
using Notes = std::map<std::string, std::string>;

/// The bytes of a checkpoint. They may be a note of another one, to save two states at once.
template <Mesh M>
std::string encode_checkpoint(const State<M>& state, const Notes& notes = {}) {
    if (Context(state.mesh).is_shared() && !notes.contains(detail::CheckpointParts::share_note)) {
        throw InputError(
            "the state has only one member's share of the drops; use write_shared_checkpoint");
    }
    detail::Archive archive = detail::archived(state);
    if (const auto& step = state.under_way) {
        archive.texts["under way/start"] = detail::archived(step->start).encode();
        archive.tables["under way/outputs"] = Scalars{{step->output, step->interval}};
    }
    for (const auto& [name, note] : notes) {
        archive.texts["notes/" + name] = note;
    }
    return archive.encode();
}

/// @throws InputError if the bytes are damaged, of a newer format, or hold another kind of Mesh.
template <Mesh M = TriangleMesh>
State<M> decode_checkpoint(std::string_view bytes) {
    if (!bytes.starts_with(detail::CheckpointParts::magic)) {
        return detail::restored_with_step<M>(detail::Archive::decode(bytes));
    }
    if constexpr (std::same_as<M, TriangleMesh>) {
        std::istringstream in{std::string(bytes.substr(detail::CheckpointParts::magic.size()))};
        return detail::joined_state(detail::CheckpointParts(in));
    } else {
        throw InputError(detail::text("the checkpoint's surface is not of the kind '",
                                      StoredMesh<M>::kind, "'"));
    }
}

/// Replaces the file atomically: after a crash or a full disk the old checkpoint is still whole.
/// @throws OutputError
template <Mesh M>
void write_checkpoint(const std::filesystem::path& path, const State<M>& state,
                      const Notes& notes = {}) {
    atomic_write(path, encode_checkpoint(state, notes));
}

/// @throws InputError if the file is damaged, of a newer format, or holds another kind of Mesh.
template <Mesh M = TriangleMesh>
State<M> read_checkpoint(const std::filesystem::path& path) {
    return naming_file(path, [&] { return decode_checkpoint<M>(read_bytes(path)); });
}

/// The notes that were written with a checkpoint.
inline Notes read_checkpoint_notes(const std::filesystem::path& path) {
    constexpr std::string_view prefix = "notes/";
    const auto archive = naming_file(path, [&] {
        std::ifstream in(path, std::ios::binary);
        return detail::CheckpointParts::begins(in) ? detail::CheckpointParts(in).head()
                                                   : detail::Archive::decode(read_bytes(path));
    });
    Notes notes;
    for (const auto& [name, note] : archive.texts) {
        if (name.starts_with(prefix)) {
            notes[name.substr(prefix.size())] = note;
        }
    }
    return notes;
}

#ifdef FERRODROP_COMPILED
#define FERRODROP_CHECKPOINTS_FOR(M)                                                               \
    FERRODROP_INSTANCE FERRODROP_API std::string encode_checkpoint(const State<M>&, const Notes&); \
    FERRODROP_INSTANCE FERRODROP_API State<M> decode_checkpoint(std::string_view);
FERRODROP_CHECKPOINTS_FOR(TriangleMesh)
FERRODROP_CHECKPOINTS_FOR(SpectralMesh)
FERRODROP_CHECKPOINTS_FOR(Several<SpectralMesh>)
FERRODROP_CHECKPOINTS_FOR(AxisymmetricMesh)
#endif

}  // namespace ferrodrop
