/// Writes values on a regular grid as a VTK image, for slices and streamlines in ParaView.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "ferrodrop/io/text/rows.hpp"
#include "ferrodrop/io/vtk_xml.hpp"

namespace ferrodrop {

/// The points origin + (i, j, k) * spacing, with i running fastest. A count of 1 gives a plane.
struct Grid {
    Vec3 origin = Vec3::Zero();
    Vec3 spacing = Vec3::Ones();
    std::array<int, 3> counts{1, 1, 1};

    /// The number of points. Throws InputError unless the grid is well formed.
    [[nodiscard]] Index size() const {
        double product = 1;
        for (int axis = 0; axis < 3; ++axis) {
            detail::require_finite(origin[axis], "a grid's origin");
            detail::require_positive(spacing[axis], "a grid's spacing");
            detail::require_positive(counts[axis], "a grid's count of points");
            product *= counts[axis];
        }
        if (product > 1e9) {
            throw InputError(detail::text("a grid may have 1e9 points, but this has ", product));
        }
        return static_cast<Index>(product);
    }

    [[nodiscard]] Vectors points() const {
        Vectors all(size(), 3);
        for (Index n = 0; n < all.rows(); ++n) {
            Index rest = n;
            for (int axis = 0; axis < 3; ++axis) {
                all(n, axis) =
                    origin[axis] + spacing[axis] * static_cast<double>(rest % counts[axis]);
                rest /= counts[axis];
            }
        }
        return all;
    }
};

/// `data` has a row for each of grid.points(). Writes atomically and keeps all digits.
/// Throws OutputError, also on NaN.
inline void write_vti(const std::filesystem::path& path, const Grid& grid,
                      const std::vector<NodeData>& data) {
    using detail::text;
    const auto triple = [](const Vec3& vector) {
        std::string line;
        detail::append_rows(line, vector.transpose());
        line.pop_back();
        return line;
    };
    const std::string arrays = detail::vtk_point_data(path, data, grid.size());
    const std::string extent = text("\"0 ", grid.counts[0] - 1, " 0 ", grid.counts[1] - 1, " 0 ",
                                    grid.counts[2] - 1, "\"");
    const std::string attributes = text(" WholeExtent=", extent, " Origin=\"", triple(grid.origin),
                                        "\" Spacing=\"", triple(grid.spacing), "\"");
    atomic_write(path,
                 detail::vtk_file("ImageData", attributes,
                                  text("<Piece Extent=", extent, ">\n", arrays, "</Piece>\n")));
}

}  // namespace ferrodrop
