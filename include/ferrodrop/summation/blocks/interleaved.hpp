/// Tables laid out for SIMD loops: rows in groups of one pack, each group's columns adjacent.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "ferrodrop/core/pack.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop::detail {

/// `count` rounded up to whole packs.
constexpr Index padded(Index count) {
    constexpr int width = Pack::width;
    return (count + width - 1) / width * width;
}

class Interleaved {
public:
    static constexpr int width = Pack::width;

    /// Filled with zeros.
    Interleaved(Index rows, int columns)
        : columns_(columns), packs_(padded(rows) / width * columns) {}

    Index rows() const { return static_cast<Index>(packs_.size()) / columns_ * width; }
    int columns() const { return columns_; }

    /// The packs from the group that holds `row` onwards.
    Pack* group(std::size_t row) { return packs_.data() + row / width * columns_; }
    const Pack* group(std::size_t row) const { return packs_.data() + row / width * columns_; }

    double operator()(std::size_t row, int column) const { return group(row)[column][row % width]; }
    void set(std::size_t row, int column, double value) {
        group(row)[column].set(row % width, value);
    }

    void fill_column(int column, const double* from, Index count) {
        Index row = 0;
        for (; row + width <= count; row += width) {
            group(row)[column] = Pack::load(from + row);
        }
        for (; row < count; ++row) {
            set(row, column, from[row]);
        }
    }

    void copy_column(int column, double* to, Index count) const {
        Index row = 0;
        for (; row + width <= count; row += width) {
            group(row)[column].store(to + row);
        }
        for (; row < count; ++row) {
            to[row] = (*this)(row, column);
        }
    }

private:
    int columns_;
    std::vector<Pack> packs_;
};

/// Consecutive rows, the first of which begins a group.
struct Span {
    Index first = 0;
    Index count = 0;
};

/// A point is its position and normal. In single precision the rounding error of the position
/// follows, so that the difference of two close points keeps its digits.
template <std::floating_point Real>
inline constexpr int point_columns = std::same_as<Real, float> ? 9 : 6;

/// Interleaved points with their strengths, and the values to add to.
template <std::floating_point Real>
struct Block {
    const PackOf<Real>* points;
    const PackOf<Real>* strengths;
    PackOf<Real>* values;
    Index count;
};

/// A loop over the pairs between two blocks, for a kernel whose type is erased.
template <std::floating_point Real>
using Loop = void (*)(const void* kernel, Block<Real>, Block<Real>);

/// Writes point member(i) of the cloud to row i of the span. The last point also fills the rest of
/// its group, where it will have no strength.
template <std::invocable<Index> Member>
void place_points(Interleaved& points, Span span, const Cloud& cloud, const Member& member) {
    for (Index i = 0; i < padded(span.count); ++i) {
        const Index point = member(std::min(i, span.count - 1));
        for (int c = 0; c < 3; ++c) {
            points.set(span.first + i, c, cloud.positions()(point, c));
            points.set(span.first + i, 3 + c, cloud.normals()(point, c));
        }
    }
}

}  // namespace ferrodrop::detail
