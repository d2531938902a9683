/// A Candidate on a Mesh.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>

#include "ferrodrop/maintenance/keep_volume.hpp"
#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/simulation/loop/stepper.hpp"
#include "ferrodrop/simulation/steady/candidate.hpp"

namespace ferrodrop::detail {

/// What all candidates of one search share.
template <Mesh M>
struct SteadyEquations {
    std::function<std::shared_ptr<const Parts<M>>(double coordinate)> parts_at;
    /// The rate at which the frame turns about z.
    double spin;
    /// Projects on the directions in which the frame may drift.
    Mat3 free;
    /// The axes about which all drops may turn.
    std::vector<int> free_axes;
    /// Along the free directions, the common centroid is kept at this point.
    Vec3 home;
    /// The velocity solves so far.
    std::shared_ptr<Index> solves;
};

template <Mesh M>
class CandidateOf final : public Candidate {
public:
    /// The state must be solved.
    CandidateOf(SteadyEquations<M> equations, State<M> state, double at_coordinate,
                bool is_remeshed = false)
        : Candidate(Bodies(state.mesh)),
          equations_(std::move(equations)),
          parts_(equations_.parts_at(at_coordinate)),
          state_(std::move(state)),
          speeds_(ripple_speeds(state_.solution, state_.mesh.size())),
          unknowns_(*parts_, state_) {
        const M& mesh = state_.mesh;
        state_.node_velocity = parts_->steer(mesh, state_.solution.velocity);
        dynamics = unknowns_.dynamics({});
        for (const NamedBlock& block : dynamics.blocks.all()) {
            if (block.rows == mesh.size()) {
                nodal_blocks.push_back(std::max<Index>(0, block.first - 2 * mesh.size()));
            }
        }
        now = response(state_, at_coordinate);
        speed = mesh.weights().dot(speeds_) / area(mesh);
        noise = negligible_shift(mesh);
        room = Context(mesh, state_.solution).wall_gaps().minCoeff();
        for (const Moments& drop : bodies.drops) {
            room = std::min(room, parts_->source_distance(drop.centroid, state_.time));
        }
        remeshed = is_remeshed;
        free_axes = equations_.free_axes;
    }

    const State<M>& state() const { return state_; }

    Scalars essential(Scalars sizes) const override {
        const Vec3 drift = equations_.free * bodies.drift(sizes);
        for (Index i = 0; i < bodies.nodes(); ++i) {
            sizes[i] -= drift.dot(at(bodies.normals, i));
        }
        if constexpr (MayWet<M>) {
            // A shift of a pinned line would be a neutral mode.
            if (is_pinned(state_.mesh, parts_->walls())) {
                const Vectors shift = scaled(sizes.head(bodies.nodes()), bodies.normals);
                const Scalars still = Scalars::Zero(std::ssize(contact_line(state_.mesh)));
                sizes.head(bodies.nodes()) =
                    dots(with_line_speeds(state_.mesh, shift, still), bodies.normals);
            }
        }
        return without_means(bodies, std::move(sizes));
    }

    Scalars steered(const Scalars& sizes) const override {
        return steered_change(dynamics.change_of(sizes));
    }

    std::function<Scalars(const Scalars&)> relaxed(double time) const override {
        const Damping of_fields =
            dynamics.field_relaxation ? dynamics.field_relaxation(time) : Damping{};
        return [this, of_fields,
                of_shape = unknowns_.relaxation(speeds_, time)](const Scalars& sizes) {
            const Scalars change = steered(sizes);
            const Scalars left = of_shape(of_fields ? of_fields(change) : change);
            // Smoothing lets a tip advance as a whole, but a series must keep its form.
            return wears_out(state_.mesh) ? held(left) : steered_change(left);
        };
    }

    Response after(const Scalars& change, double other_coordinate) const override {
        const Scalars all = dynamics.values + change;
        State<M> near{.mesh = state_.mesh.moved(unknowns_.positions().of(all)),
                      .time = state_.time,
                      .warm_starts = state_.warm_starts};
        solve(near, other_coordinate, unknowns_.conserved_fields(all, near.mesh));
        return response(std::move(near), other_coordinate);
    }

    double bending(const Scalars& change) const override {
        const M& mesh = state_.mesh;
        const Vectors shift = unknowns_.positions().of(change);
        const double scale =
            1e-3 * mesh.spacing().minCoeff() / (shift.cwiseAbs().maxCoeff() + 1e-300);
        const Scalars bent =
            total_curvature(mesh.moved(mesh.positions() + scale * shift)) - bodies.curvature;
        return bent.cwiseProduct(mesh.spacing()).cwiseAbs().maxCoeff() / scale;
    }

