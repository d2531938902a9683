/// The velocity of the surface under a load f and a tangential traction t, for the viscosity ratio
/// lambda: v - T[(1 - lambda) v]/(8 pi) = u + G[f n + t]/(8 pi), with T and G[f n] subtracted. In a
/// Domain, G and T have their echoes. The wetted base of a drop adds nothing, since both the
/// velocity and G vanish there.
#pragma once

#include <algorithm>
#include <utility>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/operators/smoothing.hpp"
#include "ferrodrop/physics/flow/deflation.hpp"
#include "ferrodrop/physics/flow/domain.hpp"
#include "ferrodrop/physics/flow/solver_for.hpp"
#include "ferrodrop/physics/loads/load.hpp"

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
        FERRODROP_CHECK_DECLARED(Region, field_echo, (MagneticDomain<Region, M>),
                                 "PairSum field_echo(points, mesh, summation) const");
        // The copy of a drop may lack a neighbour that presses on it. A line bears its own load.
        const Scalars whole_load = beside_line(mesh, from_owners(mesh, forcing.load));
        // A uniform pressure on a drop drives no flow. That of a small drop is large, and would
        // multiply the error of the sums over its neighbours.
        Scalars load = whole_load - forcing.load_in_flow;
        if (wets(mesh)) {
            // Only together with its echo does it cancel, so both must have the same.
            load -= drop_means(mesh, whole_load);
        } else if (has_company(mesh) && !detail::all_zero(load)) {
            // One pressure on all drops cancels exactly, and keeps rounding from passing for a
            // load.
            load -= drop_means(mesh, load) - Scalars::Ones(mesh.size());
        }
        Table flow = Table::Zero(mesh.size(), 3);
        // Processes that share the drops must all make the same sums.
        if (!detail::all_zero(load) || Context(mesh).is_shared()) {
            flow += regular_layer(mesh, NormalStokeslet{}, summation_) * load;
        }
        const bool sheared = forcing.traction.size() > 0;
        if (sheared) {
            flow += single_layer(mesh, Stokeslet{}, summation_) * forcing.traction;
        }
        if constexpr (may_echo) {
            if (detail::has_echo(domain_)) {
                detail::require_inside<ContactError>(walls(), mesh);
                const PairSum echo = echo_on(mesh, Stokeslet{}, summation_);
                flow += detail::echo_of_load(echo, mesh, whole_load, walls());
                if (sheared) {
                    flow += echo(forcing.traction);
                }
            }
        }
        Table driven = forcing.flow;
        driven += 1 / (8 * pi) * flow;
        const Scalars contrast = contrast_on(mesh);
        if (std::ranges::count(lambda_.values(), 1.0) == std::ssize(lambda_.values())) {
            return driven;
        }
        const auto solver = detail::solver_for(
            mesh, solver_, summation_,
            [&](const Summation auto& sum) { return deflate(mesh, contrast, sum).system; });
        const Deflated deflated = deflate(mesh, contrast, summation_);
        return deflated.recover(warm_starts["velocity"].solve(solver, deflated.system, driven));
    }

    /// About the same equation as operators, for a surface that wets a wall. It serves only as a
    /// preconditioner, so a domain may offer a `rough()` form of itself.
    template <MayWet M>
        requires Deflation<Deflate, M> && Domain<Region, M>
    Mobility mobility(const M& mesh) const {
        if constexpr (requires { domain_.rough(); }) {
            return in(domain_.rough()).mobility(mesh);
        } else {
            return own_mobility(mesh);
        }
    }

    /// For Forcing::field_echo.
    template <Mesh M>
        requires MagneticDomain<Region, M>
    PairSum field_echo(const M& mesh) const {
        const auto prepare = [&](const Vectors& points) -> PairSum {
            return domain_.field_echo(points, mesh, summation_);
        };
        // Ranks must not gather their nodes for nothing.
        return Context(mesh).is_shared() && !prepare(mesh.positions())
                   ? nullptr
                   : detail::echo_at_nodes(mesh, prepare);
    }

private:
    static constexpr bool may_echo = !std::same_as<Region, Unbounded>;

    template <MayWet M>
    Mobility own_mobility(const M& mesh) const {
        const Scalars contrast = contrast_on(mesh);
        const Layer echo = detail::layer_of<Stokeslet>(mesh.size(), mesh.size(),
                                                       echo_on(mesh, Stokeslet{}, summation_));
        const Layer driven = (regular_layer(mesh, NormalStokeslet{}, summation_) +
                              echo * along_vectors(mesh.normals())) /
                             (8 * pi);
        if (detail::all_zero(contrast)) {
            return {driven, {}, identity(mesh, 3)};
        }
        const auto [system, recover] = deflate(mesh, contrast, summation_);
        return {driven, system, recover};
    }

    template <Mesh M>
    Scalars contrast_on(const M& mesh) const {
        const Scalars lambda = lambda_.at_nodes(mesh.drops(), "lambda");
        return detail::tabulate(mesh.size(), [&](Index i) { return (1 - lambda[i]) / 2; });
    }

    /// The subtracted layer. On an open surface, what that takes from a load is made up by the
    /// echo, if it is subtracted too. Otherwise such a surface gets what the subtraction stands
    /// for.
    template <Mesh M, Kernel K, Summation S>
    static Layer regular_layer(const M& mesh, const K& kernel, const S& sum) {
        if constexpr (MayWet<M>) {
            if (wets(mesh)) {
                if constexpr (DoubleLayerKernel<K>) {
                    return single_layer(mesh, kernel, sum) -
                           K::closed_surface_integral * identity(mesh, K::inputs);
                } else if (resolves_any_gap(mesh)) {
                    return single_layer(mesh, kernel, sum);
                }
            }
        }
        return subtracted_layer(mesh, kernel, sum);
    }

    template <Mesh M, Kernel K, Summation S>
    PairSum echo_on(const M& mesh, const K& kernel, const S& sum) const {
        return detail::echo_at_nodes(
            mesh, [&](const Vectors& points) { return domain_.echo(points, mesh, kernel, sum); });
    }

    /// Whether the layers reach other drops or images.
    template <Mesh M>
    bool has_company(const M& mesh) const {
        return has_neighbours(mesh) || Context(mesh).is_shared() || !walls().empty();
    }

    /// The left-hand side of the equation, where `contrast` is (1 - lambda)/2.
    template <Mesh M, Summation S>
    Deflated deflate(const M& mesh, const Scalars& contrast, const S& sum) const {
        const Layer one = identity(mesh, 3);
        const Layer share = node_factor(contrast, 3);
        // The rigid motion of a drop drives no flow outside it, but lambda makes it large beside
        // the error of a node sum.
        const Layer density = has_company(mesh) && !resolves_any_gap(mesh)
                                  ? share * (one - detail::free_rigid_part(mesh))
                                  : share;
        const Layer stresslets = regular_layer(mesh, Stresslet{}, sum);
        Layer flow = stresslets * density;
        if constexpr (may_echo) {
            if (detail::has_echo(domain_)) {
                const Layer echo =
                    detail::subtracted_echo(echo_on(mesh, Stresslet{}, sum), mesh, walls());
                flow = walls().empty() ? flow + echo * share : (stresslets + echo) * density;
            }
        }
        return deflation_(mesh, one - flow / (4 * pi), contrast);
    }

    PerDrop lambda_;
    Deflate deflation_;
    Solver solver_;
    Sum summation_;
    Region domain_;
};

}  // namespace ferrodrop
