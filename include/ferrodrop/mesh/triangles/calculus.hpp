/// The forms of mesh/calculus.hpp that are special to triangles.
#pragma once

#include "ferrodrop/mesh/calculus.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

/// That of the fitted quartic. Unlike the divergence of the gradient, it sees a zigzag.
FERRODROP_API Scalars laplacian(const TriangleMesh& mesh, const Scalars& f);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include "ferrodrop/mesh/triangles/patch_fit.hpp"

namespace ferrodrop {

FERRODROP_API Scalars laplacian(const TriangleMesh& mesh, const Scalars& f) {
    detail::require_one_each(f.size(), mesh.size());
    const detail::Fits& fits = mesh.memo().get(
        [&] { return detail::PatchFitter<4>::fit(mesh.positions(), mesh.topology(), true); });
    return detail::tabulate(mesh.size(), 2048, [&](Index i) {
        const int* other = mesh.topology().ring(i).data();
        double sum = 0;
        for (Index k = fits.first[i]; k < fits.first[i + 1]; ++k) {
            sum += (f[*other++] - f[i]) * fits.laplacian[k];
        }
        return sum;
    });
}

}  // namespace ferrodrop
#endif
