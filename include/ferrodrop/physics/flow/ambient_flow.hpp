/// Puts the drops into a flow.
#pragma once

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/field/flows.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop {

template <Flow F>
struct AmbientFlow {
    static constexpr bool knows_ranks = true;

    F flow;
    /// Whether the origin of the flow moves with the centroid of the drops, as under the feedback
    /// of a four-roll mill. Without it, an extensional flow sweeps away a drop that is slightly off
    /// centre.
    bool centred = false;

    Timing timing(double time) const { return detail::timing_of(flow, time); }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        const Context context(mesh, forcing);
        const Vec3 origin = centred ? context.centroid() : Vec3(0, 0, 0);
        for (Index i = 0; i < mesh.size(); ++i) {
            forcing.flow.row(i) += Vec3(flow(Vec3(at(mesh.positions(), i) - origin), time));
        }
        detail::require_periodic(
            mesh, [&](const Vec3& x) -> Vec3 { return flow(x, time); },
            "the ambient flow does not repeat with the periodic cell; give the cell its own shear "
            "or extension");
        for (const Wall& wall : context.walls()) {
            require_no_slip(wall, mesh.positions(), origin, time);
        }
    }

private:
    /// Beneath a sample of the nodes.
    void require_no_slip(const Wall& wall, const Vectors& nodes, const Vec3& origin,
                         double time) const {
        const auto at_point = [&](const Vec3& x) -> Vec3 { return flow(Vec3(x - origin), time); };
        const Vec3 first = at_point(wall.foot(at(nodes, 0)));
        for (Index i = 0; i < nodes.rows(); i += nodes.rows() / 11 + 1) {
            const Vec3 x = at(nodes, i);
            const Vec3 there = at_point(wall.foot(x));
            const double slip =
                wall.grip == Wall::Grip::fixed
                    ? there.norm()
                    : (wall.grip == Wall::Grip::sliding ? detail::distance(there, first) : 0);
            if (std::max(slip, std::abs(there.dot(wall.normal(x)))) >
                1e-6 * at_point(x).norm() + 1e-10) {
                throw InputError(detail::text("the ambient flow slips on ", wall.name,
                                              " or crosses it: it is ", detail::coordinates(there),
                                              " at ", detail::coordinates(wall.foot(x))));
            }
        }
    }
};

template <Flow F>
AmbientFlow(F) -> AmbientFlow<F>;

template <Flow F>
AmbientFlow(F, bool) -> AmbientFlow<F>;

}  // namespace ferrodrop
