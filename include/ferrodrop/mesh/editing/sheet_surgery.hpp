/// Tears a thin sheet of a drop of triangles. What is thinner than the opening is cut away on both
/// sides, and these are joined along each edge of the hole.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/closure.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/rims.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop::detail {

/// The drops that closed triangles make. A part that is inside out is a pocket of the outer fluid.
inline std::vector<Piece<TriangleMesh>> pieces_in(const Patchwork& work, Geometry geometry,
                                                  bool torn) {
    const Surface all = surface_from(work.points, work.faces);
    const std::vector<int> labels = connected_labels(all, std::vector(work.faces.size(), true));
    std::map<int, std::vector<Index>> parts;
    for (Index f = 0; f < all.faces.rows(); ++f) {
        parts[labels[all.faces(f, 0)]].push_back(f);
    }
    std::vector<Piece<TriangleMesh>> found;
    for (const auto& [label, faces] : parts) {
        if (const TriangleMesh piece = wetting_mesh(part_of(all, faces), geometry);
            volume(piece) > 0) {
            found.push_back({piece, volume(piece), at(piece.positions(), 0), torn});
        }
    }
    return found;
}

class SheetSurgery {
public:
    SheetSurgery(const TriangleMesh& mesh, const Incision& incision)
        : mesh_(mesh),
          incision_(incision),
          drop_(mesh.drops().of_node[incision.node]),
          thickness_(clearance_within(mesh, 1.2 * incision.opening).thickness) {}

    std::vector<Piece<TriangleMesh>> pieces() const {
        const Scalars level = without_islands(hole());
        Opening open(mesh_, {drop_, drop_}, level);
        if (!open.arcs.empty()) {
            throw MeshError("the sheet reaches a wall");
        }
        std::vector<RimCurve> curves;
        curves.reserve(open.rims.size());
        for (const Rim& rim : open.rims) {
            curves.emplace_back(open.work, rim);
        }
        // Unless the hole reaches the edge of the drop, its two sides are apart.
        const bool is_inner = flooded(mesh_, {incision_.node}, 0,
                                      [&](int i) { return level[i] < 0; })[opposite()] > 0;
        bool torn = false;
        for (std::size_t k = 0; k < curves.size(); ++k) {
            const std::size_t other = partner(curves, k, is_inner);
            if (other == k || partner(curves, other, is_inner) != k) {
                cap(open.work, open.rims[k]);
            } else if (k < other) {
                bridge(open.work, open.rims[k], open.rims[other]);
                torn = true;
            }
        }
        return pieces_in(open.work, mesh_.geometry(), torn);
    }

private:
    /// In openings: how far the cut reaches beyond the thin part, and the least radius of a hole.
    /// A smaller one would close again.
    static constexpr double margin = 1, least_radius = 2;

    Vec3 middle(Index i) const {
        return at(mesh_.positions(), i) - thickness_[i] / 2 * at(mesh_.normals(), i);
    }

    /// The node on the other side of the sheet.
    Index opposite() const {
        std::pair<double, Index> nearest{HUGE_VAL, incision_.node};
        Neighbours(mesh_).for_each_facing(
            incision_.node, std::max(incision_.opening, 2 * mesh_.spacing()[incision_.node]),
            [&](int j, const Facing& facing) {
                if (facing.height < 0) {
                    nearest = std::min(nearest, {std::hypot(facing.height, facing.aside), j});
                }
            });
        return nearest.second;
    }

    /// Negative within some balls around the middle of the sheet, so that both sides are cut alike.
    Scalars hole() const {
        const double opening = incision_.opening;
        const std::vector<Index> seeds{incision_.node, opposite()};
        // It must not run on along the sharp edge of a drop.
        const Scalars thin = flooded(mesh_, seeds, 0, [&](int i) {
            return thickness_[i] < opening && !is_near_rim(mesh_, i, thickness_[i]);
        });
        Scalars level = Scalars::Constant(mesh_.size(), HUGE_VAL);
        const auto take = [&](const Vec3& centre, double radius) {
            for (Index i = 0; i < mesh_.size(); ++i) {
                level[i] = std::min(level[i], distance(at(mesh_.positions(), i), centre) - radius);
            }
        };
        take(middle_of(mesh_, incision_), least_radius * opening);
        for (Index i = 0; i < mesh_.size(); ++i) {
            if (thin[i] < 0 && thickness_[i] < opening) {
                // A sliver must not be left along an edge that is as thin.
                const bool at_edge = std::ranges::any_of(mesh_.topology().ring(i), [&](int j) {
                    return thin[j] > 0 && thickness_[j] < opening;
                });
                take(middle(i), (at_edge ? 2.5 : margin) * opening);
            }
        }
        const Scalars reached = flooded(mesh_, seeds, 0, [&](int i) { return level[i] < 0; });
        return tabulate(mesh_.size(),
                        [&](Index i) { return reached[i] * (std::abs(level[i]) + 1e-9); });
    }

    /// What would stay of a few nodes goes too.
    Scalars without_islands(Scalars level) const {
        constexpr Index least_nodes = 12;
        Scalars unseen = Scalars::Ones(mesh_.size());
        for (Index i = 0; i < mesh_.size(); ++i) {
            if (level[i] > 0 && unseen[i] > 0 && mesh_.drops().of_node[i] == drop_) {
                const Scalars part = flooded(mesh_, {i}, 0, [&](int j) { return level[j] > 0; });
                unseen = unseen.cwiseMin(part);
                if (mesh_.size() - part.sum() < 2 * least_nodes) {
                    level = level.cwiseProduct(part);
                }
            }
        }
        return level;
    }

    /// The rim that runs along this one on the other side, or itself if it passes round an edge.
    std::size_t partner(const std::vector<RimCurve>& curves, std::size_t own, bool is_inner) const {
        const auto apart = [](const RimCurve& a, const RimCurve& b) {
            double sum = 0;
            for (const double u : a.row.places) {
                double least = HUGE_VAL;
                for (const double v : b.row.places) {
                    least = std::min(least, distance(a.point(u), b.point(v)));
                }
                sum += least;
            }
            return sum / static_cast<double>(a.row.places.size());
        };
        const RimCurve& curve = curves[own];
        const bool is_wide = 2 * curve.area.norm() / curve.length > 1.5 * incision_.opening;
        std::pair<double, std::size_t> best{
            is_inner ? HUGE_VAL : (is_wide ? 3 * incision_.opening : 0), own};
        for (std::size_t k = 0; k < curves.size(); ++k) {
            if (k != own && curve.area.dot(curves[k].area) < 0) {
                best =
                    std::min(best, {std::max(apart(curve, curves[k]), apart(curves[k], curve)), k});
            }
        }
        return best.second;
    }

    const TriangleMesh& mesh_;
    Incision incision_;
    int drop_;
    Scalars thickness_;
};

}  // namespace ferrodrop::detail
