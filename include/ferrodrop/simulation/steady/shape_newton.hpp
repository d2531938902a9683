/// Newton's method for one steady drop on any Mesh. GMRES takes the Jacobian by differences. Its
/// unknown is a normal velocity, which the policy's steering and the Smoother turn into a shift of
/// the nodes. The mean of that velocity would change the volume, so it stands for the change of
/// s = ln(1 + Bm) instead, and the mean of the residual for the condition that fixes s.
#pragma once

#include <cmath>
#include <functional>
#include <utility>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/operators/smoothing.hpp"
#include "ferrodrop/physics/model.hpp"
#include "ferrodrop/physics/solver_for.hpp"

namespace ferrodrop::detail {

template <Mesh M>
struct ShapePoint {
    M mesh;
    double log_bond;
    /// Whether the cut-off acted when the shape was last solved.
    bool at_cutoff = false;

    double bond() const { return std::max(0.0, std::expm1(log_bond)); }

    /// Where the shape lies along its branch, whatever its mesh: s, and the logarithms of its
    /// length along z and of its sharpness. The last moves on where a tip sharpens at nearly fixed
    /// Bm.
    Vec3 place() const {
        const Mat3 spread = moments(mesh).covariance;
        const Scalars curvature = total_curvature(mesh);
        const double sharpness = mesh.weights().dot(
            tabulate(mesh.size(), [&](Index i) { return power<4>(curvature[i]); }));
        return {log_bond, std::log(2 * spread(2, 2) / (spread(0, 0) + spread(1, 1))) / 2,
                0.1 * std::log(sharpness)};
    }
};

template <Mesh M>
struct ShapeNewton {
    std::function<Solution(const M&, double bond, WarmStarts&)> solve;
    std::function<Vectors(const M&, const Vectors&)> steer;
    std::function<M(const M&, Upkeep&)> maintain;
    std::vector<Origin> origins;
    double tolerance;
    /// The rate at which the frame turns about z.
    double spin = 0;

    struct Found {
        ShapePoint<M> point;
        int iterations;
    };

    /// The steady shape whose place lies on the plane through `target` with this unit normal.
    /// @throws ConvergenceError
    Found on_plane(ShapePoint<M> point, const Vec3& target, const Vec3& normal) const;

    ShapePoint<M> at_bond(const M& guess, double log_bond) const {
        ShapePoint<M> found = on_plane({guess, log_bond}, {log_bond, 0, 0}, {1, 0, 0}).point;
        found.log_bond = log_bond;
        return found;
    }

private:
    static constexpr int most_iterations = 12;
    /// The limits of one step: over the radius, and as a change of curvature times the spacing.
    static constexpr double longest_step = 0.6, sharpest_bend = 0.5;

    static double mean(const M& mesh, const Scalars& values) {
        return mesh.weights().dot(values) / area(mesh);
    }

    /// The normal velocity, less that of the centroid and its own mean.
    Scalars deformation(const M& mesh, const Vectors& velocity) const {
        const Moments whole = moments(mesh);
        Scalars outward = tabulate(mesh.size(), [&](Index i) {
            const Vec3 x = at(mesh.positions(), i) - whole.centroid;
            return (at(velocity, i) - spin * Vec3(-x.y(), x.x(), 0)).dot(at(mesh.normals(), i));
        });
        Vec3 drift(0, 0, 0);
        for (Index i = 0; i < mesh.size(); ++i) {
            drift += mesh.weights()[i] * outward[i] / whole.volume *
                     (at(mesh.positions(), i) - whole.centroid);
        }
        outward -= mesh.normals() * drift;
        return outward.array() - mean(mesh, outward);
    }

