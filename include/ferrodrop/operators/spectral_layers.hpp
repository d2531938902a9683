/// The layers on a spectral surface: Galerkin matrices between harmonics of the mesh's degree. The
/// rule moves with each target, so there is no sum over pairs of nodes and no use for a Summation.
#pragma once

#include <memory>
#include <type_traits>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/mesh/spectral/calculus.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/operators/spectral/layer_matrix.hpp"
#include "ferrodrop/operators/spectral/near_points.hpp"

namespace ferrodrop {
namespace detail {

/// A scalar kernel without parameters is assembled once for a mesh, however many layers use it.
template <Kernel K>
std::shared_ptr<const LayerMatrix> subtracted_matrix(const SpectralMesh& mesh, const K& kernel) {
    struct Assembled {
        std::shared_ptr<const LayerMatrix> matrix;
    };
    const auto build = [&] { return Assembled{std::make_shared<LayerMatrix>(mesh, kernel, true)}; };
    if constexpr (std::is_empty_v<K> && K::inputs * K::outputs == 1) {
        return mesh.memo().get(build).matrix;
    } else {
        return build().matrix;
    }
}

/// The largest relative error of the rule in the solid angle that the surface fills from a target.
FERRODROP_API double quadrature_error(const SpectralMesh& mesh);

/// `jump` is the closed-surface integral of a subtracted kernel. It is all that acts on the part of
/// a density beyond the degree.
FERRODROP_API LinearMap galerkin_map(const SpectralMesh& mesh,
                                     const std::shared_ptr<const LayerMatrix>& matrix, double jump);

/// The transpose of the double layer. It expands the density times the area element, which is far
/// smoother than the density: of degree 1 for the normal field of an ellipsoid.
FERRODROP_API LinearMap transposed_map(const SpectralMesh& mesh,
                                       const std::shared_ptr<const LayerMatrix>& matrix,
                                       double jump);

}  // namespace detail

template <Kernel K, Summation S = DefaultSum>
Layer single_layer(const SpectralMesh& mesh, const K& kernel, const S& /*summation*/ = {}) {
    detail::require_stated_growth(kernel, mesh.spacing()[0]);
    const auto matrix = std::make_shared<const detail::LayerMatrix>(mesh, kernel, false);
    return detail::layer_of<K>(mesh.size(), mesh.size(), detail::galerkin_map(mesh, matrix, 0));
}

template <Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const SpectralMesh& mesh, const K& kernel, const S& /*summation*/ = {}) {
    double jump = 0;
    if constexpr (DoubleLayerKernel<K>) {
        jump = K::closed_surface_integral;
    }
    return detail::layer_of<K>(
        mesh.size(), mesh.size(),
        detail::galerkin_map(mesh, detail::subtracted_matrix(mesh, kernel), jump));
}

template <DoubleLayerKernel K, Summation S = DefaultSum>
Layer adjoint_double_layer(const SpectralMesh& mesh, const K& kernel, const S& /*summation*/ = {}) {
    return detail::layer_of<K>(mesh.size(), mesh.size(),
                               detail::transposed_map(mesh, detail::subtracted_matrix(mesh, kernel),
                                                      K::closed_surface_integral));
}

/// As in operators/smoothing.hpp, for a sphere of the same area.
inline std::function<Vectors(const Vectors&)> relaxation_on(const SpectralMesh& mesh,
                                                            const Scalars& speed, double time) {
    const double area = mesh.weights().sum();
    const double length = time * mesh.weights().dot(speed) / area * std::sqrt(4 * pi / area);
    return [mesh, length](const Vectors& shift) -> Vectors {
        return detail::filtered(mesh, shift, [length](int l) { return 1 / (1 + length * l); });
    };
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API double quadrature_error(const SpectralMesh& mesh) {
    const Table totals = subtracted_matrix(mesh, Dipole{})->totals();
    return (totals.array() / Dipole::closed_surface_integral - 1).abs().maxCoeff();
}

FERRODROP_API LinearMap galerkin_map(const SpectralMesh& mesh,
                                     const std::shared_ptr<const LayerMatrix>& matrix,
                                     double jump) {
    return [=](const Table& density) -> Table {
        const Basis& basis = mesh.basis();
        const Table series = basis.nodes.coefficients(density);
        const Table values = matrix->apply(basis.targets, series);
        if (jump == 0) {
            return basis.nodes.values(values);
        }
        return basis.nodes.values(values + jump * series) - jump * density;
    };
}

FERRODROP_API LinearMap transposed_map(const SpectralMesh& mesh,
                                       const std::shared_ptr<const LayerMatrix>& matrix,
                                       double jump) {
    const Scalars element = mesh.weights().cwiseQuotient(mesh.basis().nodes.weights());
    return [=, inverse = Scalars(element.cwiseInverse())](const Table& density) {
        const Basis& basis = mesh.basis();
        const Table series = basis.nodes.coefficients(scaled(element, density));
        const Table values = matrix->apply_transposed(basis.targets, series) + jump * series;
        return scaled(inverse, basis.nodes.values(values));
    };
}

}  // namespace ferrodrop::detail
#endif
