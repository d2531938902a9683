/// Lists of neighbours that grow and shrink in one block of memory, so that an edit allocates
/// nothing. A list that outgrows its room moves to the end of the block.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// A change to any list ends the life of all spans.
class Rings {
public:
    /// Empty lists, with room for twice as many.
    explicit Rings(Index count) {
        lists_.reserve(2 * count);
        pool_.reserve(2 * count * usual_room);
    }

    std::span<const int> operator[](int list) const {
        return {pool_.data() + lists_[list].first, lists_[list].size};
    }

    int& entry(int list, int place) { return pool_[lists_[list].first + place]; }

    /// The entries must lie outside this object, as for `assign`.
    void append(std::span<const int> entries) {
        lists_.push_back({});
        assign(static_cast<int>(lists_.size()) - 1, entries);
    }

    void assign(int list, std::span<const int> entries) {
        std::copy(entries.begin(), entries.end(), resize(list, entries.size()));
    }

    void insert(int list, int place, int added) {
        const std::size_t size = lists_[list].size;
        int* const first = resize(list, size + 1);
        std::copy_backward(first + place, first + size, first + size + 1);
        first[place] = added;
    }

    void erase(int list, int place) {
        int* const first = &entry(list, 0);
        std::copy(first + place + 1, first + lists_[list].size--, first + place);
    }

private:
    static constexpr std::size_t usual_room = 10;

    struct List {
        std::size_t first = 0, size = 0, room = 0;
    };

    int* resize(int list, std::size_t size) {
        List& own = lists_[list];
        if (size > own.room) {
            const std::size_t end = pool_.size();
            own.room = size <= usual_room ? usual_room : 2 * size;
            pool_.resize(end + own.room);
            std::copy_n(pool_.data() + own.first, own.size, pool_.data() + end);
            own.first = end;
        }
        own.size = size;
        return pool_.data() + own.first;
    }

    std::vector<List> lists_;
    std::vector<int> pool_;
};

}  // namespace ferrodrop::detail
