/// The layers on Several: each drop's own, plus those from it to the nodes of the others.
#pragma once

#include <vector>

#include "ferrodrop/mesh/several/several_forms.hpp"
#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/operators/layer_to.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/operators/smoothing.hpp"

namespace ferrodrop {
namespace detail {

/// The sum of the maps that `prepare(d)` gives, each of the rows of its drop.
template <Mesh M>
PairSum summed_over_drops(const Several<M>& mesh, const std::function<PairSum(int)>& prepare) {
    std::vector<PairSum> sums;
    sums.reserve(mesh.each().size());
    for (int d = 0; d < mesh.drops().count; ++d) {
        sums.push_back(prepare(d));
    }
    return summed_by_drop(mesh.drops(), std::move(sums));
}

/// `own(one)` gives a drop's layer on itself, and `across(targets, one)` that to other points. If
/// `subtracted`, the others' layer of the target's own density is taken off.
template <Mesh M>
Layer layer_of_drops(const Several<M>& mesh, int inputs, int outputs,
                     const std::function<Layer(const M&)>& own,
                     const std::function<PairSum(const Cloud&, const M&)>& across,
                     bool subtracted = false) {
    if (mesh.drops().count == 1) {
        return own(mesh.drop(0));
    }
    const PairSum others = summed_over_drops(mesh, [&](int d) -> PairSum {
        const Index first = mesh.first_node(d);
        const Index count = mesh.drop(d).size();
        const auto elsewhere = [&](const Vectors& all) {
            return tabulate(mesh.size() - count,
                            [&](Index k) { return at(all, k < first ? k : k + count); });
        };
        return [=, sum = across({elsewhere(mesh.positions()), elsewhere(mesh.normals())},
                                mesh.drop(d))](const Table& density) {
            const Table values = sum(density);
            Table all = Table::Zero(values.rows() + count, values.cols());
            all.topRows(first) = values.topRows(first);
            all.bottomRows(values.rows() - first) = values.bottomRows(values.rows() - first);
            return all;
        };
    });
    const LinearMap alone = drop_by_drop(mesh, [&](int d) { return own(mesh.drop(d)); });
    const TableShape from{mesh.size(), inputs};
    const TableShape to{mesh.size(), outputs};
    const Layer between(from, to, LayerPart{others});
    const Layer all = Layer(from, to, LayerPart{alone}) + between;
    return subtracted ? all - constant_response(between) : all;
}

}  // namespace detail

template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer single_layer(const Several<M>& mesh, const K& kernel, const S& summation = {}) {
    return detail::layer_of_drops<M>(
        mesh, K::inputs, K::outputs,
        [&](const M& one) { return single_layer(one, kernel, summation); },
        [&](const Cloud& targets, const M& one) {
            return layer_to(targets, one, kernel, summation);
        });
}

/// A constant density makes no double layer outside its drop.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const Several<M>& mesh, const K& kernel, const S& summation = {}) {
    return detail::layer_of_drops<M>(
        mesh, K::inputs, K::outputs,
        [&](const M& one) { return subtracted_layer(one, kernel, summation); },
        [&](const Cloud& targets, const M& one) {
            return layer_to(targets, one, kernel, summation);
        },
        !DoubleLayerKernel<K>);
}

template <Mesh M, DoubleLayerKernel K, Summation S = DefaultSum>
Layer adjoint_double_layer(const Several<M>& mesh, const K& kernel, const S& summation = {}) {
    return detail::layer_of_drops<M>(
        mesh, K::inputs, K::outputs,
        [&](const M& one) { return adjoint_double_layer(one, kernel, summation); },
        [&](const Cloud& targets, const M& one) {
            return layer_to(targets, one, Adjoint<K>{kernel}, summation);
        });
}

template <Mesh M, Kernel K, Summation S = DefaultSum>
PairSum layer_to(const Cloud& targets, const Several<M>& mesh, const K& kernel,
                 const S& summation = {}) {
    return detail::summed_over_drops(
        mesh, [&](int d) { return layer_to(targets, mesh.drop(d), kernel, summation); });
}

template <Mesh M, Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const Several<M>& mesh, const K& kernel, const Table& density,
               const S& summation = {}) {
    return detail::summed_over_drops(mesh, [&](int d) {
        return [&, d](const Table& own) {
            return layer_at(points, mesh.drop(d), kernel, own, summation);
        };
    })(density);
}

template <Mesh M>
const std::vector<M>& each_drop(const Several<M>& mesh) {
    return mesh.each();
}

template <Mesh M, std::same_as<double>... Share>
    requires requires(const M& one, Vectors points, Share... share) {
        off_surface(one, points, share...);
    }
Vectors off_surface(const Several<M>& mesh, Vectors points, Share... share) {
    for (const M& one : mesh.each()) {
        points = off_surface(one, std::move(points), share...);
    }
    return points;
}

template <Mesh M>
std::function<Vectors(const Vectors&)> relaxation_on(const Several<M>& mesh, const Scalars& speed,
                                                     double time) {
    return detail::drop_by_drop(
        mesh, [&](int d) { return relaxation_on(mesh.drop(d), mesh.rows_of(d, speed), time); });
}

}  // namespace ferrodrop
