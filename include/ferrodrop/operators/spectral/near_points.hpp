/// A layer of a spectral surface at points off it, however near. The sphere of its parameters is
/// cut into panels with a Gauss rule. A panel is halved for the points that are too near it.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/spectral/calculus.hpp"
#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/operators/layer_to.hpp"

namespace ferrodrop {
namespace detail {

FERRODROP_API Table panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                              const PairLoops& loops, const Table& density, Index columns);

/// The same, prepared. `of_nodes(points)` gives the node sum, which serves the far targets.
FERRODROP_API PairSum prepared_panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                                         const PairLoops& loops,
                                         const std::function<PairSum(const Cloud&)>& of_nodes);

}  // namespace detail

inline bool resolves_any_gap(const SpectralMesh& /*mesh*/) {
    return true;
}

template <Kernel K, Summation S = DefaultSum>
PairSum layer_to(const Cloud& targets, const SpectralMesh& mesh, const K& kernel,
                 const S& summation = {}) {
    detail::require_finite_points(targets.positions());
    return detail::prepared_panel_sum(
        targets, mesh, detail::pair_loops(kernel),
        [&](const Cloud& far) { return detail::node_sum_to(far, mesh, kernel, summation); });
}

template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const SpectralMesh& mesh, const K& kernel,
               const Table& density, const S& /*summation*/ = {}) {
    const Index sets = detail::count_densities(density, mesh.size(), K::inputs);
    detail::require_finite_points(points);
    if (points.rows() == 0) {
        return Table::Zero(0, sets * K::outputs);
    }
    return detail::panel_sum({points, Vectors::Zero(points.rows(), 3)}, mesh,
                             detail::pair_loops(kernel), density, sets * K::outputs);
}

inline std::vector<SpectralMesh> each_drop(const SpectralMesh& mesh) {
    return {mesh};
}

inline double hypersingular_share(const SpectralMesh& /*mesh*/) {
    return 2e-3;
}

/// Moves the points within a share of a spacing of the surface to that distance, on their own side.
/// Those on it go inside.
FERRODROP_API Vectors off_surface(const SpectralMesh& mesh, Vectors points, double share = 1e-5);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop {
namespace detail {

inline Cloud some_of(const Cloud& cloud, const std::vector<int>& rows) {
    const auto chosen = [&](const Vectors& all) {
        return tabulate(std::ssize(rows), [&](Index k) { return at(all, rows[k]); });
    };
    return {chosen(cloud.positions()), chosen(cloud.normals())};
}

inline void add_to_rows(Table& values, const std::vector<int>& rows, const Table& sums) {
    for (Index c = 0; c < sums.cols(); ++c) {
        for (Index k = 0; k < sums.rows(); ++k) {
            values(rows[k], c) += sums(k, c);
        }
    }
}

class Panels {
public:
    struct Panel {
        double theta, phi;
        double theta_width, phi_width;
    };

    /// A panel, with the sum from its points to the targets that it serves.
    struct Leaf {
        Panel panel;
        std::vector<int> rows;
        Scalars weights;
        DirectSum sum;
    };

    using Visit = std::function<void(Leaf)>;

    Panels(const Cloud& targets, const SpectralMesh& mesh, const PairLoops& loops)
        : targets_(targets),
          mesh_(mesh),
          harmonics_(mesh.basis().fine.harmonics()),
          loops_(loops),
          shape_(harmonics_.adopt(mesh.basis().harmonics, mesh.coefficients())),
          turned_(harmonics_.phi_derivative(shape_)) {}

    /// For each of these targets, the leaves cover the surface once.
    void for_each_leaf(const std::vector<int>& rows, const Visit& visit) const {
        // A first panel spans one wave of the highest degree or order.
        const int bands = mesh_.degree() / 2 + 1;
        const int sectors = mesh_.resolution().order + 1;
        for (int k = 0; k < bands * sectors && !rows.empty(); ++k) {
            const int band = k / sectors;
            divide(
                {pi * band / bands, 2 * pi * (k % sectors) / sectors, pi / bands, 2 * pi / sectors},
                rows, visit);
        }
    }

    Table series_of(const Table& density) const { return mesh_.basis().fine.coefficients(density); }

    void add(Table& values, const Leaf& leaf, const Table& series) const {
        add_to_rows(values, leaf.rows,
                    leaf.sum(leaf.weights.asDiagonal() * sampled(leaf.panel, series)));
    }

private:
    void divide(const Panel& panel, const std::vector<int>& rows, const Visit& visit) const {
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
            const Cloud sources{
                x, tabulate(x.rows(), [&](Index k) -> Vec3 { return at(areas, k).normalized(); })};
            visit({panel, far, tabulate(x.rows(), [&](Index k) { return at(areas, k).norm(); }),
                   DirectSum(loops_, sources, some_of(targets_, far), false)});
        }
        if (!near.empty()) {
            Panel half = panel;
            (length > width ? half.theta_width : half.phi_width) /= 2;
            divide(half, near, visit);
            (length > width ? half.theta : half.phi) +=
                length > width ? half.theta_width : half.phi_width;
            divide(half, near, visit);
        }
    }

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

    Cloud targets_;
    SpectralMesh mesh_;
    const Harmonics& harmonics_;
    PairLoops loops_;
    GaussRule gauss_{order};
    Table shape_, turned_;
};

FERRODROP_API Table panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                              const PairLoops& loops, const Table& density, Index columns) {
    Table values = Table::Zero(targets.size(), columns);
    const Panels panels(targets, mesh, loops);
    const Table series = panels.series_of(density);
    std::vector<int> rows(targets.size());
    std::iota(rows.begin(), rows.end(), 0);
    // Each leaf is used at once: a fine grid has too many to keep.
    panels.for_each_leaf(rows, [&](const Panels::Leaf& leaf) { panels.add(values, leaf, series); });
    return values;
}

