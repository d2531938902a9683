/// Reads the meridian of a drop of revolution from a table.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/analysis/traced_outline.hpp"
#include "ferrodrop/io/read_table.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"

namespace ferrodrop {

struct ProfileFile {
    AxisymmetricMesh mesh;
    /// A sentence for each thing that was done to the table. Show them with any result.
    std::vector<std::string> changes;
};

namespace detail {

inline Profile profile_columns(const NumberTable& table, Index r, Index z) {
    if (!table.units.empty() && table.units[r] != table.units[z]) {
        throw InputError(text("r and z need the same unit, but have ", cited(table.units[r]),
                              " and ", cited(table.units[z])));
    }
    Profile points(table.values.rows(), 2);
    points << table.values.col(r), table.values.col(z);
    return points;
}

inline ProfileFile profile_in(const NumberTable& table) {
    std::optional<Index> r = table.column("r");
    std::optional<Index> z = table.column("z");
    const bool named = r || z;
    if (table.values.cols() == 2 && table.text_columns.empty()) {
        r = r.value_or(1 - z.value_or(1));
        z = 1 - *r;
    }
    if (const auto x = table.column("x"), y = table.column("y");
        !named && x && y && (!r || is_whole_outline(profile_columns(table, *x, *y)))) {
        r = x;
        z = y;
    }
    if (!r || !z) {
        throw InputError(
            "a profile needs two columns of numbers, or a header that names r and z, or x and y");
    }
    const Profile points = profile_columns(table, *r, *z);
    TidyProfile tidy = tidy_profile(points);
    // An ellipse has two axes, and the file does not say which of them is that of the drop.
    if (!named && is_whole_outline(points)) {
        const bool flat = 2 * tidy.points.col(0).maxCoeff() >
                          tidy.points.col(1).maxCoeff() - tidy.points.col(1).minCoeff();
        tidy.changes.push_back(
            text("Took ", table.names.empty() ? "the second column" : cited(table.names[*z]),
                 " for the axis z, so the drop is ", flat ? "flattened" : "elongated",
                 " along it; to choose the axis, name the columns r and z."));
    }
    return {from_profile(tidy.points), std::move(tidy.changes)};
}

}  // namespace detail

/// The columns named r and z, or x and y, or else the only two, in that order. The rows run from
/// pole to pole or round the whole outline, and go through `tidy_profile`.
/// @throws InputError with the file and the cause.
inline ProfileFile read_profile_file(const std::filesystem::path& path) {
    const NumberTable table = read_table(path);
    return naming_file(path, [&] { return detail::profile_in(table); });
}

/// The mesh of `read_profile_file`.
inline AxisymmetricMesh read_profile(const std::filesystem::path& path) {
    return read_profile_file(path).mesh;
}

}  // namespace ferrodrop
