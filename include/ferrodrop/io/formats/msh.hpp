/// Gmsh's MSH 2.2 and 4.1, as text or binary: tagged nodes, and elements of any dimension.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "ferrodrop/io/entry/solids.hpp"
#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace ferrodrop::detail {

/// An element lists its corners first. Points and lines count as having none.
struct MshShape {
    int type = 0;
    int nodes = 0;
    int corners = 0;
    bool solid = false;
};

/// The element types up to order 5.
inline MshShape msh_shape(const Scanner& file, std::int64_t type) {
    constexpr std::array<MshShape, 23> flat{{
        {1, 2, 0},   {2, 3, 3},   {3, 4, 4},   {8, 3, 0},   {9, 6, 3},   {10, 9, 4},
        {15, 1, 0},  {16, 8, 4},  {20, 9, 3},  {21, 10, 3}, {22, 12, 3}, {23, 15, 3},
        {24, 15, 3}, {25, 21, 3}, {26, 4, 0},  {27, 5, 0},  {28, 6, 0},  {36, 16, 4},
        {37, 25, 4}, {38, 36, 4}, {39, 12, 4}, {40, 16, 4}, {41, 20, 4},
    }};
    constexpr std::array<MshShape, 25> solids{{
        {4, 4, 4},    {5, 8, 8},     {6, 6, 6},    {7, 5, 5},    {11, 10, 4},
        {12, 27, 8},  {13, 18, 6},   {14, 14, 5},  {17, 20, 8},  {18, 15, 6},
        {19, 13, 5},  {29, 20, 4},   {30, 35, 4},  {31, 56, 4},  {32, 22, 4},
        {33, 28, 4},  {90, 40, 6},   {91, 75, 6},  {92, 64, 8},  {93, 125, 8},
        {94, 216, 8}, {106, 126, 6}, {118, 30, 5}, {119, 55, 5}, {137, 16, 4},
    }};
    if (const auto found = std::ranges::find(flat, type, &MshShape::type); found != flat.end()) {
        return *found;
    }
    if (const auto found = std::ranges::find(solids, type, &MshShape::type);
        found != solids.end()) {
        return {found->type, found->nodes, found->corners, true};
    }
    file.fail("the element type ", type, " is not read; mesh with order 1");
}

class MshParser {
public:
    explicit MshParser(std::string_view source) : file_(source) {}

    Polygons parse() && {
        while (!file_.done()) {
            const std::string_view section = file_.word("a section");
            if (!section.starts_with('$')) {
                file_.fail("expected a section of a Gmsh file, but found ", cited(section));
            }
            const std::string end = text("$End", section.substr(1, 40));
            file_.line();
            if (section == "$MeshFormat") {
                format();
            } else if (section == "$Nodes" || section == "$ParametricNodes") {
                version() == 2 ? nodes_2(section != "$Nodes") : nodes_4();
            } else if (section == "$Elements") {
                version() == 2 ? elements_2() : elements_4();
            } else {
                file_.take_through(end);
                continue;
            }
            file_.expect(end);
        }
        solids_.bound(mesh_);
        if (mesh_.size() == 0 && skipped_ > 0) {
            throw InputError(
                "holds only points and lines; mesh with gmsh -2, and add the boundary to a "
                "Physical Surface or pass -save_all");
        }
        note_change(mesh_.changes, "Left out", skipped_, "point or line element",
                    "point or line elements");
        note_change(mesh_.changes, "Kept only the corners of", curved_, "curved element",
                    "curved elements");
        return std::move(mesh_);
    }

private:
    [[nodiscard]] int version() const {
        if (version_ == 0) {
            file_.fail("$MeshFormat must come first");
        }
        return version_;
    }

    void format() {
        Scanner line = file_.line();
        const double number = line.number("the version");
        if (!(number >= 2 && number <= 2.2) && number != 4.1) {
            line.fail("MSH ", number, " is not read; save with gmsh -format msh41");
        }
        version_ = static_cast<int>(number);
        if (line.integer("the file type") != 0) {
            narrow_ = line.integer("the data size") == 4;
            const bool big = file_.take(4, "the byte order").front() == 0;
            file_.use_binary(big ? std::endian::big : std::endian::little);
            mesh_.place_name = "element";
        }
    }

    /// A tag or a count, whose width depends on the version.
    std::int64_t size(std::string_view what) {
        return version_ == 2 || narrow_ ? file_.count(what) : file_.count<std::uint64_t>(what);
    }

    void skip_numbers(std::int64_t count) {
        for (; count > 0; --count) {
            file_.number("a parametric coordinate");
        }
    }

    void node_tag() {
        const std::int64_t tag = size("a node tag");
        if (!indices_.emplace(tag, std::ssize(indices_)).second) {
            file_.fail("node ", tag, " is defined twice");
        }
    }