FERRODROP_API PairSum prepared_panel_sum(const Cloud& targets, const SpectralMesh& mesh,
                                         const PairLoops& loops,
                                         const std::function<PairSum(const Cloud&)>& of_nodes) {
    // At a distance d the node sum errs as exp(-2 pi d/h), for rings that are h apart. A mesh with
    // few orders has too few nodes around a ring.
    const SphereGrid& grid = mesh.basis().nodes;
    const double reach = grid.longitudes() < 2 * grid.rings()
                             ? HUGE_VAL
                             : 5 * mesh.spacing().maxCoeff() * mesh.degree() / grid.rings();
    const Vectors& nodes = mesh.positions();
    std::vector<int> near;
    std::vector<int> far;
    for (int row = 0; row < targets.size(); ++row) {
        Index i = 0;
        while (i < nodes.rows() &&
               (at(nodes, i) - at(targets.positions(), row)).squaredNorm() > reach * reach) {
            ++i;
        }
        (i < nodes.rows() ? near : far).push_back(row);
    }
    const auto panels = std::make_shared<const Panels>(targets, mesh, loops);
    const auto leaves = std::make_shared<std::vector<Panels::Leaf>>();
    panels->for_each_leaf(near, [&](Panels::Leaf leaf) { leaves->push_back(std::move(leaf)); });
    return [=, node_sum = far.empty() ? PairSum{}
                                      : of_nodes(some_of(targets, far))](const Table& density) {
        const Index sets = count_densities(density, mesh.size(), loops.single.inputs);
        Table values = Table::Zero(targets.size(), sets * loops.single.outputs);
        if (node_sum) {
            add_to_rows(values, far, node_sum(density));
        }
        const Table series = leaves->empty() ? Table() : panels->series_of(density);
        for (const Panels::Leaf& leaf : *leaves) {
            panels->add(values, leaf, series);
        }
        return values;
    };
}

}  // namespace detail

FERRODROP_API Vectors off_surface(const SpectralMesh& mesh, Vectors points, double share) {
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
            if (const double least = share * mesh.spacing()[node]; offset.norm() < least) {
                const double height = offset.dot(normal);
                detail::put(
                    points, i,
                    x + ((height > 1e-6 / share * least ? least : -least) - height) * normal);
            }
        }
    });
    return points;
}

}  // namespace ferrodrop
#endif
