/// From a shape to its velocity: a Stokes flow and the loads that drive it.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "ferrodrop/core/optional_part.hpp"
#include "ferrodrop/field/field.hpp"
#include "ferrodrop/operators/smoothing.hpp"
#include "ferrodrop/physics/carried/carried_field.hpp"
#include "ferrodrop/physics/flow/domain.hpp"
#include "ferrodrop/physics/flow/moving_line.hpp"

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

namespace detail {

/// A PeriodicDomain, without its type.
struct AnyCell {
    std::function<std::shared_ptr<const Lattice>(double)> lattice;
    std::function<Timing(double)> timing;
};

/// Calls visit(array, same array of the others...) for each array with a row for each node.
template <std::copy_constructible Visit, std::same_as<Solution>... Others>
void for_each_array(const Visit& visit, Solution& solution, const Others&... others) {
    for (const auto member : {&Forcing::load, &Forcing::load_in_flow, &Forcing::magnetic_pull,
                              &Forcing::tension, &Forcing::ripple_speed}) {
        visit(solution.*member, others.*member...);
    }
    for (const auto member :
         {&Forcing::flow, &Forcing::field, &Forcing::traction, &Forcing::maxwell_stress}) {
        visit(solution.*member, others.*member...);
    }
    for (const auto member : {&Films::pressure, &Films::tightness}) {
        visit(solution.films.*member, others.films.*member...);
    }
    visit(solution.field_charge, others.field_charge...);
    visit(solution.velocity, others.velocity...);
    for (auto& field : solution.carried) {
        for (const auto member : {&Carried::values, &Carried::source, &Carried::elasticity}) {
            visit(field.second.*member, others.carried.at(field.first).*member...);
        }
    }
}

/// Solves any model, which gets the values if it carries fields.
template <Mesh M, ModelFor<M> Physics>
Solution solved(const Physics& model, const M& mesh, double time, WarmStarts& warm_starts,
                [[maybe_unused]] const FieldValues& values) {
    if constexpr (Carries<Physics>) {
        return model.solve(mesh, time, warm_starts, values);
    } else {
        Solution solution = model.solve(mesh, time, warm_starts);
        require_no_fields(solution, "a model without `carried()`");
        return solution;
    }
}

}  // namespace detail

/// A load in an empty std::optional is left out.
template <std::copy_constructible Stokes, std::copy_constructible... Loads>
class Model {
public:
    static constexpr bool knows_ranks =
        (KnowsRanks<Stokes> && ... && KnowsRanks<detail::Bare<Loads>>);

    explicit Model(Stokes flow, Loads... loads)
        : flow_(std::move(flow)), loads_(std::move(loads)...) {}

    /// This model with more loads.
    template <std::copy_constructible... More>
    Model<Stokes, Loads..., More...> with(const More&... more) const {
        return std::apply(
            [&](const Loads&... loads) {
                return with_cell(Model<Stokes, Loads..., More...>(flow_, loads..., more...));
            },
            loads_);
    }

    /// This model in a Domain.
    template <HasWalls Region>
    auto in(const Region& domain) const {
        return std::apply(
            [&](const Loads&... loads) {
                return with_cell(
                    Model<decltype(flow_.in(domain)), Loads...>(flow_.in(domain), loads...));
            },
            loads_);
    }

    /// The same in a periodic one, which brings its own flow.
    template <PeriodicDomain Cell>
    Model in(const Cell& cell) const {
        Model model = *this;
        model.cell_ = {[cell](double time) { return cell.lattice(time); },
                       [cell](double time) { return cell.timing(time); }};
        return model;
    }

    /// Null, unless it is in a periodic domain.
    std::shared_ptr<const Lattice> lattice(double time) const {
        if (cell_ && !walls().empty()) {
            throw InputError("a periodic cell cannot have walls");
        }
        return cell_ ? cell_->lattice(time) : nullptr;
    }

    std::vector<Wall> walls() const { return detail::walls_of(flow_); }

    /// The fields that the loads list.
    std::vector<CarriedField> carried() const
        requires(Carries<detail::Bare<Loads>> || ...)
    {
        std::vector<CarriedField> all;
        const auto list = [&]<std::copy_constructible L>(const L& load) {
            if constexpr (Carries<L>) {
                std::ranges::copy(load.carried(), std::back_inserter(all));
            }
        };
        for_each_load(list);
        detail::require_valid(all);
        return all;
    }

