/// Stanford PLY, as text or in either byte order: a header lists elements and their properties.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/entry/polygons.hpp"
#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/text/rows.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop::detail {

/// Reads one number of a property's type.
using PlyType = decltype(NumberType::read);

struct PlyProperty {
    std::string_view name;
    PlyType type = nullptr;
    /// The type of a list's length, or null for a single number.
    PlyType length = nullptr;
};

struct PlyElement {
    std::string_view name;
    std::int64_t count = 0;
    std::vector<PlyProperty> properties;
};

inline PlyType ply_type(const Scanner& line, std::string_view word) {
    // Programs that write "long" disagree on its width.
    if (const auto type = number_type(word); type && word.find("long") == std::string_view::npos) {
        return type->read;
    }
    line.fail(cited(word), " is not a type of PLY");
}

inline PlyProperty parse_ply_property(Scanner& line) {
    PlyProperty property;
    std::string_view type = line.word("a type");
    if (type == "list") {
        property.length = ply_type(line, line.word("a type"));
        type = line.word("a type");
    }
    property.type = ply_type(line, type);
    property.name = line.word("a name");
    return property;
}

/// Leaves `file` at the first value.
inline std::vector<PlyElement> parse_ply_header(Scanner& file) {
    file.expect("ply");
    std::vector<PlyElement> elements;
    std::string_view format;
    for (std::string_view keyword; keyword != "end_header";) {
        Scanner line = file.filled_line("end_header");
        keyword = line.word("a keyword");
        if (keyword == "format") {
            format = line.word("a format");
        } else if (keyword == "element") {
            elements.push_back({line.word("a name"), line.count("the number of elements"), {}});
        } else if (keyword == "property") {
            if (elements.empty()) {
                line.fail("a property comes before any element");
            }
            elements.back().properties.push_back(parse_ply_property(line));
        }
    }
    if (format == "binary_little_endian" || format == "binary_big_endian") {
        file.use_binary(format == "binary_big_endian" ? std::endian::big : std::endian::little);
    } else if (format != "ascii") {
        throw InputError(text("the header names the unknown format ", cited(format)));
    }
    return elements;
}

/// Adds one vertex or face to the mesh, or steps over another element.
inline void parse_ply_record(Scanner& record, const PlyElement& element, Polygons& mesh) {
    const bool vertex = element.name == "vertex";
    const bool face = element.name == "face";
    Vec3 point = Vec3::Constant(std::nan(""));
    for (const auto& [name, type, length] : element.properties) {
        if (length == nullptr) {
            const double value = (record.*type)("a property's value");
            if (vertex && (name == "x" || name == "y" || name == "z")) {
                point[name[0] - 'x'] = record.coordinate(value);
            }
            continue;
        }
        const bool corners = face && (name == "vertex_indices" || name == "vertex_index");
        const std::int64_t size = record.whole((record.*length)("a list"), "a list's length");
        for (std::int64_t k = 0; k < size; ++k) {
            const double value = (record.*type)("a list's entry");
            if (corners) {
                mesh.corners.push_back(record.whole(value, "a vertex index"));
            }
        }
    }
    if (vertex) {
        if (point.hasNaN()) {
            record.fail("a vertex needs the properties x, y and z");
        }
        mesh.points.push_back(point);
    } else if (face) {
        mesh.close(record.binary() ? mesh.size() : record.line_number());
    }
}

inline Polygons parse_ply(std::string_view bytes) {
    const bool binary = bytes.find("\nformat binary") < bytes.find("\nend_header");
    const std::string decoded = binary ? "" : decode_text(bytes);
    Scanner file(binary ? bytes : decoded);
    Polygons mesh;
    if (binary) {
        mesh.place_name = "face";
    }
    for (const PlyElement& element : parse_ply_header(file)) {
        for (std::int64_t k = 0; k < element.count && !element.properties.empty(); ++k) {
            if (file.binary()) {
                parse_ply_record(file, element, mesh);
                continue;
            }
            Scanner line = file.filled_line("another element");
            parse_ply_record(line, element, mesh);
            if (!line.done()) {
                line.fail("holds more values than the header gives a ", cited(element.name));
            }
        }
    }
    if (!file.done()) {
        file.fail("more follows the elements that the header announces");
    }
    return mesh;
}

inline std::string format_ply(const Surface& surface) {
    std::string out =
        text("ply\nformat ascii 1.0\nelement vertex ", surface.positions.rows(),
             "\nproperty double x\nproperty double y\nproperty double z\nelement face ",
             surface.faces.rows(), "\nproperty list uchar int vertex_indices\nend_header\n");
    append_rows(out, surface.positions);
    append_rows(out, surface.faces.cast<double>(), "3 ");
    return out;
}

}  // namespace ferrodrop::detail
