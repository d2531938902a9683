/// The trapezoid rule without the singular node: the sum over x != y of K(x, y) q(x) w(x).
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/operators/triangles/shared_layers.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop::detail {

template <Mesh M>
decltype(auto) cloud_of(const M& mesh) {
    return remembered(
        mesh, [&] { return Cloud{mesh.positions(), mesh.normals(), mesh.drops().of_node}; });
}

/// The same, for sums at other points.
template <Mesh M>
decltype(auto) sources_of(const M& mesh) {
    if (lattice_of(mesh) != nullptr) {
        throw InputError("in a periodic cell, values are known only on the surfaces of the drops");
    }
    return cloud_of(mesh);
}

/// The only row that is not zero, or -1.
inline Index lone_row(const Table& density) {
    Index found = -1;
    for (Index entry = 0; entry < density.size(); ++entry) {
        if (density(entry) != 0) {
            if (found >= 0) {
                return -1;
            }
            found = entry % density.rows();
        }
    }
    return found;
}

/// A dense solver forms its matrix from unit densities, which must not cost N^2 each.
FERRODROP_API PairSum weighted_sum(const TriangleMesh& mesh, PairSum sum, PairLoops loops);

template <Kernel K, Summation S>
PairSum node_sum(const TriangleMesh& mesh, const K& kernel, const S& summation) {
    if (const Lattice* const lattice = lattice_of(mesh)) {
        if constexpr (std::same_as<S, DefaultSum>) {
            return lattice->sum()(mesh, typeid(K), summation.tolerance_on_lattice());
        } else {
            throw InputError("a periodic cell needs the summation DefaultSum");
        }
    }
    if (mesh.topology().share()) {
        if constexpr (std::same_as<S, DefaultSum>) {
            return mesh.topology().share()->node_sum(mesh, summation.loops_of(kernel), summation);
        } else {
            throw InputError("drops that are spread over ranks need the summation DefaultSum");
        }
    }
    const Cloud& cloud = cloud_of(mesh);
    return weighted_sum(mesh, summation.prepare(kernel, cloud, cloud), pair_loops(kernel));
}

/// Sums no pair, which leaves of a layer what it adds near its targets.
struct NoSum {
    template <Kernel K>
    PairSum prepare(const K& /*kernel*/, const Cloud& /*sources*/, const Cloud& targets) const {
        return [rows = targets.size()](const Table& strengths) -> Table {
            return Table::Zero(rows, strengths.cols() / K::inputs * K::outputs);
        };
    }
};

template <Kernel K>
PairSum node_sum(const TriangleMesh& mesh, const K& kernel, const NoSum& none) {
    return none.prepare(kernel, cloud_of(mesh), cloud_of(mesh));
}

/// The node sum of the kernel's matrix, laid out as by MatrixOf. `sum` may be the kernel's own.
template <Kernel K, Summation S>
Table row_sums(const TriangleMesh& mesh, const K& kernel, const S& summation,
               const PairSum& sum = {}) {
    const auto sums = [&]() -> Table {
        if (lattice_of(mesh) != nullptr) {
            Table units = Table::Zero(mesh.size(), K::inputs * K::inputs);
            for (int c = 0; c < K::inputs; ++c) {
                std::fill_n(&units(0, c * (K::inputs + 1)), mesh.size(), 1);
            }
            return node_sum(mesh, kernel, summation)(units);
        }
        const Table ones = Table::Ones(mesh.size(), 1);
        if constexpr (requires { typename HalfMatrixOf<K>; }) {
            const Table half = node_sum(mesh, HalfMatrixOf<K>{kernel}, summation)(ones);
            Table whole(mesh.size(), 9);
            for (int entry = 0; entry < 9; ++entry) {
                std::copy_n(&half(0, HalfMatrixOf<K>::places[entry]), mesh.size(),
                            &whole(0, entry));
            }
            return whole;
        } else if constexpr (K::inputs > 1) {
            return node_sum(mesh, MatrixOf<K>{kernel}, summation)(ones);
        } else {
            return sum ? sum(ones) : node_sum(mesh, kernel, summation)(ones);
        }
    };
    // A double layer and its adjoint need the same sums.
    if constexpr (K::inputs == 1 && std::is_empty_v<K> && std::equality_comparable<S>) {
        const auto& first = mesh.memo().get([&] { return std::pair{summation, sums()}; });
        return first.first == summation ? first.second : sums();
    } else {
        return sums();
    }
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API PairSum weighted_sum(const TriangleMesh& mesh, PairSum sum, PairLoops loops) {
    return [mesh, sum = std::move(sum), loops = std::move(loops)](const Table& density) {
        const Table strengths = scaled(mesh.weights(), density);
        const Index row = lone_row(density);
        if (row < 0) {
            return sum(strengths);
        }
        const auto its = [row](const Vectors& all) {
            return tabulate(1, [&](Index /*only*/) { return at(all, row); });
        };
        Table strength(1, density.cols());
        for (Index c = 0; c < density.cols(); ++c) {
            strength(c) = strengths(row, c);
        }
        const Cloud source{its(mesh.positions()), its(mesh.normals())};
        return DirectSum(loops, source, cloud_of(mesh), false)(strength);
    };
}

}  // namespace ferrodrop::detail
#endif
