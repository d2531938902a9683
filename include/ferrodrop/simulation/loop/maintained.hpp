/// Applies the policies after a step, and hands the carried fields on to the mesh that they make.
#pragma once

#include <concepts>

#include "ferrodrop/simulation/loop/unknowns.hpp"

namespace ferrodrop::detail {

template <Mesh M>
struct Maintained {
    M mesh;
    /// They are missing if the Upkeep rejects the step.
    FieldValues fields{};
};

/// What `maintained` calls where drops are shared. Whoever shares them sets it, so no other program
/// compiles it.
struct Dealer {
    Maintained<TriangleMesh> (*maintained)(const Parts<TriangleMesh>&,
                                           const Unknowns<TriangleMesh>&, const TriangleMesh&,
                                           const Scalars&, Upkeep&);
};

/// `values` are the unknowns on the mesh `moved`.
template <Mesh M>
Maintained<M> maintained(const Parts<M>& parts, const Unknowns<M>& unknowns, const M& moved,
                         const Scalars& values, Upkeep& upkeep) {
    if constexpr (std::same_as<M, TriangleMesh>) {
        if (const auto& share = moved.topology().share(); share && share->dealer != nullptr) {
            return share->dealer->maintained(parts, unknowns, moved, values, upkeep);
        }
    }
    const M mesh = parts.maintain(moved, upkeep);
    return {mesh,
            upkeep.rejects() ? FieldValues{} : unknowns.handed_on(values, moved, mesh, upkeep)};
}

}  // namespace ferrodrop::detail
