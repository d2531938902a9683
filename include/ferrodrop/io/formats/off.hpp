/// Geomview's OFF as text: counts, then a line for each vertex and each face, with indices from 0.
#pragma once

#include <string>
#include <string_view>

#include "ferrodrop/io/entry/polygons.hpp"
#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace ferrodrop::detail {

inline Polygons parse_off(std::string_view bytes) {
    if (bytes.substr(0, 20).find("OFF BINARY") != std::string_view::npos) {
        throw InputError("line 1: binary OFF is not read; save it as text");
    }
    const std::string source = decode_text(bytes);
    Scanner file(source);
    Scanner header = file.filled_line("OFF", '#');
    if (header.rest().find("OFF") != std::string_view::npos) {
        // ST, C and N announce values after the coordinates; 4 and n another dimension.
        if (header.take_through("OFF").find_first_not_of("STCN") != std::string_view::npos) {
            header.fail("only OFF in three dimensions is read");
        }
        if (header.done()) {
            header = file.filled_line("the number of vertices", '#');
        }
    }
    const std::int64_t vertices = header.count("the number of vertices");
    const std::int64_t faces = header.count("the number of faces");
    Polygons mesh;
    while (std::ssize(mesh.points) < vertices) {
        mesh.points.push_back(file.filled_line("a vertex", '#').point());
    }
    while (mesh.size() < faces) {
        Scanner line = file.filled_line("a face", '#');
        for (std::int64_t left = line.count("the number of corners"); left > 0; --left) {
            mesh.corners.push_back(line.integer("a vertex index"));
        }
        mesh.close(line.line_number());
    }
    while (!file.done()) {
        if (Scanner line = file.line('#'); !line.done()) {
            line.fail("more follows the ", faces, " faces that the header announces");
        }
    }
    return mesh;
}

}  // namespace ferrodrop::detail
