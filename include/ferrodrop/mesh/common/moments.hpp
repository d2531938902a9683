/// Volume, centroid and second moments of the drops, by the divergence theorem.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

struct Moments {
    double volume = 0;
    Vec3 centroid = Vec3::Zero();
    /// The volume average of (x - centroid)(x - centroid)^T.
    Mat3 covariance = Mat3::Zero();

    /// The radius of the sphere of equal volume.
    double radius() const { return std::cbrt(3 * volume / (4 * pi)); }
};

namespace detail {

/// The integrals of 1, x and x x^T, with x measured from `origin`.
struct RawMoments {
    Vec3 origin = Vec3::Zero();
    double zeroth = 0;
    Vec3 first = Vec3::Zero();
    Mat3 second = Mat3::Zero();

    void add(double weight, const Vec3& x) {
        zeroth += weight;
        first += weight * x;
        second += outer(weight * x, x);
    }

    void add(const Moments& part) {
        add(part.volume, part.centroid - origin);
        second += part.volume * part.covariance;
    }
    Moments central() const {
        const Vec3 mean = first / zeroth;
        return {zeroth, origin + mean, second / zeroth - outer(mean, mean)};
    }
};

/// Empty sums about each drop's own centre, so that where it lies does not matter.
template <Mesh M>
std::vector<RawMoments> centred_sums(const M& mesh) {
    std::vector<RawMoments> areas(mesh.drops().count);
    for (Index i = 0; i < mesh.size(); ++i) {
        RawMoments& sums = areas[mesh.drops().of_node[i]];
        sums.zeroth += mesh.weights()[i];
        sums.first += mesh.weights()[i] * at(mesh.positions(), i);
    }
    for (RawMoments& sums : areas) {
        sums = {.origin = sums.first / sums.zeroth};
    }
    return areas;
}

/// A term of degree d integrates over the volume as (x.n)/(3 + d) times itself over the surface.
template <Mesh M>
std::vector<RawMoments> node_moments(const M& mesh) {
    auto drops = centred_sums(mesh);
    for (Index i = 0; i < mesh.size(); ++i) {
        RawMoments& sums = drops[mesh.drops().of_node[i]];
        const Vec3 x = at(mesh.positions(), i) - sums.origin;
        sums.add(mesh.weights()[i] * x.dot(at(mesh.normals(), i)), x);
    }
    for (RawMoments& sums : drops) {
        sums = {sums.origin, sums.zeroth / 3, sums.first / 4, sums.second / 5};
    }
    return drops;
}

inline std::vector<Moments> central_moments(const std::vector<RawMoments>& raw) {
    std::vector<Moments> result(raw.size());
    std::ranges::transform(raw, result.begin(), &RawMoments::central);
    return result;
}

}  // namespace detail

/// The moments of each drop. A Mesh that knows them better than its nodes do may overload it.
template <Mesh M>
std::vector<Moments> drop_moments(const M& mesh) {
    return detail::central_moments(detail::node_moments(mesh));
}

/// Those of flat triangles are the polyhedron's. Wetted bases count.
FERRODROP_API std::vector<Moments> drop_moments(const TriangleMesh& mesh);

/// Of several bodies together.
inline Moments moments_of(const std::vector<Moments>& bodies) {
    detail::RawMoments sums{.origin = bodies.front().centroid};
    for (const Moments& body : bodies) {
        sums.add(body);
    }
    return sums.central();
}

/// The moments of all drops together.
template <Mesh M>
Moments moments(const M& mesh) {
    return moments_of(drop_moments(mesh));
}

template <Mesh M>
double volume(const M& mesh) {
    return moments(mesh).volume;
}

template <Mesh M>
double area(const M& mesh) {
    return mesh.weights().sum();
}

/// The mesh centred at the origin and rescaled to the volume of the unit sphere.
template <Mesh M>
M normalized(const M& mesh) {
    const Moments whole = moments(mesh);
    return mesh.moved((mesh.positions().rowwise() - whole.centroid.transpose()) / whole.radius());
}

#ifdef FERRODROP_COMPILED
FERRODROP_INSTANCE FERRODROP_API Moments moments(const TriangleMesh&);
#endif

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

namespace detail {

/// The tetrahedron that a face spans with the origin.
inline void add_cone(RawMoments& sums, const std::array<Vec3, 3>& face) {
    const auto& [a, b, c] = face;
    const double volume = (a - sums.origin).dot(doubled_area(face)) / 6;
    const Vec3 total = a + b + c - 3 * sums.origin;
    sums.zeroth += volume;
    sums.first += volume / 4 * total;
    for (const Vec3& x : {a - sums.origin, b - sums.origin, c - sums.origin, total}) {
        sums.second += outer(volume / 20 * x, x);
    }
}

inline std::vector<RawMoments> polyhedron_moments(const TriangleMesh& mesh) {
    auto drops = centred_sums(mesh);
    const Faces& faces = mesh.faces();
    for (Index f = 0; f < faces.rows(); ++f) {
        add_cone(drops[mesh.drops().of_node[faces(f, 0)]],
                 corner_points(mesh.positions(), corners(faces, f)));
    }
    return drops;
}

/// A base is a fan of triangles, and slivers as large as the bulges of the line's edges.
inline std::vector<RawMoments> curved_moments(const TriangleMesh& mesh) {
    auto drops = node_moments(mesh);
    for (Index k = 0; k < std::ssize(mesh.topology().line()) && !mesh.topology().has_bases(); ++k) {
        const int node = mesh.topology().line()[k];
        const int next = mesh.topology().ring(node)[0];
        RawMoments& sums = drops[mesh.drops().of_node[node]];
        const Vec3 a = at(mesh.positions(), node);
        const Vec3 b = at(mesh.positions(), next);
        const Vec3 lift = bulge(b - a, at(mesh.normals(), node), at(mesh.normals(), next));
        add_cone(sums, {Vec3(sums.origin.x(), sums.origin.y(), a.z()), b, a});
        add_cone(sums, {b, (a + b) / 2 + 4.0 / 3 * lift, a});
    }
    return drops;
}

}  // namespace detail

FERRODROP_API std::vector<Moments> drop_moments(const TriangleMesh& mesh) {
    return detail::central_moments(mesh.geometry() == Geometry::flat
                                       ? detail::polyhedron_moments(mesh)
                                       : detail::curved_moments(mesh));
}

}  // namespace ferrodrop
#endif
