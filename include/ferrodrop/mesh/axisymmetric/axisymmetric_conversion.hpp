/// Triangles on an axisymmetric surface, for pictures and for runs without the symmetry.
#pragma once

#include <vector>

#include "ferrodrop/mesh/axisymmetric/ring_spacing.hpp"
#include "ferrodrop/mesh/common/smooth_rule.hpp"
#include "ferrodrop/mesh/starts/subdivide.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

/// Regular triangles, as fine as an icosphere of this level and finer at tips and necks.
FERRODROP_API Surface to_surface(const AxisymmetricMesh& mesh, int level = 4);

inline TriangleMesh to_triangles(const AxisymmetricMesh& mesh, int level = 4) {
    return TriangleMesh(to_surface(mesh, level));
}

/// Values at the nodes of the mesh, interpolated to those of `to_surface(mesh, level)`.
FERRODROP_API Table sample_on_triangles(const AxisymmetricMesh& mesh, const Table& values,
                                        int level = 4);

/// Enough points around each ring.
FERRODROP_API SmoothRule smooth_rule(const AxisymmetricMesh& mesh, int order);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {
namespace detail {

/// A circle of the triangles' corners. A pole is one with a single corner.
struct Parallel {
    int drop;
    /// The place on the meridian whose values it takes.
    double u;
    double r, z;
    int first, count;
    /// Every other circle is turned by half a step.
    double turn;

    double angle(int k) const { return 2 * pi * (k + turn) / count; }
};

inline std::vector<Parallel> parallels_of(const AxisymmetricMesh& mesh, int level) {
    if (level < 0 || level > 9) {
        throw InputError(text("the level must be 0 to 9, but is ", level));
    }
    // The edge of the unit icosphere, and the angle that an edge may span.
    const double edge = 1.2 / (1 << level);
    const double angle = std::min(3 * edge, 0.4);
    const std::vector<Moments> drops = drop_moments(mesh);
    const Scalars curvature = away_from_line(mesh, largest_curvature(mesh));
    std::vector<Parallel> all;
    const auto add = [&](int drop, double u, double r, double z, double per_length) {
        all.push_back({drop, u, r, z, all.empty() ? 0 : all.back().first + all.back().count,
                       r == 0 ? 1 : std::max<int>(5, std::lround(2 * pi * r * per_length)),
                       0.5 * (all.size() % 2)});
    };
    for (int drop = 0; drop < mesh.drops().count; ++drop) {
        const Meridian& curve = mesh.meridian(drop);
        const Index first = mesh.first_ring(drop) * Longitudes::count;
        const Scalars per_length = tabulate(curve.rings(), [&](Index k) {
            return std::hypot(1 / (edge * drops[drop].radius()),
                              curvature[first + k * Longitudes::count] / angle);
        });
        const Scalars demand = tabulate(curve.rings(), [&](Index k) {
            return 2 / std::numbers::sqrt3 * per_length[k] *
                   mesh.spacing()[first + k * Longitudes::count];
        });
        const Mirrored met = running_sum(demand);
        const Index bands = std::lround(std::clamp(demand.sum(), 4.0, 1e5));
        // A pole, or a flat base from its middle to its line. All of that shows the values a little
        // way up, where they are no longer singular.
        const auto add_end = [&](int side) {
            const std::optional<double>& wall = mesh.ends()[drop][side];
            const double end = curve.end(side);
            const double u = wall ? met.inverse(demand.sum() * std::abs(side - 0.25 / bands)) : end;
            const double fineness = per_length[curve.end_ring(side)];
            const Index circles = wall ? 1 + std::lround(curve.r(end) * fineness) : 0;
            for (Index k = 0; k <= circles; ++k) {
                const double share = wall ? 1.0 * (side == 0 ? k : circles - k) / circles : 0;
                add(drop, u, share * curve.r(end), wall.value_or(curve.z(end)), fineness);
            }
        };
        add_end(0);
        for (Index k = 1; k < bands; ++k) {
            const double u = met.inverse(demand.sum() * k / bands);
            add(drop, u, curve.r(u), curve.z(u), per_length[curve.r.nearest(u)]);
        }
        add_end(1);
    }
    return all;
}

}  // namespace detail

FERRODROP_API SmoothRule smooth_rule(const AxisymmetricMesh& mesh, int order) {
    using detail::Longitudes;
    constexpr Index own = Longitudes::count;
    const Index count = (order / own + 1) * own;
    std::vector<Longitudes::Values> waves;
    for (Index k = 0; k < count; ++k) {
        waves.push_back(
            Longitudes::waves(std::cos(2 * pi * k / count), std::sin(2 * pi * k / count)));
    }
    const auto around = [waves, count](const Table& values) {
        const Table amplitudes = Longitudes::amplitudes(values);
        Table sampled(values.rows() / own * count, values.cols());
        for (Index k = 0; k < sampled.size(); ++k) {
            sampled(k) = std::inner_product(waves[k % count].begin(), waves[k % count].end(),
                                            &amplitudes(k / count * own), 0.0);
        }
        return sampled;
    };
    const Scalars weights = 1.0 * own / count * mesh.weights();
    return {around(mesh.positions()), around(mesh.normals()),
            [=](const Table& density) { return around(weights.asDiagonal() * density); }, own};
}

FERRODROP_API Surface to_surface(const AxisymmetricMesh& mesh, int level) {
    const std::vector<detail::Parallel> circles = detail::parallels_of(mesh, level);
    std::vector<Vec3> points;
    std::vector<std::array<int, 3>> faces;
    for (const detail::Parallel& upper : circles) {
        for (int k = 0; k < upper.count; ++k) {
            points.emplace_back(upper.r * std::cos(upper.angle(k)),
                                upper.r * std::sin(upper.angle(k)), upper.z);
        }
        if (upper.first == 0 || (&upper - 1)->drop != upper.drop) {
            continue;
        }
        // Of the two circles, the one whose next side comes first advances.
        const detail::Parallel& lower = *(&upper - 1);
        int i = lower.count == 1 ? 1 : 0;
        int j = upper.count == 1 ? 1 : 0;
        while (i < lower.count || j < upper.count) {
            const int a = lower.first + i % lower.count;
            const int b = upper.first + j % upper.count;
            const bool below =
                j == upper.count || (i < lower.count && lower.angle(i) + lower.angle(i + 1) <
                                                            upper.angle(j) + upper.angle(j + 1));
            faces.push_back(
                {a, below ? lower.first + ++i % lower.count : upper.first + ++j % upper.count, b});
        }
    }
    return detail::surface_from(points, faces);
}

FERRODROP_API Table sample_on_triangles(const AxisymmetricMesh& mesh, const Table& values,
                                        int level) {
    using detail::Longitudes;
    if (values.rows() != mesh.size()) {
        throw InputError(
            detail::text(values.rows(), " values were given for ", mesh.size(), " nodes"));
    }
    const std::vector<detail::Parallel> circles = detail::parallels_of(mesh, level);
    const Table amplitudes = Longitudes::amplitudes(values);
    Table sampled = Table::Zero(circles.back().first + 1, values.cols());
    for (Index column = 0; column < values.cols() * Longitudes::count; ++column) {
        const Index c = column / Longitudes::count;
        const Index w = column % Longitudes::count;
        std::vector<detail::Mirrored> wave;
        wave.reserve(mesh.drops().count);
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            const auto amplitude = [&](Index k) {
                return amplitudes((mesh.first_ring(drop) + k) * Longitudes::count + w, c);
            };
            const detail::Meridian& curve = mesh.meridian(drop);
            wave.push_back(
                curve.along(detail::tabulate(curve.rings(), amplitude), Longitudes::is_odd(w)));
        }
        for (const detail::Parallel& circle : circles) {
            const double amplitude = wave[circle.drop](circle.u);
            for (int k = 0; k < circle.count; ++k) {
                sampled(circle.first + k, c) +=
                    amplitude *
                    Longitudes::waves(std::cos(circle.angle(k)), std::sin(circle.angle(k)))[w];
            }
        }
    }
    return sampled;
}

}  // namespace ferrodrop
#endif
