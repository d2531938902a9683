/// The quadrature of a function that is smooth on and around a surface.
#pragma once

#include <functional>

#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

/// Points at which a smooth integrand is summed over a surface.
struct SmoothRule {
    Vectors positions, normals;
    /// From a density at the nodes to its values at the points, times their weights.
    std::function<Table(const Table&)> strengths;
    /// The order of the points' symmetry about z, which a rule in the wave numbers should share.
    int symmetry = 1;
};

/// The nodes. A Mesh whose nodes do not cover the surface overloads it, for integrands with
/// azimuthal numbers up to `order`.
template <Mesh M>
SmoothRule smooth_rule(const M& mesh, int /*order*/) {
    return {mesh.positions(), mesh.normals(), [mesh](const Table& density) -> Table {
                return mesh.weights().asDiagonal() * density;
            }};
}

}  // namespace ferrodrop
