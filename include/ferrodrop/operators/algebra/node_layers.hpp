/// Layers that sum no pairs: they act at each node, or on each drop as a whole.
#pragma once

#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop {

template <Mesh M>
Layer identity(const M& mesh, int components = 1) {
    return Layer::identity({mesh.size(), components});
}

/// Multiplies all components at each node by its value.
FERRODROP_API Layer node_factor(const Table& values, int components = 1);

/// A small matrix at each node. Column i * outputs + o of `entries` is the response o to input i.
FERRODROP_API Layer node_matrix(const Table& entries, int inputs);

/// From a number q at each node to the vector q v, as from a pressure to its force.
inline Layer along_vectors(const Table& v) {
    detail::require_columns(v, 3, "vectors");
    return node_matrix(v, 1);
}

/// From a vector u at each node to u.v.
inline Layer dot_with(const Table& v) {
    detail::require_columns(v, 3, "vectors");
    return node_matrix(v, 3);
}

/// From a vector u at each node to u x v.
FERRODROP_API Layer cross_with(const Table& v);

namespace detail {

FERRODROP_API Layer means_over(const Scalars& weights, const Drops& drops, int components);

/// What a layer between the nodes gives at each, if the density has that node's value everywhere.
FERRODROP_API Layer constant_response(const Layer& layer);

}  // namespace detail

/// Replaces a density by its mean over each drop.
template <Mesh M>
Layer mean_part(const M& mesh, int components = 1) {
    return detail::means_over(mesh.weights(), mesh.drops(), components);
}

template <Mesh M>
Layer surface_gradient(const M& mesh) {
    return {{mesh.size(), 1}, {mesh.size(), 3}, [mesh](const Table& f) -> Table {
                return mesh.gradient(f);
            }};
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {

FERRODROP_API Layer node_factor(const Table& values, int components) {
    detail::require_columns(values, 1, "factors");
    const TableShape shape{values.size(), components};
    return {shape, shape, detail::LayerPart{[factors = Scalars(values)](const Table& density) {
                return detail::scaled(factors, density);
            }}};
}

FERRODROP_API Layer node_matrix(const Table& entries, int inputs) {
    if (inputs < 1 || entries.cols() % inputs != 0) {
        throw InputError(detail::text(entries.cols(), " entries at each node make no matrix with ",
                                      inputs, " inputs"));
    }
    const int outputs = static_cast<int>(entries.cols()) / inputs;
    return {{entries.rows(), inputs},
            {entries.rows(), outputs},
            detail::LayerPart{[=](const Table& density) {
                Table values = Table::Zero(density.rows(), density.cols() / inputs * outputs);
                detail::add_diagonal(values, entries, density, inputs);
                return values;
            }}};
}

FERRODROP_API Layer cross_with(const Table& v) {
    detail::require_columns(v, 3, "vectors");
    Table entries(v.rows(), 9);
    for (Index i = 0; i < v.rows(); ++i) {
        for (Index axis = 0; axis < 3; ++axis) {
            detail::put(entries, i, detail::unit_vector(axis).cross(detail::three_of(v, i, 0)),
                        3 * axis);
        }
    }
    return node_matrix(entries, 3);
}

FERRODROP_API Layer detail::constant_response(const Layer& layer) {
    const auto [nodes, inputs] = layer.from();
    Table units = Table::Zero(nodes, Index{inputs} * inputs);
    for (Index c = 0; c < inputs; ++c) {
        std::fill_n(&units(0, c * (inputs + 1)), nodes, 1);
    }
    return node_matrix(layer * units, inputs);
}

FERRODROP_API Layer detail::means_over(const Scalars& weights, const Drops& drops, int components) {
    std::vector<double> areas(drops.count);
    for (Index i = 0; i < weights.size(); ++i) {
        areas[drops.of_node[i]] += weights[i];
    }
    const TableShape shape{weights.size(), components};
    return {shape, shape, LayerPart{[weights, areas, drop = drops.of_node](const Table& density) {
                Table means(density.rows(), density.cols());
                for (Index c = 0; c < density.cols(); ++c) {
                    std::vector<double> sums(areas.size());
                    for (Index i = 0; i < density.rows(); ++i) {
                        sums[drop[i]] += weights[i] * density(i, c);
                    }
                    for (Index i = 0; i < density.rows(); ++i) {
                        means(i, c) = sums[drop[i]] / areas[drop[i]];
                    }
                }
                return means;
            }}};
}

}  // namespace ferrodrop
#endif
