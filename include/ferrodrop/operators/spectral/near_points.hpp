/// A layer of a spectral surface at points off it, however near. The sphere of its parameters is
/// cut into panels with a Gauss rule. A panel is halved for the points that are too near it.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "ferrodrop/mesh/spectral/calculus.hpp"
#include "ferrodrop/operators/layer_at.hpp"

namespace ferrodrop {
namespace detail {

FERRODROP_API Table panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                              const PairLoops<double>& loops, const Table& density, Index columns);

}  // namespace detail

template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const SpectralMesh& mesh, const K& kernel,
               const Table& density, const S& /*summation*/ = {}) {
    const Index sets = detail::count_densities(density, mesh.size(), K::inputs);
    detail::require_finite_points(points);
    if (points.rows() == 0) {
        return Table::Zero(0, sets * K::outputs);
    }
    return detail::panel_sum({points, Vectors::Zero(points.rows(), 3)}, mesh,
                             detail::pair_loops<double>(kernel), density, sets * K::outputs);
}

/// Moves the points within 1e-5 spacings of the surface to that distance, on their own side. Those
/// on it go inside.
FERRODROP_API Vectors off_surface(const SpectralMesh& mesh, Vectors points);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {
namespace detail {

class PanelSum {
public:
    struct Panel {
        double theta, phi;
        double theta_width, phi_width;
    };

    /// All must outlive it.
    PanelSum(const Cloud& targets, const SpectralMesh& mesh, const PairLoops<double>& loops,
             const Table& density, Table& values)
        : targets_(targets),
          harmonics_(mesh.basis().fine.harmonics()),
          loops_(loops),
          shape_(harmonics_.adopt(mesh.basis().harmonics, mesh.coefficients())),
          turned_(harmonics_.phi_derivative(shape_)),
          density_(mesh.basis().fine.coefficients(density)),
          values_(values) {}

    void add(const Panel& panel, const std::vector<int>& rows) {
        const Vectors x = sampled(panel, shape_);
        const Vectors by_theta = sampled(panel, shape_, true);
        const Vectors by_phi = sampled(panel, turned_);
        const double length = panel.theta_width * longest(by_theta);
        const double width = panel.phi_width * longest(by_phi);
        std::vector<int> near;
        std::vector<int> far;
        // Only a point on the surface gets this deep.
        const double reach = panel.theta_width < 1e-12 ? 0 : 0.75 * std::max(length, width);
        for (const int row : rows) {
            (is_within(reach, x, at(targets_.positions(), row)) ? near : far).push_back(row);
        }
        if (!far.empty()) {
            const Vectors areas = tabulate(x.rows(), [&](Index k) -> Vec3 {
                return panel.theta_width * panel.phi_width / 4 * gauss_.weights[k / order] *
                       gauss_.weights[k % order] * at(by_theta, k).cross(at(by_phi, k));
            });
            add_sum(x, areas, sampled(panel, density_), far);
        }
        if (!near.empty()) {
            Panel half = panel;
            (length > width ? half.theta_width : half.phi_width) /= 2;
            add(half, near);
            (length > width ? half.theta : half.phi) +=
                length > width ? half.theta_width : half.phi_width;
            add(half, near);
        }
    }

private:
    /// At 0.75 of a panel's length from it, the error is about 3.3^(-2 order).
    static constexpr Index order = 10;

    static double longest(const Vectors& vectors) {
        return std::sqrt(dots(vectors, vectors).maxCoeff());
    }

    static bool is_within(double reach, const Vectors& points, const Vec3& target) {
        // No point of the panel is further from another than twice the reach.
        for (Index k = 0; k < points.rows(); ++k) {
            if (const double apart = distance(at(points, k), target);
                apart < reach || apart > 3 * reach) {
                return apart < reach;
            }
        }
        return false;
    }

    /// A series, or its slope along theta, at the points of a panel.
    Table sampled(const Panel& panel, const Table& series, bool slope = false) const {
        Table waves(order, harmonics_.waves());
        for (Index k = 0; k < waves.size(); ++k) {
            waves(k) = harmonics_.wave_at(static_cast<int>(k / order),
                                          panel.phi + panel.phi_width * place(k % order));
        }
        Table values = Table::Zero(order * order, series.cols());
        for (Index ring = 0; ring < order; ++ring) {
            const double theta = panel.theta + panel.theta_width * place(ring);
            const Scalars p = slope ? harmonics_.legendre_slope(theta) : harmonics_.legendre(theta);
            for (Index c = 0; c < series.cols(); ++c) {
                for (int wave = 0; wave < harmonics_.waves(); ++wave) {
                    const double* const first = &p[harmonics_.first(wave)];
                    const double amplitude =
                        std::inner_product(first, first + harmonics_.count(wave),
                                           &series(harmonics_.first(wave), c), 0.0);
                    for (Index j = 0; j < order; ++j) {
                        values(ring * order + j, c) += amplitude * waves(j, wave);
                    }
                }
            }
        }
        return values;
    }

    double place(Index k) const { return (1 + gauss_.points[k]) / 2; }

    void add_sum(const Vectors& x, const Vectors& areas, const Table& density,
                 const std::vector<int>& rows) {
        const auto chosen = [&](const Vectors& all) {
            return tabulate(std::ssize(rows), [&](Index k) { return at(all, rows[k]); });
        };
        const Cloud sources{
            x, tabulate(x.rows(), [&](Index k) -> Vec3 { return at(areas, k).normalized(); })};
        const Scalars weights = tabulate(x.rows(), [&](Index k) { return at(areas, k).norm(); });
        const Cloud points{chosen(targets_.positions()), chosen(targets_.normals())};
        const Table sums =
            DirectSum(loops_, sources, points, false)(weights.asDiagonal() * density);
        for (Index c = 0; c < sums.cols(); ++c) {
            for (Index k = 0; k < sums.rows(); ++k) {
                values_(rows[k], c) += sums(k, c);
            }
        }
    }

    const Cloud& targets_;
    const Harmonics& harmonics_;
    const PairLoops<double>& loops_;
    GaussRule gauss_{order};
    Table shape_, turned_, density_;
    Table& values_;
};

FERRODROP_API Table panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                              const PairLoops<double>& loops, const Table& density, Index columns) {
    Table values = Table::Zero(targets.size(), columns);
    PanelSum sum(targets, mesh, loops, density, values);
    std::vector<int> rows(targets.size());
    std::iota(rows.begin(), rows.end(), 0);
    // A first panel spans one wave of the highest degree or order.
    const int bands = mesh.degree() / 2 + 1;
    const int sectors = mesh.resolution().order + 1;
    for (int band = 0; band < bands; ++band) {
        for (int sector = 0; sector < sectors; ++sector) {
            sum.add({pi * band / bands, 2 * pi * sector / sectors, pi / bands, 2 * pi / sectors},
                    rows);
        }
    }
    return values;
}

}  // namespace detail

