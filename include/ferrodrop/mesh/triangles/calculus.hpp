/// The forms of mesh/calculus.hpp that are special to triangles.
#pragma once

#include "ferrodrop/mesh/calculus.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

/// That of the fitted quartic. Unlike the divergence of the gradient, it sees a zigzag.
FERRODROP_API Scalars laplacian(const TriangleMesh& mesh, const Scalars& f);

namespace detail {

/// A Laplacian from the first ring alone, which needs no further fit.
FERRODROP_API Scalars rough_laplacian(const TriangleMesh& mesh, const Scalars& f);

}  // namespace detail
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

FERRODROP_API Scalars detail::rough_laplacian(const TriangleMesh& mesh, const Scalars& f) {
    return tabulate(mesh.size(), 2048, [&](Index i) {
        const Vec3 slope = mesh.fits().gradient(mesh.topology(), i, f.data());
        double rise = 0;
        double squares = 0;
        for (const int other : mesh.topology().ring(i)) {
            const Vec3 offset = at(mesh.positions(), other) - at(mesh.positions(), i);
            rise += f[other] - f[i] - slope.dot(offset);
            squares += offset.squaredNorm();
        }
        return 4 * rise / squares;
    });
}

}  // namespace ferrodrop
#endif
