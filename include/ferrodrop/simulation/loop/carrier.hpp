/// The blocks of the carried fields: for each its values at the nodes, and its total on each drop.
#pragma once

#include <utility>
#include <vector>

#include "ferrodrop/simulation/loop/field_transport.hpp"

namespace ferrodrop::detail {

/// The fields over one step. Only a model that has some compiles the work behind this.
template <Mesh M>
struct Carrier {
    virtual ~Carrier() = default;

    /// Whether the state has been solved with all the fields.
    virtual bool is_solved() const = 0;
    /// Each of these fills in the fields' blocks: their values, and their rates in a solved state
    /// of the same nodes.
    virtual void put_values(Scalars& all) const = 0;
    virtual void put_rates(Scalars& all, const State<M>& stage) const = 0;
    /// Adds how stiff the fields are, and what their errors are measured against.
    virtual void describe(Dynamics& dynamics) const = 0;
    virtual FieldValues values(const Scalars& all) const = 0;
    /// The blocks of values whose mean on each drop follows from another block, their total.
    virtual std::vector<NamedBlock> conserved() const = 0;
    /// The values with those means.
    virtual FieldValues conserved_values(const Scalars& all, const M& mesh) const = 0;
    /// For Upkeep::fields.
    virtual std::vector<Scalars> scaled(const Scalars& all) const = 0;
    /// The values on the mesh that the policies have made of `moved`.
    /// @throws FrontError
    virtual FieldValues handed_on(const Scalars& all, const M& moved, const M& mesh,
                                  const Upkeep& upkeep) const = 0;
    /// Puts values into a solution, if they differ too little from its own to matter.
    virtual bool slip_in(const FieldValues& values, Solution& solution) const = 0;
};

template <Mesh M>
class CarrierOf final : public Carrier<M> {
public:
    /// The state must outlive it. A field that it lacks has the values of its start.
    CarrierOf(const std::vector<CarriedField>& fields, const State<M>& now, Blocks& blocks)
        : now_(now),
          nodes_(now.mesh.size()),
          areas_(drop_integrals(now.mesh, Scalars(Scalars::Ones(nodes_)))) {
        for (const CarriedField& field : fields) {
            const auto known = now.solution.carried.find(field.name);
            const bool fresh = known == now.solution.carried.end();
            Scalars values = fresh ? field.start_on(now.mesh) : known->second.values;
            require_one_each(values.size(), nodes_);
            if (!all_finite(values)) {
                throw InputError(text("the field '", field.name, "' is NaN or infinite"));
            }
            const double scale =
                std::max(field.scale, Context(now.mesh).team().largest(largest_size(values)));
            lanes_.push_back({field, std::move(values), scale, blocks.add(field.name, nodes_),
                              blocks.add("total of " + field.name, areas_.size()), fresh});
        }
    }

    bool is_solved() const override {
        return std::ranges::all_of(lanes_, [&](const Lane& lane) {
            return !lane.fresh && now_.solution.carried.at(lane.field.name).source.size() == nodes_;
        });
    }

    void put_values(Scalars& all) const override {
        for (const Lane& lane : lanes_) {
            write(all, lane, lane.values, drop_integrals(now_.mesh, lane.values));
        }
    }

    void describe(Dynamics& dynamics) const override {
        const Scalars spacing = dynamics.spacing;
        const double widest = spacing.maxCoeff();
        dynamics.spacing = tabulate(dynamics.blocks.size() - 2 * nodes_, [&](Index k) {
            const Index i = k < nodes_ ? k : (k - nodes_) % (nodes_ + areas_.size());
            return i < nodes_ ? spacing[i] : widest;
        });
        // A field need not follow a wobble or a turn of the shape.
        dynamics.timing = dynamics.timing.distorted();
        dynamics.turning = {};
        for (const Lane& lane : lanes_) {
            const Scalars speeds = marangoni_speeds(lane);
            for (Index i = 0; i < nodes_; ++i) {
                const double k = pi / now_.mesh.spacing()[i];
                dynamics.field_rate =
                    std::max(dynamics.field_rate,
                             lane.field.stiffness + (speeds[i] + lane.field.diffusivity * k) * k);
            }
        }
        dynamics.field_relaxation = [this](double time) { return relaxation(time, {}); };
        dynamics.relaxation = [this, of_shape = dynamics.relaxation](double time) {
            return relaxation(time, of_shape ? of_shape(time) : Damping{});
        };
    }

