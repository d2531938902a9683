/// Reads the meridian of a drop of revolution from a table.
#pragma once

#include <filesystem>

#include "ferrodrop/io/read_table.hpp"
#include "ferrodrop/mesh/axisymmetric_shapes.hpp"

namespace ferrodrop {

/// The columns named r and z, or else the only two, in that order. The rows run from pole to pole.
/// @throws InputError with the file and the cause.
inline AxisymmetricMesh read_profile(const std::filesystem::path& path) {
    const NumberTable table = read_table(path);
    return naming_file(path, [&] {
        std::optional<Index> r = table.column("r");
        std::optional<Index> z = table.column("z");
        if (table.values.cols() == 2 && table.text_columns.empty()) {
            r = r.value_or(1 - z.value_or(1));
            z = 1 - *r;
        }
        if (!r || !z) {
            throw InputError(
                "a profile needs two columns of numbers, or a header that names r and z");
        }
        if (!table.units.empty() && table.units[*r] != table.units[*z]) {
            throw InputError(detail::text("r and z need the same unit, but have ",
                                          detail::cited(table.units[*r]), " and ",
                                          detail::cited(table.units[*z])));
        }
        Profile points(table.values.rows(), 2);
        points << table.values.col(*r), table.values.col(*z);
        return from_profile(points);
    });
}

}  // namespace ferrodrop
