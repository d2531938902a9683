/// A policy for one drop, as one for Several.
#pragma once

#include <algorithm>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/variation.hpp"
#include "ferrodrop/mesh/several/several.hpp"

namespace ferrodrop {

template <std::copy_constructible Policy>
struct EachDrop {
    static constexpr bool follows_solution = true;

    Policy policy;

    template <Mesh M>
        requires SteeringPolicy<Policy, M>
    Vectors steer(const Several<M>& mesh, const Vectors& velocity) const {
        return mesh.joined([&](int d) -> Table {
            return policy.steer(mesh.drop(d), Vectors(mesh.rows_of(d, velocity)));
        });
    }

    template <Mesh M>
        requires EditingPolicy<Policy, M>
    Several<M> operator()(const Several<M>& mesh, Upkeep& upkeep) const {
        const Scalars focus = neighbour_focus(mesh);
        return mesh.with_each([&](int d) {
            Upkeep own = upkeep;
            own.origins = {upkeep.origin(d)};
            own.reconnected = false;
            own.neighbour_focus = mesh.rows_of(d, focus);
            for (std::vector<Scalars>* fields : {&own.solved, &own.fields}) {
                for (Scalars& field : *fields) {
                    field =
                        field.size() == mesh.size() ? Scalars(mesh.rows_of(d, field)) : Scalars();
                }
            }
            if (const auto* const before = upkeep.mesh_before<Several<M>>()) {
                own.before = &before->drop(d);
            }
            M edited = Maintenance<Policy>(policy)(mesh.drop(d), own);
            upkeep.origins[d] = own.origins[0];
            upkeep.reconnected = upkeep.reconnected || own.reconnected;
            upkeep.at_cutoff = own.at_cutoff;
            upkeep.step_share = own.step_share;
            return edited;
        });
    }

    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        visit(policy);
    }

private:
    template <Mesh M>
    static Scalars neighbour_focus(const Several<M>& mesh) {
        const std::vector<Moments> drops = drop_moments(mesh);
        return detail::tabulate(mesh.size(), [&](Index i) {
            const double radius = drops[mesh.drops().of_node[i]].radius();
            const auto nearest = drops.size() > 1
                                     ? Neighbours(mesh).nearest_on_other_drops(i, radius)
                                     : std::nullopt;
            return nearest ? detail::focal_distance(
                                 nearest->second,
                                 detail::reduced_radius(mesh, drops, i, nearest->first))
                           : HUGE_VAL;
        });
    }
};

template <std::copy_constructible Policy>
EachDrop(Policy) -> EachDrop<Policy>;

}  // namespace ferrodrop
