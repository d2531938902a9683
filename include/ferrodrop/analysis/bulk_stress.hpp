/// The mean stress of an emulsion in a periodic cell.
#pragma once

#include "ferrodrop/analysis/rheology.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

struct BulkStress {
    /// What the drops add to the stress of the outer fluid, in units of gamma/R and without its
    /// trace. Entry (i, j) is the force along i on a plane across j.
    Mat3 added = Mat3::Zero();

    /// Over that of the outer fluid: the work of the whole stress in a flow with this gradient,
    /// over what it would be without the drops.
    double viscosity(const Mat3& gradient) const {
        const Mat3 strain = (gradient + gradient.transpose()) / 2;
        return 1 + added.cwiseProduct(gradient).sum() / (2 * strain.squaredNorm());
    }

    /// The two differences of the normal stresses.
    double n1() const { return added(0, 0) - added(1, 1); }
    double n2() const { return added(1, 1) - added(2, 2); }
};

/// It has the stresslets and the torques of the drops, and the forces between them. The mesh must
/// lie in its lattice, as that of a State does.
/// @throws InputError if it does not, or if the solution was found with another lambda.
FERRODROP_API BulkStress bulk_stress(const TriangleMesh& mesh, const Solution& solution,
                                     const PerDrop& lambda);

/// The mean of the induction over the cell, in units of mu0 H0, from that of the field.
template <Mesh M>
Vec3 mean_induction(const M& mesh, const Forcing& solution, const Vec3& applied) {
    if (lattice_of(mesh) == nullptr) {
        throw InputError("the mean induction needs a mesh in a periodic cell");
    }
    return applied + solution.moment / lattice_of(mesh)->volume();
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(EMULSION)
#include "ferrodrop/kernel/derivatives.hpp"
#include "ferrodrop/operators/triangles/gap_rule.hpp"

namespace ferrodrop {
namespace detail {

/// The slope of the energy of fixed charges, under a strain that moves the cell and each drop as
/// a whole. A strain of all points has the slope -q q G/(8 pi), with the Stokeslet G. From that the
/// moments of the forces about the centroids are taken away. A drop's own terms then cancel, and
/// need no singular quadrature.
inline Mat3 stress_between_charges(const TriangleMesh& mesh, const Scalars& charge) {
    constexpr double tolerance = 1e-5;
    const auto sum = [&]<Kernel K>(const K& kernel, const Table& density) {
        return GapRule(mesh, KernelMatrix(kernel))
            .corrected(mesh.lattice()->sum()(mesh, typeid(K), tolerance))(density);
    };
    Table along_axes = Table::Zero(mesh.size(), 9);
    for (Index axis = 0; axis < 3; ++axis) {
        put_columns(along_axes, 4 * axis, charge);
    }
    const Table flows = sum(Stokeslet{}, along_axes);
    const Table slopes = sum(MonopoleGradient{}, charge);
    const std::vector<Moments> drops = drop_moments(mesh);
    Mat3 stress = Mat3::Zero();
    for (Index i = 0; i < counted_nodes(mesh); ++i) {
        const Vec3 arm = at(mesh.positions(), i) - drops[mesh.drops().of_node[i]].centroid;
        const Mat3 strained = from_entries<Mat3>([&](int k) { return flows(i, k); });
        stress -= mesh.weights()[i] * charge[i] / (8 * pi) *
                  (strained + 2 * outer(three_of(slopes, i, 0), arm));
    }
    return stress;
}

}  // namespace detail

FERRODROP_API BulkStress bulk_stress(const TriangleMesh& mesh, const Solution& solution,
                                     const PerDrop& lambda) {
    if (!mesh.lattice()) {
        throw InputError("the bulk stress needs a mesh in a periodic cell");
    }
    detail::require_solved_with(lambda, mesh, solution);
    const Context context(mesh);
    const std::vector<DropStress> drops = drop_stresses(mesh, solution, lambda);
    Mat3 sum = Mat3::Zero();
    for (int d = 0; d < std::ssize(drops) && context.owns_drop(d); ++d) {
        const DropStress& drop = drops[d];
        const Vec3 t = drop.torque / 2;
        sum += drop.stresslet + Mat3{{0, t.z(), -t.y()}, {-t.z(), 0, t.x()}, {t.y(), -t.x(), 0}};
    }
    for (Index c = 0; c < solution.field_charge.cols(); ++c) {
        sum += detail::stress_between_charges(mesh, solution.field_charge.col(c));
    }
    sum = Mat3(context.team().totals({sum.data(), sum.data() + 9}).data()) + solution.pair_stress;
    sum.diagonal().array() -= sum.trace() / 3;
    return {sum / mesh.lattice()->volume()};
}

}  // namespace ferrodrop
#endif
