/// What the policies that keep a mesh good know of the run, and what they report to it.
#pragma once

#include <any>
#include <functional>
#include <vector>

#include "ferrodrop/mesh/common/context.hpp"

namespace ferrodrop {

/// What a drop was at the start of the run, or when it was born.
struct Origin {
    double volume = 0;
    Index nodes = 0;
    /// The share of that volume which KeepVolume has given back so far. It measures the error that
    /// the rescaling hides.
    double leak = 0;
    /// Whether it was born in a split and may not yet have left its sibling behind.
    bool parting = false;
};

template <Mesh M>
std::vector<Origin> origins_of(const M& mesh) {
    const std::vector<Moments> drops = drop_moments(mesh);
    std::vector<Origin> origins(drops.size());
    for (std::size_t d = 0; d < drops.size(); ++d) {
        origins[d].volume = drops[d].volume;
    }
    for (const int drop : mesh.drops().of_node) {
        ++origins[drop].nodes;
    }
    return origins;
}

/// What the policies are told after a step, and what they tell each other.
struct Upkeep {
    double time = 0;
    /// The steps taken so far: 0 when the start mesh is maintained.
    Index steps = 0;
    /// One for each drop. After a policy that changes the number of drops but not this list, every
    /// drop starts anew with the volume and the nodes that it then has.
    std::vector<Origin> origins{};
    /// Set by a policy that has changed which nodes there are or how they connect.
    bool reconnected = false;
    /// Set by a policy that cannot refine a tip any further.
    bool at_cutoff = false;
    /// A policy sets it below 1 to reject the step, which is then taken again for at most this
    /// share of its length. The policies after it are skipped. At the start it has no effect.
    double step_share = 1;
    /// The splits and merges of this step.
    std::vector<Event> events{};
    /// Set by a policy that has built a part of the surface anew. All policies then start over.
    bool rebuilt = false;
    /// How often they have.
    int restarts = 0;
    /// Set by a policy that sees to thin necks, so that no other needs to stop at them.
    bool cuts_necks = false;
    /// Gives the narrowest gap before the step. It is empty at the start, and once a step has been
    /// taken again twice.
    std::function<double()> gap_before{};
    /// Those of the model.
    std::vector<Wall> walls{};
    /// The carried fields over their scales, at the nodes that the first policy gets. A policy may
    /// refine where they vary.
    std::vector<Scalars> fields{};
    /// Likewise the parts of the last solution that vary, over their sizes on each drop.
    std::vector<Scalars> solved{};
    /// Whether the start has been maintained already, and is now only to follow its solution.
    bool only_refines = false;
    /// From a point to the nearest magnet or wire of the model. It may be empty.
    std::function<double(const Vec3&)> source_distance{};
    /// Set by a policy that sees to thin gaps, and so to the parting of pieces.
    bool joins_gaps = false;
    /// The length of the step, and how often it has been taken again.
    double step = 0;
    int tries = 0;
    /// For `mesh_before`.
    std::any before{};
    /// For a policy that is shown one of several drops: from each node to the focus of its gap to
    /// the others.
    Scalars neighbour_focus{};
    /// Whether a load holds films open, which may then be thinner than the smallest edge.
    bool holds_films = false;
    /// Where drops are shared, the first member whose policy would rebuild the surface.
    int rebuilder = 0;

    /// The mesh before the step. It is null at the start, and once drops have split or merged.
    template <Mesh M>
    const M* mesh_before() const {
        const auto* const held = std::any_cast<const M*>(&before);
        return held != nullptr && restarts == 0 ? *held : nullptr;
    }

    /// Whether the mesh may be far from good.
    bool is_new() const { return steps == 0 || restarts > 0; }

    bool rejects() const { return steps > 0 && !(step_share >= 1); }

    /// @throws InputError if `origins` has fewer drops.
    void require_origins(int drops) const {
        if (drops > std::ssize(origins)) {
            throw InputError(detail::text("the Upkeep knows nothing of drop ", drops - 1,
                                          "; set its origins with origins_of(mesh)"));
        }
    }

    const Origin& origin(int drop) const {
        require_origins(drop + 1);
        return origins[drop];
    }
};

}  // namespace ferrodrop
