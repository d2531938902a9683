/// The velocity of the surface under a load f, for the viscosity ratio lambda:
/// v - T[(1 - lambda) v]/(8 pi) = u + G[f n]/(8 pi), with both layers subtracted.
#pragma once

#include <algorithm>
#include <utility>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/physics/deflation.hpp"
#include "ferrodrop/physics/load.hpp"
#include "ferrodrop/physics/solver_for.hpp"

namespace ferrodrop {

template <std::copy_constructible Deflate = WielandtDeflation, LinearSolver Solver = Gmres,
          Summation Sum = DefaultSum>
class StokesFlow {
public:
    /// @throws InputError unless lambda is finite and not negative.
    explicit StokesFlow(PerDrop lambda, Deflate deflation = {}, Solver solver = {},
                        Sum summation = {})
        : lambda_(std::move(lambda)),
          deflation_(std::move(deflation)),
          solver_(std::move(solver)),
          summation_(std::move(summation)) {
        for (const double value : lambda_.values()) {
            detail::require_non_negative(value, "the viscosity ratio lambda");
        }
    }

    const PerDrop& lambda() const { return lambda_; }

    template <Mesh M>
        requires Deflation<Deflate, M>
    Vectors velocity(const M& mesh, const Forcing& forcing, WarmStarts& warm_starts) const {
        const Scalars load = forcing.load - forcing.load_in_flow;
        Table driven = forcing.flow;
        // Processes that share the drops must all make the same sums.
        if (!load.isZero(0) || !mesh.drops().numbers.empty()) {
            driven += subtracted_layer(mesh, NormalStokeslet{}, summation_) * load / (8 * pi);
        }
        const Scalars lambda = lambda_.at_nodes(mesh.drops(), "lambda");
        const Scalars contrast =
            detail::tabulate(mesh.size(), [&](Index i) { return (1 - lambda[i]) / 2; });
        if (std::ranges::count(lambda_.values(), 1.0) == std::ssize(lambda_.values())) {
            return driven;
        }
        const auto deflate = [&](const Summation auto& sum) -> Deflated {
            const Layer stresslets = subtracted_layer(mesh, Stresslet{}, sum);
            const LinearMap system = [&contrast, stresslets](const Table& v) -> Table {
                return v - stresslets * (contrast.asDiagonal() * v) / (4 * pi);
            };
            return deflation_(mesh, system, contrast);
        };
        const auto solver =
            detail::solver_for(mesh, solver_, summation_,
                               [&](const Summation auto& sum) { return deflate(sum).system; });
        const Deflated deflated = deflate(summation_);
        return deflated.recover(warm_starts["velocity"].solve(solver, deflated.system, driven));
    }

private:
    PerDrop lambda_;
    Deflate deflation_;
    Solver solver_;
    Sum summation_;
};

}  // namespace ferrodrop
