/// The forms of mesh/common/calculus.hpp that are special to spectral surfaces.
#pragma once

#include <functional>

#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/smooth_rule.hpp"
#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/mesh/spectral/spectral_mesh.hpp"

namespace ferrodrop {
namespace detail {

/// Multiplies each degree l of each column by factor(l).
FERRODROP_API Table filtered(const SpectralMesh& mesh, const Table& f,
                             const std::function<double(int)>& factor);

/// The top sixth of the degrees lies above this one. Fewer would not show the tail of a spectrum,
/// which has gaps and changes of sign.
inline int last_safe_degree(int degree) {
    return std::max(1, degree - std::max(3, degree / 6));
}

}  // namespace detail

inline Scalars representable(const SpectralMesh& mesh, const Scalars& f) {
    return detail::filtered(mesh, f, [](int /*l*/) { return 1.0; });
}

FERRODROP_API Scalars unresolved_part(const SpectralMesh& mesh, const Scalars& f);

/// The inverse on a sphere of the same area.
inline LinearMap rough_diffusion(const SpectralMesh& mesh, const Scalars& spread) {
    const double area = mesh.weights().sum();
    const double mean = mesh.weights().dot(spread) / area * 4 * pi / area;
    return [mesh, mean](const Table& f) {
        return detail::filtered(mesh, f, [mean](int l) { return 1 / (1 + mean * l * (l + 1)); });
    };
}

FERRODROP_API Scalars resampled(const SpectralMesh& from, const Scalars& f, const SpectralMesh& to);
FERRODROP_API Scalars drop_maxima(const SpectralMesh& mesh, const Scalars& f);

inline bool keeps_axis(const SpectralMesh& mesh) {
    return mesh.resolution().axial();
}

inline bool wears_out(const SpectralMesh& /*mesh*/) {
    return false;
}

FERRODROP_API std::optional<Scalars> azimuthal_part(const SpectralMesh& mesh, const Scalars& f,
                                                    int n);

/// A mode is the shape times a ripple, so it needs more degrees than the shape.
inline SpectralMesh with_room_for_modes(const SpectralMesh& mesh, std::optional<int> max_n) {
    Resolution finer =
        detail::with_degree(mesh.resolution(), mesh.degree() + max_n.value_or(0) + 2);
    finer.order = !max_n ? finer.degree
                         : Resolution::axial_order + (*max_n > 0 ? std::max(1, *max_n - 1) : 0);
    return mesh.with(finer);
}

/// Enough points around each ring.
FERRODROP_API SmoothRule smooth_rule(const SpectralMesh& mesh, int order);

/// The point of the surface that is nearest to x, which must lie on the side of this node.
FERRODROP_API Vec3 nearest_point(const SpectralMesh& mesh, const Vec3& x, Index node);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop {
namespace detail {

FERRODROP_API Table filtered(const SpectralMesh& mesh, const Table& f,
                             const std::function<double(int)>& factor) {
    require_one_each(f.rows(), mesh.size());
    const Basis& basis = mesh.basis();
    const Scalars factors = basis.harmonics.each([&](const Harmonic& h) { return factor(h.l); });
    return basis.nodes.values(factors.asDiagonal() * basis.nodes.coefficients(f));
}

/// The harmonics at the point of the unit sphere whose image is nearest to x, by Newton's method.
inline Scalars harmonics_under(const SpectralMesh& mesh, const Vec3& x, Vec3 u) {
    const Harmonics& harmonics = mesh.basis().harmonics;
    const auto image = [&](const Scalars& values) -> Vec3 {
        return overlaps(mesh.coefficients(), values);
    };
    Scalars values = harmonics.at(u);
    for (int round = 0; round < 12; ++round) {
        const Vec3 here = image(values);
        constexpr double probe = 1e-6;
        const Vec3 e1 = u.unitOrthogonal();
        const Vec3 e2 = u.cross(e1);
        const Vec3 a = (image(harmonics.at(u + probe * e1)) - here) / probe;
        const Vec3 b = (image(harmonics.at(u + probe * e2)) - here) / probe;
        const Vec3 n = a.cross(b) / a.cross(b).squaredNorm();
        const Vec3 shift = (x - here).dot(b.cross(n)) * e1 + (x - here).dot(n.cross(a)) * e2;
        u = (u + shift / std::max(1.0, shift.norm() / 0.3)).normalized();
        values = harmonics.at(u);
        if (shift.norm() < probe) {
            break;
        }
    }
    return values;
}

/// Where a function on the unit sphere is highest near a node, by a compass search.
inline Vec3 summit(const SpectralMesh& mesh, Index node,
                   const std::function<double(const Vec3&)>& height) {
    Vec3 best = at(mesh.directions(), node);
    double most = height(best);
    double step = pi / mesh.basis().nodes.rings();
    for (int round = 0; round < 60 && step > 1e-5; ++round) {
        const Vec3 from = best;
        const Vec3 across = from.unitOrthogonal();
        for (const Vec3& way :
             {across, Vec3(-across), Vec3(from.cross(across)), Vec3(across.cross(from))}) {
            const Vec3 next = (from + step * way).normalized();
            if (const double value = height(next); value > most + 1e-12 * std::abs(most)) {
                most = value;
                best = next;
            }
        }
        step /= best == from ? 2 : 1;
    }
    return best;
}

}  // namespace detail

FERRODROP_API std::optional<Scalars> azimuthal_part(const SpectralMesh& mesh, const Scalars& f,
                                                    int n) {
    if (!mesh.axisymmetric() && !keeps_axis(mesh)) {
        return std::nullopt;
    }
    const detail::SphereGrid& grid = mesh.basis().fine;
    const Scalars kept = grid.harmonics().each([n](const detail::Harmonic& h) { return h.m == n; });
    return grid.values(kept.asDiagonal() * grid.coefficients(f));
}

FERRODROP_API SmoothRule smooth_rule(const SpectralMesh& mesh, int order) {
    const detail::SphereGrid& own = mesh.basis().fine;
    const auto grid = std::make_shared<const detail::SphereGrid>(
        own.harmonics(), own.rings(), (order / own.longitudes() + 1) * own.longitudes());
    const auto sampled = [mesh, grid](const Table& f) {
        return grid->values(mesh.basis().fine.coefficients(f));
    };
    const Scalars weights =
        grid->weights().cwiseProduct(sampled(mesh.weights().cwiseQuotient(own.weights())));
    return {sampled(mesh.positions()), sampled(mesh.normals()),
            [=](const Table& density) -> Table { return weights.asDiagonal() * sampled(density); },
            mesh.resolution().axial() ? own.longitudes() : 1};
}

FERRODROP_API Vec3 nearest_point(const SpectralMesh& mesh, const Vec3& x, Index node) {
    const auto image = [&](const Vec3& u) -> Vec3 {
        return detail::overlaps(mesh.coefficients(), mesh.basis().harmonics.at(u));
    };
    return image(
        detail::summit(mesh, node, [&](const Vec3& u) { return -detail::distance(x, image(u)); }));
}

FERRODROP_API Scalars drop_maxima(const SpectralMesh& mesh, const Scalars& f) {
    const detail::SphereGrid& grid = mesh.basis().fine;
    const Scalars series = grid.coefficients(f);
    const auto value = [&](const Vec3& u) { return series.dot(grid.harmonics().at(u)); };
    return Scalars::Constant(
        1, value(detail::summit(mesh, std::max_element(f.begin(), f.end()) - f.begin(), value)));
}

FERRODROP_API Scalars resampled(const SpectralMesh& from, const Scalars& f,
                                const SpectralMesh& to) {
    const Scalars series = from.basis().nodes.coefficients(f);
    const detail::SphereGrid& targets = to.basis().targets;
    const Vectors points = targets.values(to.coefficients());
    const detail::PointTree& tree = detail::tree_of(from);
    const Scalars values = detail::tabulate(targets.size(), 16, [&](Index k) {
        const Vec3 x = at(points, k);
        const Index near =
            detail::counterpart(from, tree, x, Vec3::Zero(), from.spacing().minCoeff());
        return series.dot(detail::harmonics_under(from, x, at(from.directions(), near)));
    });
    return to.basis().nodes.values(targets.coefficients(values));
}

FERRODROP_API Scalars unresolved_part(const SpectralMesh& mesh, const Scalars& f) {
    const int safe = detail::last_safe_degree(mesh.degree());
    return f - detail::filtered(mesh, f, [safe](int l) { return l <= safe ? 1.0 : 0.0; });
}

}  // namespace ferrodrop
#endif
