/// The file of `write_vtu`, for drops that are shared among the members of a Team.
#pragma once

#include "ferrodrop/io/vtu.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

/// All members call it, with the surface and the values of their own meshes. The drops stand in the
/// order of their ids.
/// @throws OutputError
FERRODROP_API void write_shared_vtu(const std::filesystem::path& path, const Drops& drops,
                                    const Surface& surface, const std::vector<NodeData>& data = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(EMULSION)
#include <map>

#include "ferrodrop/io/shared/relay.hpp"
#include "ferrodrop/simulation/spread/parcels.hpp"

namespace ferrodrop {
namespace detail {

class SharedVtu {
public:
    SharedVtu(const Drops& drops, const Surface& surface)
        : team_(drops.membership->team), surfaces_(surfaces_of(surface, drops)) {
        Packet own;
        Index first = 0;
        for (int d = 0; d < drops.membership->own_drops; ++d) {
            const Index nodes = surfaces_[d].positions.rows();
            for (const Index number : {Index{drops.id(d)}, Index{team_.rank}, Index{d}, first,
                                       nodes, surfaces_[d].faces.rows()}) {
                own.push_back(static_cast<double>(number));
            }
            first += nodes;
        }
        const Packet all = team_.joined(std::move(own));
        std::map<double, const double*> by_id;
        for (std::size_t k = 0; k < all.size(); k += 6) {
            by_id[all[k]] = &all[k];
        }
        for (const auto& [id, numbers] : by_id) {
            owners_.push_back(static_cast<int>(numbers[1]));
            places_.push_back(
                {static_cast<Index>(numbers[2]), static_cast<Index>(numbers[3]), nodes_, faces_});
            nodes_ += static_cast<Index>(numbers[4]);
            faces_ += static_cast<Index>(numbers[5]);
        }
    }

    void write(const std::filesystem::path& path, const std::vector<NodeData>& data,
               const ByteSink& out) const {
        const std::string frame = vtk_file("UnstructuredGrid", "", "|");
        out(frame.substr(0, frame.find('|')));
        out(text("<Piece NumberOfPoints=\"", nodes_, "\" NumberOfCells=\"", faces_,
                 "\">\n<PointData>\n"));
        for (const NodeData& one : data) {
            require_writable(path, one.name, one.values);
            array(out, vtk_array_tag("Float64", xml_escaped(path, one.name), one.values.cols()),
                  [&](const Place& at, const Surface& own) {
                      return Table(one.values.middleRows(at.own_node, own.positions.rows()));
                  });
        }
        out("</PointData>\n<Points>\n");
        array(out, vtk_array_tag("Float64", "Points", 3),
              [](const Place&, const Surface& own) { return Table(own.positions); });
        out("</Points>\n<Cells>\n");
        array(out, vtk_array_tag("Int32", "connectivity", 1),
              [](const Place& at, const Surface& own) {
                  return Table(own.faces.cast<double>().array() + static_cast<double>(at.node));
              });
        array(out, vtk_array_tag("Int32", "offsets", 1), [](const Place& at, const Surface& own) {
            return Table(tabulate(own.faces.rows(), [&](Index f) {
                return 3.0 * static_cast<double>(at.face + f + 1);
            }));
        });
        array(out, vtk_array_tag("UInt8", "types", 1), [](const Place&, const Surface& own) {
            return Table(Table::Constant(own.faces.rows(), 1, vtk_triangle));
        });
        out("</Cells>\n</Piece>\n");
        out(frame.substr(frame.find('|') + 1));
    }

private:
    /// Where a drop is in its owner's mesh, and where in the file.
    struct Place {
        Index own_drop, own_node, node, face;
    };

    void array(const ByteSink& out, const std::string& tag,
               const std::function<Table(const Place&, const Surface&)>& rows) const {
        // Ids are mixed among the members, so that many of them make their text at the same time.
        const std::size_t at_once = 4 * static_cast<std::size_t>(team_.size);
        out(tag);
        relay(team_, out, owners_, at_once, [&](std::size_t drop) {
            std::string lines;
            append_rows(lines, rows(places_[drop], surfaces_[places_[drop].own_drop]));
            return lines;
        });
        out("</DataArray>\n");
    }

    Team team_;
    std::vector<Surface> surfaces_;
    std::vector<int> owners_;
    std::vector<Place> places_;
    Index nodes_ = 0, faces_ = 0;
};

}  // namespace detail

FERRODROP_API void write_shared_vtu(const std::filesystem::path& path, const Drops& drops,
                                    const Surface& surface, const std::vector<NodeData>& data) {
    if (!drops.membership) {
        return write_vtu(path, surface, data);
    }
    detail::write_together(drops.membership->team, path, [&](const detail::ByteSink& out) {
        detail::require_writable(path, surface);
        detail::SharedVtu(drops, surface).write(path, data, out);
    });
}

}  // namespace ferrodrop
#endif
