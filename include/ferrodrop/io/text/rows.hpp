/// Writes arrays of numbers as lines of text.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/io/strings.hpp"

namespace ferrodrop::detail {

/// Appends one line of numbers for each row, each line opening with `prefix`.
inline void append_rows(std::string& out, const Table& rows, std::string_view prefix = "") {
    constexpr Index block = 256;
    std::vector<std::string> blocks((rows.rows() + block - 1) / block);
    parallel_for(std::ssize(blocks), 1, [&](Index b) {
        std::string lines;
        lines.reserve(std::min(block, rows.rows()) * (prefix.size() + 25 * rows.cols()));
        for (Index i = b * block; i < std::min(rows.rows(), (b + 1) * block); ++i) {
            lines += prefix;
            for (Index j = 0; j < rows.cols(); ++j) {
                append_number(lines, rows(i, j));
                lines += j + 1 < rows.cols() ? ' ' : '\n';
            }
        }
        blocks[b] = std::move(lines);
    });
    for (const std::string& lines : blocks) {
        out += lines;
    }
}

}  // namespace ferrodrop::detail
