/// The parts that VTK's XML files share: escaped names and arrays of numbers as text.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/io/text/rows.hpp"

namespace ferrodrop {

/// A named quantity with one row for each node.
struct NodeData {
    std::string name;
    Table values;
};

namespace detail {

/// The number of bytes of the first character, or 0 if it is not UTF-8 or XML cannot hold it.
inline std::size_t xml_character_size(std::string_view rest) {
    const unsigned lead = static_cast<unsigned char>(rest[0]);
    if (lead < 0x80) {
        return lead >= ' ' || lead == '\t' || lead == '\n' || lead == '\r' ? 1 : 0;
    }
    const std::size_t size = lead >= 0xF0 ? 4 : (lead >= 0xE0 ? 3 : 2);
    if (lead < 0xC2 || lead > 0xF4 || rest.size() < size) {
        return 0;
    }
    unsigned code = lead & (0x7FU >> size);
    for (const char c : rest.substr(1, size - 1)) {
        if ((c & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (c & 0x3F);
    }
    const bool shortest = size == 2 || code >= (size == 3 ? 0x800U : 0x10000U);
    const bool allowed =
        code < 0xD800 || (code >= 0xE000 && code < 0xFFFE) || (code >= 0x10000 && code <= 0x10FFFF);
    return shortest && allowed ? size : 0;
}

/// A name as the value of an attribute in the file at `path`.
inline std::string xml_escaped(const std::filesystem::path& path, std::string_view name) {
    std::string escaped;
    for (std::size_t i = 0; i < name.size();) {
        const std::size_t size = xml_character_size(name.substr(i));
        if (size == 0) {
            cannot_write(path, text("the name ", cited(name), " is not printable UTF-8"));
        }
        if (std::string_view("&<>\"'\t\n\r").find(name[i]) != std::string_view::npos) {
            escaped += text("&#", int{name[i]}, ";");
        } else {
            escaped += name.substr(i, size);
        }
        i += size;
    }
    return escaped;
}

inline void require_writable(const std::filesystem::path& path, std::string_view name,
                             const Table& values) {
    for (Index i = 0; i < values.size(); ++i) {
        if (!std::isfinite(values(i))) {
            cannot_write(path, text(cited(name), " is ", values(i), " in row ", i % values.rows()));
        }
    }
}

inline std::string vtk_file(std::string_view type, std::string_view attributes,
                            std::string_view content) {
    return text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"", type,
                "\" version=\"0.1\" byte_order=\"LittleEndian\">\n<", type, attributes, ">\n",
                content, "</", type, ">\n</VTKFile>\n");
}

inline std::string vtk_array_tag(std::string_view type, std::string_view name, Index components) {
    return text("<DataArray type=\"", type, "\" Name=\"", name, "\"",
                components > 1 ? text(" NumberOfComponents=\"", components, "\"") : "",
                " format=\"ascii\">\n");
}

inline std::string vtk_array(std::string_view type, std::string_view name, Index components,
                             const Table& values) {
    std::string xml = vtk_array_tag(type, name, components);
    append_rows(xml, values);
    return xml + "</DataArray>\n";
}

inline std::string vtk_point_data(const std::filesystem::path& path,
                                  const std::vector<NodeData>& data, Index nodes) {
    std::string xml = "<PointData>\n";
    std::set<std::string_view> names;
    for (const auto& [name, values] : data) {
        if (name.empty() || !names.insert(name).second) {
            cannot_write(path, text("each array needs a name of its own, unlike ", cited(name)));
        }
        if (values.rows() != nodes || values.cols() == 0) {
            cannot_write(path, text(cited(name), " has ", values.rows(), " rows and ",
                                    values.cols(), " columns, but there are ", nodes, " nodes"));
        }
        require_writable(path, name, values);
        xml += vtk_array("Float64", xml_escaped(path, name), values.cols(), values);
    }
    return xml + "</PointData>\n";
}

}  // namespace detail
}  // namespace ferrodrop
