/// A State as one vector of named blocks: what a time step advances, and a steady state is solved
/// for.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/simulation/loop/parts.hpp"

namespace ferrodrop::detail {

template <Mesh M>
class Unknowns {
public:
    /// Both must outlive it.
    Unknowns(const Parts<M>& parts, const State<M>& now)
        : parts_(parts),
          now_(now),
          positions_(blocks_.add("positions", now.mesh.size(), 3)),
          carrier_(parts.carrier(now, blocks_)) {}

    const NamedBlock& positions() const { return positions_; }
    /// Null if the model has no fields.
    const Carrier<M>* carrier() const { return carrier_.get(); }

    Scalars values() const {
        Scalars all = with_vectors(now_.mesh.positions());
        if (carrier_) {
            carrier_->put_values(all);
        }
        return all;
    }

    /// In a solved state of the same nodes.
    Scalars rates(const State<M>& stage) const {
        Scalars all = with_vectors(stage.node_velocity);
        if (carrier_) {
            carrier_->put_rates(all, stage);
        }
        return Context(now_.mesh).is_shared() ? all.cwiseProduct(owned()) : all;
    }

    /// Gives the copies of other members' drops the values that their owners have.
    Scalars refreshed(Scalars all) const {
        if (!Context(now_.mesh).is_shared()) {
            return all;
        }
        for (const NamedBlock& block : blocks_.all()) {
            const Table own = block.of(all);
            Table at_nodes(now_.mesh.size(), block.columns);
            const auto entry = [&](Index k) {
                return row_in(block, k % at_nodes.rows()) + k / at_nodes.rows() * block.rows;
            };
            for (Index k = 0; k < at_nodes.size(); ++k) {
                at_nodes(k) = own(entry(k));
            }
            at_nodes = from_owners(now_.mesh, std::move(at_nodes));
            for (Index k = 0; k < at_nodes.size(); ++k) {
                all[block.first + entry(k)] = at_nodes(k);
            }
        }
        return all;
    }

    FieldValues fields(const Scalars& all) const {
        return carrier_ ? carrier_->values(all) : FieldValues{};
    }

    /// The same on a mesh of these nodes, with the totals that the blocks state.
    FieldValues conserved_fields(const Scalars& all, const M& mesh) const {
        return carrier_ ? carrier_->conserved_values(all, mesh) : FieldValues{};
    }

    /// The blocks whose means follow from those totals.
    std::vector<NamedBlock> conserved() const {
        return carrier_ ? carrier_->conserved() : std::vector<NamedBlock>{};
    }

    /// For Upkeep::fields.
    std::vector<Scalars> scaled_fields(const Scalars& all) const {
        return carrier_ ? carrier_->scaled(all) : std::vector<Scalars>{};
    }

    /// The fields on the mesh that the policies have made of `moved`.
    FieldValues handed_on(const Scalars& all, const M& moved, const M& mesh,
                          const Upkeep& upkeep) const {
        return carrier_ ? carrier_->handed_on(all, moved, mesh, upkeep) : FieldValues{};
    }

    /// The equation of the solved state, without `rates_at`. It refers to this.
    Dynamics dynamics(const Timing& timing, std::function<Scalars()> turning = {}) const {
        const M& mesh = now_.mesh;
        const Solution& solution = now_.solution;
        Dynamics all{.blocks = blocks_,
                     .time = now_.time,
                     .values = values(),
                     .rates = rates(now_),
                     .normals = mesh.normals(),
                     .curvature = largest_curvature(mesh),
                     .spacing = shortest_spacing(mesh),
                     .timing = timing,
                     .at_cutoff = solution.at_cutoff,
                     .in_contact = solution.in_contact,
                     .turning = std::move(turning)};
        const Context context(mesh);
        if ((mesh.drops().count > 1 || context.is_shared()) &&
            std::ssize(now_.origins) == mesh.drops().count) {
            const double largest =
                context.team().largest(std::ranges::max(now_.origins, {}, &Origin::volume).volume);
            all.drop_size = tabulate(mesh.size(), [&](Index i) {
                return std::cbrt(now_.origins[mesh.drops().of_node[i]].volume / largest);
            });
        }
        if (solution.magnetic_pull.size() == mesh.size()) {
            // The torque is a share of the pull, and only the outer fluid resists it.
            all.turning_rate = mesh.weights().dot(solution.magnetic_pull) / (20 * area(mesh));
        }
        if (solution.ripple_speed.size() == mesh.size()) {
            all.ripple_speed = solution.ripple_speed.maxCoeff();
            // The cap on its pull makes a tip far stiffer than its tension would. Too little
            // damping costs more iterations than too much.
            const bool is_capped = solution.at_cutoff && solution.magnetic_pull.size() > 0 &&
                                   solution.magnetic_pull.maxCoeff() > all.curvature.maxCoeff() / 2;
            all.relaxation = [this, damping = is_capped ? 3 : 1](double time) {
                return relaxation(now_.solution.ripple_speed, damping * time);
            };
        }
        if (carrier_) {
            carrier_->describe(all);
        }
        if (context.is_shared()) {
            all.team = context.team();
            all.counted = owned().tail(all.spacing.size());
            all.ripple_speed = all.team.largest(all.ripple_speed);
            all.field_rate = all.team.largest(all.field_rate);
        }
        return all;
    }

    /// Of the shape alone, with these ripple speeds.
    Damping relaxation(const Scalars& speeds, double time) const {
        const auto& at_line = memo_->get([&] { return parts_.relaxation_at_line(now_); });
        return [block = positions_,
                relax = at_line ? at_line(time)
                                : relaxation_on(now_.mesh, speeds, time)](Scalars change) {
            block.put(change, relax(block.of(change)));
            return change;
        };
    }

private:
    /// A block has a row for each node, or for each drop.
    Index row_in(const NamedBlock& block, Index node) const {
        return block.rows == now_.mesh.size() ? node : now_.mesh.drops().of_node[node];
    }

    /// 1 for the values of this member's own drops, and else 0.
    Scalars owned() const {
        Scalars mask = Scalars::Zero(blocks_.size());
        for (const NamedBlock& block : blocks_.all()) {
            for (Index first = block.first; first < block.end(); first += block.rows) {
                for (Index i = 0; i < counted_nodes(now_.mesh); ++i) {
                    mask[first + row_in(block, i)] = 1;
                }
            }
        }
        return mask;
    }

    Scalars with_vectors(const Vectors& of_nodes) const {
        Scalars all(blocks_.size());
        positions_.put(all, of_nodes);
        return all;
    }

    const Parts<M>& parts_;
    const State<M>& now_;
    Blocks blocks_;
    NamedBlock positions_;
    std::unique_ptr<const Carrier<M>> carrier_;
    std::shared_ptr<const Memo> memo_ = std::make_shared<const Memo>();
};

}  // namespace ferrodrop::detail
