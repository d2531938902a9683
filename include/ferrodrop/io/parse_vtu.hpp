/// Reads the surface of a VTK unstructured grid whose arrays are text, as write_vtu makes it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/polygons.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/scanner.hpp"

namespace ferrodrop::detail {

inline constexpr std::string_view vtu_needs_text =
    "only VTU arrays in ASCII are read; convert the file with \"meshio ascii\"";

/// What stands between < and >.
inline std::string_view next_xml_tag(Scanner& file) {
    if (file.rest().find('<') == std::string_view::npos) {
        file.take(file.rest().size(), "");
        file.fail("the file is cut short: expected </VTKFile>");
    }
    file.take_through("<");
    if (file.rest().starts_with("!--")) {
        file.take_through("-->");
        return "!--";
    }
    const std::string_view rest = file.rest();
    std::size_t end = 0;
    for (char quote = 0; end < rest.size() && (quote != 0 || rest[end] != '>'); ++end) {
        if (quote == 0 ? rest[end] == '"' || rest[end] == '\'' : rest[end] == quote) {
            quote = quote == 0 ? rest[end] : '\0';
        }
    }
    return file.take(end + 1, ">").substr(0, end);
}

inline std::string_view xml_attribute(std::string_view tag, std::string_view name) {
    for (std::size_t open = 0; (open = tag.find_first_of("\"'")) != std::string_view::npos;) {
        std::string_view key = tag.substr(0, open);
        key = trimmed(take_until(key, '='));
        const char quote = tag[open];
        tag.remove_prefix(open + 1);
        const std::string_view value = take_until(tag, quote);
        if (key.substr(key.find_last_of(" \t\n") + 1) == name) {
            return value;
        }
    }
    return {};
}

/// The arrays of one <Piece>.
struct VtuPiece {
    std::string_view tag;
    Scanner points{"", 1, "piece"};
    Scanner connectivity = points;
    Scanner offsets = points;
    Scanner types = points;

    /// Adds the polygons to `mesh`, and returns the number of other cells.
    Index add_to(Polygons& mesh, Index line) {
        const auto announced = [&](std::string_view name) {
            return Scanner(xml_attribute(tag, name), line, "piece").count(name);
        };
        const Index first = std::ssize(mesh.points);
        for (auto left = announced("NumberOfPoints"); left > 0; --left) {
            mesh.points.push_back(points.point());
        }
        Index skipped = 0;
        std::int64_t position = 0;
        for (auto left = announced("NumberOfCells"); left > 0; --left) {
            const std::int64_t type = types.integer("a cell type");
            const bool polygon = type == 5 || type == 7 || type == 9;
            if (!polygon && !(type >= 1 && type <= 4) && !(type >= 10 && type <= 14)) {
                types.fail("the cell type ", type, " is not read; use plain triangles");
            }
            for (const auto end = offsets.count("an offset"); position < end; ++position) {
                const std::int64_t index = connectivity.count("a vertex index");
                if (polygon) {
                    mesh.corners.push_back(first + index);
                }
            }
            if (polygon) {
                mesh.close(connectivity.line_number());
            }
            skipped += Index{!polygon};
        }
        for (Scanner* array : {&points, &connectivity, &offsets, &types}) {
            if (!array->done()) {
                array->fail("the array holds more than its piece announces");
            }
        }
        return skipped;
    }
};

inline Polygons parse_vtu(std::string_view bytes) {
    if (bytes.find("<AppendedData") != std::string_view::npos) {
        throw InputError(text(vtu_needs_text));
    }
    const std::string source = decode_text(bytes);
    Scanner file(source);
    Polygons mesh;
    VtuPiece piece;
    Index skipped = 0;
    std::string_view parent;
    for (std::string_view element; element != "/VTKFile";) {
        const std::string_view tag = next_xml_tag(file);
        element = tag.substr(0, tag.find_first_of(" \t\n"));
        if (element == "Piece") {
            piece = {tag};
        } else if (element == "/Piece") {
            skipped += piece.add_to(mesh, file.line_number());
        } else if (element == "Points" || element == "Cells") {
            parent = element;
        } else if (element == "/Points" || element == "/Cells") {
            parent = {};
        } else if (element == "DataArray" && !parent.empty()) {
            if (xml_attribute(tag, "format") != "ascii") {
                file.fail(vtu_needs_text);
            }
            const Scanner array(file.rest().substr(0, file.rest().find('<')), file.line_number(),
                                "array");
            const std::string_view name = xml_attribute(tag, "Name");
            if (parent == "Points") {
                piece.points = array;
            } else if (name == "connectivity") {
                piece.connectivity = array;
            } else if (name == "offsets") {
                piece.offsets = array;
            } else if (name == "types") {
                piece.types = array;
            }
        }
    }
    note_change(mesh.changes, "Left out", skipped, "point, line or volume cell",
                "point, line or volume cells");
    return mesh;
}

}  // namespace ferrodrop::detail
