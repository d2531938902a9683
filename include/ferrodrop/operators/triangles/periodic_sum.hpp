/// The node sum on triangles that lie in a lattice.
#pragma once

#include <typeinfo>

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop::detail {

/// A LatticeSum. On one member's share of the drops it leaves the halo at zero.
/// @throws InputError for a kernel that has no periodic form.
FERRODROP_API LinearMap periodic_sum(const TriangleMesh& mesh, const std::type_info& kernel,
                                     double tolerance);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
#include <boost/core/demangle.hpp>
#include <memory>

#include "ferrodrop/mesh/common/context.hpp"
#include "ferrodrop/summation/periodic/ewald_sum.hpp"

namespace ferrodrop::detail {

/// It serves all kernels on a mesh, if they have the tolerance of the first.
inline std::shared_ptr<const EwaldSum> ewald_sum_of(const TriangleMesh& mesh, double tolerance) {
    const auto build = [&] {
        const Index own = counted_nodes(mesh);
        const auto first_rows = [own](const Vectors& all) {
            return tabulate(own, [&](Index i) { return at(all, i); });
        };
        const std::vector<Moments> drops = drop_moments(mesh);
        const auto drop = mesh.drops().of_node.begin();
        return std::make_shared<const EwaldSum>(
            Cloud{first_rows(mesh.positions()), first_rows(mesh.normals()), {drop, drop + own}},
            tabulate(own,
                     [&](Index i) { return at(mesh.positions(), i) - drops[drop[i]].centroid; }),
            *mesh.lattice(), tolerance, Context(mesh).team());
    };
    const auto& first = mesh.memo().get([&] { return std::pair{tolerance, build()}; });
    return first.first == tolerance ? first.second : build();
}

template <Kernel First, Kernel... Rest>
LinearMap periodic_sum_among(const TriangleMesh& mesh, const std::type_info& kernel,
                             double tolerance) {
    if (kernel == typeid(First)) {
        return [mesh, sum = ewald_sum_of(mesh, tolerance)](const Table& density) {
            const Index own = counted_nodes(mesh);
            count_densities(density, mesh.size(), First::inputs);
            const Table values = (*sum)(First{}, scaled(mesh.weights(), density).topRows(own));
            Table all = Table::Zero(mesh.size(), values.cols());
            all.topRows(own) = values;
            return all;
        };
    }
    if constexpr (sizeof...(Rest) > 0) {
        return periodic_sum_among<Rest...>(mesh, kernel, tolerance);
    } else {
        throw InputError(text("the kernel ", boost::core::demangle(kernel.name()),
                              " has no sum over a periodic cell"));
    }
}

FERRODROP_API LinearMap periodic_sum(const TriangleMesh& mesh, const std::type_info& kernel,
                                     double tolerance) {
    return periodic_sum_among<Monopole, MonopoleGradient, Dipole, Adjoint<Dipole>, CurrentKernel,
                              Stokeslet, NormalStokeslet, Stresslet>(mesh, kernel, tolerance);
}

}  // namespace ferrodrop::detail
#endif
