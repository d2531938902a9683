/// Keeps surfaces from crossing: in one step, no two points that face each other across the outer
/// fluid may move against each other by more than half their distance. They may slide further.
/// Nor may a neck of rings lose more than half its radius.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/mesh/common/wall.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"

namespace ferrodrop {

namespace detail {

/// The share of the height between two facing nodes that a relative motion closes. Sliding closes
/// it only where the two sides bend towards each other, and otherwise counts a little.
template <Mesh M>
double share_of_height(const M& mesh, Index i, Index j, const Vec3& motion, double height) {
    constexpr double least_weight = 0.2;
    const Vec3 normal = direction_of(at(mesh.normals(), i) - at(mesh.normals(), j));
    const double hollow = std::max(0.0, -mesh.curvatures()(i, 1) - mesh.curvatures()(j, 1));
    const double weight = std::max(least_weight, std::sqrt(height * hollow / 2));
    return (std::abs(motion.dot(normal)) + weight * across(motion, normal).norm()) / height;
}

}  // namespace detail

/// The largest share of their gap by which facing nodes approach, or `least` if that is larger.
/// A Mesh that knows its surface between the nodes may overload it.
/// @throws ContactError if the surfaces all but touch, so that no step would be short enough.
template <Mesh M>
double closing_rate(const M& mesh, const Vectors& motion, double least) {
    const double* const k2 = &mesh.curvatures()(0, 1);
    if (!has_neighbours(mesh) && !wets(mesh) && *std::min_element(k2, k2 + mesh.size()) >= 0) {
        return least;
    }
    Vec3 drift(0, 0, 0);
    for (Index i = 0; i < mesh.size(); ++i) {
        drift += at(motion, i) / mesh.size();
    }
    const Neighbours neighbours(mesh);
    const auto raise = [&](double& rate, Index i) {
        const Vec3 x = at(mesh.positions(), i);
        const double spacing = mesh.spacing()[i];
        // The faster node of a pair finds the other.
        const double reach =
            2 * detail::distance(at(motion, i), drift) / std::max(rate, 1e-300) + 0.6 * spacing;
        neighbours.for_each_facing(i, reach, [&](int j, const Facing& facing) {
            const double gap = facing.distance(spacing);
            if (gap <= 0) {
                return;
            }
            if (gap < 0.006 * spacing) {
                throw ContactError(detail::text("surfaces have come into contact near (", x.x(),
                                                ", ", x.y(), ", ", x.z(), "): the gap is ", gap));
            }
            using detail::operator-;
            const Vec3 relative = at(motion, i) - at(motion, j);
            if (const double most = relative.norm() / gap; most > rate) {
                // The wedge at a contact line faces another way than its normal.
                rate =
                    wets(mesh)
                        ? most
                        : std::clamp(detail::share_of_height(mesh, i, j, relative, facing.height),
                                     rate, most);
            }
        });
    };
    // A higher rate shortens the search, so a sample of all nodes gives each thread its start.
    for (Index i = 0; i < mesh.size(); i += mesh.size() / 64 + 1) {
        raise(least, i);
    }
    const Index runs = std::min<Index>(mesh.size() / 256 + 1, 64);
    return detail::tabulate(runs, 1,
                            [&](Index run) {
                                double rate = least;
                                for (Index i = run * mesh.size() / runs;
                                     i < (run + 1) * mesh.size() / runs; ++i) {
                                    raise(rate, i);
                                }
                                return rate;
                            })
        .maxCoeff();
}

namespace detail {

/// Less the motion that a matrix gives each place. What is left is the same for all images.
inline Vectors less_affine(const Vectors& motion, const Vectors& points, const Mat3& affine) {
    return tabulate(motion.rows(), [&](Index i) { return at(motion, i) - affine * at(points, i); });
}

/// The step in which these velocities close a third of a neck, or of a gap between drops or to a
/// wall, if that is below `limit`, and otherwise infinity.
template <Mesh M>
double gap_step(const M& mesh, const Vectors& velocity, double limit,
                const std::vector<Wall>& walls = {}) {
    const double least = 1 / (3 * limit);
    const Lattice* const lattice = lattice_of(mesh);
    const Vectors own = lattice != nullptr
                            ? less_affine(velocity, mesh.positions(), lattice->gradient())
                            : velocity;
    const double rate =
        std::max({has_neighbours(mesh) ? closing_rate(mesh, own, least) : least,
                  neck_rate(mesh, velocity), wall_closing_rate(walls, mesh.positions(), velocity)});
    return rate > least ? 1 / (3 * rate) : std::numeric_limits<double>::infinity();
}

/// 1 if the nodes may move to `positions` in one step, or else the part of the way to try instead.
/// The mesh's lattice may have become a `later` one.
template <Mesh M>
double safe_share(const M& mesh, const Vectors& positions, const std::vector<Wall>& walls = {},
                  const Lattice* later = nullptr) {
    if (positions.rows() != mesh.size() || !all_finite(positions)) {
        return 1;
    }
    const Lattice* const lattice = lattice_of(mesh);
    const Mat3 carried = lattice != nullptr && later != nullptr
                             ? Mat3(later->carried().lazyProduct(inverse_of(lattice->carried())))
                             : Mat3(Mat3::Identity());
    const Vectors motion = less_affine(positions, mesh.positions(), carried);
    const double closed = std::max({closing_rate(mesh, motion, 0.5), neck_rate(mesh, motion),
                                    wall_closing_rate(walls, mesh.positions(), motion)});
    return closed > 0.5 ? 1 / (3 * closed) : 1;
}

}  // namespace detail
}  // namespace ferrodrop
