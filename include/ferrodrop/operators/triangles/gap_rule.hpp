/// The near rule for the nodes close to another drop or to a contact line: a sparse addition to the
/// node sum. On a mesh without such nodes it is empty, and leaves every sum as it is.
#pragma once

#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/operators/triangles/near_rule.hpp"

namespace ferrodrop::detail {

class GapRule {
public:
    FERRODROP_API GapRule(const TriangleMesh& mesh, const KernelMatrix& kernel);

    /// Layers of a kernel that holds no parameters share it.
    template <Kernel K>
    static GapRule of(const TriangleMesh& mesh, const K& kernel) {
        if constexpr (std::is_empty_v<K>) {
            return {mesh, K::inputs,
                    mesh.memo().get([&] { return GapRule(mesh, KernelMatrix(kernel)).data_; })};
        } else {
            return {mesh, KernelMatrix(kernel)};
        }
    }

    /// The same for any other points.
    FERRODROP_API GapRule(const TriangleMesh& mesh, const KernelMatrix& kernel,
                          const std::vector<NearPatch>& targets);

    bool empty() const { return !data_; }

    FERRODROP_API PairSum corrected(PairSum sum) const;

    /// The same for the sums of the kernel's matrix, so that a constant density still cancels.
    Table corrected_row_sums(Table sums) const {
        if (!empty()) {
            for (const NearRow& row : data_->rows) {
                for (Index entry = 0; entry < sums.cols(); ++entry) {
                    for (Index k = 0; k < row.weights.cols(); ++k) {
                        sums(row.row, entry) += row.weights(4 * entry, k);
                    }
                }
            }
        }
        return sums;
    }

private:
    struct Data {
        std::vector<NearRow> rows;
        /// The nodes that any row reads.
        std::vector<int> sources;
    };

    GapRule(TriangleMesh mesh, int inputs, std::shared_ptr<const Data> data)
        : mesh_(std::move(mesh)), inputs_(inputs), data_(std::move(data)) {}

    TriangleMesh mesh_;
    int inputs_;
    std::shared_ptr<const Data> data_;
};

/// Shifts a scalar layer on each drop, so that its integral there is `flux` times the density's.
FERRODROP_API PairSum conserving(const TriangleMesh& mesh, const PairSum& layer, double flux);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API PairSum conserving(const TriangleMesh& mesh, const PairSum& layer, double flux) {
    return [=](const Table& density) {
        const std::vector<int>& drop = mesh.drops().of_node;
        Table values = layer(density);
        for (Index c = 0; c < values.cols(); ++c) {
            std::vector<double> excess(mesh.drops().count);
            std::vector<double> area(mesh.drops().count);
            for (Index i = 0; i < mesh.size(); ++i) {
                excess[drop[i]] += mesh.weights()[i] * (values(i, c) - flux * density(i, c));
                area[drop[i]] += mesh.weights()[i];
            }
            for (Index i = 0; i < mesh.size(); ++i) {
                values(i, c) -= excess[drop[i]] / area[drop[i]];
            }
        }
        return values;
    };
}

FERRODROP_API GapRule::GapRule(const TriangleMesh& mesh, const KernelMatrix& kernel)
    : GapRule(mesh, kernel, mesh.memo().get([&] {
          return !has_neighbours(mesh) && mesh.topology().line().empty()
                     ? std::vector<NearPatch>()
                     : near_patches(mesh, mesh.positions(), mesh.normals(),
                                    mesh.topology().pieces());
      })) {}

FERRODROP_API GapRule::GapRule(const TriangleMesh& mesh, const KernelMatrix& kernel,
                               const std::vector<NearPatch>& targets)
    : mesh_(mesh), inputs_(kernel.inputs) {
    if (targets.empty()) {
        return;
    }
    auto data = std::make_shared<Data>();
    data->rows = std::vector<NearRow>(targets.size());
    parallel_for(std::ssize(targets), 4,
                 [&](Index k) { data->rows[k] = near_row(mesh, kernel, targets[k]); });
    std::vector<bool> seen(mesh.size());
    for (const NearRow& row : data->rows) {
        for (const int node : row.nodes) {
            if (!seen[node]) {
                seen[node] = true;
                data->sources.push_back(node);
            }
        }
    }
    data_ = std::move(data);
}

FERRODROP_API PairSum GapRule::corrected(PairSum sum) const {
    if (empty()) {
        return sum;
    }
    return [*this, sum = std::move(sum)](const Table& density) {
        Table values = sum(density);
        const Table jets = jets_of(mesh_, density, data_->sources);
        const std::vector<NearRow>& rows = data_->rows;
        parallel_for(std::ssize(rows), 32, [&](Index first) {
            // The images of one target go to one thread.
            const bool leads = first == 0 || rows[first - 1].row != rows[first].row;
            for (Index k = first; leads && k < std::ssize(rows) && rows[k].row == rows[first].row;
                 ++k) {
                rows[k].add_to(values, jets, inputs_);
            }
        });
        return values;
    };
}

}  // namespace ferrodrop::detail
#endif
