/// Many drops from a Mesh that holds one. That Mesh gives its geometry, its own singular integrals
/// and its integrals at near points; operators/several_layers.hpp joins them.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

template <Mesh M>
class Several {
public:
    /// They keep their order, which is that of PerDrop values.
    /// @throws InputError unless there are some, and each is one drop.
    explicit Several(std::vector<M> each) {
        const auto data = std::make_shared<Data>();
        for (const M& one : each) {
            if (one.drops().count != 1) {
                throw InputError("each mesh of a Several must be one drop");
            }
            data->firsts.push_back(data->firsts.back() + one.size());
            data->drops.of_node.resize(data->firsts.back(), data->drops.count++);
        }
        if (each.empty()) {
            throw InputError("a Several needs at least one drop");
        }
        data->each = std::move(each);
        data_ = data;
        data->positions = joined([&](int d) -> Table { return drop(d).positions(); });
        data->normals = joined([&](int d) -> Table { return drop(d).normals(); });
        data->weights = joined([&](int d) -> Table { return drop(d).weights(); });
        data->spacing = joined([&](int d) -> Table { return drop(d).spacing(); });
        data->curvatures = joined([&](int d) -> Table { return drop(d).curvatures(); });
    }

    Index size() const { return data_->firsts.back(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const Scalars& weights() const { return data_->weights; }
    const Curvatures& curvatures() const { return data_->curvatures; }
    const Scalars& spacing() const { return data_->spacing; }
    const Drops& drops() const { return data_->drops; }
    const Memo& memo() const { return data_->memo; }

    const std::vector<M>& each() const { return data_->each; }
    const M& drop(int d) const { return each()[d]; }
    Index first_node(int d) const { return data_->firsts[d]; }

    /// The rows of one drop.
    Table rows_of(int d, const Table& all) const {
        detail::require_one_each(all.rows(), size());
        return all.middleRows(first_node(d), drop(d).size());
    }

    /// part(d) of each drop, one below the other.
    Table joined(const std::function<Table(int)>& part) const {
        Table all = part(0);
        for (int d = 1; d < drops().count; ++d) {
            const Table next = part(d);
            all.conservativeResize(all.rows() + next.rows(), Eigen::NoChange);
            all.bottomRows(next.rows()) = next;
        }
        return all;
    }

    /// The mesh of changed(d) for each drop.
    Several with_each(const std::function<M(int)>& changed) const {
        std::vector<M> all;
        all.reserve(each().size());
        for (int d = 0; d < drops().count; ++d) {
            all.push_back(changed(d));
        }
        return Several(std::move(all));
    }

    Vectors gradient(const Scalars& f) const {
        return joined([&](int d) -> Table { return drop(d).gradient(rows_of(d, f)); });
    }

    Several moved(const Vectors& to) const {
        return with_each([&](int d) { return drop(d).moved(rows_of(d, to)); });
    }

private:
    struct Data {
        std::vector<M> each;
        std::vector<Index> firsts{0};
        Drops drops;
        Vectors positions, normals;
        Scalars weights, spacing;
        Curvatures curvatures;
        Memo memo;
    };

    std::shared_ptr<const Data> data_;
};

}  // namespace ferrodrop
