/// Holds a spectral surface to a tolerance. The degree follows the tail of the shape's spectrum,
/// and the quadrature follows its error in two integrals that are known on any closed surface.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/variation.hpp"
#include "ferrodrop/mesh/spectral/chart.hpp"
#include "ferrodrop/operators/spectral_layers.hpp"

namespace ferrodrop {

/// The root mean square of the top sixth of the degrees up to `degree`, and of all above, relative
/// to the best-fit ellipsoid.
inline double spectral_tail(const SpectralMesh& mesh, int degree) {
    const Resolution& limit = mesh.resolution();
    const bool few_orders = !limit.axial() && limit.order < limit.degree;
    const Scalars in_tail = mesh.basis().harmonics.each([&](const detail::Harmonic& h) {
        return h.l > detail::last_safe_degree(degree) || (few_orders && h.m >= limit.order - 1);
    });
    const detail::Affine ellipsoid{Vec3::Zero(), detail::affine_part(mesh).stretch};
    return ellipsoid.undo(in_tail.asDiagonal() * mesh.coefficients()).norm() / std::sqrt(4 * pi);
}

inline double spectral_tail(const SpectralMesh& mesh) {
    return spectral_tail(mesh, mesh.degree());
}

struct AdaptDegree {
    static constexpr bool follows_solution = true;
    static constexpr bool carries_fields = true;

    double tolerance = 1e-6;
    int min_degree = 8;
    /// 0 stands for 96 on an axial mesh and 40 on any other, where the cost grows as degree^5.
    int max_degree = 0;
    /// The most that the tail times the squared degree may be, which is about the error of the
    /// curvature. A cone keeps it near 0.1 at any degree, so even a loose tolerance stops there.
    double curvature_tolerance = 0.03;
    /// How far it may go beyond the usual highest degree.
    int spare_degrees = 0;

    /// @throws BeyondSpectralError if the highest degree or quadrature misses the tolerance.
    SpectralMesh operator()(const SpectralMesh& mesh, Upkeep& upkeep) const {
        // Before the first step the spectrum says nothing of what the loads will ask for.
        SpectralMesh result = adapted(
            mesh, upkeep.steps > 0,
            std::max(degree_for_fields(mesh, upkeep.fields), degree_for_driving(mesh, upkeep)));
        upkeep.reconnected = upkeep.reconnected || result.resolution() != mesh.resolution();
        return result;
    }

    FERRODROP_API SpectralMesh adapted(SpectralMesh mesh, bool may_coarsen,
                                       int least_degree = 0) const;

private:
    /// The solid angle tests the singular rule; layers are subtracted, so they err far less than
    /// it. Minkowski's formula, that (k1 + k2) x.n integrates to twice the area, tests the nodes.
    FERRODROP_API static double integration_error(const SpectralMesh& mesh);

    int highest(const SpectralMesh& mesh) const {
        const int usual = mesh.resolution().axial() ? 96 + spare_degrees : 40 + spare_degrees;
        return std::max({max_degree == 0 ? usual : max_degree, min_degree, mesh.degree()});
    }

    double allowed_tail(int degree) const {
        return std::min(tolerance, curvature_tolerance / (degree * degree));
    }

