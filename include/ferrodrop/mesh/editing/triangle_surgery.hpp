/// Splits and joins drops of triangles: the narrow place is cut out, and the holes are closed.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/mesh/common/surgery.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

/// The two sides of a gap are bridged, and any outer fluid that they enclose is filled. A neck gets
/// two caps, and so does a thin tunnel of the outer fluid. Either may reach a contact line. A sheet
/// tears.
FERRODROP_API std::vector<Piece<TriangleMesh>> pieces_after(const TriangleMesh& mesh,
                                                            const Incision& incision);

FERRODROP_API TriangleMesh with_drops(const TriangleMesh& mesh, const std::vector<int>& kept,
                                      const std::vector<TriangleMesh>& added,
                                      std::shared_ptr<const Family> family);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/editing/arc_closure.hpp"
#include "ferrodrop/mesh/editing/sheet_surgery.hpp"
#include "ferrodrop/mesh/editing/wall_surgery.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/search/crossings.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop {
namespace detail {

class TriangleSurgery {
public:
    TriangleSurgery(const TriangleMesh& mesh, const Incision& incision)
        : mesh_(mesh),
          incision_(incision),
          middle_(middle_of(mesh, incision)),
          seeds_{incision.node, incision.is_gap() ? incision.across : incision.node},
          drops_{drop(seeds_[0]), drop(seeds_[1])},
          level_(is_ridge() ? ridge_region() : narrow_region()),
          open_(mesh, drops_, level_),
          parts_(connected_labels(surface_from(open_.work.points, open_.work.faces),
                                  std::vector(open_.work.faces.size(), true))) {
        if (incision.is_gap()) {
            drop_enclosed_parts();
        }
    }

    std::vector<Piece<TriangleMesh>> pieces() {
        if (!open_.arcs.empty()) {
            if (!open_.rims.empty()) {
                throw MeshError("only one of its sides reaches a wall");
            }
            close_arcs(open_.work, open_.arcs, incision_.is_gap());
            // Of four arcs, the one that leads the other way is on the other piece.
            const auto way = [&](const Rim& arc) { return Arc(open_.work, arc).onward(0.5, 1); };
            const Rim& first = open_.arcs[0];
            const auto last = std::min_element(
                open_.arcs.begin() + 1, open_.arcs.end(),
                [&](const Rim& a, const Rim& b) { return (way(a) - way(b)).dot(way(first)) < 0; });
            return closed_parts({RimCurve(open_.work, first), RimCurve(open_.work, *last)});
        }
        const std::vector<RimCurve> curves = rim_curves();
        const bool is_wide = std::ranges::any_of(curves, [&](const RimCurve& curve) {
            return curve.length > 2 * pi * widest_neck(incision_);
        });
        if (!incision_.is_gap() && (is_wide || curves.size() > 2 || !goes_round())) {
            return SheetSurgery(mesh_, incision_).pieces();
        }
        if (curves.empty() || curves.size() > 2) {
            throw MeshError(text("cutting it out leaves ", curves.size(), " holes"));
        }
        if (curves.size() == 2 && incision_.is_gap() &&
            (drops_[0] != drops_[1] ||
             (curves[0].normal - curves[1].normal).dot(curves[1].centre - curves[0].centre) > 0)) {
            bridge(open_.work, open_.rims[0], open_.rims[1]);
        } else {
            for (const Rim& rim : open_.rims) {
                cap(open_.work, rim);
            }
        }
        return closed_parts(curves);
    }

private:
    int drop(Index node) const { return mesh_.drops().of_node[node]; }

    /// A neck that lies along one wall.
    bool is_ridge() const {
        const auto [floor, ceiling] = wall_ends(mesh_)[drops_[0]];
        return !incision_.is_gap() && !(floor && ceiling) &&
               line_distances(mesh_)[incision_.node] < incision_.opening;
    }

