/// The surface between the nodes, for measurements that must not depend on where nodes lie:
/// triangles to search, and round each of their corners a smooth chart in which to refine.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <optional>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"

namespace ferrodrop {

/// A Mesh that knows its surface between the nodes: by patches, or as an image of the sphere.
template <class M>
concept SmoothMesh =
(requires(const M& mesh) { mesh.patch(0); } || requires(const M& mesh, double angle) {
        { mesh.position(angle, angle) } -> std::convertible_to<Vec3>;
    }) && Mesh<M>;

namespace detail {

struct SmoothSurface {
    explicit SmoothSurface(const TriangleMesh& mesh)
        : facets(mesh.surface()),
          near([mesh, ends = wall_ends(mesh)](Index corner, double u, double v) {
              const Patch& patch = mesh.patch(corner);
              const Vec3 x = patch.project(patch.origin +
                                           patch.scale * (u * patch.axes[0] + v * patch.axes[1]));
              const auto& [floor, ceiling] = ends[mesh.drops().of_node[corner]];
              const double z =
                  std::clamp(x.z(), floor.value_or(-HUGE_VAL), ceiling.value_or(HUGE_VAL));
              return z == x.z() ? x : slid_to(z, x, patch.normal());
          }) {}

    template <SmoothMesh M>
    explicit SmoothSurface(const M& mesh) : facets(unit_icosphere(3)) {
        near = [mesh, sphere = facets.positions](Index corner, double u, double v) -> Vec3 {
            constexpr double edge = 0.16;
            const Vec3 pole = at(sphere, corner);
            const Vec3 across = pole.unitOrthogonal();
            const Vec3 d = pole + edge * (u * across + v * pole.cross(across));
            return mesh.position(std::atan2(d.head<2>().norm(), d.z()), std::atan2(d.y(), d.x()));
        };
        for (Index corner = 0; corner < facets.positions.rows(); ++corner) {
            facets.positions.row(corner) = near(corner, 0, 0);
        }
    }

    /// The largest x.direction.
    FERRODROP_API double reach(const Vec3& direction) const;

    /// The largest r at which origin + r direction lies on the surface, for a unit direction.
    FERRODROP_API std::optional<double> last_crossing(const Vec3& origin,
                                                      const Vec3& direction) const;

    Surface facets;
    /// The surface near a corner, with u and v in units of about one edge.
    std::function<Vec3(Index, double, double)> near;

private:
    /// A compass search, since Newton's method fails on a flat side.
    FERRODROP_API double climb(Index corner, const Vec3& direction) const;

    /// Newton's method for near(u, v) = origin + r direction, by Cramer's rule.
    FERRODROP_API std::optional<double> crossing(Index corner, const Vec3& origin,
                                                 const Vec3& direction) const;
};

inline Vec3 unit_direction(const Vec3& direction) {
    require_positive(direction.norm(), "the length of a direction");
    return direction.normalized();
}

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API double SmoothSurface::reach(const Vec3& direction) const {
    const Scalars height = facets.positions * direction;
    Eigen::Array<bool, Eigen::Dynamic, 1> peak = height.array() > height.mean();
    for (Index f = 0; f < facets.faces.rows(); ++f) {
        for (int c = 0; c < 3; ++c) {
            const int a = facets.faces(f, c);
            const int b = facets.faces(f, (c + 1) % 3);
            peak[height[a] < height[b] ? a : b] = false;
        }
    }
    // The highest corner need not lie on the highest of several fingers.
    Index top = 0;
    double highest = height.maxCoeff(&top);
    peak[top] = true;
    for (Index corner = 0; corner < height.size(); ++corner) {
        highest = peak[corner] ? std::max(highest, climb(corner, direction)) : highest;
    }
    return highest;
}

FERRODROP_API std::optional<double> SmoothSurface::last_crossing(const Vec3& origin,
                                                                 const Vec3& direction) const {
    const Vectors arms = facets.positions.rowwise() - origin.transpose();
    std::optional<double> farthest;
    for (Index f = 0; f < facets.faces.rows(); ++f) {
        const auto arm = [&](int c) { return at(arms, facets.faces(f, c % 3)); };
        const auto share = [&](int c) { return direction.dot(arm(c + 1).cross(arm(c + 2))); };
        Vec3 shares{share(0), share(1), share(2)};
        shares /= shares.sum();
        if (!shares.allFinite() || shares.minCoeff() < -1e-9) {
            continue;
        }
        const double flat =
            direction.dot(shares[0] * arm(0) + shares[1] * arm(1) + shares[2] * arm(2));
        if (flat <= 0) {
            continue;
        }
        double sum = 0;
        double weight = 0;
        for (int c = 0; c < 3; ++c) {
            if (const auto smooth = crossing(facets.faces(f, c), origin, direction)) {
                sum += shares[c] * *smooth;
                weight += shares[c];
            }
        }
        // A ray may graze a fold so that it meets the triangle but none of its charts.
        farthest = std::max(farthest.value_or(0), weight > 1e-6 ? sum / weight : flat);
    }
    return farthest;
}

FERRODROP_API double SmoothSurface::climb(Index corner, const Vec3& direction) const {
    double u = 0;
    double v = 0;
    double height = direction.dot(near(corner, u, v));
    double step = 0.25;
    for (int round = 0; round < 200 && step > 1e-6; ++round) {
        const double before = height;
        for (int k = 0; k < 8; ++k) {
            const double next_u = u + step * std::cos(k * pi / 4);
            const double next_v = v + step * std::sin(k * pi / 4);
            const double next = direction.dot(near(corner, next_u, next_v));
            if (next > height && std::hypot(next_u, next_v) <= 1) {
                u = next_u;
                v = next_v;
                height = next;
            }
        }
        step /= height > before ? 1 : 2;
    }
    return height;
}

FERRODROP_API std::optional<double> SmoothSurface::crossing(Index corner, const Vec3& origin,
                                                            const Vec3& direction) const {
    constexpr double delta = 1e-6;
    double u = 0;
    double v = 0;
    for (int round = 0; round < 20 && std::hypot(u, v) < 2; ++round) {
        const Vec3 here = near(corner, u, v);
        const Vec3 by_u = (near(corner, u + delta, v) - here) / delta;
        const Vec3 by_v = (near(corner, u, v + delta) - here) / delta;
        const Vec3 normal = by_u.cross(by_v);
        const Vec3 arm = (here - origin) / direction.dot(normal);
        const double du = -direction.dot(arm.cross(by_v));
        const double dv = direction.dot(arm.cross(by_u));
        if (std::hypot(du, dv) < 1e-7) {
            return arm.dot(normal);
        }
        u += du;
        v += dv;
    }
    return std::nullopt;
}

}  // namespace ferrodrop::detail
#endif
