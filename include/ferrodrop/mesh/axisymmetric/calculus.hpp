/// The forms of mesh/common/calculus.hpp that are special to rings.
#pragma once

#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"
#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/symmetry.hpp"

namespace ferrodrop {

/// @throws InputError if f is not symmetric about z.
FERRODROP_API Scalars representable(const AxisymmetricMesh& mesh, const Scalars& f);
FERRODROP_API Scalars laplacian(const AxisymmetricMesh& mesh, const Scalars& f);
/// Of the mean of f around the axis.
FERRODROP_API Scalars drop_maxima(const AxisymmetricMesh& mesh, const Scalars& f);
/// The twelfth difference along the meridian.
FERRODROP_API Scalars unresolved_part(const AxisymmetricMesh& mesh, const Scalars& f);
/// The inverse for differences of second order.
FERRODROP_API LinearMap rough_diffusion(const AxisymmetricMesh& mesh, const Scalars& spread);
FERRODROP_API Scalars resampled(const AxisymmetricMesh& from, const Scalars& f,
                                const AxisymmetricMesh& to);

/// Every fourth ring is marked, and fewer of a drop with more than a hundred.
FERRODROP_API Landmarks landmarks(const AxisymmetricMesh& mesh);

inline bool keeps_axis(const AxisymmetricMesh& /*mesh*/) {
    return true;
}

inline double neck_rate(const AxisymmetricMesh& mesh, const Vectors& motion) {
    constexpr Index ring = AxisymmetricMesh::longitudes;
    const auto radius = mesh.positions().col(0);
    double rate = 0;
    for (Index i = ring; i + ring < mesh.size(); i += ring) {
        // The radius is least at poles too, but they face along the axis.
        if (radius[i] < std::min(radius[i - ring], radius[i + ring]) &&
            mesh.normals()(i, 0) > 0.5) {
            rate = std::max(rate, -motion(i, 0) / radius[i]);
        }
    }
    return rate;
}

FERRODROP_API std::optional<Scalars> azimuthal_part(const AxisymmetricMesh& mesh, const Scalars& f,
                                                    int n);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {
namespace detail {

/// The mean of f on each ring, for each piece.
inline std::vector<Mirrored> along_meridians(const AxisymmetricMesh& mesh, const Scalars& f) {
    require_one_each(f.size(), mesh.size());
    const Scalars means = RingValues(f.data(), f.size(), false).values;
    std::vector<Mirrored> curves;
    for (int piece = 0; piece < mesh.pieces(); ++piece) {
        const Meridian& curve = mesh.meridian(piece);
        curves.push_back(curve.along(means.segment(mesh.first_ring(piece), curve.rings())));
    }
    return curves;
}

/// formula(piece, k) on ring k of each piece, at the nodes.
template <std::invocable<int, Index> Formula>
Scalars on_rings(const AxisymmetricMesh& mesh, const Formula& formula) {
    return ring_scalars(tabulate(mesh.rings(), [&](Index ring) {
        const int piece = mesh.piece_of_ring(ring);
        return formula(piece, ring - mesh.first_ring(piece));
    }));
}

}  // namespace detail

FERRODROP_API Scalars representable(const AxisymmetricMesh& mesh, const Scalars& f) {
    detail::require_one_each(f.size(), mesh.size());
    const detail::RingValues mean(f.data(), f.size(), false);
    if (mean.rest > 1e-6 * mean.size + 1e-9) {
        throw InputError(
            "a carried field or its rate is not symmetric about z, so the surface cannot be "
            "axisymmetric; use triangles or a spectral surface");
    }
    return detail::ring_scalars(mean.values);
}

FERRODROP_API std::optional<Scalars> azimuthal_part(const AxisymmetricMesh& /*mesh*/,
                                                    const Scalars& f, int n) {
    if (n > 0) {
        throw InputError("an axisymmetric surface has only the modes with n = 0");
    }
    return detail::ring_scalars(detail::RingValues(f.data(), f.size(), false).values);
}

FERRODROP_API Landmarks landmarks(const AxisymmetricMesh& mesh) {
    Landmarks all;
    for (int piece = 0; piece < mesh.pieces(); ++piece) {
        const Index rings = mesh.meridian(piece).rings();
        const int stride = 4 + static_cast<int>(rings / 100);
        // From both poles inwards, which keeps a mirror symmetry.
        for (Index k = stride / 2; k < rings / 2; k += stride) {
            for (const Index ring : {k, rings - 1 - k}) {
                all.marks.push_back(
                    {(mesh.first_ring(piece) + ring) * AxisymmetricMesh::longitudes, stride});
            }
        }
    }
    return all;
}

FERRODROP_API Scalars laplacian(const AxisymmetricMesh& mesh, const Scalars& f) {
    static constexpr detail::Stencil::Shares bend = detail::Stencil::bend();
    const std::vector<detail::Mirrored> curves = detail::along_meridians(mesh, f);
    Scalars result = detail::on_rings(mesh, [&](int drop, Index k) {
        const auto& [r, z, open] = mesh.meridian(drop);
        const double r_u = r.slope(k);
        const double z_u = z.slope(k);
        const double squared = r_u * r_u + z_u * z_u;
        const double stretch = (r_u * r.change(bend, k) + z_u * z.change(bend, k)) / squared;
        return (curves[drop].change(bend, k) + (r_u / r[k] - stretch) * curves[drop].slope(k)) /
               squared;
    });
    if (const detail::RingValues mean(f.data(), f.size(), false); !mean.is_whole()) {
        result += divergence(mesh, mesh.gradient(f - detail::ring_scalars(mean.values)));
    }
    return result;
}

FERRODROP_API Scalars drop_maxima(const AxisymmetricMesh& mesh, const Scalars& f) {
    const std::vector<detail::Mirrored> curves = detail::along_meridians(mesh, f);
    return detail::tabulate(mesh.drops().count, [&](Index drop) {
        return detail::highest([&](double u) { return curves[drop](u); }, curves[drop].rings());
    });
}

FERRODROP_API Scalars unresolved_part(const AxisymmetricMesh& mesh, const Scalars& f) {
    static constexpr detail::Stencil::Shares twelfth{1,    -12, 66,   -220, 495, -792, 924,
                                                     -792, 495, -220, 66,   -12, 1};
    const std::vector<detail::Mirrored> curves = detail::along_meridians(mesh, f);
    return detail::on_rings(
        mesh, [&](int drop, Index k) { return curves[drop].change(twelfth, k) / 4096; });
}

FERRODROP_API LinearMap rough_diffusion(const AxisymmetricMesh& mesh, const Scalars& spread) {
    constexpr Index step = AxisymmetricMesh::longitudes;
    const auto radius = [&](Index k) { return mesh.positions()(k * step, 0); };
    const auto width = [&](Index k) { return mesh.spacing()[k * step]; };
    const auto coupling = [&](Index k, Index j) {
        if (j < 0 || j == mesh.rings() || mesh.drop_of_ring(j) != mesh.drop_of_ring(k)) {
            return 0.0;
        }
        return spread[k * step] * (radius(k) + radius(j)) /
               ((width(k) + width(j)) * radius(k) * width(k));
    };
    // The tridiagonal matrix, factored.
    const Index count = mesh.rings();
    const Scalars below = detail::tabulate(count, [&](Index k) { return coupling(k, k - 1); });
    const Scalars above = detail::tabulate(count, [&](Index k) { return coupling(k, k + 1); });
    Scalars pivots(count);
    for (Index k = 0; k < count; ++k) {
        pivots[k] = 1 + above[k] + (k > 0 ? below[k] * (1 - above[k - 1] / pivots[k - 1]) : 0);
    }
    return [=](const Table& f) -> Table {
        Scalars x = detail::RingValues(f.data(), f.rows(), false).values;
        for (Index k = 0; k < count; ++k) {
            x[k] = (x[k] + (k > 0 ? below[k] * x[k - 1] : 0)) / pivots[k];
        }
        for (Index k = count - 2; k >= 0; --k) {
            x[k] += above[k] / pivots[k] * x[k + 1];
        }
        return detail::ring_scalars(x);
    };
}

FERRODROP_API Scalars resampled(const AxisymmetricMesh& from, const Scalars& f,
                                const AxisymmetricMesh& to) {
    constexpr Index step = AxisymmetricMesh::longitudes;
    const std::vector<detail::Mirrored> curves = detail::along_meridians(from, f);
    return detail::on_rings(to, [&](int drop, Index k) {
        const Index node = (to.first_ring(drop) + k) * step;
        const Vec3 x = at(to.positions(), node);
        const Index ring = detail::counterpart(from, detail::tree_of(from), x,
                                               at(to.normals(), node), to.spacing()[node]) /
                           step;
        const int old = from.drop_of_ring(ring);
        return curves[old](from.meridian(old).foot_of(x.x(), x.z(), ring - from.first_ring(old)).u);
    });
}

}  // namespace ferrodrop
#endif
