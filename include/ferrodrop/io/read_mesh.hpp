/// Reads a closed surface from a file, in the format that its extension names.
#pragma once

#include <array>
#include <filesystem>
#include <string_view>

#include "ferrodrop/io/entry_check.hpp"
#include "ferrodrop/io/formats/csv_mesh.hpp"
#include "ferrodrop/io/formats/msh.hpp"
#include "ferrodrop/io/formats/obj.hpp"
#include "ferrodrop/io/formats/off.hpp"
#include "ferrodrop/io/formats/ply.hpp"
#include "ferrodrop/io/formats/stl.hpp"
#include "ferrodrop/io/formats/vtk_legacy.hpp"
#include "ferrodrop/io/formats/vtk_xml_mesh.hpp"

namespace ferrodrop {
namespace detail {

inline Polygons parse_mesh(std::string_view extension, std::string_view bytes) {
    struct Format {
        std::string_view extension;
        Polygons (*parse)(std::string_view);
    };
    constexpr std::array<Format, 8> formats{{{".obj", parse_obj},
                                             {".stl", parse_stl},
                                             {".ply", parse_ply},
                                             {".off", parse_off},
                                             {".msh", parse_msh},
                                             {".vtk", parse_legacy_vtk},
                                             {".vtp", parse_vtk_xml},
                                             {".vtu", parse_vtk_xml}}};
    for (const Format& format : formats) {
        if (same_word(extension, format.extension)) {
            return format.parse(bytes);
        }
    }
    throw InputError(text("the extension ", cited(extension),
                          " is none of .obj, .stl, .ply, .off, .msh, .vtk, .vtp and .vtu; a "
                          "table of points needs a second file with its faces"));
}

}  // namespace detail

/// Reads OBJ, STL, PLY, OFF, MSH, VTK, VTP or VTU. Takes the boundary of volume cells, welds
/// duplicate vertices, drops unused ones and specks, triangulates polygons and winds every
/// component outward.
/// @throws InputError with the file, the place and the cause; MeshError if the faces are not
/// closed, manifold and free of intersections.
FERRODROP_API MeshFile read_mesh(const std::filesystem::path& path);

/// The same from a table of points and a table of faces, whose indices count from 0 or 1.
FERRODROP_API MeshFile read_mesh(const std::filesystem::path& points_path,
                                 const std::filesystem::path& faces_path);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop {

FERRODROP_API MeshFile read_mesh(const std::filesystem::path& path) {
    return naming_file(path, [&] {
        auto mesh = detail::parse_mesh(path.extension().string(), read_bytes(path));
        return detail::entry_check(std::move(mesh));
    });
}

FERRODROP_API MeshFile read_mesh(const std::filesystem::path& points_path,
                                 const std::filesystem::path& faces_path) {
    const NumberTable coordinates = read_table(points_path);
    auto points = naming_file(points_path, [&] { return detail::csv_points(coordinates); });
    const NumberTable faces = read_table(faces_path);
    return naming_file(faces_path, [&] { return detail::csv_mesh(std::move(points), faces); });
}

}  // namespace ferrodrop
#endif
