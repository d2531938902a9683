/// The integral of K(x, y) q(x) dS(x) at points y off the surface, however near, as a Layer.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/operators/kernel_growth.hpp"
#include "ferrodrop/operators/layer_to.hpp"

namespace ferrodrop {
namespace detail {

template <Kernel K>
bool reads_target_normal(const K& kernel) {
    const auto values = [&](double length) {
        const Pair<double> pair{
            {0.2, -0.3, 0.6}, {0.6, 0, 0.8}, {0.48 * length, 0.6 * length, 0.64 * length}, 1 / 0.7};
        return MatrixOf<K>{kernel}(pair, Tuple<double, 1>{1});
    };
    return !std::ranges::equal(values(0).items, values(1).items);
}

/// The map to the targets, where those that `moved(1)` moves get the parabola through the values at
/// `moved(1)`, `moved(2)` and `moved(3)`, which lie on one line with them.
FERRODROP_API PairSum extrapolated(const Cloud& targets, const std::function<Vectors(int)>& moved,
                                   const std::function<PairSum(const Cloud&)>& prepare);

/// A Mesh whose layers serve points at any distance.
template <class M>
concept ComesNear = requires(const M& mesh, const Vectors& points, double share) {
    off_surface(mesh, points, share);
    hypersingular_share(each_drop(mesh)[0]);
};

/// Within this share of a spacing a point may lie on the surface, where no rule holds.
inline constexpr double touching_share = 1e-4;

/// `layer_to` for a hypersingular kernel.
template <Mesh M, Kernel K, Summation S>
PairSum steep_layer_to(const Cloud& targets, const M& mesh, const K& kernel, const S& summation) {
    return layer_to(targets, mesh, kernel, summation);
}

/// Such a kernel magnifies the errors of the near rule, which therefore gets a wider window and
/// smaller pieces.
template <Kernel K, Summation S>
PairSum steep_layer_to(const Cloud& targets, const TriangleMesh& mesh, const K& kernel,
                       const S& summation) {
    KernelMatrix matrix(kernel);
    matrix.separation = 2;
    return GapRule(mesh, matrix, near_patches(mesh, targets.positions(), targets.normals(), {}, 3))
        .corrected(node_sum_to(targets, mesh, kernel, summation));
}

/// Moves the targets to k times a share of a spacing from the surface.
template <Mesh M>
std::function<Vectors(int)> moving_off(const Cloud& targets, const M& mesh, double share) {
    return [=](int k) { return off_surface(mesh, targets.positions(), k * share); };
}

/// @throws InputError if a point would cross the surface on its way to this share of a spacing.
template <Mesh M>
void require_room(const Vectors& points, const M& mesh, double share) {
    const Vectors near = off_surface(mesh, points, touching_share);
    const Vectors far = off_surface(mesh, points, share);
    std::vector<int> rows;
    for (int i = 0; i < points.rows(); ++i) {
        rows.insert(rows.end(), distance(at(near, i), at(far, i)) > 0 ? 1 : 0, i);
    }
    const auto solid_angles = [&](const Vectors& all) {
        return layer_at(tabulate(std::ssize(rows), [&](Index k) { return at(all, rows[k]); }), mesh,
                        Dipole{}, Table::Ones(mesh.size(), 1));
    };
    const Table before = solid_angles(near);
    const Table after = solid_angles(far);
    for (Index k = 0; k < before.rows(); ++k) {
        if (std::abs(after(k) - before(k)) > 2 * pi) {
            throw InputError(text("the point ", coordinates(at(points, rows[k])),
                                  " lies in a sheet or a fold that is too thin for a kernel that "
                                  "grows as 1/r^3; use a finer mesh"));
        }
    }
}

template <Mesh M, Kernel K, Summation S>
PairSum potential_map(const Cloud& targets, const M& mesh, const K& kernel, const S& summation) {
    require_finite_points(targets.positions());
    if (targets.size() == 0) {
        return NoSum{}.prepare(kernel, targets, targets);
    }
    if constexpr (!ComesNear<M>) {
        return layer_to(targets, mesh, kernel, summation);
    } else {
        if (!is_hypersingular(kernel)) {
            return extrapolated(
                targets, moving_off(targets, mesh, touching_share),
                [&](const Cloud& all) { return layer_to(all, mesh, kernel, summation); });
        }
        // In a narrow gap the further points lie in the other drop, where only this one's layer is
        // still smooth.
        std::vector<PairSum> sums;
        for (const auto& drop : each_drop(mesh)) {
            require_room(targets.positions(), drop, 3 * hypersingular_share(drop));
            sums.push_back(extrapolated(
                targets, moving_off(targets, drop, hypersingular_share(drop)),
                [&](const Cloud& all) { return steep_layer_to(all, drop, kernel, summation); }));
        }
        return summed_by_drop(mesh.drops(), std::move(sums));
    }
}

}  // namespace detail

/// It is prepared once, for any number of densities. The kernel sees the normals of the targets. A
/// point on the surface gets the limit from inside.
/// @throws InputError for a point that is not finite, or nearer than the Mesh's `layer_to` allows.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer potential(const Cloud& targets, const M& mesh, const K& kernel, const S& summation = {}) {
    return detail::layer_of<K>(mesh.size(), targets.size(),
                               detail::potential_map(targets, mesh, kernel, summation));
}

