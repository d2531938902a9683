/// The velocity of the surface under a load f and a tangential traction t, for the viscosity ratio
/// lambda: v - T[(1 - lambda) v]/(8 pi) = u + G[f n + t]/(8 pi), with T and G[f n] subtracted. In a
/// Domain, G and T have their echoes.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/physics/deflation.hpp"
#include "ferrodrop/physics/domain.hpp"
#include "ferrodrop/physics/load.hpp"
#include "ferrodrop/physics/solver_for.hpp"

namespace ferrodrop {

template <std::copy_constructible Deflate = WielandtDeflation, LinearSolver Solver = Gmres,
          Summation Sum = DefaultSum, HasWalls Region = Unbounded>
class StokesFlow {
public:
    static constexpr bool knows_ranks = true;

    /// @throws InputError unless lambda is finite and not negative.
    explicit StokesFlow(PerDrop lambda, Deflate deflation = {}, Solver solver = {},
                        Sum summation = {}, Region domain = {})
        : lambda_(std::move(lambda)),
          deflation_(std::move(deflation)),
          solver_(std::move(solver)),
          summation_(std::move(summation)),
          domain_(std::move(domain)) {
        for (const double value : lambda_.values()) {
            detail::require_non_negative(value, "the viscosity ratio lambda");
        }
    }

    const PerDrop& lambda() const { return lambda_; }
    std::vector<Wall> walls() const { return domain_.walls(); }

    /// The same flow in a Domain.
    template <HasWalls Other>
    StokesFlow<Deflate, Solver, Sum, Other> in(const Other& domain) const {
        return StokesFlow<Deflate, Solver, Sum, Other>(lambda_, deflation_, solver_, summation_,
                                                       domain);
    }

    template <Mesh M>
        requires Deflation<Deflate, M> && Domain<Region, M>
    Vectors velocity(const M& mesh, const Forcing& forcing, WarmStarts& warm_starts) const {
        // A uniform pressure on a drop drives no flow. That of a small drop is large, and would
        // multiply the error of the sums over its neighbours.
        Scalars load = forcing.load - forcing.load_in_flow;
        if (has_company(mesh) && !load.isZero(0)) {
            // One pressure on all drops cancels exactly, and keeps rounding from passing for a
            // load.
            load -= drop_means(mesh, load) - Scalars::Ones(mesh.size());
        }
        Table driven = forcing.flow;
        // Processes that share the drops must all make the same sums.
        if (!load.isZero(0) || !mesh.drops().numbers.empty()) {
            driven += subtracted_layer(mesh, NormalStokeslet{}, summation_) * load / (8 * pi);
        }
        const bool sheared = forcing.traction.size() > 0;
        if (sheared) {
            driven += single_layer(mesh, Stokeslet{}, summation_) * forcing.traction / (8 * pi);
        }
        if (detail::has_echo(domain_)) {
            detail::require_all_drops(mesh.drops(), "a wall or another domain");
            detail::require_inside<ContactError>(walls(), mesh);
            const PairSum echo = domain_.echo(mesh.positions(), mesh, Stokeslet{}, summation_);
            driven += detail::echo_of_load(echo, mesh, forcing.load, walls()) / (8 * pi);
            if (sheared) {
                driven += echo(forcing.traction) / (8 * pi);
            }
        }
        const Scalars lambda = lambda_.at_nodes(mesh.drops(), "lambda");
        const Scalars contrast =
            detail::tabulate(mesh.size(), [&](Index i) { return (1 - lambda[i]) / 2; });
        if (std::ranges::count(lambda_.values(), 1.0) == std::ssize(lambda_.values())) {
            return driven;
        }
        const auto solver = detail::solver_for(
            mesh, solver_, summation_,
            [&](const Summation auto& sum) { return deflate(mesh, contrast, sum).system; });
        const Deflated deflated = deflate(mesh, contrast, summation_);
        return deflated.recover(warm_starts["velocity"].solve(solver, deflated.system, driven));
    }

private:
    /// Whether the layers reach other drops or images.
    template <Mesh M>
    bool has_company(const M& mesh) const {
        return mesh.drops().count > 1 || !mesh.drops().numbers.empty() || !walls().empty();
    }

    /// The left-hand side of the equation. It refers to `contrast`, which is (1 - lambda)/2.
    template <Mesh M, Summation S>
    Deflated deflate(const M& mesh, const Scalars& contrast, const S& sum) const {
        const Layer stresslets = subtracted_layer(mesh, Stresslet{}, sum);
        const PairSum echo =
            !detail::has_echo(domain_)
                ? PairSum{}
                : detail::subtracted_echo(domain_.echo(mesh.positions(), mesh, Stresslet{}, sum),
                                          mesh, walls());
        // Nor does the rigid motion of a drop, which lambda makes large beside the error of a node
        // sum.
        std::optional<detail::RigidProjector<M>> rigid;
        if (has_company(mesh) && !detail::resolves_any_gap(mesh)) {
            rigid.emplace(mesh);
        }
        const LinearMap system = [&contrast, stresslets, echo, rigid,
                                  walled = !walls().empty()](const Table& v) -> Table {
            const Table density =
                contrast.asDiagonal() * (rigid ? Table(v - rigid->project(v)) : v);
            Table flow = stresslets * density;
            if (echo) {
                flow += echo(walled ? density : Table(contrast.asDiagonal() * v));
            }
            return v - flow / (4 * pi);
        };
        return deflation_(mesh, system, contrast);
    }

    PerDrop lambda_;
    Deflate deflation_;
    Solver solver_;
    Sum summation_;
    Region domain_;
};

}  // namespace ferrodrop
