/// The points between which pairs are summed.
#pragma once

#include <memory>
#include <utility>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/memo.hpp"

namespace ferrodrop {

/// Points with normals. It is immutable, and copies share their storage.
class Cloud {
public:
    Cloud(Vectors positions, Vectors normals) {
        if (positions.rows() != normals.rows()) {
            throw InputError(detail::text("a cloud of ", positions.rows(), " points was given ",
                                          normals.rows(), " normals"));
        }
        auto data = std::make_shared<Data>();
        data->positions = std::move(positions);
        data->normals = std::move(normals);
        data_ = std::move(data);
    }

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    /// Whether both are copies of one cloud.
    bool is(const Cloud& other) const { return data_ == other.data_; }
    /// Where a summation keeps what it builds once per geometry.
    const Memo& memo() const { return data_->memo; }

private:
    struct Data {
        Vectors positions;
        Vectors normals;
        Memo memo;
    };
    std::shared_ptr<const Data> data_;
};

}  // namespace ferrodrop