    /// A carried field that is not among the `values` has those of its start.
    /// @throws ConvergenceError if a load is not finite or a solve fails.
    template <Mesh M>
        requires(Load<detail::Bare<Loads>, M> && ...)
    Solution solve(const M& given, double time, WarmStarts& warm_starts,
                   [[maybe_unused]] const FieldValues& values = {}) const {
        const M mesh = detail::in_lattice(given, lattice(time));
        Forcing forcing(mesh.size());
        if (const Lattice* const cell = lattice_of(mesh)) {
            forcing.flow = mesh.positions().lazyProduct(cell->gradient().transpose());
        }
        forcing.walls = walls();
        if constexpr (requires { flow_.field_echo(mesh); }) {
            forcing.field_echo = flow_.field_echo(mesh);
        }
        if constexpr ((Carries<detail::Bare<Loads>> || ...)) {
            for (const CarriedField& field : carried()) {
                const auto known = values.find(field.name);
                forcing.carried[field.name] = {
                    known != values.end() ? known->second : field.start_on(mesh),
                    Scalars::Zero(mesh.size())};
                detail::require_one_each(forcing.carried[field.name].values.size(), mesh.size());
            }
        }
        for (const int stage : {0, 1, 2}) {
            for_each_load([&]<Load<M> L>(const L& load) {
                if (stage_of<L> == stage) {
                    add(load, forcing, mesh, time, warm_starts);
                }
            });
        }
        forcing.field_echo = {};
        if (!detail::all_finite(forcing.load) || !detail::all_finite(forcing.traction) ||
            !detail::all_finite(forcing.flow)) {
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
        if constexpr (MayWet<M>) {
            if (wets(mesh)) {
                detail::require_resting_walls(mesh, forcing);
                forcing.energy += detail::wetting_energy(mesh, forcing);
                velocity = with_line_speeds(
                    mesh, velocity,
                    line_speeds(mesh, forcing.tension, detail::line_turns(mesh, forcing), time));
            }
        }
        if constexpr ((Carries<detail::Bare<Loads>> || ...)) {
            for (const CarriedField& field : carried()) {
                if (field.rate) {
                    forcing.carried[field.name].source +=
                        at_places(field.rate, mesh, time, forcing, velocity);
                }
            }
        }
        return {std::move(forcing), std::move(velocity)};
    }

    template <Mesh M>
        requires(Load<detail::Bare<Loads>, M> && ...)
    Solution solve(const M& mesh, double time = 0) const {
        WarmStarts none;
        return solve(mesh, time, none);
    }

    /// Those of the contact line, for this tension at the nodes, and with its angles turned so.
    template <Mesh M>
    Scalars line_speeds(const M& mesh, const Scalars& tension, const Scalars& turns,
                        double time) const {
        if constexpr (requires { flow_.lambda(); }) {
            return detail::line_speeds(mesh, walls(),
                                       flow_.lambda().at_nodes(mesh.drops(), "lambda"), tension,
                                       turns, time);
        } else {
            throw InputError("a drop that wets a wall needs the library's StokesFlow");
        }
    }

    template <Mesh M>
        requires requires(const Stokes& flow, const M& mesh) { flow.mobility(mesh); }
    Mobility mobility(const M& mesh) const {
        return flow_.mobility(mesh);
    }

    Timing timing(double time) const {
        Timing all = cell_ ? cell_->timing(time) : Timing{};
        for_each_load([&](const std::copy_constructible auto& load) {
            all = all | detail::timing_of(load, time);
        });
        return all;
    }

    /// The distance to the nearest magnet or wire that a load knows of.
    double source_distance(const Vec3& x, double time = 0) const {
        double least = HUGE_VAL;
        for_each_load([&](const std::copy_constructible auto& load) {
            least = std::min(least, detail::source_distance_of(load, x, time));
        });
        return least;
    }

    /// Calls visit(load) for each load.
    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        std::apply([&](Loads&... loads) { (detail::if_present(loads, visit), ...); }, loads_);
    }

private:
    template <std::copy_constructible, std::copy_constructible...>
    friend class Model;

    template <std::copy_constructible Other>
    Other with_cell(Other other) const {
        other.cell_ = cell_;
        return other;
    }

    template <std::copy_constructible Visit>
    void for_each_load(const Visit& visit) const {
        std::apply([&](const Loads&... loads) { (detail::if_present(loads, visit), ...); }, loads_);
    }

    template <std::copy_constructible L>
    static constexpr int stage_of = LastLoad<L> ? 2 : (LateLoad<L> ? 1 : 0);

    template <Mesh M, Load<M> L>
    static void add(const L& load, Forcing& forcing, const M& mesh, double time,
                    WarmStarts& warm_starts) {
        FERRODROP_CHECK_DECLARED(L, carried, Carries<L>,
                                 "std::vector<CarriedField> carried() const");
        if constexpr (PlainLoad<L, M>) {
            const auto values = load(mesh, time);
            if (values.rows() != mesh.size() || (values.cols() != 1 && values.cols() != 3)) {
                throw InputError(detail::text(
                    "a load gave ", values.rows(), " by ", values.cols(), " values for ",
                    mesh.size(), " nodes; it must give one number or one vector for each"));
            }
            const Table force = values;
            if (force.cols() == 3) {
                add_traction(forcing, mesh, force);
            } else {
                forcing.load += force;
            }
        } else {
            if constexpr (MayWet<M> && FERRODROP_SAYS(L, needs_closed_surface)) {
                if constexpr (requires { load.is_off(); }) {
                    if (load.is_off()) {
                        return;
                    }
                }
                if (wets(mesh)) {
                    return detail::add_on_closed_surface(
                        forcing, mesh, [&](Forcing& own, const M& whole) {
                            load.add_to(own, whole, time, warm_starts);
                        });
                }
            }
            load.add_to(forcing, mesh, time, warm_starts);
        }
    }

    Stokes flow_;
    std::tuple<Loads...> loads_;
    std::optional<detail::AnyCell> cell_;
};

}  // namespace ferrodrop
