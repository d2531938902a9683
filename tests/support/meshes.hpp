// A zoo of meshes, and what must hold on each.
#pragma once

#include <algorithm>
#include <concepts>
#include <doctest/doctest.h>
#include <numeric>
#include <vector>

#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/mesh/starts/subdivide.hpp"

#include "support/checks.hpp"

namespace support {

// The unit icosphere with each node moved by map(x).
template <std::invocable<fd::Vec3> Map>
fd::TriangleMesh mapped_sphere(int level, const Map& map,
                               fd::Geometry geometry = fd::Geometry::curved) {
    const fd::TriangleMesh sphere = fd::icosphere(level, geometry);
    fd::Vectors x = sphere.positions();
    for (fd::Index i = 0; i < x.rows(); ++i) {
        x.row(i) = fd::Vec3(map(fd::at(x, i)));
    }
    return sphere.moved(x);
}

// A sphere whose nodes are shifted at random, by up to this share of their spacing.
inline fd::TriangleMesh jittered_sphere(int level, double share, unsigned seed) {
    const fd::TriangleMesh sphere = fd::icosphere(level);
    const fd::Vectors x =
        sphere.positions() + share * sphere.spacing().mean() * random_table(sphere.size(), 3, seed);
    return sphere.moved(x.rowwise().normalized());
}

// Two lobes along z, joined by a waist of this radius.
inline fd::TriangleMesh peanut(int level, double waist) {
    return mapped_sphere(level, [&](const fd::Vec3& p) {
        const double width = waist + 1.3 * p.z() * p.z();
        return fd::Vec3{width * p.x(), width * p.y(), 2 * p.z()};
    });
}

// A torus about z on a grid of 2 n by n nodes.
inline fd::Surface torus(int n, double major, double minor) {
    std::vector<fd::Vec3> points;
    std::vector<std::array<int, 3>> faces;
    const auto node = [n](int i, int j) { return i % (2 * n) * n + j % n; };
    for (int i = 0; i < 2 * n; ++i) {
        for (int j = 0; j < n; ++j) {
            const double radius = major + minor * std::cos(2 * fd::pi * j / n);
            points.emplace_back(radius * std::cos(fd::pi * i / n),
                                radius * std::sin(fd::pi * i / n),
                                minor * std::sin(2 * fd::pi * j / n));
            faces.push_back({node(i, j), node(i + 1, j), node(i + 1, j + 1)});
            faces.push_back({node(i, j), node(i + 1, j + 1), node(i, j + 1)});
        }
    }
    return fd::detail::surface_from(points, faces);
}

// Unit spheres at z = -distance/2 and distance/2.
inline fd::TriangleMesh two_spheres(int level, double distance) {
    const fd::TriangleMesh one = fd::icosphere(level);
    fd::Surface both{one.positions().replicate(2, 1), one.faces().replicate(2, 1)};
    both.positions.col(2).head(one.size()).array() -= distance / 2;
    both.positions.col(2).tail(one.size()).array() += distance / 2;
    both.faces.bottomRows(one.faces().rows()).array() += static_cast<int>(one.size());
    return fd::TriangleMesh(both);
}

inline std::vector<fd::TriangleMesh> zoo() {
    return {jittered_sphere(2, 0.25, 1), fd::ellipsoid({2, 1, 0.5}, 2), peanut(3, 0.5),
            fd::TriangleMesh(torus(12, 1.5, 0.6)), two_spheres(2, 3)};
}

inline fd::Index euler_number(const fd::Surface& surface) {
    return surface.positions.rows() - surface.faces.rows() / 2;
}

// orient_outward throws unless the surface is closed and manifold.
inline void check_closed_like(fd::Surface surface, const fd::TriangleMesh& original) {
    CHECK(fd::orient_outward(surface) == 0);
    CHECK(euler_number(surface) == euler_number(original.surface()));
}

// The mesh with node i renumbered as order[i].
inline fd::TriangleMesh renumbered(const fd::TriangleMesh& mesh, std::vector<int>& order,
                                   unsigned seed) {
    order.resize(mesh.size());
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937(seed));
    fd::Surface surface = mesh.surface();
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        surface.positions.row(order[i]) = mesh.positions().row(i);
    }
    for (fd::Index entry = 0; entry < surface.faces.size(); ++entry) {
        surface.faces(entry) = order[surface.faces(entry)];
    }
    return fd::TriangleMesh(surface, mesh.geometry());
}

inline double largest(const fd::Table& values) {
    return values.cwiseAbs().maxCoeff();
}

}  // namespace support
