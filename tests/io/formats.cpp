#include <bit>

#include "ferrodrop/io/write_mesh.hpp"

#include "support/scratch.hpp"

using namespace io_test;
using namespace std::string_literals;

namespace {

template <fd::detail::StoredNumber T>
std::string stored(T value, std::endian order = std::endian::little) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
    return order == std::endian::native ? std::string(bytes.begin(), bytes.end())
                                        : std::string(bytes.rbegin(), bytes.rend());
}

std::vector<fs::path> exported_boxes() {
    std::vector<fs::path> paths;
    for (const auto& entry : fs::directory_iterator(FERRODROP_TEST_DATA "/meshes")) {
        const bool packed = entry.path().stem().string().ends_with("zlib");
        if (entry.path().extension() != ".py" && (has_zlib || !packed)) {
            paths.push_back(entry.path());
        }
    }
    return paths;
}

fd::MeshFile pair_from(const std::string& points, const std::string& faces) {
    const Scratch scratch;
    return fd::read_mesh(scratch.file("points.csv", points), scratch.file("faces.csv", faces));
}

}  // namespace

TEST_CASE("the files of Gmsh, meshio and VTK give their box") {
    REQUIRE(exported_boxes().size() == (has_zlib ? 37 : 33));
    for (const fs::path& path : exported_boxes()) {
        CAPTURE(path);
        const fd::Surface box = fd::read_mesh(path).surface;
        CHECK(volume(box) == doctest::Approx(6).epsilon(1e-12));
        const std::string bytes = fd::read_bytes(path);
        if (bytes.find('\0') == std::string::npos) {
            const std::string windows = "\xFF\xFE" + utf16(replaced(bytes, "\n", "\r\n"), false);
            CHECK(same(mesh_from(path.filename(), windows).surface, box));
        }
    }
}

TEST_CASE("a file cut at any byte is refused or still whole") {
    for (const fs::path& path : exported_boxes()) {
        CAPTURE(path);
        const std::string bytes = fd::read_bytes(path);
        const fd::Surface whole = fd::read_mesh(path).surface;
        int misread = 0;
        for (std::size_t size = 0; size < bytes.size(); ++size) {
            try {
                auto cut = fd::detail::parse_mesh(path.extension().string(), bytes.substr(0, size));
                misread += int{!same(fd::detail::entry_check(std::move(cut)).surface, whole)};
            } catch (const fd::InputError&) {
                continue;
            }
        }
        CHECK(misread == 0);
    }
}

TEST_CASE("OBJ takes texture and normal indices, negative indices and continued lines") {
    const fd::MeshFile read = mesh_from("DROP.OBJ", R"(# a comment
mtllib a.mtl
v 0 0 0 1
v 1.5 0 0 0.5 0.5 0.5
v 0 2 0
vt 0 0
vn 0 0 1
f -3/1/1 -2/1/1 -1/1/1
g rest
v -0 0 -4 # the tip
f 1//1 -1//1 2//1
f 1/1 3/1 \
  4/1
l 1 2
f 2 4 3)");
    CHECK(same(read.surface, tetrahedron()));
    CHECK(read.changes.empty());
}

TEST_CASE("OFF takes colours, comments and counts on its first line") {
    for (const char* header : {"COFF\n# note\n4 4 6\n", "OFF4 4 0\n", "4 4\n"}) {
        const std::string body =
            "0 0 0 1 1 1 1\n1.5 0 0\n0 2 0\n\n0 0 -4\n3 0 1 2 255 0 0\n3 0 3 1\n3 0 2 3\n3 1 3 2\n";
        CHECK(same(mesh_from("a.off", header + body).surface, tetrahedron()));
    }
}

TEST_CASE("binary STL may open with the word solid, and hold -0 beside 0") {
    const fd::Surface exact = tetrahedron();
    std::string bytes = "solid drop\n" + std::string(69, ' ') + stored(std::uint32_t{4});
    for (int f = 0; f < 4; ++f) {
        bytes += std::string(12, '\xFF');
        for (int k = 0; k < 9; ++k) {
            const auto x = static_cast<float>(exact.positions(exact.faces(f, k / 3), k % 3));
            bytes += stored(x == 0 && f % 2 == 0 ? -0.0F : x);
        }
        bytes += "  ";
    }
    const fd::MeshFile read = mesh_from("a.Stl", bytes);
    CHECK(same(read.surface, exact));
    CHECK(read.changes == std::vector{"Welded 8 duplicate vertices."s});
    CHECK_REFUSED(mesh_from("a.stl", bytes.substr(0, 200)), "cut short after 2", fd::InputError);
    CHECK_REFUSED(mesh_from("a.stl", bytes.replace(80, 4, "\xFF\xFF\xFF\xFF")),
                  "announces 4294967295 facets", fd::InputError);
}

