/// The surface near one node, as a height z over a plane: z (1 + a x + b y + c z) = P(x, y), with
/// P a polynomial without a constant. The terms a, b and c let it bend round like any quadric.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/triangles/topology.hpp"

namespace ferrodrop::detail {

/// The monomials x^a y^b of degree 1 to 4, as {a, b}. The first five make a paraboloid.
inline constexpr std::array<std::array<int, 2>, 14> monomials{{{1, 0},
                                                               {0, 1},
                                                               {2, 0},
                                                               {1, 1},
                                                               {0, 2},
                                                               {3, 0},
                                                               {2, 1},
                                                               {1, 2},
                                                               {0, 3},
                                                               {4, 0},
                                                               {3, 1},
                                                               {2, 2},
                                                               {1, 3},
                                                               {0, 4}}};

/// Two tangents and the unit normal itself, as a right-handed frame.
inline std::array<Vec3, 3> axes_around(const Vec3& normal) {
    const Vec3 tangent = normal.unitOrthogonal();
    return {tangent, normal.cross(tangent), normal};
}

/// How far the surface lies above the middle of the edge e from a to b:
/// ((e.n_b) n_b - (e.n_a) n_a)/8, with the next term of a circular arc.
inline Vec3 bulge(const Vec3& edge, const Vec3& normal_a, const Vec3& normal_b) {
    const double arc = 1 + 3.0 / 16 * (normal_b - normal_a).squaredNorm();
    return arc / 8 * (edge.dot(normal_b) * normal_b - edge.dot(normal_a) * normal_a);
}

/// Moves a point along a surface with this normal, up or down its slope, to the plane at this z.
inline Vec3 slid_to(double z, const Vec3& point, const Vec3& normal) {
    const double run = (point.z() - z) * normal.z() / std::max(1e-3, 1 - normal.z() * normal.z());
    return {point.x() + run * normal.x(), point.y() + run * normal.y(), z};
}

struct Patch {
    Vec3 origin;
    /// The x, y and z axes.
    std::array<Vec3, 3> axes;
    /// x, y and z are in units of this length.
    double scale = 1;
    /// a, b and c.
    Vec3 bend = Vec3::Zero();
    std::array<double, monomials.size()> coefficients{};

    Vec3 local(const Vec3& point) const {
        const Vec3 offset = 1 / scale * (point - origin);
        return {axes[0].dot(offset), axes[1].dot(offset), axes[2].dot(offset)};
    }

    /// The point of the patch that is reached from `point` along the z axis.
    Vec3 project(const Vec3& point) const {
        const Vec3 p = local(point);
        const double x = p.x();
        const double y = p.y();
        const std::array xs{1.0, x, x * x, x * x * x, x * x * x * x};
        const std::array ys{1.0, y, y * y, y * y * y, y * y * y * y};
        double value = 0;
        for (std::size_t m = 0; m < monomials.size(); ++m) {
            value += coefficients[m] * xs[monomials[m][0]] * ys[monomials[m][1]];
        }
        const double linear = std::max(0.2, 1 + bend[0] * x + bend[1] * y);
        const double root = std::sqrt(std::max(0.0, linear * linear + 4 * bend[2] * value));
        const double z = 2 * value / (linear + root);
        return point + (z - p.z()) * scale * axes[2];
    }

    Vec3 normal() const {
        return (axes[2] - coefficients[0] * axes[0] - coefficients[1] * axes[1]).normalized();
    }

    /// The surface gradients of the coordinates x and y at the node.
    std::array<Vec3, 2> coordinate_gradients() const {
        const Vec3 n = normal();
        return {1 / scale * across(axes[0], n), 1 / scale * across(axes[1], n)};
    }

    /// The surface gradient of the normal at the node: symmetric, with eigenvalues k1, k2 and 0.
    Mat3 shape_operator() const {
        const auto [zx, zy] = std::array{coefficients[0], coefficients[1]};
        const double a = bend[0] + bend[2] * zx;
        const double b = bend[1] + bend[2] * zy;
        const double zxx = 2 * (coefficients[2] - a * zx);
        const double zxy = coefficients[3] - a * zy - b * zx;
        const double zyy = 2 * (coefficients[4] - b * zy);
        const auto [gx, gy] = coordinate_gradients();
        const double factor = -scale / std::sqrt(1 + zx * zx + zy * zy);
        const Vec3 along_x = factor * (zxx * gx + zxy * gy);
        const Vec3 along_y = factor * (zxy * gx + zyy * gy);
        return outer(along_x, gx) + outer(along_y, gy);
    }

    /// (k1 + k2)/2 and (k1 - k2)/2, without the cancellation of the quadratic formula.
    std::array<double, 2> mean_and_spread() const {
        const Mat3 shape = shape_operator();
        const auto [u, v, n] = axes_around(normal());
        const double along = u.dot(shape * u);
        const double aside = v.dot(shape * v);
        const double mixed = u.dot(shape * v);
        return {(along + aside) / 2,
                std::sqrt((along - aside) * (along - aside) / 4 + mixed * mixed)};
    }
};

/// The fits of a whole mesh. grad f at node i is the sum of stencil[k] (f[j] - f[i]) over
/// first[i] <= k < first[i + 1], where j runs through the topology's nodes near i.
struct Fits {
    std::vector<Patch> patches;
    std::vector<Index> first;
    std::vector<Vec3> stencil;
    /// The like for the Laplacian, if it was asked for.
    std::vector<double> laplacian{};

    /// `f` points to the values at all nodes.
    Vec3 gradient(const Topology& topology, Index node, const double* f) const {
        const int* other = topology.ring(node).data();
        Vec3 sum(0, 0, 0);
        for (Index k = first[node]; k < first[node + 1]; ++k) {
            sum = sum + (f[*other++] - f[node]) * stencil[k];
        }
        return sum;
    }
};

}  // namespace ferrodrop::detail
