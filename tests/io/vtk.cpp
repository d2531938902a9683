#include "support/scratch.hpp"

using namespace io_test;

namespace {

// A grid whose points are compressed, with this header: blocks, full size, last size, packed sizes.
std::string packed_grid(const std::vector<std::uint32_t>& header) {
    return "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'>"
           "<UnstructuredGrid><Piece NumberOfPoints='4' NumberOfCells='0'><Points>"
           "<DataArray type='Float32' format='appended' offset='0'/></Points></Piece>"
           "</UnstructuredGrid><AppendedData encoding='raw'>_" +
           std::string(reinterpret_cast<const char*>(header.data()), 4 * header.size()) +
           std::string(64, 'x');
}

// The corners of a unit cube, and then its centre.
std::string legacy_grid(const std::string& cells) {
    return "# vtk DataFile Version 3.0\ncube\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 9 float\n"
           "0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1 .5 .5 .5\n" +
           cells;
}

}  // namespace

TEST_CASE("volume cells of every kind give their outer boundary") {
    for (const char* cells : {
             "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n12\n",
             "CELLS 2 14\n6 0 1 2 4 5 6\n6 0 2 3 4 6 7\nCELL_TYPES 2\n13 13\n",
             "CELLS 6 36\n5 0 1 2 3 8\n5 4 5 6 7 8\n5 0 1 5 4 8\n5 1 2 6 5 8\n5 2 3 7 6 8\n"
             "5 3 0 4 7 8\nCELL_TYPES 6\n14 14 14 14 14 14\n",
             "CELLS 5 25\n4 0 1 3 4\n4 1 2 3 6\n4 1 4 5 6\n4 3 4 6 7\n4 1 3 4 6\n"
             "CELL_TYPES 5\n10 10 10 10 10\n",
         }) {
        CAPTURE(cells);
        const fd::Surface cube = mesh_from("a.vtk", legacy_grid(cells)).surface;
        CHECK(cube.faces.rows() == 12);
        CHECK(volume(cube) == near(1, 1e-14));
    }
}

TEST_CASE("what a compressed array may inflate to is bounded") {
    CHECK_REFUSED(mesh_from("a.vtu", packed_grid({2, 1U << 30, 1U << 30, 8, 8})), "limit of 1024",
                  fd::InputError);
    const char* cause = has_zlib ? "another size than it announces" : "-DFERRODROP_ZLIB";
    CHECK_REFUSED(mesh_from("a.vtu", packed_grid({1, 1U << 29, 0, 8})), cause, fd::InputError);
    CHECK_REFUSED(mesh_from("a.vtu", replaced(packed_grid({1, 48, 0, 8}), "ZLib", "LZ4")),
                  "save the file with ZLib", fd::InputError);
}

TEST_CASE("ghost cells are left out") {
    // A sphere in three pieces, each with a layer of its neighbours' triangles.
    const fd::Surface sphere = fd::read_mesh(FERRODROP_TEST_DATA "/files/ghost_cells.vtp").surface;
    CHECK(sphere.faces.rows() == 2 * sphere.positions.rows() - 4);
    CHECK(volume(sphere) == near(fd::pi / 6, 0.05));
    for (const char* marks :
         {"FIELD FieldData 1\nvtkGhostType 1 5 unsigned_char\n0 16 1 0 0\n",
          "SCALARS vtkGhostLevels unsigned_char\nLOOKUP_TABLE default\n0 0 2 0 0"}) {
        const fd::MeshFile file = mesh_from(
            "a.vtk", legacy_grid("CELLS 5 20\n3 0 1 3\n3 0 1 4\n3 0 1 4\n3 0 3 4\n3 1 3 4\n"
                                 "CELL_TYPES 5\n5 5 5 5 5\nCELL_DATA 5\n") +
                         marks);
        CHECK(volume(file.surface) == near(1.0 / 6, 1e-14));
        CHECK(file.changes.front() == "Left out 1 ghost cell.");
    }
}
