/// The field in drops that saturate. Each drop has the one permeability 1 + m(h)/h, where h is the
/// size of the mean field inside it. That is exact for an ellipsoid.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/common/context.hpp"
#include "ferrodrop/physics/magnetic/magnetisation.hpp"
#include "ferrodrop/physics/magnetic/magnetostatics.hpp"

namespace ferrodrop {

struct Magnetized {
    AppliedField applied;
    SurfaceField inside;
    /// mu - 1, with a row for each drop and a column for each phase.
    Table susceptibility;
    /// The mean over the phases of the volume integral of what m dh has beyond m h/2.
    double excess_work = 0;

    /// (mu - 1) Hn, with a column for each phase.
    Table charge(const Drops& drops) const {
        return Table::NullaryExpr(
            inside.normal.rows(), inside.normal.cols(), [&](Index i, Index p) {
                return susceptibility(drops.of_node[i], p) * inside.normal(i, p);
            });
    }
};

namespace detail {

/// A load that is not quadratic in the field needs more phases of a sine than two.
FERRODROP_API AppliedField with_more_phases(const AppliedField& applied, bool reverses);

/// The size of each drop's mean field, which is the surface integral of x Hn over the volume.
template <Mesh M>
Scalars mean_fields(const M& mesh, const std::vector<Moments>& drops, const Table& normal) {
    std::vector<Vec3> sums(drops.size(), Vec3::Zero());
    for (Index i = 0; i < mesh.size(); ++i) {
        const int d = mesh.drops().of_node[i];
        sums[d] += mesh.weights()[i] * normal(i) * (at(mesh.positions(), i) - drops[d].centroid);
    }
    return tabulate(std::ssize(drops), [&](Index d) { return sums[d].norm() / drops[d].volume; });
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
                                            effective_susceptibility(curves[d], 0, inside[d]));
            all[d].around = applied[d] * std::min(all[d].around / (outside[d] + 1e-300), 10.0);
        }
    }
    return all;
}

/// Finds the susceptibilities of one phase, and leaves them in the problem. Each drop is taken for
/// the ellipsoid that the last solve implies. Returns the mean fields.
template <Mesh M, LinearSolver Solver, Summation Sum>
Scalars settle(MagneticProblem<M, Solver, Sum>& problem,
               const std::vector<Magnetisation::Curve>& curves, const std::vector<Moments>& drops,
               Scalars& chi) {
    const M& mesh = problem.mesh;
    const Scalars applied = mean_fields(mesh, drops, problem.applied.normal);
    double tolerance = 1e-11;
    if constexpr (requires { problem.solver.tolerance; }) {
        tolerance = std::max(tolerance, 10 * problem.solver.tolerance);
    }
    std::vector<LikeEllipsoid> like = first_ellipsoids(
        mesh, drops, curves, applied, problem.warm_starts["normal field" + problem.label]);
    Scalars inside;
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
            return inside;
        }
        chi = next;
        problem.susceptibility =
            tabulate(mesh.size(), [&](Index i) { return chi[mesh.drops().of_node[i]]; });
        inside = mean_fields(mesh, drops, problem.normal_field());
        for (Index d = 0; d < applied.size(); ++d) {
            like[d] = LikeEllipsoid::implied(applied[d], inside[d], chi[d]);
        }
    }
    throw ConvergenceError("the effective permeability of the drops did not settle");
}

}  // namespace detail

/// The field inside the drops, for any law of magnetisation.
/// @throws RunError if it is stronger than a measured curve goes.
template <std::copy_constructible Solve, Mesh M>
Magnetized magnetized(const Solve& solve, const M& mesh, const PerDrop& mu,
                      const Magnetisation& law, const AnyField& field, double time,
                      WarmStarts& warm_starts, const LinearMap& echo = {}) {
    Magnetized result{applied_field(mesh, field, time), {}, {}};
    const AppliedField& applied = result.applied;
    if (law.is_linear()) {
        if constexpr (requires { solve.solve(mesh, mu, applied, warm_starts, echo); }) {
            result.inside = solve.solve(mesh, mu, applied, warm_starts, echo);
        } else if (!echo) {
            result.inside = solve.solve(mesh, mu, applied, warm_starts);
        } else {
            throw InputError(
                "a magnetic domain needs the library's Magnetostatics, with any method");
        }
        const std::vector<double> values = mu.of_drops(mesh.drops(), "mu");
        result.susceptibility =
            Table::NullaryExpr(mesh.drops().count, applied.normal.cols(),
                               [&](Index d, Index /*phase*/) { return values[d] - 1; });
    } else if constexpr (requires {
                             solve.method;
                             solve.solver;
                             solve.summation;
                         }) {
        if (field.parts().is_sine) {
            result.applied = detail::with_more_phases(applied, field.parts().reverses);
        }
        const std::vector<Magnetisation::Curve> curves = law.curves(mesh.drops(), mu);
        const std::vector<Moments> drops = drop_moments(mesh);
        const Index phases = applied.normal.cols();
        const auto layers = std::make_shared<const Memo>();
        result.inside = {applied.normal, applied.tangential};
        result.susceptibility.resize(mesh.drops().count, phases);
        for (Index p = 0; p < phases; ++p) {
            using detail::columns_of;
            const AppliedField phase{columns_of(applied.potential, p, 1),
                                     columns_of(applied.normal, p, 1),
                                     columns_of(applied.tangential, 3 * p, 3)};
            MagneticProblem<M, decltype(solve.solver), decltype(solve.summation)> problem{
                mesh,
                {},
                phase,
                solve.solver,
                solve.summation,
                warm_starts,
                layers,
                detail::text(" of phase ", p),
                echo};
            Scalars chi;
            const Scalars fields = detail::settle(problem, curves, drops, chi);
            if (fields.maxCoeff() > law.last_field()) {
                throw RunError(detail::text(
                    "at t = ", time, " the field in a drop is ", fields.maxCoeff(),
                    " H0, but the magnetisation curve ends at ", law.last_field(), " H0"));
            }
            const SurfaceField inside = problem.solved_by(solve.method);
            detail::put_columns(result.inside.normal, p, inside.normal);
            detail::put_columns(result.inside.tangential, 3 * p, inside.tangential);
            detail::put_columns(result.susceptibility, p, chi);
            for (Index d = 0; d < fields.size(); ++d) {
                result.excess_work +=
                    fields[d] > 0 && Context(mesh).owns_drop(static_cast<int>(d))
                        ? drops[d].volume * detail::excess_work(curves[d], fields[d]) / phases
                        : 0;
            }
        }
    } else {
        throw InputError(
            "a magnetisation that is not linear needs the library's Magnetostatics, with any "
            "method");
    }
    return result;
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API AppliedField with_more_phases(const AppliedField& applied, bool reverses) {
    constexpr Index per_half_turn = 6;
    const Index count = reverses ? per_half_turn : 2 * per_half_turn;
    const auto resampled = [&](const Table& values, Index width) {
        const Index size = values.rows() * width;
        Table all(values.rows(), count * width);
        for (Index p = 0; p < count; ++p) {
            const double cosine = std::cos(pi * p / per_half_turn);
            const double sine = std::sin(pi * p / per_half_turn);
            for (Index k = 0; k < size; ++k) {
                const double mean = reverses ? 0 : (values(k) + values(2 * size + k)) / 2;
                all(p * size + k) =
                    mean + cosine * (values(k) - mean) + sine * (values(size + k) - mean);
            }
        }
        return all;
    };
    return {resampled(applied.potential, 1), resampled(applied.normal, 1),
            resampled(applied.tangential, 3)};
}

}  // namespace ferrodrop::detail
#endif
