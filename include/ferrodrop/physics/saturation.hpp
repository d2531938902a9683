/// The field in drops that saturate. Each drop has the one permeability 1 + m(h)/h, where h is the
/// size of the mean field inside it. That is exact for an ellipsoid.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/physics/magnetisation.hpp"
#include "ferrodrop/physics/magnetostatics.hpp"

namespace ferrodrop {

struct Magnetized {
    AppliedField applied;
    SurfaceField inside;
    /// mu - 1, with a row for each drop and a column for each phase.
    Table susceptibility;
    /// The mean over the phases of the volume integral of what m dh has beyond m h/2.
    double excess_work = 0;
};

namespace detail {

/// A load that is not quadratic in the field needs more phases of a sine than two.
inline AppliedField with_more_phases(const AppliedField& applied, bool reverses) {
    constexpr Index per_half_turn = 6;
    const Index count = reverses ? per_half_turn : 2 * per_half_turn;
    const auto resampled = [&](const Table& values, Index width) {
        const auto phase = [&](Index p) { return values.middleCols(p * width, width); };
        const Table mean = reverses ? Table(0 * phase(0)) : Table((phase(0) + phase(2)) / 2);
        Table all(values.rows(), count * width);
        for (Index p = 0; p < count; ++p) {
            const double angle = pi * p / per_half_turn;
            all.middleCols(p * width, width) =
                mean + std::cos(angle) * (phase(0) - mean) + std::sin(angle) * (phase(1) - mean);
        }
        return all;
    };
    return {resampled(applied.potential, 1), resampled(applied.normal, 1),
            resampled(applied.tangential, 3)};
}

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

/// Finds the susceptibilities of one phase, and leaves them in the problem. Each drop is taken for
/// an ellipsoid with the demagnetising factor and the surrounding field that the last solve
/// implies. Returns the mean fields.
template <Mesh M, LinearSolver Solver, Summation Sum>
Scalars settle(MagneticProblem<M, Solver, Sum>& problem,
               const std::vector<Magnetisation::Curve>& curves, const std::vector<Moments>& drops,
               Scalars& chi) {
    const Index count = std::ssize(drops);
    const Scalars applied = mean_fields(problem.mesh, drops, problem.applied.normal);
    double tolerance = 1e-11;
    if constexpr (requires { problem.solver.tolerance; }) {
        tolerance = std::max(tolerance, 10 * problem.solver.tolerance);
    }
    // They are kept as a warm start: the factors, and the surrounding field over the applied one.
    auto& memory = problem.warm_starts["saturation" + problem.label].history;
    if (memory.empty() || memory[0].b.rows() != count) {
        memory = {{Table::Constant(count, 1, 1.0 / 3), Table::Ones(count, 1)}};
    }
    Table& factors = memory[0].b;
    Table& gains = memory[0].x;
    Scalars around = applied.cwiseProduct(gains);
    Scalars inside;
    for (int round = 0; round < 100; ++round) {
        const Scalars next = tabulate(count, [&](Index d) {
            return effective_susceptibility(curves[d], factors(d), around[d]);
        });
        if (round > 0 && ((next - chi).array().abs() <= tolerance * chi.array()).all()) {
            return inside;
        }
        chi = next;
        problem.susceptibility = tabulate(
            problem.mesh.size(), [&](Index i) { return chi[problem.mesh.drops().of_node[i]]; });
        inside = mean_fields(problem.mesh, drops, problem.normal_field());
        for (Index d = 0; d < count; ++d) {
            factors(d) =
                std::clamp((applied[d] - inside[d]) / (chi[d] * inside[d] + 1e-300), 1e-3, 1.0);
            around[d] = inside[d] * (1 + factors(d) * chi[d]);
            gains(d) = std::min(around[d] / (applied[d] + 1e-300), 10.0);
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
                      WarmStarts& warm_starts) {
    Magnetized result{applied_field(mesh, field, time), {}, {}};
    const AppliedField& applied = result.applied;
    if (law.is_linear()) {
        result.inside = solve.solve(mesh, mu, applied, warm_starts);
        const std::vector<double> values = mu.of_drops(mesh.drops(), "mu");
        result.susceptibility =
            Table::NullaryExpr(mesh.drops().count, applied.normal.cols(),
                               [&](Index d, Index /*phase*/) { return values[d] - 1; });
    } else if constexpr (requires {
                             solve.method;
                             solve.solver;
                             solve.summation;
                         }) {
        detail::require_all_drops(mesh.drops(), "saturation");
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
            const AppliedField phase{applied.potential.col(p), applied.normal.col(p),
                                     applied.tangential.middleCols(3 * p, 3)};
            MagneticProblem<M, decltype(solve.solver), decltype(solve.summation)> problem{
                mesh,
                {},
                phase,
                solve.solver,
                solve.summation,
                warm_starts,
                layers,
                detail::text(" of phase ", p)};
            Scalars chi;
            const Scalars fields = detail::settle(problem, curves, drops, chi);
            if (fields.maxCoeff() > law.last_field()) {
                throw RunError(detail::text(
                    "at t = ", time, " the field in a drop is ", fields.maxCoeff(),
                    " H0, but the magnetisation curve ends at ", law.last_field(), " H0"));
            }
            const SurfaceField inside = solve.method(problem);
            result.inside.normal.col(p) = inside.normal;
            result.inside.tangential.middleCols(3 * p, 3) = inside.tangential;
            result.susceptibility.col(p) = chi;
            for (Index d = 0; d < fields.size(); ++d) {
                result.excess_work +=
                    fields[d] > 0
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
