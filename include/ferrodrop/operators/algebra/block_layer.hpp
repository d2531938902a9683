/// Layers in blocks, for a system of equations or for several bodies.
#pragma once

#include <initializer_list>
#include <optional>
#include <vector>

#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop {

/// A row of blocks is an equation, and a column an unknown. As a Layer it acts on one column of
/// numbers, which holds all the unknowns one after the other.
class BlockLayer : public Layer {
public:
    /// An empty block, written `{}`, is zero.
    using Row = std::vector<std::optional<Layer>>;

    /// @throws InputError unless the blocks of each row give one size, and those of each column
    /// take one.
    explicit BlockLayer(const std::vector<Row>& rows)
        : BlockLayer(rows, sizes_of(rows, true), sizes_of(rows, false)) {}
    BlockLayer(std::initializer_list<Row> rows) : BlockLayer(std::vector<Row>(rows)) {}

    /// The one column for a table of each unknown, or of each equation, and back.
    Table join_unknowns(const std::vector<Table>& parts) const { return join(parts, unknowns_); }
    Table join_equations(const std::vector<Table>& parts) const { return join(parts, equations_); }
    std::vector<Table> split_unknowns(const Table& all) const { return split(all, unknowns_); }
    std::vector<Table> split_equations(const Table& all) const { return split(all, equations_); }

    /// The unknowns for a right side of each equation.
    template <LinearSolver Solver>
    std::vector<Table> solve(const Solver& solver, const std::vector<Table>& right_sides) const {
        return split_unknowns(solver.solve(*this, join_equations(right_sides), Table()));
    }

private:
    using Sizes = std::vector<TableShape>;

    FERRODROP_API BlockLayer(const std::vector<Row>& rows, const Sizes& unknowns,
                             const Sizes& equations);

    FERRODROP_API static Sizes sizes_of(const std::vector<Row>& rows, bool of_unknowns);
    FERRODROP_API static TableShape total(const Sizes& sizes);
    FERRODROP_API static Table join(const std::vector<Table>& parts, const Sizes& sizes);
    FERRODROP_API static std::vector<Table> split(const Table& all, const Sizes& sizes);

    Sizes unknowns_;
    Sizes equations_;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {

FERRODROP_API BlockLayer::BlockLayer(const std::vector<Row>& rows, const Sizes& unknowns,
                                     const Sizes& equations)
    : Layer(total(unknowns), total(equations),
            [=](const Table& all) {
                const std::vector<Table> parts = split(all, unknowns);
                std::vector<Table> values;
                for (std::size_t i = 0; i < rows.size(); ++i) {
                    values.emplace_back(Table::Zero(equations[i].rows, equations[i].columns));
                    for (std::size_t j = 0; j < parts.size(); ++j) {
                        if (const std::optional<Layer>& block = rows[i][j]) {
                            values[i] += *block * parts[j];
                        }
                    }
                }
                return join(values, equations);
            }),
      unknowns_(unknowns),
      equations_(equations) {}

FERRODROP_API BlockLayer::Sizes BlockLayer::sizes_of(const std::vector<Row>& rows,
                                                     bool of_unknowns) {
    using detail::size_text;
    using detail::text;
    const auto is_ragged = [&](const Row& row) { return row.size() != rows[0].size(); };
    if (rows.empty() || rows[0].empty() || std::ranges::any_of(rows, is_ragged)) {
        throw InputError(
            "all rows of a BlockLayer need the same number of blocks, and at least one");
    }
    const char* const line = of_unknowns ? "column " : "row ";
    Sizes sizes;
    for (std::size_t k = 0; k < (of_unknowns ? rows[0].size() : rows.size()); ++k) {
        for (std::size_t l = 0; l < (of_unknowns ? rows.size() : rows[0].size()); ++l) {
            if (const std::optional<Layer>& block = of_unknowns ? rows[l][k] : rows[k][l]) {
                const TableShape size = of_unknowns ? block->from() : block->to();
                sizes.resize(k + 1, size);
                if (size != sizes[k]) {
                    throw InputError(text("in ", line, k, " of a BlockLayer, block ", l,
                                          of_unknowns ? " takes " : " gives ", size_text(size),
                                          " values, and an earlier one ", size_text(sizes[k])));
                }
            }
        }
        if (sizes.size() == k) {
            throw InputError(text(line, k, " of a BlockLayer has only empty blocks"));
        }
    }
    return sizes;
}

FERRODROP_API TableShape BlockLayer::total(const Sizes& sizes) {
    TableShape all{0, 1};
    for (const TableShape& part : sizes) {
        all.rows += part.size();
    }
    return all;
}

FERRODROP_API Table BlockLayer::join(const std::vector<Table>& parts, const Sizes& sizes) {
    using detail::text;
    if (parts.size() != sizes.size()) {
        throw InputError(text(parts.size(), " tables were given for ", sizes.size(), " blocks"));
    }
    Table all(total(sizes).rows, 1);
    double* next = all.data();
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (parts[k].rows() != sizes[k].rows || parts[k].cols() != sizes[k].columns) {
            throw InputError(text("table ", k, " is ", parts[k].rows(), " by ", parts[k].cols(),
                                  ", but its blocks need ", detail::size_text(sizes[k])));
        }
        next = std::copy_n(parts[k].data(), parts[k].size(), next);
    }
    return all;
}

FERRODROP_API std::vector<Table> BlockLayer::split(const Table& all, const Sizes& sizes) {
    if (all.rows() != total(sizes).rows || all.cols() != 1) {
        throw InputError(detail::text("a table of ", all.rows(), " by ", all.cols(),
                                      " cannot be split into blocks that add up to ",
                                      detail::size_text(total(sizes))));
    }
    std::vector<Table> parts;
    const double* next = all.data();
    for (const TableShape& size : sizes) {
        std::copy_n(next, size.size(), parts.emplace_back(size.rows, Index{size.columns}).data());
        next += size.size();
    }
    return parts;
}

}  // namespace ferrodrop
#endif
