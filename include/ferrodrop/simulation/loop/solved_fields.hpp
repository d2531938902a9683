/// What the policies see of a solution, to refine where it is unresolved.
#pragma once

#include <algorithm>
#include <vector>

#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop::detail {

/// Adds the values, over their largest size on each drop plus `least` for that drop, unless they
/// barely vary.
template <Mesh M>
void add_if_varied(std::vector<Scalars>& fields, const M& mesh, const Scalars& values,
                   std::vector<double> least) {
    const std::vector<int>& drop = mesh.drops().of_node;
    std::vector<double> scale = least;
    for (Index i = 0; i < mesh.size(); ++i) {
        scale[drop[i]] = std::max(scale[drop[i]], least[drop[i]] + std::abs(values[i]));
    }
    Scalars scaled = tabulate(mesh.size(), [&](Index i) { return values[i] / scale[drop[i]]; });
    if (scaled.maxCoeff() - scaled.minCoeff() > 0.02) {
        fields.push_back(std::move(scaled));
    }
}

/// For Upkeep::solved: the square of the inner magnetic field, which is uniform in an ellipsoid;
/// the load of all but the tension, the field and films; and the square of the ambient flow's
/// variation.
template <Mesh M>
std::vector<Scalars> solved_fields(const M& mesh, const Solution& solution) {
    std::vector<Scalars> fields;
    const Index nodes = mesh.size();
    if (solution.field.rows() != nodes || solution.flow.rows() != nodes ||
        solution.load.size() != nodes || solution.tension.size() != nodes) {
        return fields;
    }
    const std::vector<double> tiny(mesh.drops().count, 1e-300);
    // Inside a good conductor the field is what the errors leave.
    if (!solution.electric) {
        add_if_varied(fields, mesh, dots(solution.field, solution.field), tiny);
    }
    // The tip law has a length of its own.
    if (!solution.at_cutoff) {
        const bool in_field = solution.maxwell_stress.rows() == nodes;
        // The edges in a film follow its thickness. Its pressure would magnify their noise.
        const bool in_films = solution.films.pressure.size() == nodes;
        const Scalars curvature = total_curvature(mesh);
        const Scalars rest = tabulate(nodes, [&](Index i) {
            return solution.load[i] + solution.tension[i] * curvature[i] +
                   (in_films ? solution.films.pressure[i] : 0) -
                   (in_field ? at(solution.maxwell_stress, i).dot(at(mesh.normals(), i)) : 0);
        });
        // Far below the capillary pressure a load bends nothing.
        std::vector<double> capillary;
        for (const Moments& drop : drop_moments(mesh)) {
            capillary.push_back(0.1 / drop.radius());
        }
        add_if_varied(fields, mesh, Scalars(rest - drop_means(mesh, rest)), capillary);
    }
    if (all_zero(solution.load_in_flow) && !all_zero(solution.flow)) {
        Scalars squares = Scalars::Zero(nodes);
        for (Index c = 0; c < 3; ++c) {
            const Scalars part = tabulate(nodes, [&](Index i) { return solution.flow(i, c); });
            const Scalars mean = drop_means(mesh, part);
            for (Index i = 0; i < nodes; ++i) {
                squares[i] += (part[i] - mean[i]) * (part[i] - mean[i]);
            }
        }
        add_if_varied(fields, mesh, squares, std::vector(tiny.size(), 1e-12));
    }
    return fields;
}

}  // namespace ferrodrop::detail
