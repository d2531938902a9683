/// The node sum on triangles that are one member's share of a surface.
#pragma once

#include <memory>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop::detail {

/// The node sum over all members. It leaves the halo at zero.
FERRODROP_API PairSum shared_sum(const TriangleMesh& mesh, const PairLoops& loops,
                                 const DefaultSum& summation);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
#include "ferrodrop/summation/fast/team_sum.hpp"

namespace ferrodrop::detail {

FERRODROP_API PairSum shared_sum(const TriangleMesh& mesh, const PairLoops& loops,
                                 const DefaultSum& summation) {
    const Index own = counted_nodes(mesh);
    const Cloud& cloud = mesh.memo().get([&] {
        const auto first_rows = [own](const Vectors& all) {
            return tabulate(own, [&](Index i) { return at(all, i); });
        };
        const auto drops = mesh.drops().of_node.begin();
        return Cloud{
            first_rows(mesh.positions()), first_rows(mesh.normals()), {drops, drops + own}};
    });
    const auto sum = std::make_shared<const TeamSum>(loops, cloud, summation.tolerance_for(cloud),
                                                     mesh.topology().share()->team);
    return [mesh, own, sum](const Table& density) {
        const Table values = (*sum)(scaled(mesh.weights(), density).topRows(own));
        Table all = Table::Zero(mesh.size(), values.cols());
        all.topRows(own) = values;
        return all;
    };
}

}  // namespace ferrodrop::detail
#endif