    /// Negative along a ridge, on either side as far as it is thin. A jagged rim would fold its
    /// cap.
    Scalars ridge_region() const {
        // It is only half a neck, so its stumps need more width for as many edges.
        const double wide = 1.5 * incision_.opening;
        const Scalars widths = clearance_within(mesh_, 1.2 * wide).thickness;
        const Vec3 along = unit_vector(2).cross(at(facing_normals(mesh_), incision_.node));
        const auto side = [&](Index i) {
            return along.dot(at(mesh_.positions(), i) - middle_) > 0 ? 1 : 0;
        };
        const auto away = [&](Index i) { return distance(at(mesh_.positions(), i), middle_); };
        const Scalars thin = flooded(mesh_, {incision_.node}, 0, [&](int i) {
            return away(i) < incision_.opening || widths[i] < wide;
        });
        std::array reach{incision_.opening, incision_.opening};
        for (Index i = 0; i < mesh_.size(); ++i) {
            reach[side(i)] = std::max(reach[side(i)], thin[i] < 0 ? away(i) : 0);
        }
        const Scalars inside =
            flooded(mesh_, {incision_.node}, 0, [&](int i) { return away(i) < reach[side(i)]; });
        return tabulate(mesh_.size(), [&](Index i) {
            return inside[i] * (1e-9 + std::abs(away(i) - reach[side(i)]));
        });
    }

    /// Whether the cut has reached the far side, as it does round a neck and not across a sheet.
    bool goes_round() const {
        for (Index i = 0; i < mesh_.size(); ++i) {
            if (level_[i] < 0 &&
                face_each_other(at(mesh_.normals(), i), at(mesh_.normals(), incision_.node))) {
                return true;
            }
        }
        return false;
    }

    std::vector<RimCurve> rim_curves() const {
        std::vector<RimCurve> curves;
        curves.reserve(open_.rims.size());
        for (const Rim& rim : open_.rims) {
            curves.emplace_back(open_.work, rim);
        }
        return curves;
    }

    /// Negative on the nodes that are connected to the incision and too narrow or too near.
    Scalars narrow_region() const {
        const Clearance clearance = clearance_within(mesh_, 1.2 * incision_.opening);
        const auto is_close = [&](int i) {
            if (!incision_.is_gap()) {
                return clearance.thickness[i] < incision_.opening;
            }
            // The bottom of a crevice faces nothing.
            return mesh_.curvatures()(i, 1) * incision_.opening < -2 ||
                   (clearance.gap[i] < incision_.opening &&
                    drop(clearance.across[i]) + drop(i) == drops_[0] + drops_[1]);
        };
        const auto is_narrow = [&](int i) {
            if (distance(at(mesh_.positions(), i), middle_) <
                std::max(cleared_radius(incision_), 1.5 * mesh_.spacing()[i])) {
                return true;
            }
            // A low wedge faces another only at its line.
            return is_close(i) || std::ranges::any_of(mesh_.topology().within(3, i), [&](int j) {
                       return mesh_.topology().on_line(j) && is_close(j) &&
                              distance(at(mesh_.positions(), i), at(mesh_.positions(), j)) <
                                  incision_.opening;
                   });
        };
        std::vector<Index> seeds(seeds_.begin(), seeds_.end());
        if (!incision_.is_gap() && wets(mesh_, drops_[0])) {
            // Between two walls, nothing joins the sides of a neck.
            tree_of(mesh_).for_each_near(
                middle_, cleared_radius(incision_), [&](int i, const Vec3& /*offset*/) {
                    seeds.insert(seeds.end(), drop(i) == drops_[0] ? 1 : 0, i);
                });
        }
        return flooded(mesh_, seeds, 2, is_narrow);
    }

    /// The inside of a dimple and the bottom of a crevice have little more area than lids on their
    /// rims would, which the rest of a drop has not.
    void drop_enclosed_parts() {
        std::map<int, double> areas;
        std::map<int, double> lids;
        std::map<int, double> wholes;
        std::vector<double> drop_areas(mesh_.drops().count);
        for (Index i = 0; i < mesh_.size(); ++i) {
            drop_areas[drop(i)] += mesh_.weights()[i];
        }
        for (const auto& face : open_.work.faces) {
            const std::vector<Vec3>& x = open_.work.points;
            areas[parts_[face[0]]] += doubled_area({x[face[0]], x[face[1]], x[face[2]]}).norm() / 2;
        }
        for (Index i = 0; i < mesh_.size(); ++i) {
            wholes[parts_[i]] = drop_areas[drop(i)];
        }
        for (const RimCurve& curve : rim_curves()) {
            lids[parts_[curve.row.nodes[0]]] += curve.area.norm();
        }
        const auto is_enclosed = [&](int node) {
            const int part = parts_[node];
            return areas[part] < 1.7 * lids[part] && areas[part] < wholes[part] / 2;
        };
        std::erase_if(open_.work.faces, [&](const auto& face) { return is_enclosed(face[0]); });
        std::erase_if(open_.rims, [&](const Rim& rim) { return is_enclosed(rim[0].node); });
    }