    FieldValues values(const Scalars& all) const override {
        FieldValues fields;
        for (const Lane& lane : lanes_) {
            fields[lane.field.name] = lane.scale * lane.at_nodes.of(all);
        }
        return fields;
    }

    std::vector<NamedBlock> conserved() const override {
        std::vector<NamedBlock> blocks;
        for (const Lane& lane : lanes_) {
            if (lane.field.per_area) {
                blocks.push_back(lane.at_nodes);
            }
        }
        return blocks;
    }

    FieldValues conserved_values(const Scalars& all, const M& mesh) const override {
        FieldValues fields = values(all);
        const auto [old_groups, groups] = kin_groups(now_.mesh.drops(), mesh.drops(), {});
        for (const Lane& lane : lanes_) {
            keep_totals(fields[lane.field.name], lane, all, mesh, old_groups, groups);
        }
        return fields;
    }

    void put_rates(Scalars& all, const State<M>& stage) const override {
        const Transport<M> transport(stage);
        for (const Lane& lane : lanes_) {
            const Scalars& source = stage.solution.carried.at(lane.field.name).source;
            if (!all_finite(source)) {
                throw ConvergenceError(
                    text("the rate of the field '", lane.field.name, "' is NaN or infinite"));
            }
            write(all, lane, transport.rate(lane.field), drop_integrals(stage.mesh, source));
        }
    }

    std::vector<Scalars> scaled(const Scalars& all) const override {
        std::vector<Scalars> fields;
        fields.reserve(lanes_.size());
        for (const Lane& lane : lanes_) {
            fields.emplace_back(lane.at_nodes.of(all));
        }
        return fields;
    }

    FieldValues handed_on(const Scalars& all, const M& moved, const M& mesh,
                          const Upkeep& upkeep) const override {
        const bool in_place = !upkeep.reconnected && mesh.size() == nodes_ &&
                              distances(moved.positions(), mesh.positions())
                                      .cwiseQuotient(mesh.spacing())
                                      .maxCoeff() < 1e-4;
        const auto [old_groups, groups] = kin_groups(moved.drops(), mesh.drops(), upkeep.events);
        FieldValues fields = values(all);
        for (const Lane& lane : lanes_) {
            Scalars& c = fields[lane.field.name];
            if (lane.fresh) {
                c = lane.field.start_on(mesh);
            } else if (!in_place) {
                c = resampled(moved, c, mesh);
            }
            const double limit =
                lane.field.front_limit * std::max(lane.field.scale, largest_size(c));
            if (!upkeep.events.empty()) {
                c = with_seams_mixed(mesh, c, upkeep.events,
                                     std::min(limit / 4, 0.005 * lane.scale));
            }
            require_resolved(mesh, c, lane, limit, upkeep.time);
            c = representable(mesh, c);
            if (!lane.fresh) {
                keep_totals(c, lane, all, mesh, old_groups, groups);
            }
        }
        return fields;
    }

    bool slip_in(const FieldValues& values, Solution& solution) const override {
        for (const Lane& lane : lanes_) {
            Scalars& own = solution.carried.at(lane.field.name).values;
            const Scalars& other = values.at(lane.field.name);
            if (largest_size(own - other) > negligible_shift(now_.mesh) * lane.scale) {
                return false;
            }
            own = other;
        }
        return true;
    }

private:
    struct Lane {
        CarriedField field;
        Scalars values;
        /// Its blocks hold the values over this.
        double scale;
        NamedBlock at_nodes, totals;
        /// Whether the values are those of the start.
        bool fresh;
    };

    Scalars means(const Scalars& values) const {
        return drop_integrals(now_.mesh, values).cwiseQuotient(areas_);
    }

    void write(Scalars& all, const Lane& lane, const Scalars& values, const Scalars& totals) const {
        lane.at_nodes.put(all, values / lane.scale);
        lane.totals.put(all, tabulate(areas_.size(), [&](Index d) {
                            return lane.field.per_area ? totals[d] / (lane.scale * areas_[d]) : 0;
                        }));
    }

