/// A surface tension that depends on the applied field, as that of a concentrated colloid does.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/physics/loads/surface_tension.hpp"

namespace ferrodrop {

/// It adds to the tension that the drops have without a field. The field is that at each drop's
/// centroid.
struct FieldTension {
    static constexpr bool knows_ranks = true;

    AnyField field;
    /// The added tension, from the size of the applied field. Of an averaged field it gets the root
    /// mean square.
    std::function<double(double)> change;

    Timing timing(double time) const { return field.timing(time).distorted(); }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        std::vector<double> changes;
        for (const Moments& drop : drop_moments(mesh)) {
            double square = 0;
            for (const AnyField::Phase& phase : field.phases()) {
                square += phase(drop.centroid, time).squaredNorm() / std::ssize(field.phases());
            }
            changes.push_back(change(std::sqrt(square)));
        }
        add_tension(forcing, mesh, detail::tabulate(mesh.size(), [&](Index i) {
                        return changes[mesh.drops().of_node[i]];
                    }));
    }
};

}  // namespace ferrodrop
