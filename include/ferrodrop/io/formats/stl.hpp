/// STL: separate triangles, as text or as 80 bytes of header, a count and 50 bytes for each.
/// The stored normals are ignored.
#pragma once

#include <string>
#include <string_view>

#include "ferrodrop/io/entry/polygons.hpp"
#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/text/rows.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop::detail {

inline Polygons parse_text_stl(std::string_view source) {
    Scanner file(source);
    Polygons mesh;
    do {
        file.expect("solid");
        file.line();
        for (std::string_view word; !same_word(word = file.word("endsolid"), "endsolid");) {
            if (!same_word(word, "facet")) {
                file.fail("expected facet or endsolid, but found ", cited(word));
            }
            const Index place = file.line_number();
            // A normal may be absent, or any spelling of NaN.
            for (int skipped = 0; !same_word(file.word("outer loop"), "outer"); ++skipped) {
                if (skipped == 4) {
                    file.fail("expected outer loop");
                }
            }
            file.expect("loop");
            while (same_word(word = file.word("endloop"), "vertex")) {
                mesh.corners.push_back(std::ssize(mesh.points));
                mesh.points.push_back(file.point());
            }
            if (!same_word(word, "endloop")) {
                file.fail("expected vertex or endloop, but found ", cited(word));
            }
            file.expect("endfacet");
            mesh.close(place);
        }
        file.line();
    } while (!file.done());
    return mesh;
}

inline Polygons parse_stl(std::string_view bytes) {
    constexpr std::size_t header = 80;
    constexpr std::size_t facet = 50;
    // A binary header may open with "solid" too, but only text is free of zero bytes.
    if (bytes.find('\0') == std::string_view::npos) {
        return parse_text_stl(decode_text(bytes));
    }
    Scanner file(bytes);
    file.use_binary(std::endian::little);
    file.take(header, "the header");
    const std::int64_t count = file.count<std::uint32_t>("the number of facets");
    if (const auto held = static_cast<std::int64_t>(file.rest().size() / facet); held != count) {
        if (wide_encoding(bytes)) {
            return parse_text_stl(decode_text(bytes));
        }
        file.fail("the header announces ", count, " facets, but the file ",
                  held < count ? "is cut short after " : "holds ", held);
    }
    Polygons mesh;
    mesh.place_name = "facet";
    while (mesh.size() < count) {
        file.take(12, "a normal");
        for (int corner = 0; corner < 3; ++corner) {
            mesh.corners.push_back(std::ssize(mesh.points));
            mesh.points.push_back(file.point<float>());
        }
        file.take(2, "the attributes");
        mesh.close(mesh.size() + 1);
    }
    return mesh;
}

/// As text, since binary STL holds only single precision.
inline std::string format_stl(const Surface& surface) {
    std::string out = "solid drop\n";
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        Mat3 corners;
        for (int k = 0; k < 3; ++k) {
            corners.row(k) = surface.positions.row(surface.faces(f, k));
        }
        const auto side = [&](int k) {
            return Vec3(corners.row(k) - corners.row(0)).stableNormalized();
        };
        append_rows(out, side(1).cross(side(2)).normalized().transpose(), "facet normal ");
        out += " outer loop\n";
        append_rows(out, corners, "  vertex ");
        out += " endloop\nendfacet\n";
    }
    return out + "endsolid drop\n";
}

}  // namespace ferrodrop::detail