    /// Gives each group of drops the amount that its drops have in the block of totals.
    void keep_totals(Scalars& c, const Lane& lane, const Scalars& all, const M& mesh,
                     const std::vector<int>& old_groups, const std::vector<int>& groups) const {
        if (!lane.field.per_area) {
            return;
        }
        const Scalars found = drop_integrals(mesh, c);
        std::map<int, double> owed;
        for (Index d = 0; d < areas_.size(); ++d) {
            owed[old_groups[d]] += all[lane.totals.first + d] * lane.scale * areas_[d];
        }
        for (Index d = 0; d < found.size(); ++d) {
            owed[groups[d]] -= found[d];
        }
        top_up(c, mesh, c.cwiseAbs(), groups, owed);
    }

    /// Times its wave number, the rate at which the flow that a ripple of the field drives levels
    /// it.
    Scalars marangoni_speeds(const Lane& lane) const {
        const Solution& solution = now_.solution;
        const Scalars& elasticity = solution.carried.at(lane.field.name).elasticity;
        const bool known = elasticity.size() == nodes_ && solution.ripple_speed.size() == nodes_;
        return tabulate(nodes_, [&](Index i) {
            return known && solution.tension[i] > 0
                       ? std::max(0.0,
                                  elasticity[i] * solution.ripple_speed[i] / solution.tension[i])
                       : 0.0;
        });
    }

    /// One equation of diffusion stands for all that damps a field, with k = (k0 + k^2/k0)/2 about
    /// a wave number k0 in the middle of the resolved ones.
    Damping relaxation(double time, const Damping& of_shape) const {
        const M& mesh = now_.mesh;
        std::vector<std::function<Scalars(const Scalars&)>> steps;
        for (const Lane& lane : lanes_) {
            const Scalars speeds = marangoni_speeds(lane);
            const Scalars k0 =
                tabulate(nodes_, [&](Index i) { return std::sqrt(pi / mesh.spacing()[i]); });
            const double decay = 1 + time * lane.field.stiffness;
            const Scalars kept = tabulate(
                nodes_, [&](Index i) { return 1 / (decay + time * speeds[i] * k0[i] / 2); });
            const auto diffuse = diffusion_step(
                mesh, tabulate(nodes_, [&](Index i) {
                    return kept[i] * time * (lane.field.diffusivity + speeds[i] / (2 * k0[i]));
                }));
            steps.emplace_back([&mesh, diffuse, kept, decay](const Scalars& shift) -> Scalars {
                const Scalars mean = drop_means(mesh, shift);
                return mean / decay + representable(mesh, diffuse(kept.cwiseProduct(shift - mean)));
            });
        }
        return [this, steps, of_shape, time](const Scalars& change) {
            Scalars all = of_shape ? of_shape(change) : change;
            for (std::size_t f = 0; f < lanes_.size(); ++f) {
                const Lane& lane = lanes_[f];
                const Scalars left = steps[f](lane.at_nodes.of(change));
                lane.at_nodes.put(all, left);
                if (lane.field.per_area && lane.field.stiffness > 0) {
                    // A stiff source acts on the totals too, which then follow the values.
                    const Scalars unshared =
                        lane.totals.of(change) - means(lane.at_nodes.of(change));
                    lane.totals.put(all,
                                    means(left) + unshared / (1 + time * lane.field.stiffness));
                }
            }
            return all;
        };
    }

    static void require_resolved(const M& mesh, const Scalars& values, const Lane& lane,
                                 double limit, double time) {
        Index worst = 0;
        const double jump = unresolved_part(mesh, values).cwiseAbs().maxCoeff(&worst);
        if (jump > limit) {
            throw FrontError(text("at t = ", time, " the field '", lane.field.name,
                                  "' has a front that the mesh cannot resolve: near ",
                                  coordinates(at(mesh.positions(), worst)), " it zigzags by ", jump,
                                  " from node to node; a finer mesh follows it further"));
        }
    }

    const State<M>& now_;
    Index nodes_;
    Scalars areas_;
    std::vector<Lane> lanes_;
};

}  // namespace ferrodrop::detail
