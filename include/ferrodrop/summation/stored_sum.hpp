/// The sum as a product with the stored matrix of all pairs.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/summation/blocks/direct.hpp"

namespace ferrodrop {
namespace detail {

/// For each group of targets, each source's matrix as MatrixOf orders it.
template <Kernel K>
class StoredMatrix {
public:
    StoredMatrix(const K& kernel, const Cloud& sources, const Cloud& targets)
        : sources_(sources.size()),
          targets_(targets.size()),
          entries_(padded(targets_) * sources_, entries) {
        const auto from = shared_points(sources);
        const auto to = shared_points(targets);
        parallel_for(groups(), 4, [&](Index group) { fill({kernel}, *from, *to, group); });
    }

    Table operator*(const Table& strengths) const {
        const Index sets = count_densities(strengths, sources_, K::inputs);
        Table values(targets_, sets * K::outputs);
        parallel_for(groups(), 4, [&](Index group) {
            for (Index set = 0; set < sets; ++set) {
                const auto sum = product(group, strengths, set * K::inputs);
                const Index first = group * Pack::width;
                for (Index row = first; row < std::min(targets_, first + Pack::width); ++row) {
                    for (int o = 0; o < K::outputs; ++o) {
                        values(row, set * K::outputs + o) = sum[o][row - first];
                    }
                }
            }
        });
        return values;
    }

private:
    static constexpr int entries = K::inputs * K::outputs;

    Index groups() const { return padded(targets_) / Pack::width; }

    [[gnu::flatten]] void fill(const MatrixOf<K>& matrix_of, const Interleaved& from,
                               const Interleaved& to, Index group) {
        auto target = in_lanes<6>(to.group(0), group);
        for (Index source = 0; source < sources_; ++source) {
            auto pair = pair_between(in_every_lane<6>(from.group(0), source), target);
            auto matrix = matrix_of(pair, {1.0});
            const Pack squared = dot(pair.r, pair.r);
            store_group(matrix.generate([&](int e) { return squared.where_zero(0, matrix[e]); }),
                        entries_.group(0), group * sources_ + source);
        }
    }

    [[gnu::flatten]] Tuple<Pack, K::outputs> product(Index group, const Table& strengths,
                                                     Index first_column) const {
        const Pack* matrix = entries_.group(0) + group * sources_ * entries;
        Tuple<Pack, K::outputs> sum{};
        for (Index source = 0; source < sources_; ++source) {
            for (int i = 0; i < K::inputs; ++i) {
                const Pack strength = strengths(source, first_column + i);
                sum = sum + strength * in_lanes<K::outputs>(matrix, source * K::inputs + i);
            }
        }
        return sum;
    }

    Index sources_;
    Index targets_;
    Interleaved entries_;
};

}  // namespace detail

/// Evaluates the kernel once. It pays where the matrix fits in a cache, or the kernel is costly.
struct StoredSum {
    double max_bytes = 4e9;  ///< For one matrix.

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        const double bytes = 8.0 * K::inputs * K::outputs * sources.size() * targets.size();
        if (!(bytes <= max_bytes)) {
            throw InputError(detail::text("the stored matrix needs ", bytes,
                                          " bytes, but max_bytes is ", max_bytes,
                                          "; raise it, or use a summation that stores nothing"));
        }
        const auto matrix = std::make_shared<detail::StoredMatrix<K>>(kernel, sources, targets);
        return [matrix](const Table& strengths) { return *matrix * strengths; };
    }
};

}  // namespace ferrodrop