    double safe_share(const Scalars& change) const override {
        return detail::safe_share(state_.mesh, unknowns_.positions().of(dynamics.values + change),
                                  parts_->walls());
    }

    Point stepped(const Scalars& change, double other_coordinate, bool last) const override {
        Scalars all = dynamics.values + change;
        // A change holds the centroid only to first order.
        const Vec3 back = equations_.free * (equations_.home - moments(state_.mesh).centroid);
        for (Index k = 0; k < 3 * bodies.nodes(); ++k) {
            all[k] += back[k / bodies.nodes()];
        }
        Upkeep upkeep{state_.time, 0, state_.origins};
        const M moved = KeepVolume{}(state_.mesh.moved(unknowns_.positions().of(all)), upkeep);
        State<M> next = state_;
        next.mesh = moved;
        if (last || wears_out(moved)) {
            upkeep.fields = unknowns_.scaled_fields(all);
            upkeep.solved = solved_fields(state_.mesh, state_.solution);
            next.mesh = parts_->maintain(moved, upkeep);
        }
        if (upkeep.restarts > 0) {
            throw ConvergenceError("the drops would split or merge");
        }
        solve(next, other_coordinate, unknowns_.handed_on(all, moved, next.mesh, upkeep));
        return std::make_shared<const CandidateOf>(equations_, std::move(next), other_coordinate,
                                                   upkeep.reconnected);
    }

    Scalars turned(const Scalars& sizes) const override {
        Scalars all = Scalars::Zero(sizes.size());
        for (const Index first : nodal_blocks) {
            const Vectors slope = state_.mesh.gradient(sizes.segment(first, bodies.nodes()));
            for (Index i = 0; i < bodies.nodes(); ++i) {
                all[first + i] = bodies.arm(i).cross(at(slope, i)).z();
            }
        }
        return all;
    }

    std::optional<Scalars> waves(const Scalars& sizes, int n) const override {
        Scalars all = n == 0 ? sizes : Scalars::Zero(sizes.size());
        for (const Index first : nodal_blocks) {
            const std::optional<Scalars> part =
                azimuthal_part(state_.mesh, Scalars(sizes.segment(first, bodies.nodes())), n);
            if (!part) {
                return std::nullopt;
            }
            all.segment(first, bodies.nodes()) = *part;
        }
        return all;
    }

private:
    void solve(State<M>& state, double other_coordinate, const FieldValues& fields) const {
        const auto parts =
            other_coordinate == coordinate() ? parts_ : equations_.parts_at(other_coordinate);
        ++*equations_.solves;
        state.solution = parts->solve(state.mesh, state.time, state.warm_starts, fields);
    }

    Response response(State<M> solved, double at_coordinate) const {
        const M& mesh = solved.mesh;
        const Bodies shape(mesh);
        Vectors frame = tabulate(mesh.size(), [&](Index i) {
            return equations_.spin * Vec3(-mesh.positions()(i, 1), mesh.positions()(i, 0), 0);
        });
        const Vec3 drift =
            equations_.free * shape.drift(dots(solved.solution.velocity - frame, mesh.normals()));
        frame.rowwise() += drift.transpose();
        const Vectors moving = parts_->steer(mesh, solved.solution.velocity - frame);
        solved.node_velocity = frame + moving;
        Scalars sizes = dynamics.sizes(unknowns_.rates(solved));
        sizes.head(mesh.size()) = dots(moving, mesh.normals());
        if (!all_finite(sizes)) {
            throw ConvergenceError("the velocity is NaN or infinite");
        }
        std::vector<double> place = shape.features();
        place.insert(place.begin(), at_coordinate);
        return {without_means(shape, std::move(sizes)),
                Scalars::Map(place.data(), std::ssize(place))};
    }

    /// Also without rounding errors that break a symmetry of the Mesh, which iterations amplify.
    Scalars without_means(const Bodies& shape, Scalars sizes) const {
        shape.remove_means(sizes);
        for (const NamedBlock& block : unknowns_.conserved()) {
            shape.remove_means(sizes, block.first - 2 * shape.nodes());
        }
        return keeps_axis(state_.mesh) ? waves(sizes, 0).value_or(sizes) : sizes;
    }

    Scalars steered_change(Scalars change) const {
        const NamedBlock& positions = unknowns_.positions();
        positions.put(change, parts_->steer(state_.mesh, positions.of(change)));
        return held(std::move(change));
    }

    Scalars held(Scalars change) const {
        unknowns_.positions().put(change,
                                  bodies.held(unknowns_.positions().of(change), equations_.free));
        return change;
    }

    SteadyEquations<M> equations_;
    std::shared_ptr<const Parts<M>> parts_;
    State<M> state_;
    Scalars speeds_;
    Unknowns<M> unknowns_;
};

}  // namespace ferrodrop::detail
