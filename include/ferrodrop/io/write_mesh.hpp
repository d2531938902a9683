/// Writes a surface in the format that the file's extension names.
#pragma once

#include <filesystem>
#include <string>

#include "ferrodrop/io/formats/obj.hpp"
#include "ferrodrop/io/formats/ply.hpp"
#include "ferrodrop/io/formats/stl.hpp"
#include "ferrodrop/io/vtu.hpp"

namespace ferrodrop {

/// Writes VTU, OBJ, STL or PLY, atomically and with all digits. Throws OutputError, also on NaN.
inline void write_mesh(const std::filesystem::path& path, const Surface& surface) {
    using detail::same_word;
    detail::require_writable(path, surface);
    const std::string extension = path.extension().string();
    if (same_word(extension, ".vtu")) {
        write_vtu(path, surface);
    } else if (same_word(extension, ".obj")) {
        atomic_write(path, detail::format_obj(surface));
    } else if (same_word(extension, ".stl")) {
        atomic_write(path, detail::format_stl(surface));
    } else if (same_word(extension, ".ply")) {
        atomic_write(path, detail::format_ply(surface));
    } else {
        detail::cannot_write(path, "the extension must be .vtu, .obj, .stl or .ply");
    }
}

}  // namespace ferrodrop