    /// The volume on the side of the neck that has this rim. Seen from the middle of the neck, a
    /// flat cut through it adds nothing.
    double volume_behind(const RimCurve& own, const RimCurve& other) const {
        const auto share = [&](Index i) {
            const double side =
                (at(mesh_.positions(), i) - middle_).dot((own.centre - other.centre).normalized()) /
                mesh_.spacing()[i];
            return level_[i] > 0 ? (parts_[i] == parts_[own.row.nodes[0]] ? 1 : 0)
                                 : std::clamp(0.5 + side, 0.0, 1.0);
        };
        double volume = 0;
        for (Index i = 0; i < mesh_.size(); ++i) {
            const Vec3 arm = at(mesh_.positions(), i) - middle_;
            volume += share(i) * mesh_.weights()[i] * arm.dot(at(mesh_.normals(), i)) / 3;
        }
        for (const LinePiece& piece : contact_line(mesh_)) {
            const Vec3 arm = piece.position - middle_;
            volume -=
                share(piece.node) * piece.length * arm.dot(piece.outward) * arm.dot(piece.up) / 6;
        }
        return volume;
    }

    std::vector<Piece<TriangleMesh>> closed_parts(const std::vector<RimCurve>& curves) const {
        const Surface all = surface_from(open_.work.points, open_.work.faces);
        const std::vector<int> labels = connected_labels(all, std::vector(all.faces.rows(), true));
        const auto label = [&](const RimCurve& curve) { return labels[curve.row.nodes[0]]; };
        const bool divided = label(curves.front()) != label(curves.back());
        std::vector<Piece<TriangleMesh>> found;
        for (int k = 0; k < (divided ? 2 : 1); ++k) {
            std::vector<Index> faces;
            for (Index f = 0; f < all.faces.rows(); ++f) {
                if (labels[all.faces(f, 0)] == label(curves[k])) {
                    faces.push_back(f);
                }
            }
            // A part that is inside out is a pocket of the outer fluid.
            if (const TriangleMesh piece = wetting_mesh(part_of(all, faces), mesh_.geometry());
                volume(piece) > 0) {
                found.push_back({piece,
                                 divided && !incision_.is_gap()
                                     ? volume_behind(curves[k], curves[1 - k])
                                     : volume(piece),
                                 curves[k].centre});
            }
        }
        return found;
    }

    const TriangleMesh& mesh_;
    Incision incision_;
    Vec3 middle_;
    std::array<Index, 2> seeds_;
    std::array<int, 2> drops_;
    Scalars level_;
    Opening open_;
    /// One label for each connected part of the opened surface.
    std::vector<int> parts_;
};

}  // namespace detail

FERRODROP_API std::vector<Piece<TriangleMesh>> pieces_after(const TriangleMesh& mesh,
                                                            const Incision& incision) {
    if (incision.wall) {
        return detail::WallSurgery(mesh, incision).pieces();
    }
    return incision.as_sheet ? detail::SheetSurgery(mesh, incision).pieces()
                             : detail::TriangleSurgery(mesh, incision).pieces();
}

FERRODROP_API TriangleMesh with_drops(const TriangleMesh& mesh, const std::vector<int>& kept,
                                      const std::vector<TriangleMesh>& added,
                                      std::shared_ptr<const Family> family) {
    const Surface old = mesh.surface();
    const detail::Components components = detail::components_of(old);
    std::vector<Surface> parts;
    parts.reserve(kept.size() + added.size());
    for (const int drop : kept) {
        parts.push_back(detail::part_of(old, components.list[drop].faces));
    }
    for (const TriangleMesh& drop : added) {
        parts.push_back(drop.surface());
    }
    Surface all = detail::joined(parts);
    Topology links(all.faces, all.positions.rows(), Ending::on_walls);
    if (const detail::FaceTree tree(all);
        detail::crossing_faces(all, tree) ||
        (links.line().empty() && detail::nested_face(all, tree))) {
        throw MeshError("the new surface would cross itself or enclose another drop");
    }
    links.set_family(std::move(family));
    return TriangleMesh(std::move(all.positions), std::move(links), mesh.geometry())
        .in(mesh.lattice());
}

}  // namespace ferrodrop
#endif