    /// Reads an element's nodes into `corners_`.
    void element_nodes(const MshShape& shape) {
        corners_.clear();
        for (int k = 0; k < shape.nodes; ++k) {
            const std::int64_t tag = size("a node tag");
            if (k < shape.corners) {
                const auto found = indices_.find(tag);
                if (found == indices_.end()) {
                    file_.fail("an element names node ", tag, ", which is not defined");
                }
                corners_.push_back(found->second);
            }
        }
    }

    void add_element(const MshShape& shape, std::int64_t tag) {
        if (shape.corners == 0) {
            ++skipped_;
            return;
        }
        curved_ += Index{shape.nodes > shape.corners};
        const Index place = file_.binary() ? tag : file_.line_number();
        shape.solid ? solids_.add(corners_, place) : mesh_.add(corners_, place);
    }

    void nodes_2(bool parametric) {
        for (auto left = file_.line().count("the number of nodes"); left > 0; --left) {
            node_tag();
            mesh_.points.push_back(file_.point());
            if (parametric) {
                const std::int64_t dimension = file_.count("a dimension");
                file_.integer("an entity");
                skip_numbers(dimension % 3);
            }
        }
    }

    void elements_2() {
        std::int64_t block = 0;  // binary elements share their type and number of tags in blocks
        std::int64_t tags = 0;
        std::int64_t last_group = 0;
        MshShape shape;
        for (auto left = file_.line().count("the number of elements"); left > 0; --left, --block) {
            while (file_.binary() && block == 0) {
                shape = msh_shape(file_, file_.integer("an element type"));
                block = file_.count("the number of elements");
                tags = file_.count("the number of tags");
            }
            const std::int64_t tag = file_.integer("an element tag");
            if (!file_.binary()) {
                shape = msh_shape(file_, file_.integer("an element type"));
                tags = file_.count("the number of tags");
            }
            const std::int64_t group = tags > 0 ? file_.integer("a tag") : 0;
            for (std::int64_t k = 1; k < tags; ++k) {
                file_.integer("a tag");
            }
            element_nodes(shape);
            // Gmsh repeats an element for each physical group that holds it.
            const bool repeated =
                !shape.solid && group != last_group && mesh_.size() > 0 &&
                std::ranges::is_permutation(corners_, mesh_.polygon(mesh_.size() - 1));
            if (!repeated) {
                add_element(shape, tag);
            }
            last_group = group;
        }
    }

    /// Reads the head of a section of version 4, and returns its number of blocks.
    std::int64_t blocks() {
        const std::int64_t count = size("the number of blocks");
        for (int k = 0; k < 3; ++k) {
            size("the total and the range of tags");
        }
        return count;
    }

    void nodes_4() {
        for (auto left = blocks(); left > 0; --left) {
            const std::int64_t dimension = file_.count("a dimension");
            file_.integer("an entity");
            const bool parametric = file_.integer("the parametric flag") != 0;
            const std::int64_t count = size("the number of nodes");
            for (std::int64_t k = 0; k < count; ++k) {
                node_tag();
            }
            for (std::int64_t k = 0; k < count; ++k) {
                mesh_.points.push_back(file_.point());
                skip_numbers(parametric ? dimension : 0);
            }
        }
    }

    void elements_4() {
        for (auto left = blocks(); left > 0; --left) {
            file_.integer("a dimension");
            file_.integer("an entity");
            const MshShape shape = msh_shape(file_, file_.integer("an element type"));
            for (auto count = size("the number of elements"); count > 0; --count) {
                const std::int64_t tag = size("an element tag");
                element_nodes(shape);
                add_element(shape, tag);
            }
        }
    }

    Scanner file_;
    Polygons mesh_;
    Solids solids_;
    std::unordered_map<std::int64_t, std::int64_t> indices_;
    std::vector<std::int64_t> corners_;
    int version_ = 0;
    bool narrow_ = false;
    Index skipped_ = 0;
    Index curved_ = 0;
};

/// Other formats have the same extension.
inline void require_gmsh(std::string_view bytes) {
    const std::string_view start = trimmed(bytes.substr(0, 100));
    if (start.starts_with('(')) {
        throw InputError("is a mesh of ANSYS Fluent, which is not read; export its surface as STL");
    }
    if (start.starts_with("$NOD")) {
        throw InputError(
            "is in version 1 of Gmsh's MSH format, which is not read; save it again with gmsh "
            "-format msh41");
    }
}

inline Polygons parse_msh(std::string_view bytes) {
    require_gmsh(bytes);
    const bool binary = bytes.starts_with("$M") && bytes.find('\0') < bytes.find("$EndMeshFormat");
    const std::string decoded = binary ? "" : decode_text(bytes);
    return MshParser(binary ? bytes : decoded).parse();
}

}  // namespace ferrodrop::detail
