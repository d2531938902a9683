/// What VTK's legacy and XML files share: typed arrays, and cells of numbered types.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "ferrodrop/io/entry/solids.hpp"
#include "ferrodrop/io/formats/scanner.hpp"

namespace ferrodrop::detail {

/// VTK's numbers for the cells that polygonal data has without naming them.
enum VtkCellType : int { vtk_vertices = 2, vtk_lines = 4, vtk_strip = 6, vtk_polygon = 7 };

/// Numbers of one type, as text or as bytes.
struct VtkArray {
    Scanner values{"", 1, "piece"};
    NumberType type = *number_type("float64");

    double number(std::string_view what) { return (values.*type.read)(what); }

    std::int64_t count(std::string_view what) {
        const std::int64_t value = values.whole(number(what), what);
        if (value < 0) {
            values.fail(what, " must not be negative, but is ", value);
        }
        return value;
    }
};

/// The arrays of cell data that mark the copies of a neighbouring piece's cells, since and before
/// VTK 6.3.
inline constexpr std::array<std::string_view, 2> vtk_ghost_arrays{"vtkGhostType", "vtkGhostLevels"};

class VtkCells {
public:
    /// Takes one of `vtk_ghost_arrays`, for the cells that follow. Its numbers must outlive them.
    void mark_ghosts(std::string_view name, const VtkArray& marks) {
        // Of the types, bit 0 is a duplicate cell and bit 5 a hidden one. Any level is a ghost.
        ghost_bits_ = name == vtk_ghost_arrays[0] ? 0b100001 : 0xFF;
        ghost_marks_ = marks;
    }
    void end_piece() { ghost_bits_ = 0; }

    /// Starts a piece, whose cells count its own points from 0.
    void read_points(VtkArray& array, std::int64_t count) {
        first_ = std::ssize(mesh_.points);
        if (count > 3 * max_mesh_faces - first_) {
            throw InputError(text("holds more than the limit of ", 3 * max_mesh_faces, " points"));
        }
        for (; count > 0; --count) {
            for (double& value : mesh_.points.emplace_back()) {
                value = array.values.coordinate(array.number("a coordinate"));
            }
        }
    }

    /// Reads the `count` point indices of the next cell.
    void read_cell(std::int64_t type, VtkArray& indices, std::int64_t count) {
        const std::int64_t points = std::ssize(mesh_.points) - first_;
        if (count > max_mesh_faces) {
            indices.values.fail("cell ", cells_, " has ", count, " points, beyond the limit");
        }
        nodes_.clear();
        for (; count > 0; --count) {
            const std::int64_t index = indices.count("a vertex index");
            if (index >= points) {
                indices.values.fail("cell ", cells_, " names vertex ", index, ", but there are ",
                                    points, " vertices, counted from 0");
            }
            nodes_.push_back(first_ + index);
        }
        const bool ghost =
            ghost_bits_ != 0 && (ghost_marks_.count("a ghost mark") & ghost_bits_) != 0;
        // Solids count a repeated cell once by themselves.
        if (const Shape shape = shape_of(type); ghost && shape.dimension == 2) {
            ++ghosts_;
        } else {
            add(shape);
        }
        ++cells_;
    }

    Polygons finish() && {
        solids_.bound(mesh_);
        note_change(mesh_.changes, "Left out", ghosts_, "ghost cell", "ghost cells");
        note_change(mesh_.changes, "Left out", skipped_, "point or line cell",
                    "point or line cells");
        note_change(mesh_.changes, "Kept only the corners of", curved_, "curved cell",
                    "curved cells");
        return std::move(mesh_);
    }

private:
    /// A cell lists its corners first. A shape with no count of corners has nothing else.
    struct Shape {
        int type, dimension;
        std::size_t corners;
    };

    Shape shape_of(std::int64_t type) const {
        constexpr std::array<Shape, 35> shapes{{
            {0, 0, 0},  {1, 0, 0},  {2, 0, 0},  {3, 1, 0},  {4, 1, 0},  {5, 2, 3},  {6, 2, 0},
            {7, 2, 0},  {8, 2, 4},  {9, 2, 4},  {10, 3, 4}, {11, 3, 8}, {12, 3, 8}, {13, 3, 6},
            {14, 3, 5}, {21, 1, 0}, {22, 2, 3}, {23, 2, 4}, {24, 3, 4}, {25, 3, 8}, {26, 3, 6},
            {27, 3, 5}, {28, 2, 4}, {29, 3, 8}, {32, 3, 6}, {33, 3, 8}, {34, 2, 3}, {35, 1, 0},
            {68, 1, 0}, {69, 2, 3}, {70, 2, 4}, {71, 3, 4}, {72, 3, 8}, {73, 3, 6}, {74, 3, 5},
        }};
        const auto shape = std::ranges::find(shapes, type, &Shape::type);
        if (shape == shapes.end()) {
            throw InputError(text("cell ", cells_, " has the type ", type, ", which is not read; ",
                                  "save the result of ParaView's Extract Surface"));
        }
        if (nodes_.size() < shape->corners) {
            throw InputError(text("cell ", cells_, " has ", nodes_.size(), " points, but its type ",
                                  type, " needs ", shape->corners));
        }
        return *shape;
    }

    void add(const Shape& shape) {
        constexpr int pixel = 8;
        constexpr int voxel = 11;
        if (shape.corners > 0) {
            curved_ += Index{nodes_.size() > shape.corners};
            nodes_.resize(shape.corners);
        }
        // These two list their corners row by row, and not round the face.
        for (std::size_t k = 2; (shape.type == pixel || shape.type == voxel) && k < nodes_.size();
             k += 4) {
            std::swap(nodes_[k], nodes_[k + 1]);
        }
        if (shape.dimension < 2) {
            ++skipped_;
        } else if (shape.dimension == 3) {
            solids_.add(nodes_, cells_);
        } else if (shape.type == vtk_strip) {
            for (std::size_t k = 0; k + 2 < nodes_.size(); ++k) {
                mesh_.add(std::array{nodes_[k + k % 2], nodes_[k + 1 - k % 2], nodes_[k + 2]},
                          cells_);
            }
        } else {
            mesh_.add(nodes_, cells_);
        }
    }

    Polygons mesh_{.place_name = "cell"};
    Solids solids_;
    std::vector<std::int64_t> nodes_;
    std::int64_t first_ = 0;
    Index cells_ = 0;
    VtkArray ghost_marks_;
    std::int64_t ghost_bits_ = 0;
    Index ghosts_ = 0;
    Index skipped_ = 0;
    Index curved_ = 0;
};

}  // namespace ferrodrop::detail