FERRODROP_API Vectors off_surface(const SpectralMesh& mesh, Vectors points) {
    detail::require_finite_points(points);
    const Table normals = mesh.basis().nodes.coefficients(mesh.normals());
    const detail::PointTree& tree = detail::tree_of(mesh);
    const double widest = mesh.spacing().maxCoeff();
    detail::parallel_for(points.rows(), 16, [&](Index i) {
        const Vec3 x = at(points, i);
        const Index node = detail::counterpart(mesh, tree, x, Vec3::Zero(), widest);
        // The few longitudes of an axial mesh lie far apart.
        const double cell = std::max(widest, mesh.weights()[node] / mesh.spacing()[node]);
        if (detail::distance(x, at(mesh.positions(), node)) < 4 * cell) {
            const Scalars under = detail::harmonics_under(mesh, x, at(mesh.directions(), node));
            const Vec3 offset = x - Vec3(detail::overlaps(mesh.coefficients(), under));
            const Vec3 normal = Vec3(detail::overlaps(normals, under)).normalized();
            if (const double least = 1e-5 * mesh.spacing()[node]; offset.norm() < least) {
                const double height = offset.dot(normal);
                detail::put(points, i,
                            x + ((height > 0.1 * least ? least : -least) - height) * normal);
            }
        }
    });
    return points;
}

}  // namespace ferrodrop
#endif