TEST_CASE("PLY takes either byte order, and other properties and elements") {
    const fd::Surface exact = tetrahedron();
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        std::string bytes = "ply\r\nformat binary_"s +
                            (order == std::endian::big ? "big" : "little") +
                            "_endian 1.0\r\ncomment end_header follows\r\nelement vertex 4\r\n"
                            "property uchar red\nproperty float z\nproperty double x\n"
                            "property short y\nelement edge 1\nproperty list int8 int16 ends\n"
                            "element face 4\nproperty list uint16 uint vertex_index\n"
                            "property float32 quality\nend_header\r\n";
        for (int i = 0; i < 4; ++i) {
            bytes += "\n" + stored(static_cast<float>(exact.positions(i, 2)), order) +
                     stored(exact.positions(i, 0), order) +
                     stored(static_cast<std::int16_t>(exact.positions(i, 1)), order);
        }
        bytes += "\2abcd";
        for (int f = 0; f < 4; ++f) {
            bytes += stored(std::uint16_t{3}, order);
            for (const int corner : exact.faces.row(f)) {
                bytes += stored(corner, order);
            }
            bytes += "\xFF\xFF\xFF\xFF";
        }
        CHECK(same(mesh_from("a.ply", bytes).surface, exact));
    }
}

TEST_CASE("MSH takes gaps in its tags") {
    const fd::MeshFile read = mesh_from("a.msh", R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Comments
$Nodes
$EndComments
$Nodes
1 4 5 9000000000
2 1 0 4
70 5 9000000000 12
0 0 0  1.5 0 0  0 2 0  0 0 -4
$EndNodes
$Elements
2 5 3 99
3 1 4 1
99 70 5 9000000000 12
2 1 2 4
3 70 5 9000000000
8 70 12 5
9 70 9000000000 12
20 5 12 9000000000
$EndElements
)");
    CHECK(same(read.surface, tetrahedron()));
    CHECK(read.changes.size() == 1);
}

TEST_CASE("a pair of tables counts from 0 or 1") {
    const std::string points = "0,0,0\n1.5,0,0\n0,2,0\n0,0,-4\n";
    const std::string from_one = "1,2,3\n1,4,2\n1,3,4\n2,4,3\n";
    for (const std::string& faces :
         {from_one, "i j k\n0 1 2\n0 3 1\n0 2 3\n1 3 2"s, replaced(from_one, ",", ".000e+00,"),
          ",a,b,c\n0,1,2,3\n1,1,4,2\n2,1,3,4\n3,2,4,3\n"s}) {
        CHECK(same(pair_from(points, faces).surface, tetrahedron()));
    }
    CHECK(same(pair_from("Z;Y;X\n0;0;0\n0;0;1,5\n0;2;0\n-4;0;0", from_one).surface, tetrahedron()));
    // With an unused point at one end, the wrong count gives a flat surface here.
    CHECK(same(pair_from(points + "3,0,4", from_one).surface, tetrahedron()));
    CHECK(same(pair_from("5,5,0\n" + points, from_one).surface, tetrahedron()));
    CHECK_REFUSED(pair_from(points + "9,9,9", from_one), "from 0 or from 1", fd::InputError);
    CHECK_REFUSED(pair_from(from_one, points), "faces.csv: line 2: a vertex index", fd::InputError);
    CHECK_REFUSED(pair_from("1,2\n", from_one), "points.csv: line 1: has 2", fd::InputError);
    CHECK_REFUSED(pair_from(points, from_one + "0,1,2"), "line 2 names vertex 4", fd::MeshError);
}

TEST_CASE("a damaged mesh file is refused with its name, the place and the cause") {
    const std::string ply = fd::detail::format_ply(tetrahedron());
    const std::string msh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
    for (const auto& row : std::vector<std::array<std::string, 3>>{
             {"a.step", "", "a.step: the extension \".step\" is none of"},
             {"a.obj", "", "a.obj: holds no faces"},
             {"a.obj", "v 0 0 0\nv 1 nan 0", "a.obj: line 2: a coordinate must be a finite"},
             {"a.obj", "v 0 0\nv 1 0 0", "line 1: the line is cut short"},
             {"a.obj", "v 0 0 0\nf 1 1 -2", "line 2: the index -2 reaches back"},
             {"a.obj", "v 0 0 0\n\nf 1 0 1", "the face on line 3 names vertex 0"},
             {"a.obj", "<html>", "line 1: expected a keyword of OBJ"},
             {"a.off", "OFF\n4000000000000 1 0\n0 0 0\n", "cut short: expected a vertex"},
             {"a.off", "4OFF\n", "line 1: only OFF in three dimensions"},
             {"a.ply", replaced(ply, "face 4", "face 4000000000000"), "cut short"},
             {"a.ply", replaced(ply, "face 4", "face 3"), "line 17: more follows"},
             {"a.ply", replaced(ply, "double z", "double w"), "needs the properties x, y and z"},
             {"a.ply", replaced(ply, "1.5", "inf"), "line 11: a coordinate must be a finite"},
             {"a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 x", "line 4: expected a"},
             {"a.msh", replaced(msh, "2.2", "4"), "line 2: MSH 4 is not read"},
             {"a.msh", msh + "4000000000000\n1 0 0 0\n", "cut short"},
             {"a.msh", msh + "2\n1 0 0 0\n1 0 0 1\n", "line 7: node 1 is defined twice"},
             {"a.msh", msh + "0\n$EndNodes\n$Elements\n1\n1 2 0 7 8 9", "line 9: an element names"},
             {"a.msh", "$NOD\n4\n1 0 0 0\n", "version 1 of"},
             {"a.msh", "(0 \"grid\")\n(2 3)\n\0"s, "ANSYS"},
             {"a.vtu", "<VTKFile type='ImageData'>", "\"ImageData\" is not read"},
             {"a.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS",
              "not read"},
         }) {
        CHECK_REFUSED(mesh_from(row[0], row[1]), row[2].c_str(), fd::InputError);
    }
}