    FERRODROP_API int degree_for(const SpectralMesh& mesh, bool may_coarsen) const;
    /// The least that carried fields need, or 0.
    FERRODROP_API int degree_for_fields(const SpectralMesh& mesh,
                                        const std::vector<Scalars>& fields) const;
    /// The same for the solution, the sources of the field and gaps. What the first two lack at the
    /// highest degree shows in the shape, and ends the run.
    FERRODROP_API int degree_for_driving(const SpectralMesh& mesh, const Upkeep& upkeep) const;
    FERRODROP_API static double largest_tail(const SpectralMesh& mesh,
                                             const std::vector<Scalars>& fields);
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop {

FERRODROP_API SpectralMesh AdaptDegree::adapted(SpectralMesh mesh, bool may_coarsen,
                                                int least_degree) const {
    detail::require_positive(tolerance, "the tolerance of a spectral surface");
    detail::require_positive(curvature_tolerance, "the tolerance of the curvature");
    if (tolerance < 1e-12) {
        throw InputError("rounding errors keep a spectral surface from a tolerance below 1e-12");
    }
    Resolution wanted = mesh.resolution();
    const int degree = std::max(least_degree, degree_for(mesh, may_coarsen));
    double error = integration_error(mesh);
    const int fewer = wanted.quadrature - std::max(2, wanted.quadrature / 8);
    if (may_coarsen && std::pow(error, 1.0 * fewer / wanted.quadrature) < tolerance / 10) {
        wanted.quadrature = fewer;
    }
    const int quadrature = std::max(wanted.quadrature, degree + degree / 8 + 4);
    wanted = detail::with_degree(wanted, degree);
    wanted.quadrature = quadrature;
    while (true) {
        if (error > tolerance) {
            wanted.quadrature += std::max(2, wanted.quadrature / 6);
        }
        if (wanted.quadrature > std::min(512, 5 * highest(mesh))) {
            throw BeyondSpectralError("it is too slender or too thin for the quadrature");
        }
        if (wanted == mesh.resolution()) {
            return mesh;
        }
        mesh = mesh.with(wanted);
        error = integration_error(mesh);
    }
}

FERRODROP_API double AdaptDegree::integration_error(const SpectralMesh& mesh) {
    const Vectors arms = mesh.positions().rowwise() - moments(mesh).centroid.transpose();
    const Scalars virial = total_curvature(mesh).cwiseProduct(dots(arms, mesh.normals()));
    return std::max(detail::quadrature_error(mesh) / 10,
                    std::abs(mesh.weights().dot(virial) / (2 * area(mesh)) - 1));
}

FERRODROP_API double AdaptDegree::largest_tail(const SpectralMesh& mesh,
                                               const std::vector<Scalars>& fields) {
    double tail = 0;
    for (const Scalars& field : fields) {
        if (field.size() == mesh.size()) {
            const Scalars top = unresolved_part(mesh, field);
            tail =
                std::max(tail, std::sqrt(mesh.weights().dot(top.cwiseProduct(top)) / area(mesh)));
        }
    }
    return tail;
}

FERRODROP_API int AdaptDegree::degree_for_driving(const SpectralMesh& mesh,
                                                  const Upkeep& upkeep) const {
    // A load is like a curvature, and what it does to the shape is about the square of its tail.
    const double allowed = std::min(3 * std::sqrt(tolerance), 0.01);
    const double tail = largest_tail(mesh, upkeep.solved);
    double degree = tail > allowed ? 1.3 * mesh.degree() : (tail > allowed / 3 ? mesh.degree() : 0);
    constexpr double spacings_to_source = 2.5;
    for (Index i = 0; i < mesh.size() && upkeep.source_distance; ++i) {
        degree = std::max(degree, mesh.degree() * spacings_to_source * mesh.spacing()[i] /
                                      upkeep.source_distance(at(mesh.positions(), i)));
    }
    // The flow in a film varies on the distance to its focus, as a field does on that to its
    // source.
    const Scalars to_wall = Context(mesh, upkeep).wall_gaps();
    const double radius = moments(mesh).radius();
    for (Index i = 0; i < mesh.size(); ++i) {
        const double focus = std::min(
            detail::focal_distance(to_wall[i], radius),
            upkeep.neighbour_focus.size() == mesh.size() ? upkeep.neighbour_focus[i] : HUGE_VAL);
        const double needed = mesh.degree() * spacings_to_source * mesh.spacing()[i] / focus;
        if (needed > highest(mesh)) {
            throw BeyondSpectralError(detail::text("at t = ", upkeep.time,
                                                   " its gap to a wall or another drop, near ",
                                                   detail::coordinates(at(mesh.positions(), i)),
                                                   ", needs more than degree ", highest(mesh)));
        }
        degree = std::max(degree, needed);
    }
    return static_cast<int>(std::ceil(std::min<double>(degree, highest(mesh))));
}

FERRODROP_API int AdaptDegree::degree_for_fields(const SpectralMesh& mesh,
                                                 const std::vector<Scalars>& fields) const {
    // A field is like a slope of the shape, and so may err that much more.
    const double allowed = tolerance * mesh.degree();
    const double tail = largest_tail(mesh, fields);
    if (tail > allowed && mesh.degree() >= highest(mesh)) {
        throw BeyondSpectralError(detail::text("at degree ", mesh.degree(),
                                               " the tail of the spectrum of a carried field is ",
                                               tail, ", so it may be steepening into a front"));
    }
    if (tail > allowed) {
        return std::min(mesh.degree() + 4, highest(mesh));
    }
    return tail > allowed / 100 ? mesh.degree() : 0;
}

FERRODROP_API int AdaptDegree::degree_for(const SpectralMesh& mesh, bool may_coarsen) const {
    const int degree = mesh.degree();
    const int step = 2 * std::max(1, degree / 8);
    if (const double tail = spectral_tail(mesh); tail > allowed_tail(degree)) {
        if (degree >= highest(mesh)) {
            throw BeyondSpectralError(detail::text(
                "at degree ", degree, " the tail of its spectrum is ", tail,
                tail * degree * degree <= curvature_tolerance
                    ? detail::text(", above the tolerance ", tolerance, " (a looser one may serve)")
                    : ", too large for its curvature to converge"));
        }
        // Where the cost grows as degree^5, a tail that has only just crossed the line gets little.
        const bool thrifty =
            degree >= 20 && !mesh.axisymmetric() && tail < 2 * allowed_tail(degree);
        return std::clamp(degree + (thrifty ? 2 : std::max(4, step)), min_degree, highest(mesh));
    }
    if (may_coarsen && degree - step >= std::max(min_degree, 4) &&
        spectral_tail(mesh, degree - step) < allowed_tail(degree) / 20) {
        return degree - step;
    }
    return std::max(degree, min_degree);
}

}  // namespace ferrodrop
#endif