/// @throws InputError also for a kernel that needs the normal of its target.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer potential(const Table& points, const M& mesh, const K& kernel, const S& summation = {}) {
    detail::require_columns(points, 3, "points");
    if (detail::reads_target_normal(kernel)) {
        throw InputError("the kernel needs the normals of its targets; give them in a Cloud");
    }
    return potential(Cloud{points, Vectors::Zero(points.rows(), 3)}, mesh, kernel, summation);
}

/// At the nodes of another body, as for a block of a system.
/// @throws InputError if it is the same body, whose layers are singular.
template <Mesh Other, Mesh M, Kernel K, Summation S = DefaultSum>
Layer potential(const Other& body, const M& mesh, const K& kernel, const S& summation = {}) {
    if (body.size() == mesh.size() &&
        detail::all_zero(detail::distances(body.positions(), mesh.positions()))) {
        throw InputError("a body acts on itself by single_layer or double_layer, not by potential");
    }
    return potential(Cloud{body.positions(), body.normals()}, mesh, kernel, summation);
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API PairSum extrapolated(const Cloud& targets, const std::function<Vectors(int)>& moved,
                                   const std::function<PairSum(const Cloud&)>& prepare) {
    const Vectors& points = targets.positions();
    std::array<Vectors, 3> further{moved(1)};
    if (all_zero(distances(points, further[0]))) {
        return prepare(targets);
    }
    further[1] = moved(2);
    further[2] = moved(3);
    // For each point that is evaluated: its target, which of the three it is, and its weight.
    std::vector<int> rows;
    std::vector<int> which;
    std::vector<double> weights;
    for (int i = 0; i < points.rows(); ++i) {
        const Vec3 t =
            from_entries<Vec3>([&](int k) { return distance(at(further[k], i), at(points, i)); });
        const bool extrapolates = t[0] > 0 && t[1] > t[0] && t[2] > t[1];
        for (int k = 0; k < (extrapolates ? 3 : 1); ++k) {
            const double a = t[(k + 1) % 3];
            const double b = t[(k + 2) % 3];
            rows.push_back(i);
            which.push_back(k);
            weights.push_back(extrapolates ? a * b / ((a - t[k]) * (b - t[k])) : 1);
        }
    }
    const PairSum sum = prepare(
        {tabulate(std::ssize(rows), [&](Index k) { return at(further[which[k]], rows[k]); }),
         tabulate(std::ssize(rows), [&](Index k) { return at(targets.normals(), rows[k]); })});
    return [=, count = points.rows()](const Table& density) {
        const Table all = sum(density);
        Table values = Table::Zero(count, all.cols());
        for (Index c = 0; c < all.cols(); ++c) {
            for (Index k = 0; k < all.rows(); ++k) {
                values(rows[k], c) += weights[k] * all(k, c);
            }
        }
        return values;
    };
}

}  // namespace ferrodrop::detail
#endif
