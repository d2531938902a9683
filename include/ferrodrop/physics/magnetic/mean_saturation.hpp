/// The mean model of saturation. Each drop has the one permeability 1 + m(h)/h, where h is the size
/// of the mean field inside it. That is exact for an ellipsoid in a uniform field.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/common/context.hpp"
#include "ferrodrop/physics/magnetic/curves.hpp"
#include "ferrodrop/physics/magnetic/magnetostatics.hpp"

namespace ferrodrop::detail {

/// What the model finds for one phase of the field.
struct MeanModel {
    /// Hn at the nodes.
    Table normal;
    /// For each drop: mu - 1, the size of the mean field, and about the relative error of m.
    Scalars susceptibility, field, defect;
};

/// The tolerance of a solver, or what a direct one reaches.
template <LinearSolver Solver>
double tolerance_of([[maybe_unused]] const Solver& solver) {
    if constexpr (requires { solver.tolerance; }) {
        return std::max(1e-12, solver.tolerance);
    } else {
        return 1e-12;
    }
}

/// Each drop's mean field, which is the surface integral of x Hn over the volume.
template <Mesh M>
Vectors mean_field_vectors(const M& mesh, const std::vector<Moments>& drops, const Table& normal) {
    std::vector<Vec3> sums(drops.size(), Vec3::Zero());
    for (Index i = 0; i < mesh.size(); ++i) {
        const int d = mesh.drops().of_node[i];
        sums[d] += mesh.weights()[i] * normal(i) * (at(mesh.positions(), i) - drops[d].centroid);
    }
    return tabulate(std::ssize(drops), [&](Index d) { return sums[d] / drops[d].volume; });
}

template <Mesh M>
Scalars mean_fields(const M& mesh, const std::vector<Moments>& drops, const Table& normal) {
    const Vectors means = mean_field_vectors(mesh, drops, normal);
    return dots(means, means).cwiseSqrt();
}

/// By how much the curve leaves the model's straight line, within the spread of each drop's field.
/// A harmonic field strays furthest on the surface, and about equally in its three components.
template <Mesh M>
Scalars mean_defects(const M& mesh, const std::vector<Moments>& drops,
                     const std::vector<Magnetisation::Curve>& curves, const MeanModel& found) {
    const Vectors means = mean_field_vectors(mesh, drops, found.normal);
    const Scalars squares = drop_integrals(
        mesh, tabulate(mesh.size(), [&](Index i) {
            return std::pow(
                found.normal(i) - at(means, mesh.drops().of_node[i]).dot(at(mesh.normals(), i)), 2);
        }));
    const Scalars areas = drop_integrals(mesh, Scalars(Scalars::Ones(mesh.size())));
    return tabulate(areas.size(), [&](Index d) {
        const double strongest = found.field[d] + std::sqrt(3 * squares[d] / areas[d]);
        const double chi = susceptibility_at(curves[d], strongest);
        return std::abs(chi - found.susceptibility[d]) / (chi + 1e-300);
    });
}

/// The ellipsoid for which a drop is taken.
struct LikeEllipsoid {
    double demagnetising_factor = 1.0 / 3;
    /// The field of the sources and of the other drops.
    double around = 0;

    /// The one that has these mean fields at this susceptibility.
    static LikeEllipsoid implied(double applied, double inside, double chi) {
        const double factor = std::clamp((applied - inside) / (chi * inside + 1e-300), 1e-3, 1.0);
        return {factor, inside * (1 + factor * chi)};
    }
};

/// Spheres in the applied field, or else what the last solution on these nodes implies.
template <Mesh M>
std::vector<LikeEllipsoid> first_ellipsoids(const M& mesh, const std::vector<Moments>& drops,
                                            const std::vector<Magnetisation::Curve>& curves,
                                            const Scalars& applied, const WarmStart& earlier) {
    std::vector<LikeEllipsoid> all;
    for (const double field : applied) {
        all.push_back({.around = field});
    }
    if (!earlier.history.empty() && earlier.history[0].x.rows() == mesh.size()) {
        const Scalars outside = mean_fields(mesh, drops, earlier.history[0].b);
        const Scalars inside = mean_fields(mesh, drops, earlier.history[0].x);
        for (Index d = 0; d < applied.size(); ++d) {
            all[d] = LikeEllipsoid::implied(outside[d], inside[d],
                                            susceptibility_at(curves[d], inside[d]));
            all[d].around = applied[d] * std::min(all[d].around / (outside[d] + 1e-300), 10.0);
        }
    }
    return all;
}

/// Finds the susceptibilities of one phase, and leaves them in the problem. Each drop is taken for
/// the ellipsoid that the last solve implies.
template <Mesh M, LinearSolver Solver, Summation Sum>
MeanModel mean_model(MagneticProblem<M, Solver, Sum>& problem,
                     const std::vector<Magnetisation::Curve>& curves,
                     const std::vector<Moments>& drops) {
    const M& mesh = problem.mesh;
    const Scalars applied = mean_fields(mesh, drops, problem.applied.normal);
    const double tolerance = 10 * tolerance_of(problem.solver);
    std::vector<LikeEllipsoid> like = first_ellipsoids(
        mesh, drops, curves, applied, problem.warm_starts["normal field" + problem.label]);
    MeanModel found;
    Scalars& chi = found.susceptibility;
    for (int round = 0; round < 100; ++round) {
        const Scalars next = tabulate(applied.size(), [&](Index d) {
            return effective_susceptibility(curves[d], like[d].demagnetising_factor,
                                            like[d].around);
        });
        const auto is_settled = [&](double now, double before) {
            return std::abs(now - before) <= tolerance * before;
        };
        if (round > 0 && !Context(mesh).team().any(!std::equal(
                             next.data(), next.data() + next.size(), chi.data(), is_settled))) {
            found.defect = mean_defects(mesh, drops, curves, found);
            return found;
        }
        chi = next;
        problem.susceptibility =
            tabulate(mesh.size(), [&](Index i) { return chi[mesh.drops().of_node[i]]; });
        found.normal = problem.normal_field();
        found.field = mean_fields(mesh, drops, found.normal);
        for (Index d = 0; d < applied.size(); ++d) {
            like[d] = LikeEllipsoid::implied(applied[d], found.field[d], chi[d]);
        }
    }
    throw ConvergenceError("the effective permeability of the drops did not settle");
}

}  // namespace ferrodrop::detail
