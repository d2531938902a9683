/// What two planes add to a layer beyond the first image in each. Near its sources that is a sum of
/// waves. Far from them it is Hele-Shaw's flow, less the layer and those two images.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "ferrodrop/kernel/wall_images.hpp"
#include "ferrodrop/mesh/common/smooth_rule.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/physics/flow/slit/hele_shaw.hpp"
#include "ferrodrop/physics/flow/slit/later_images.hpp"

namespace ferrodrop::detail {

/// The targets of a WallImage in the plane at this z.
inline Cloud mirrored(const Vectors& points, double wall) {
    return {tabulate(
                points.rows(),
                [&](Index i) { return Vec3(points(i, 0), points(i, 1), 2 * wall - points(i, 2)); }),
            tabulate(points.rows(), [&](Index i) { return Vec3(0, 0, points(i, 2) - wall); })};
}

inline Table chosen_rows(const Table& all, const std::vector<Index>& rows) {
    Table chosen(std::ssize(rows), all.cols());
    for (Index k = 0; k < chosen.size(); ++k) {
        chosen(k) = all(rows[k % chosen.rows()], k / chosen.rows());
    }
    return chosen;
}

template <Kernel K, Summation S>
PairSum far_images(const Cloud& sources, const Vectors& targets, const SourceGroup& group,
                   const Slit& slit, const S& summation) {
    return
        [=, own = summation.prepare(K{}, sources, Cloud(targets, Vectors::Zero(targets.rows(), 3))),
         below = summation.prepare(WallImage<K>{}, sources, mirrored(targets, slit.floor)),
         above = summation.prepare(WallImage<K>{}, sources, mirrored(targets, slit.ceiling))](
            const Table& strengths) {
            Table flow = hele_shaw_flow(strengths, poles_of(K{}), sources, targets, group, slit);
            for (const PairSum* part : {&own, &below, &above}) {
                flow -= (*part)(strengths);
            }
            return flow;
        };
}

/// From strengths at the points of a rule.
template <Kernel K, Summation S>
PairSum grouped_images(const Vectors& points, const SmoothRule& rule, const Slit& slit,
                       const S& summation) {
    struct Part {
        std::vector<Index> from, to;
        PairSum sum;
    };
    std::vector<Part> parts;
    for (const SourceGroup& group :
         source_groups(rule.positions, points, slit, rule.symmetry > 1)) {
        const Cloud sources(chosen_rows(rule.positions, group.sources),
                            chosen_rows(rule.normals, group.sources));
        if (!group.near.empty()) {
            parts.push_back(
                {group.sources, group.near,
                 LaterImages<K>(sources, chosen_rows(points, group.near), slit, rule.symmetry)});
        }
        if (!group.far.empty()) {
            parts.push_back(
                {group.sources, group.far,
                 far_images<K>(sources, chosen_rows(points, group.far), group, slit, summation)});
        }
    }
    return [parts = std::move(parts), rows = points.rows()](const Table& strengths) {
        Table values = Table::Zero(rows, strengths.cols());
        for (const auto& [from, to, sum] : parts) {
            const Table own = sum(chosen_rows(strengths, from));
            for (Index k = 0; k < own.size(); ++k) {
                values(to[k % own.rows()], k / own.rows()) += own(k);
            }
        }
        return values;
    };
}

template <Kernel K, Mesh M, Summation S>
PairSum slit_echo(const Vectors& points, const M& mesh, double floor, double ceiling,
                  const S& summation) {
    const Slit slit{floor, ceiling, resolves_any_gap(mesh) ? 1e-6 : 3e-5};
    // The most that a drop and the targets near it can span.
    const std::vector<Moments> drops = drop_moments(mesh);
    const double radius =
        tabulate(mesh.size(), [&](Index i) {
            return distance(at(mesh.positions(), i), drops[mesh.drops().of_node[i]].centroid);
        }).maxCoeff();
    const WaveRule widest(mesh.positions(), points, slit, radius + slit.near_radius(radius));
    SmoothRule rule =
        smooth_rule(mesh, std::ranges::max(widest.circles, {}, &WaveRule::Circle::order).order);
    return [mesh, sum = grouped_images<K>(points, rule, slit, summation),
            strengths = std::move(rule.strengths), rows = points.rows()](const Table& density) {
        Table values = Table::Zero(rows, density.cols());
        for (Index first = 0; first < density.cols(); first += 3) {
            const Table one = columns_of(density, first, 3);
            // A uniform pressure, or a uniform velocity, makes no flow outside a closed surface.
            const bool is_silent = std::same_as<K, Stokeslet>
                                       ? one == mesh.normals()
                                       : (one.rowwise() - one.row(0)).isZero(0);
            if (!is_silent || wets(mesh)) {
                put_columns(values, first, sum(strengths(one)));
            }
        }
        return values;
    };
}

}  // namespace ferrodrop::detail
