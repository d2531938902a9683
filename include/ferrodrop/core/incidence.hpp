/// The inverse of a list of indices: for each index, the places that hold it. It turns a sum that
/// is scattered over nodes into one that each node gathers, which threads can share.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

class Incidence {
public:
    Incidence() = default;

    /// The entries of the list lie in 0 <= entry < count.
    Incidence(std::span<const int> list, Index count) : first_(count + 2), places_(list.size()) {
        for (const int entry : list) {
            ++first_[entry + 2];
        }
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        for (int place = 0; place < std::ssize(list); ++place) {
            places_[first_[list[place] + 1]++] = place;
        }
    }

    /// In rising order.
    std::span<const int> places(Index entry) const {
        return {places_.data() + first_[entry], places_.data() + first_[entry + 1]};
    }

    /// How many places hold a lower entry.
    int first(Index entry) const { return first_[entry]; }

private:
    std::vector<int> first_;
    std::vector<int> places_;
};

}  // namespace ferrodrop::detail
