/// Writes a surface and values at its nodes as a VTK unstructured grid, for ParaView.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ferrodrop/io/vtk_xml.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop {
namespace detail {

inline constexpr int vtk_triangle = 5;

inline void require_writable(const std::filesystem::path& path, const Surface& surface) {
    require_writable(path, "position", surface.positions);
    if (surface.faces.rows() == 0) {
        cannot_write(path, "the surface has no faces");
    }
    if (surface.faces.minCoeff() < 0 || surface.faces.maxCoeff() >= surface.positions.rows()) {
        cannot_write(path, "a face names a node that the surface does not have");
    }
}

}  // namespace detail

/// Writes atomically and keeps all digits. Throws OutputError, also on NaN.
inline void write_vtu(const std::filesystem::path& path, const Surface& surface,
                      const std::vector<NodeData>& data = {}) {
    using detail::vtk_array;
    detail::require_writable(path, surface);
    const Index nodes = surface.positions.rows();
    const Index faces = surface.faces.rows();
    Table offsets(faces, 1);
    for (Index f = 0; f < faces; ++f) {
        offsets(f) = 3.0 * static_cast<double>(f + 1);
    }
    const std::string piece = detail::text(
        "<Piece NumberOfPoints=\"", nodes, "\" NumberOfCells=\"", faces, "\">\n",
        detail::vtk_point_data(path, data, nodes), "<Points>\n",
        vtk_array("Float64", "Points", 3, surface.positions), "</Points>\n<Cells>\n",
        vtk_array("Int32", "connectivity", 1, surface.faces.cast<double>()),
        vtk_array("Int32", "offsets", 1, offsets),
        vtk_array("UInt8", "types", 1, Table::Constant(faces, 1, detail::vtk_triangle)),
        "</Cells>\n</Piece>\n");
    atomic_write(path, detail::vtk_file("UnstructuredGrid", "", piece));
}

}  // namespace ferrodrop
