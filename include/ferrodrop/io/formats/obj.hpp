/// Wavefront OBJ: "v x y z" and "f v/vt/vn ...", with indices from 1 or back from the last vertex.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "ferrodrop/io/entry/polygons.hpp"
#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/text/rows.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop::detail {

inline bool is_keyword_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

inline void parse_obj_face(Scanner& line, Polygons& mesh) {
    const Index place = line.line_number();
    while (!line.done()) {
        std::string_view corner = line.word("a corner");
        Scanner vertex(take_until(corner, '/'), line.line_number(), "corner");
        const std::int64_t index = vertex.integer("a vertex index");
        if (index < -std::ssize(mesh.points)) {
            line.fail("the index ", index, " reaches back beyond the first vertex");
        }
        mesh.corners.push_back(index < 0 ? std::ssize(mesh.points) + 1 + index : index);
    }
    mesh.close(place);
}

inline Polygons parse_obj(std::string_view bytes) {
    const std::string source = decode_text(bytes);
    Scanner file(source);
    Polygons mesh;
    mesh.base = 1;
    std::string statement;
    while (!file.done()) {
        const Index number = file.line_number();
        statement = trimmed(file.line('#').rest());
        while (statement.ends_with('\\')) {
            statement.back() = ' ';
            statement += trimmed(file.line('#').rest());
        }
        Scanner line(statement, number, "line");
        const std::string_view keyword = line.done() ? "" : line.word("a keyword");
        if (same_word(keyword, "v")) {
            mesh.points.push_back(line.point());
        } else if (same_word(keyword, "f")) {
            parse_obj_face(line, mesh);
        } else if (same_word(keyword, "surf")) {
            line.fail("free-form surfaces are not read; export polygons");
        } else if (!std::all_of(keyword.begin(), keyword.end(), is_keyword_letter)) {
            line.fail("expected a keyword of OBJ, but found ", cited(keyword));
        }
    }
    return mesh;
}

inline std::string format_obj(const Surface& surface) {
    std::string out;
    append_rows(out, surface.positions, "v ");
    append_rows(out, surface.faces.cast<double>().array() + 1, "f ");
    return out;
}

}  // namespace ferrodrop::detail
