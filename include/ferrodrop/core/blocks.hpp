/// Names for the parts of one vector of unknowns, such as the positions and each carried field.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// A table within the vector, column by column.
struct NamedBlock {
    std::string name;
    Index first = 0, rows = 0, columns = 1;

    Index end() const { return first + rows * columns; }

    Table of(const Scalars& all) const { return Table::Map(all.data() + first, rows, columns); }

    void put(Scalars& all, const Table& part) const {
        if (part.rows() != rows || part.cols() != columns) {
            throw InputError(detail::text("the block '", name, "' is ", rows, " by ", columns,
                                          ", but was given ", part.rows(), " by ", part.cols()));
        }
        std::copy_n(part.data(), part.size(), all.data() + first);
    }
};

class Blocks {
public:
    /// Appends one.
    NamedBlock add(std::string name, Index rows, Index columns = 1) {
        return blocks_.emplace_back(NamedBlock{std::move(name), size(), rows, columns});
    }

    Index size() const { return blocks_.empty() ? 0 : blocks_.back().end(); }
    const std::vector<NamedBlock>& all() const { return blocks_; }

    /// @throws InputError if there is none of that name.
    const NamedBlock& operator[](std::string_view name) const {
        const auto found = std::ranges::find(blocks_, name, &NamedBlock::name);
        if (found == blocks_.end()) {
            throw InputError(detail::text("there is no block named '", name, "'"));
        }
        return *found;
    }

private:
    std::vector<NamedBlock> blocks_;
};

}  // namespace ferrodrop
