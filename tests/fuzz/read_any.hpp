// Feeds bytes to one reader, and checks what it accepts.
#pragma once

#include <stdexcept>
#include <string_view>

#include "ferrodrop/io/read_mesh.hpp"

namespace fuzz {

// `format` is a mesh file's extension, or ".csv": a table of points, "@" and a table of faces.
// Returns whether the bytes were accepted. Any exception that escapes is a fault.
inline bool read_any(std::string_view format, std::string_view bytes) {
    namespace io = ferrodrop::detail;
    ferrodrop::Surface surface;
    try {
        if (format == ".csv") {
            auto points = io::csv_points(io::parse_table(io::take_until(bytes, '@')));
            surface = io::csv_mesh(std::move(points), io::parse_table(bytes)).surface;
        } else {
            surface = io::entry_check(io::parse_mesh(format, bytes)).surface;
        }
    } catch (const ferrodrop::InputError&) {
        return false;
    }
    // An accepted surface passes again as it is.
    if (!io::entry_check(io::parse_obj(io::format_obj(surface))).changes.empty()) {
        throw std::logic_error("the entry check changed its own result");
    }
    return true;
}

}  // namespace fuzz
