/// A mesh as two tables: the coordinates of its points, and the corners of its faces.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ferrodrop/io/entry_check.hpp"
#include "ferrodrop/io/read_table.hpp"

namespace ferrodrop::detail {

/// Whether the first of four columns only numbers the rows, as pandas and R write it.
inline bool has_row_numbers(const Table& values) {
    bool counts = values.cols() == 4 && (values(0, 0) == 0 || values(0, 0) == 1);
    for (Index i = 1; counts && i < values.rows(); ++i) {
        counts = values(i, 0) == values(i - 1, 0) + 1;
    }
    return counts;
}

inline std::vector<Vec3> csv_points(const NumberTable& table) {
    const Table& values = table.values;
    std::array columns{table.column("x"), table.column("y"), table.column("z")};
    if (!columns[0] || !columns[1] || !columns[2]) {
        const Index first = Index{has_row_numbers(values)};
        if (values.cols() != first + 3) {
            throw InputError(text("line ", table.lines[0], ": has ", values.cols(),
                                  " numbers, but a point needs 3, or columns named x, y and z"));
        }
        columns = {first, first + 1, first + 2};
    }
    std::vector<Vec3> points;
    points.reserve(values.rows());
    for (Index i = 0; i < values.rows(); ++i) {
        points.emplace_back(values(i, *columns[0]), values(i, *columns[1]), values(i, *columns[2]));
    }
    return points;
}

inline Polygons csv_faces(const NumberTable& table) {
    const Table& values = table.values;
    const Index first = Index{has_row_numbers(values)};
    Polygons mesh;
    for (Index f = 0; f < values.rows(); ++f) {
        for (Index j = first; j < values.cols(); ++j) {
            if (!is_whole(values(f, j))) {
                throw InputError(text("line ", table.lines[f],
                                      ": a vertex index must be a whole number, but is ",
                                      values(f, j), "; is this the table of points?"));
            }
            mesh.corners.push_back(static_cast<std::int64_t>(values(f, j)));
        }
        mesh.close(table.lines[f]);
    }
    return mesh;
}

/// Finds whether the indices count from 0 or 1, and checks the mesh.
inline MeshFile csv_mesh(std::vector<Vec3> points, const NumberTable& faces) {
    Polygons mesh = csv_faces(faces);
    mesh.points = std::move(points);
    const auto [lowest, highest] = std::ranges::minmax(mesh.corners);
    mesh.base = lowest == 0 ? 0 : 1;
    if (lowest <= 0 || highest >= std::ssize(mesh.points)) {
        return entry_check(std::move(mesh));
    }
    // Either the first or the last point is unused. Only the geometry can tell which.
    const auto attempt = [&mesh](int base) -> std::optional<MeshFile> {
        mesh.base = base;
        try {
            return entry_check(mesh);
        } catch (const MeshError&) {
            return std::nullopt;
        }
    };
    std::optional<MeshFile> from_zero = attempt(0);
    if (from_zero && attempt(1)) {
        throw InputError("the indices may count from 0 or from 1; remove the unused points");
    }
    mesh.base = 1;
    return from_zero ? std::move(*from_zero) : entry_check(std::move(mesh));
}

}  // namespace ferrodrop::detail
