/// The points between which pairs are summed.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/memo.hpp"

namespace ferrodrop {

/// Points with normals. It is immutable, and copies share their storage.
class Cloud {
public:
    /// `bodies` may number, from 0, the compact body that each point belongs to, such as its drop.
    /// The fast sum then keeps each body whole.
    Cloud(Vectors positions, Vectors normals, std::vector<int> bodies = {}) {
        if (positions.rows() != normals.rows()) {
            throw InputError(detail::text("a cloud of ", positions.rows(), " points was given ",
                                          normals.rows(), " normals"));
        }
        if (!bodies.empty() && (std::ssize(bodies) != positions.rows() ||
                                *std::min_element(bodies.begin(), bodies.end()) < 0)) {
            throw InputError(
                "a cloud needs the number of a body, from 0, for each point or for none");
        }
        auto data = std::make_shared<Data>();
        data->body_count = bodies.empty() ? 1 : 1 + *std::max_element(bodies.begin(), bodies.end());
        data->bodies = std::move(bodies);
        data->positions = std::move(positions);
        data->normals = std::move(normals);
        data_ = std::move(data);
    }

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const std::vector<int>& bodies() const { return data_->bodies; }
    int body_count() const { return data_->body_count; }
    /// Whether both are copies of one cloud.
    bool is(const Cloud& other) const { return data_ == other.data_; }
    /// Where a summation keeps what it builds once per geometry.
    const Memo& memo() const { return data_->memo; }

private:
    struct Data {
        Vectors positions;
        Vectors normals;
        std::vector<int> bodies;
        int body_count = 1;
        Memo memo;
    };
    std::shared_ptr<const Data> data_;
};

namespace detail {

/// Up to this size a body meets itself directly.
inline constexpr Index small_body = 2000;

/// Whether the cloud is of many bodies, of which none is large.
inline bool is_crowd(const Cloud& cloud) {
    std::vector<Index> sizes(cloud.body_count());
    for (const int body : cloud.bodies()) {
        ++sizes[body];
    }
    return sizes.size() >= 6 && *std::max_element(sizes.begin(), sizes.end()) <= small_body;
}

}  // namespace detail
}  // namespace ferrodrop
