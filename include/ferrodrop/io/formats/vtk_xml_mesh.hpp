/// VTK's XML files of unstructured grids (.vtu) and of polygonal data (.vtp), in every encoding.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "ferrodrop/io/formats/vtk_blocks.hpp"
#include "ferrodrop/io/formats/vtk_cells.hpp"
#include "ferrodrop/io/formats/xml.hpp"

namespace ferrodrop::detail {

class VtkXmlParser {
public:
    /// `appended` starts with the tag <AppendedData>, if the file has one.
    VtkXmlParser(std::string_view markup, std::string_view appended) : file_(markup) {
        if (!appended.empty()) {
            Scanner rest(appended);
            appended_base64_ = xml_attribute(next_xml_tag(rest, "VTKFile"), "encoding") != "raw";
            rest.take_through("_");
            appended_ = rest.rest();
        }
    }

    Polygons parse() && {
        for (std::string_view element; !ends_the_data(element);) {
            const std::string_view tag = next_xml_tag(file_, "VTKFile");
            element = tag.substr(0, tag.find_first_of(" \t\n"));
            if (element == "VTKFile") {
                read_encoding(tag);
            } else if (element == "Piece") {
                piece_ = tag;
            } else if (element == "/Piece") {
                read_piece();
            } else if (element == "DataArray") {
                note_array(tag);
            } else if (element == "InformationKey" && !tag.ends_with('/')) {
                file_.take_through("</InformationKey>");
                note_text();
            } else if (element != "!--" && element != "/DataArray") {
                parent_ = element;
            }
        }
        return std::move(cells_).finish();
    }

private:
    /// An array that is decoded only if it is needed.
    struct Declared {
        std::string_view tag;
        Scanner content{""};
    };

    static bool ends_the_data(std::string_view element) {
        return element == "/UnstructuredGrid" || element == "/PolyData" || element == "/VTKFile";
    }

    void read_encoding(std::string_view tag) {
        if (const auto kind = xml_attribute(tag, "type");
            kind != "UnstructuredGrid" && kind != "PolyData") {
            file_.fail("VTK's ", cited(kind), " is not read; save its surface as .vtp or .vtu");
        }
        const bool big = xml_attribute(tag, "byte_order") == "BigEndian";
        blocks_.order = big ? std::endian::big : std::endian::little;
        blocks_.wide_headers = xml_attribute(tag, "header_type") == "UInt64";
        blocks_.compressor = xml_attribute(tag, "compressor");
    }

    void note_array(std::string_view tag) {
        const std::string_view name = parent_ == "Points" ? "" : xml_attribute(tag, "Name");
        latest_ = &(arrays_[{parent_, name}] = {tag});
        note_text();
    }

    /// An array's numbers may stand before or after the keys that describe it.
    void note_text() {
        if (latest_ != nullptr && latest_->content.done()) {
            latest_->content = Scanner(file_.rest().substr(0, file_.rest().find('<')),
                                       file_.line_number(), "array");
        }
    }

    std::int64_t attribute_count(std::string_view tag, std::string_view name) const {
        const std::string_view value = xml_attribute(tag, name);
        return value.empty() ? 0 : Scanner(value, file_.line_number(), "attribute").count(name);
    }

    VtkArray array(std::string_view parent, std::string_view name) {
        const auto found = arrays_.find({parent, name});
        if (found == arrays_.end()) {
            file_.fail("the piece has no array ", name, name.empty() ? "in <" : " in <", parent,
                       ">");
        }
        const auto& [tag, content] = found->second;
        const std::string_view format = xml_attribute(tag, "format");
        if (format == "ascii") {
            return {content};
        }
        const std::optional<NumberType> type = number_type(xml_attribute(tag, "type"));
        if (!type || (format != "binary" && format != "appended")) {
            content.fail("an array has an unknown type or format: ", cited(tag));
        }
        const auto offset = std::min<std::size_t>(attribute_count(tag, "offset"), appended_.size());
        VtkArray unpacked{
            Scanner(
                storage_.emplace_back(blocks_.unpack(
                    format == "binary" ? EncodedBytes(content.rest(), true)
                                       : EncodedBytes(appended_.substr(offset), appended_base64_))),
                1, "array"),
            *type};
        unpacked.values.use_binary(blocks_.order);
        return unpacked;
    }

    static void require_used_up(VtkArray& array) {
        if (array.values.binary() ? !array.values.rest().empty() : !array.values.done()) {
            array.values.fail("the array holds more than its piece announces");
        }
    }

    /// `common_type` is 0 where an array gives each cell's type.
    void read_cells(std::string_view parent, int common_type) {
        std::int64_t count = attribute_count(piece_, text("NumberOf", parent));
        if (count == 0) {
            return;
        }
        VtkArray indices = array(parent, "connectivity");
        VtkArray offsets = array(parent, "offsets");
        VtkArray types = common_type == 0 ? array(parent, "types") : VtkArray{};
        for (std::int64_t position = 0; count > 0; --count) {
            const std::int64_t end = offsets.count("an offset");
            if (end < position) {
                offsets.values.fail("the offsets fall from ", position, " to ", end);
            }
            cells_.read_cell(common_type == 0 ? types.count("a cell type") : common_type, indices,
                             end - std::exchange(position, end));
        }
        for (VtkArray* used : {&indices, &offsets, &types}) {
            require_used_up(*used);
        }
    }

    void read_piece() {
        const std::int64_t count = attribute_count(piece_, "NumberOfPoints");
        VtkArray points = count > 0 ? array("Points", "") : VtkArray{};
        cells_.read_points(points, count);
        require_used_up(points);
        for (const std::string_view name : vtk_ghost_arrays) {
            if (count > 0 && arrays_.contains({"CellData", name})) {
                cells_.mark_ghosts(name, array("CellData", name));
            }
        }
        read_cells("Cells", 0);
        read_cells("Verts", vtk_vertices);
        read_cells("Lines", vtk_lines);
        read_cells("Polys", vtk_polygon);
        read_cells("Strips", vtk_strip);
        cells_.end_piece();
        piece_ = {};
        latest_ = nullptr;
        arrays_.clear();
        storage_.clear();
    }

    Scanner file_;
    std::string_view appended_;
    bool appended_base64_ = true;
    VtkBlocks blocks_;
    VtkCells cells_;

    std::string_view piece_, parent_;
    /// By the element that holds them, and their name.
    std::map<std::pair<std::string_view, std::string_view>, Declared> arrays_;
    Declared* latest_ = nullptr;
    std::deque<std::string> storage_;
};

inline Polygons parse_vtk_xml(std::string_view bytes) {
    constexpr std::string_view mark = "<AppendedData";
    // Raw data is no text, and so is kept from the decoder.
    const std::size_t raw = bytes.find(mark);
    const std::string decoded = decode_text(bytes.substr(0, raw));
    const std::string_view markup = decoded;
    const std::size_t start = std::min(markup.find(mark), markup.size());
    return VtkXmlParser(markup.substr(0, start),
                        raw == bytes.npos ? markup.substr(start) : bytes.substr(raw))
        .parse();
}

}  // namespace ferrodrop::detail
