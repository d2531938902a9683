/// VTK's legacy format up to version 5.1, as text or big-endian binary: polygonal data and
/// unstructured grids.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/io/formats/vtk_cells.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace ferrodrop::detail {

class LegacyVtkParser {
public:
    explicit LegacyVtkParser(std::string_view source) : file_(source) {}

    Polygons parse() && {
        read_header();
        find_ghosts();
        while (!file_.done()) {
            Scanner line = file_.line();
            const std::string_view keyword = line.word("a keyword");
            const auto is = [&](std::string_view name) { return same_word(keyword, name); };
            if (is("POINT_DATA") || is("CELL_DATA")) {
                break;
            }
            if (is("POINTS")) {
                const std::int64_t count = line.count("the number of points");
                VtkArray points = take_array(line.word("a type"), 3 * count);
                cells_.read_points(points, count);
            } else if (is("CELLS")) {
                read_cells(line, std::nullopt);
            } else if (is("VERTICES") || is("LINES")) {
                read_cells(line, vtk_lines);
            } else if (is("POLYGONS") || is("TRIANGLE_STRIPS")) {
                read_cells(line, is("POLYGONS") ? vtk_polygon : vtk_strip);
            } else if (is("FIELD")) {
                skip_field();
            } else if (is("METADATA")) {
                skip_metadata();
            } else {
                file_.fail("expected a keyword of VTK, but found ", cited(keyword));
            }
        }
        return std::move(cells_).finish();
    }

private:
    void read_header() {
        if (!same_word(file_.line().rest().substr(0, 5), "# vtk")) {
            throw InputError(
                "line 1: expected \"# vtk DataFile Version\"; a file of XML needs the "
                "extension .vtu or .vtp");
        }
        file_.line();
        const std::string_view format = file_.word("ASCII or BINARY");
        if (!same_word(format, "ASCII") && !same_word(format, "BINARY")) {
            file_.fail("expected ASCII or BINARY, but found ", cited(format));
        }
        file_.expect("DATASET");
        const std::string_view kind = file_.word("the kind of data");
        if (!same_word(kind, "POLYDATA") && !same_word(kind, "UNSTRUCTURED_GRID")) {
            file_.fail("the data set ", cited(kind), " is not read; save its surface, from ",
                       "ParaView's Contour or Extract Surface");
        }
        if (same_word(format, "BINARY")) {
            file_.use_binary(std::endian::big);
        }
    }

    /// Their marks stand among the cell data, behind the cells: as a field, or as scalars.
    void find_ghosts() {
        const std::string_view rest = file_.rest();
        const std::size_t data = rest.find("\nCELL_DATA ");
        for (const std::string_view name : vtk_ghost_arrays) {
            const std::size_t at = rest.find(text(name, " "), data);
            if (at < rest.find("\nPOINT_DATA ", data)) {
                Scanner marks = file_;
                const bool scalars = marks.take(at, name).ends_with("SCALARS ");
                marks.line();
                if (scalars) {
                    marks.line().expect("LOOKUP_TABLE");
                }
                cells_.mark_ghosts(name, {marks, *number_type("uint8")});
            }
        }
    }

    /// The array that starts here. The file goes on behind it.
    VtkArray take_array(std::string_view type_name, std::int64_t count) {
        // Legacy files hold vtkIdType in 32 bits.
        const std::optional<NumberType> type =
            number_type(same_word(type_name, "vtkIdType")
                            ? "int32"
                            : type_name.substr(type_name.starts_with("vtktype") ? 7 : 0));
        if (!type) {
            file_.fail("numbers of the type ", cited(type_name), " are not read");
        }
        VtkArray array{file_, *type};
        for (; count > 0; --count) {
            (file_.*type->read)("a number of an array");
        }
        return array;
    }

    bool comes(std::string_view keyword) const {
        Scanner ahead = file_;
        return !ahead.done() && same_word(ahead.rest().substr(0, keyword.size()), keyword);
    }

    Scanner keyword_line(std::string_view keyword) {
        if (comes("METADATA")) {
            file_.filled_line(keyword);
            skip_metadata();
        }
        Scanner line = file_.filled_line(keyword);
        line.expect(keyword);
        return line;
    }

    /// Version 5 has an array of offsets. Earlier ones put its length before each cell.
    void read_cells(Scanner line, std::optional<int> common_type) {
        std::int64_t count = line.count("the number of cells");
        const std::int64_t size = line.count("the number of indices");
        std::optional<VtkArray> offsets;
        if (comes("OFFSETS")) {
            offsets = take_array(keyword_line("OFFSETS").word("a type"), count--);
        }
        VtkArray indices =
            take_array(offsets ? keyword_line("CONNECTIVITY").word("a type") : "int", size);
        VtkArray types;
        if (!common_type) {
            if (keyword_line("CELL_TYPES").count("the number of cells") != count) {
                file_.fail("CELLS and CELL_TYPES count different numbers of cells");
            }
            types = take_array("int", count);
        }
        std::int64_t position = offsets && count >= 0 ? offsets->count("an offset") : 0;
        for (; count > 0; --count) {
            const std::int64_t end = offsets ? offsets->count("an offset")
                                             : ++position + indices.count("the length of a cell");
            if (end < position || end > size) {
                indices.values.fail("a cell lies outside the ", size,
                                    " indices that are announced");
            }
            cells_.read_cell(common_type ? *common_type : types.count("a cell type"), indices,
                             end - std::exchange(position, end));
        }
        if (position != size) {
            indices.values.fail("the cells use ", position, " of their ", size, " indices");
        }
    }

    /// Such data, as the time, stands before the points and may be of any type.
    void skip_field() { file_.take(file_.rest().find("\nPOINTS "), "POINTS"); }

    void skip_metadata() {
        for (bool ended = false; !ended;) {
            ended = file_.line().done();
        }
    }

    Scanner file_;
    VtkCells cells_;
};

inline Polygons parse_legacy_vtk(std::string_view bytes) {
    std::string_view rest = bytes;
    take_until(rest, '\n');
    take_until(rest, '\n');
    const bool binary = same_word(trimmed(rest).substr(0, 6), "BINARY");
    const std::string decoded = binary ? "" : decode_text(bytes);
    return LegacyVtkParser(binary ? bytes : decoded).parse();
}

}  // namespace ferrodrop::detail
