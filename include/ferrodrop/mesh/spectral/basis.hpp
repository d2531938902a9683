/// The resolution of a spectral surface, and the grids that all surfaces of one resolution share.
#pragma once

#include <algorithm>
#include <string>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/mesh/spectral/sphere_grid.hpp"

namespace ferrodrop {

/// `axial` promises that the drop and all that acts on it are symmetric about the z axis.
enum class Symmetry { none, axial };

struct Resolution {
    /// The Cartesian components of axisymmetric vectors, and their products, reach this order.
    static constexpr int axial_order = 2;

    /// The highest degree l of the shape and of densities.
    int degree = 12;
    /// The singular rule has this many rings of twice as many points. 0 stands for 2 * degree.
    int quadrature = 0;
    /// The highest azimuthal order m. 0 stands for the degree.
    int order = 0;

    bool axial() const { return order == axial_order; }
    friend bool operator==(const Resolution&, const Resolution&) = default;
};

/// A shape that harmonics cannot hold: it has tips, a neck or folds. Triangles can go on from it.
struct BeyondSpectralError : RunError {
    explicit BeyondSpectralError(const std::string& cause)
        : RunError("the shape is beyond a spectral surface: " + cause + "; use triangles") {}
};

namespace detail {

inline Resolution resolution_of(int degree, Symmetry symmetry) {
    return {.degree = degree, .order = symmetry == Symmetry::axial ? Resolution::axial_order : 0};
}

/// Checks a resolution and fills in its defaults.
inline Resolution completed(Resolution given) {
    const auto require = [](int value, int least, int most, const char* name) {
        if (value < least || value > most) {
            throw InputError(text("the ", name, " of a spectral surface must be ", least, " to ",
                                  most, ", but is ", value));
        }
        return value;
    };
    const int degree = require(given.degree, 3, 256, "degree");
    const int order = require(given.order == 0 ? degree : given.order, 2, degree, "order");
    if (degree * order > 64 * 64) {
        throw InputError(text("a spectral surface of degree ", degree,
                              " needs too much memory; stay within 64, or use axial symmetry"));
    }
    const int quadrature = given.quadrature == 0 ? 2 * degree : given.quadrature;
    return {degree, require(quadrature, degree, 512, "quadrature"), order};
}

/// The quadrature, and any order but the axial one, keep their distance from the degree.
inline Resolution with_degree(const Resolution& old, int degree) {
    const int change = degree - old.degree;
    return {degree, old.quadrature + change,
            old.axial() ? old.order : std::max(old.order + change, Resolution::axial_order + 1)};
}

struct Basis {
    /// A stretched shape makes its curvature as hard to integrate as the kernels, so the nodes
    /// follow the quadrature. They are at least the 3/2 times finer grid that de-aliases products.
    explicit Basis(const Resolution& given)
        : resolution(completed(given)),
          harmonics(resolution.degree, resolution.order),
          targets(harmonics, resolution.degree + 1,
                  harmonics.waves() + (resolution.axial() ? 0 : 1)),
          nodes(harmonics, rings(), longitudes()),
          fine(Harmonics(rings() - 1, longitudes() / 2 - 1), rings(), longitudes()) {}

    Resolution resolution;
    Harmonics harmonics;
    /// The fewest points that determine the harmonics and have every Mirror: layers are evaluated
    /// there.
    SphereGrid targets;
    SphereGrid nodes;
    /// The nodes again, with all the harmonics that they resolve.
    SphereGrid fine;
    /// Where operators keep their tables.
    Memo memo;

private:
    bool few_orders() const { return resolution.order < resolution.degree; }
    /// With few orders, rings cost little, and spare a sharp tip a finer quadrature.
    int rings() const {
        return (few_orders() ? 2 : 1) * resolution.quadrature + resolution.degree / 2 + 1;
    }
    int longitudes() const { return few_orders() ? 4 * resolution.order : 2 * rings(); }
};

}  // namespace detail
}  // namespace ferrodrop
