/// The field in drops with any law of magnetisation.
#pragma once

#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/physics/magnetic/true_saturation.hpp"

namespace ferrodrop {
namespace detail {

/// A load that is not quadratic in the field needs more phases of a sine than two.
FERRODROP_API AppliedField with_more_phases(const AppliedField& applied, bool reverses);

}  // namespace detail

/// The field inside the drops, for any law of magnetisation.
/// @throws RunError if it is stronger than a measured curve goes.
template <std::copy_constructible Solve, Mesh M>
Magnetized magnetized(const Solve& solve, const M& mesh, const PerDrop& mu,
                      const Magnetisation& law, const AnyField& field, double time,
                      WarmStarts& warm_starts, const LinearMap& echo = {}) {
    AppliedField applied = applied_field(mesh, field, time);
    if (law.is_linear()) {
        SurfaceField inside;
        if constexpr (requires { solve.solve(mesh, mu, applied, warm_starts, echo); }) {
            inside = solve.solve(mesh, mu, applied, warm_starts, echo);
        } else if (!echo) {
            inside = solve.solve(mesh, mu, applied, warm_starts);
        } else {
            throw InputError(
                "a magnetic domain needs the library's Magnetostatics, with any method");
        }
        const std::vector<double> values = mu.of_drops(mesh.drops(), "mu");
        Table chi = Table::NullaryExpr(mesh.drops().count, applied.normal.cols(),
                                       [&](Index d, Index /*phase*/) { return values[d] - 1; });
        return detail::linearly_magnetized(mesh.drops(), std::move(applied), std::move(inside),
                                           std::move(chi));
    }
    if constexpr (requires {
                      solve.method;
                      solve.solver;
                      solve.summation;
                  }) {
        if (field.parts().is_sine) {
            applied = detail::with_more_phases(applied, field.parts().reverses);
        }
        Magnetized all{applied, {}, {}};
        detail::SaturatingDrops<M> drops(mesh, law, mu, applied, time);
        const auto layers = std::make_shared<const Memo>();
        for (Index p = 0; p < applied.normal.cols(); ++p) {
            using detail::columns_of;
            const AppliedField phase{columns_of(applied.potential, p, 1),
                                     columns_of(applied.normal, p, 1),
                                     columns_of(applied.tangential, 3 * p, 3)};
            const MagneticProblem<M, decltype(solve.solver), decltype(solve.summation)> problem{
                mesh,
                {},
                phase,
                solve.solver,
                solve.summation,
                warm_starts,
                layers,
                detail::text(" of phase ", p),
                echo};
            detail::put_phase(all, p, drops.solve(problem, solve.method));
        }
        return all;
    } else {
        throw InputError(
            "a magnetisation that is not linear needs the library's Magnetostatics, with any "
            "method");
    }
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
