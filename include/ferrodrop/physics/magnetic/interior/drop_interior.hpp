/// The space in which the potential inside one drop is sought, with its quadrature. A field in it
/// is one column: the x components at all points, then y, then z, each times the root of the
/// point's weight. So the dot product of two is their integral over the drop.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/normal_equations.hpp"
#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/physics/magnetic/interior/basis.hpp"
#include "ferrodrop/physics/magnetic/interior/volume_rule.hpp"

namespace ferrodrop::detail {

struct DropInterior {
    /// This share is added to the diagonal of the Gram matrix, since bumps and polynomials are
    /// nearly dependent.
    static constexpr double ridge = 1e-9;

    /// The landmarks are those of the whole mesh. The degree follows the `tolerance` of the load.
    FERRODROP_API DropInterior(DropNodes drop, const Landmarks& coarse, Waves waves,
                               double tolerance);

    /// The integral of each function times a normal field at the drop's nodes, less its mean.
    FERRODROP_API Scalars fluxes(const Scalars& normal) const;

    /// The field without divergence that has this normal part, as nearly as the space holds it.
    /// A uniform one is exact, whatever the error of the quadrature.
    FERRODROP_API Scalars harmonic_field(const Scalars& normal) const;

    /// The size of a field at each point.
    FERRODROP_API Scalars sizes(const Scalars& field) const;

    DropNodes nodes;
    InteriorBasis basis;
    /// The roots of the weights.
    Scalars roots;
    /// A column for each function: its gradient as a field, and its values at the nodes.
    Table slopes, traces;
    Scalars ridges;
    NormalEquations gram;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

/// Near a small magnet, two more degrees gain about a digit. The cost and the nodes set limits.
inline int interior_degree(Index nodes, Waves waves, double tolerance) {
    const double affordable = waves == Waves::any ? 10 : (waves == Waves::none ? 14 : 8);
    const double resolved = waves == Waves::any ? std::sqrt(nodes) / 2 : nodes / 10.0;
    return static_cast<int>(
        std::max(2.0, std::min({std::round(-2 * std::log10(tolerance)), affordable, resolved})));
}

/// They lie a little outside, so that they decay inwards. The quadrature would miss one that is far
/// narrower than the drop is deep.
inline std::vector<InteriorBasis::Bump> bumps_at(const DropNodes& drop, const Landmarks& coarse) {
    std::vector<InteriorBasis::Bump> bumps;
    for (const auto& [node, spacings] : coarse.marks) {
        if (const auto found = std::ranges::lower_bound(drop.numbers, node);
            found != drop.numbers.end() && *found == node) {
            const Index k = found - drop.numbers.begin();
            const double width = std::hypot(spacings * drop.spacing[k], 0.4 * drop.depth(k));
            bumps.push_back({at(drop.positions, k) + width / 2 * at(drop.normals, k), width});
        }
    }
    return bumps;
}

FERRODROP_API DropInterior::DropInterior(DropNodes drop, const Landmarks& coarse, Waves waves,
                                         double tolerance)
    : nodes(std::move(drop)),
      basis(nodes.moments, interior_degree(nodes.size(), waves, tolerance), bumps_at(nodes, coarse),
            waves) {
    const auto patches = std::ranges::count_if(
        nodes.numbers, [&](Index i) { return !coarse.patch.empty() && coarse.patch[i] == i; });
    const bool enough = patches >= 3 * basis.degree() * basis.degree();
    // Twelve longitudes treat all the phases of an averaged field alike.
    const VolumeRule rule(nodes, enough ? coarse.patch : std::vector<int>{}, basis.degree() / 2 + 2,
                          waves == Waves::any ? 0 : (waves == Waves::none ? 1 : 12));
    roots = rule.weights.cwiseSqrt();
    slopes = basis.slopes(rule.points, roots);
    traces = basis.values(nodes.positions);
    ridges.resize(slopes.cols());
    const Scalars shares = nodes.weights / nodes.weights.sum();
    for (Index f = 0; f < slopes.cols(); ++f) {
        ridges[f] = ridge * slopes.col(f).squaredNorm();
        traces.col(f).array() -= shares.dot(traces.col(f));
    }
    gram = NormalEquations(ridges, 1, [&](Index /*only*/) -> const Table& { return slopes; });
}

FERRODROP_API Scalars DropInterior::fluxes(const Scalars& normal) const {
    return overlaps(traces, Scalars(nodes.weights.cwiseProduct(normal)));
}

FERRODROP_API Scalars DropInterior::harmonic_field(const Scalars& normal) const {
    Vec3 mean(0, 0, 0);
    for (Index k = 0; k < nodes.size(); ++k) {
        mean = mean + nodes.weights[k] * normal[k] / nodes.moments.volume *
                          (at(nodes.positions, k) - nodes.moments.centroid);
    }
    const Scalars rest =
        tabulate(nodes.size(), [&](Index k) { return normal[k] - mean.dot(at(nodes.normals, k)); });
    Scalars field = product(slopes, gram.solve(fluxes(rest)));
    for (Index c = 0; c < 3; ++c) {
        field.segment(c * roots.size(), roots.size()) += mean[c] * roots;
    }
    return field;
}

FERRODROP_API Scalars DropInterior::sizes(const Scalars& field) const {
    const Index count = roots.size();
    return tabulate(count, [&](Index q) {
        return Vec3(field[q], field[count + q], field[2 * count + q]).norm() / roots[q];
    });
}

}  // namespace ferrodrop::detail
#endif