    /// One step. Returns how far it moved the shape or s.
    double improve(ShapePoint<M>& point, const Vec3& target, const Vec3& normal) const;
};

template <Mesh M>
typename ShapeNewton<M>::Found ShapeNewton<M>::on_plane(ShapePoint<M> point, const Vec3& target,
                                                        const Vec3& normal) const try {
    Upkeep upkeep{.origins = origins};
    point.mesh = maintain(point.mesh, upkeep);
    double least = HUGE_VAL;
    for (int iteration = 1; iteration <= most_iterations; ++iteration) {
        const double length = improve(point, target, normal);
        upkeep = {.steps = 1, .origins = origins};
        point.mesh = maintain(point.mesh, upkeep);
        // What is left is a small share of this step, plus its square.
        if (length <= 30 * tolerance && !upkeep.reconnected) {
            return {std::move(point), iteration};
        }
        if (length > 2 * least && iteration > 2 && length > 100 * tolerance) {
            break;
        }
        least = std::min(least, length);
    }
    throw ConvergenceError("Newton's method did not converge");
} catch (const MeshError&) {
    throw ConvergenceError("Newton's method folded the surface");
} catch (const NarrowPlaceError&) {
    throw ConvergenceError("Newton's method led to a neck or a contact");
}

template <Mesh M>
double ShapeNewton<M>::improve(ShapePoint<M>& point, const Vec3& target, const Vec3& normal) const {
    const M& mesh = point.mesh;
    WarmStarts warm;
    const Solution solved = solve(mesh, point.bond(), warm);
    const Moments start = moments(mesh);
    const Scalars speeds = ripple_speeds(solved, mesh.size());
    const double speed = mean(mesh, speeds);
    // In this time all but the longest waves have relaxed.
    const double time = 3 * start.radius() / speed;
    const Smoother smoother(mesh, speeds, time);
    const auto residual = [&](const ShapePoint<M>& here, const Vectors& velocity) -> Scalars {
        const Vec3 astray = (moments(here.mesh).centroid - start.centroid) / time;
        return (deformation(here.mesh, velocity) - here.mesh.normals() * astray).array() -
               speed * normal.dot(here.place() - target);
    };
    const auto change = [&](const Scalars& y) {
        const double swelling = mean(mesh, y);
        const Vectors along_normals = Scalars(y.array() - swelling).asDiagonal() * mesh.normals();
        return std::pair{Vectors(time * smoother(steer(mesh, along_normals))), swelling / speed};
    };
    const auto moved = [&](const Vectors& shift, double rise) -> ShapePoint<M> {
        const M swollen = mesh.moved(mesh.positions() + shift);
        const Moments now = moments(swollen);
        return {mesh.moved(tabulate(mesh.size(),
                                    [&](Index i) {
                                        return now.centroid +
                                               start.radius() / now.radius() *
                                                   (at(swollen.positions(), i) - now.centroid);
                                    })),
                point.log_bond + rise};
    };
    const Scalars here = residual(point, solved.velocity);
    const LinearMap jacobian = [&](const Table& y) -> Table {
        const double step =
            std::clamp(std::sqrt(tolerance) / 100, 1e-6, 1e-4) * speed / y.cwiseAbs().maxCoeff();
        const auto [shift, rise] = change(step * y);
        const ShapePoint<M> near = moved(shift, rise);
        WarmStarts own = warm;
        return (here -
                residual(near,
                         solve(near.mesh, std::abs(std::expm1(near.log_bond)), own).velocity)) /
               step;
    };
    const auto [shift, rise] = change(
        solver_on(mesh, Gmres{.tolerance = 3e-3, .max_iterations = 60}).solve(jacobian, here, {}));
    const double length = std::max(
        std::abs(rise), dots(shift, mesh.normals()).cwiseAbs().maxCoeff() / start.radius());
    // A tip is far smaller than the step, and must not be bent out of recognition by it.
    const Scalars bending = (total_curvature(moved(shift / 100, 0).mesh) - total_curvature(mesh))
                                .cwiseProduct(mesh.spacing());
    const double share = std::min(
        {1.0, longest_step / length, sharpest_bend / (100 * bending.cwiseAbs().maxCoeff())});
    point = moved(share * shift, share * rise);
    point.at_cutoff = solved.at_cutoff;
    return length;
}

}  // namespace ferrodrop::detail
