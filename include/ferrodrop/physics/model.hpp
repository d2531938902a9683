/// From a shape to its velocity: a Stokes flow and the loads that drive it.
#pragma once

#include <tuple>
#include <utility>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/physics/domain.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

/// Everything that is solved for on one shape at one time.
struct Solution : Forcing {
    /// Of the fluid at the nodes.
    Vectors velocity;
};

template <class T, class M>
concept ModelFor = std::copy_constructible<T> &&
                   requires(const T& model, const M& mesh, double time, WarmStarts& warm_starts) {
                       { model.solve(mesh, time, warm_starts) } -> std::same_as<Solution>;
                   };

template <std::copy_constructible Stokes, std::copy_constructible... Loads>
class Model {
public:
    explicit Model(Stokes flow, Loads... loads)
        : flow_(std::move(flow)), loads_(std::move(loads)...) {}

    /// This model with more loads.
    template <std::copy_constructible... More>
    Model<Stokes, Loads..., More...> with(const More&... more) const {
        return std::apply(
            [&](const Loads&... loads) {
                return Model<Stokes, Loads..., More...>(flow_, loads..., more...);
            },
            loads_);
    }

    /// This model in a Domain.
    template <HasWalls Region>
    auto in(const Region& domain) const {
        return std::apply(
            [&](const Loads&... loads) {
                return Model<decltype(flow_.in(domain)), Loads...>(flow_.in(domain), loads...);
            },
            loads_);
    }

    std::vector<Wall> walls() const { return detail::walls_of(flow_); }

    /// @throws ConvergenceError if a load is not finite or a solve fails.
    template <Mesh M>
        requires(Load<Loads, M> && ...)
    Solution solve(const M& mesh, double time, WarmStarts& warm_starts) const {
        Forcing forcing(mesh.size());
        forcing.walls = walls();
        for ([[maybe_unused]] const bool last : {false, true}) {
            std::apply(
                [&](const Loads&... loads) {
                    ((LastLoad<Loads> == last ? add(loads, forcing, mesh, time, warm_starts)
                                              : void()),
                     ...);
                },
                loads_);
        }
        if (!detail::all_finite(forcing.load) || !detail::all_finite(forcing.flow)) {
            throw ConvergenceError(
                detail::text("a load or the ambient flow is NaN or infinite at t = ", time));
        }
        if (Index i = 0; forcing.tension.minCoeff(&i) < 0) {
            throw RunError(detail::text("the surface tension is ", forcing.tension[i],
                                        " at t = ", time, ", near ",
                                        detail::coordinates(at(mesh.positions(), i))));
        }
        if constexpr (requires { flow_.lambda(); }) {
            const Scalars lambda = flow_.lambda().at_nodes(mesh.drops(), "lambda");
            forcing.ripple_speed = detail::tabulate(
                mesh.size(), [&](Index i) { return forcing.tension[i] / (2 + 2 * lambda[i]); });
        }
        Vectors velocity = flow_.velocity(mesh, forcing, warm_starts);
        return {std::move(forcing), std::move(velocity)};
    }

    template <Mesh M>
        requires(Load<Loads, M> && ...)
    Solution solve(const M& mesh, double time = 0) const {
        WarmStarts none;
        return solve(mesh, time, none);
    }

    Timing timing(double time) const {
        return std::apply(
            [&](const Loads&... loads) {
                return (Timing{} | ... | detail::timing_of(loads, time));
            },
            loads_);
    }

    /// Calls visit(load) for each load.
    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        std::apply([&](Loads&... loads) { (visit(loads), ...); }, loads_);
    }

private:
    template <Mesh M, Load<M> L>
    static void add(const L& load, Forcing& forcing, const M& mesh, double time,
                    WarmStarts& warm_starts) {
        if constexpr (PlainLoad<L, M>) {
            const auto values = load(mesh, time);
            if (values.rows() != mesh.size() || values.cols() != 1) {
                throw InputError(detail::text("a load gave ", values.rows(), " by ", values.cols(),
                                              " values for ", mesh.size(),
                                              " nodes; it must give one for each"));
            }
            forcing.load += values.matrix();
        } else {
            load.add_to(forcing, mesh, time, warm_starts);
        }
    }

    Stokes flow_;
    std::tuple<Loads...> loads_;
};

}  // namespace ferrodrop
