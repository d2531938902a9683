/// The drops in the parts of a checkpoint.
#pragma once

#include <sstream>
#include <string_view>
#include <vector>

#include "ferrodrop/io/shared/checkpoint_parts.hpp"
#include "ferrodrop/io/stored_state.hpp"
#include "ferrodrop/simulation/spread/parcels.hpp"

namespace ferrodrop::detail {

/// One member's state, and the numbers of its `share_note`: for it and for the start of its step,
/// the count of its own drops and then the owner of each other drop.
struct CheckpointPart {
    FERRODROP_API explicit CheckpointPart(std::string_view bytes);

    /// Adds its own drops.
    FERRODROP_API void add_to(std::vector<Parcel>& parcels) const;

    State<TriangleMesh> state;
    std::vector<int> share;

private:
    FERRODROP_API explicit CheckpointPart(const Archive& archive);
};

/// The drops of all parts.
FERRODROP_API State<TriangleMesh> joined_state(CheckpointParts parts);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop::detail {

FERRODROP_API CheckpointPart::CheckpointPart(std::string_view bytes)
    : CheckpointPart(Archive::decode(bytes)) {}

FERRODROP_API CheckpointPart::CheckpointPart(const Archive& archive)
    : state(restored_with_step<TriangleMesh>(archive)) {
    const auto note = archive.texts.find(text("notes/", CheckpointParts::share_note));
    std::istringstream numbers(note != archive.texts.end() ? note->second : "");
    for (int number = 0; numbers >> number;) {
        share.push_back(number);
    }
    if (share.empty() || std::ranges::min(share) < 0 || share[0] > state.mesh.drops().count) {
        throw InputError("a part of the checkpoint does not say which drops are its own");
    }
}

FERRODROP_API void CheckpointPart::add_to(std::vector<Parcel>& parcels) const {
    std::vector<Parcel> all = parcels_of(state.mesh, state.origins, node_values(state));
    std::move(all.begin(), all.begin() + share[0], std::back_inserter(parcels));
}

FERRODROP_API State<TriangleMesh> joined_state(CheckpointParts parts) {
    const CheckpointPart first(parts.next());
    std::vector<Parcel> parcels;
    first.add_to(parcels);
    for (int part = 1; part < parts.count(); ++part) {
        CheckpointPart(parts.next()).add_to(parcels);
    }
    if (parcels.empty() || std::ranges::any_of(parcels, [&](const Parcel& one) {
            return one.values.cols() != parcels[0].values.cols();
        })) {
        throw InputError("the parts of the checkpoint do not belong together");
    }
    std::ranges::sort(parcels, {}, [](const Parcel& parcel) { return parcel.identity.id; });
    const Kinship kin(first.state.mesh);
    Unpacked all(parcels, kin);
    const TriangleMesh mesh = TriangleMesh(all.surface, kin.geometry)
                                  .with_family(first.state.events.empty() ? nullptr : all.family)
                                  .in(kin.lattice);
    return with_drops_of(first.state, mesh, std::move(all.origins), all.values);
}

}  // namespace ferrodrop::detail
#endif
