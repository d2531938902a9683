/// A Mesh of triangles.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"
#include "ferrodrop/mesh/triangles/patch.hpp"

namespace ferrodrop {

/// How a triangle mesh gets its geometry and quadrature from its nodes.
enum class Geometry {
    /// Quartic fits and curved triangles, with errors of third to fourth order.
    curved,
    /// The paper's paraboloid fits and flat triangles, with errors of second order.
    flat,
};

class TriangleMesh {
public:
    /// Any closed surface, with any winding.
    /// @throws MeshError if it is open or not manifold, or has a node without a normal.
    FERRODROP_API explicit TriangleMesh(Surface surface, Geometry geometry = Geometry::curved);
    TriangleMesh(Vectors positions, Faces faces, Geometry geometry = Geometry::curved)
        : TriangleMesh(Surface{std::move(positions), std::move(faces)}, geometry) {}

    /// The faces must already be wound outward. Each contact line must lie at one z.
    TriangleMesh(Vectors positions, Topology topology, Geometry geometry)
        : data_(measure(std::move(positions), std::make_shared<const Topology>(std::move(topology)),
                        geometry)) {}

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const Scalars& weights() const { return data_->weights; }
    const Curvatures& curvatures() const { return data_->curvatures; }
    /// The root mean square of the edges at each node.
    const Scalars& spacing() const { return data_->spacing; }
    const Drops& drops() const { return topology().drops(); }
    const Faces& faces() const { return topology().faces(); }
    const Topology& topology() const { return *data_->topology; }
    Geometry geometry() const { return data_->geometry; }
    Surface surface() const { return {positions(), faces()}; }

    FERRODROP_API Vectors gradient(const Scalars& f) const;

    /// The nodes of a contact line slide along the surface, back to their wall.
    TriangleMesh moved(Vectors to) const {
        if (to.rows() != size()) {
            throw InputError(detail::text(to.rows(), " positions for ", size(), " nodes"));
        }
        for (const int node : topology().line()) {
            if (const double wall = positions()(node, 2); to(node, 2) != wall) {
                detail::put(to, node, detail::slid_to(wall, at(to, node), at(normals(), node)));
            }
        }
        return TriangleMesh(measure(std::move(to), data_->topology, geometry(), data_->first))
            .in(lattice());
    }

    /// The same nodes and faces with another geometry.
    TriangleMesh with(Geometry other) const {
        return other == geometry()
                   ? *this
                   : TriangleMesh(measure(positions(), data_->topology, other)).in(lattice());
    }

    /// The same surface, whose drops are those of a family.
    TriangleMesh with_family(std::shared_ptr<const Family> family) const {
        if (family == drops().family) {
            return *this;
        }
        Topology links(faces(), size(), topology().ending());
        links.set_family(std::move(family));
        return TriangleMesh(positions(), std::move(links), geometry()).in(lattice());
    }

    /// Null in free space. What is made of the mesh stays in its lattice.
    const std::shared_ptr<const Lattice>& lattice() const { return lattice_; }
    TriangleMesh in(std::shared_ptr<const Lattice> other) const {
        TriangleMesh mesh = *this;
        if (other != lattice_ && !(other && lattice_ && *other == *lattice_)) {
            mesh.memo_in_lattice_ = other ? std::make_shared<const Memo>() : nullptr;
            mesh.lattice_ = std::move(other);
        }
        return mesh;
    }

    /// Other triangles with this mesh's geometry and, if they are as many, its drops' identities.
    /// They must already be wound outward.
    FERRODROP_API TriangleMesh reconnected(Surface edited) const;

    /// Where the nodes of a wetting surface were when they were connected. Its bases are paved
    /// there and then follow the line, so that the field changes smoothly.
    struct First {
        Vectors positions;
        Memo memo;
    };
    /// Null for a closed surface.
    const std::shared_ptr<const First>& first() const { return data_->first; }

    const detail::Fits& fits() const { return data_->fits; }
    /// The fitted surface around a node.
    const detail::Patch& patch(Index node) const { return data_->fits.patches[node]; }
    /// Where operators keep what they build once per geometry.
    const Memo& memo() const { return lattice_ ? *memo_in_lattice_ : data_->memo; }

private:
    struct Data {
        std::shared_ptr<const Topology> topology;
        Geometry geometry = Geometry::curved;
        Vectors positions;
        std::shared_ptr<const First> first;
        Vectors normals;
        Scalars weights;
        Scalars spacing;
        Curvatures curvatures;
        detail::Fits fits;
        Memo memo;
    };

    explicit TriangleMesh(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

    FERRODROP_API static std::shared_ptr<const Data> measure(
        Vectors positions, std::shared_ptr<const Topology> topology, Geometry geometry,
        std::shared_ptr<const First> first = {});

    FERRODROP_API static void read_patches(Data& data);

    std::shared_ptr<const Data> data_;
    std::shared_ptr<const Lattice> lattice_;
    std::shared_ptr<const Memo> memo_in_lattice_;
};

static_assert(Mesh<TriangleMesh>);

/// Triangles that may end on walls: each edge of the surface must lie in a plane of constant z. The
/// faces must already be wound outward.
/// @throws MeshError otherwise, or if the surface is not manifold.
FERRODROP_API TriangleMesh wetting_mesh(Surface surface, Geometry geometry = Geometry::curved);

/// The shortest edge at each node.
FERRODROP_API Scalars shortest_spacing(const TriangleMesh& mesh);

inline Index counted_nodes(const TriangleMesh& mesh) {
    return mesh.topology().share() ? mesh.topology().share()->own : mesh.size();
}

inline Table from_owners(const TriangleMesh& mesh, Table values) {
    const auto& share = mesh.topology().share();
    return share ? share->refreshed(std::move(values)) : std::move(values);
}

/// Far below the error of triangles.
inline double negligible_shift(const TriangleMesh& /*mesh*/) {
    return 1e-5;
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/triangles/node_weights.hpp"

namespace ferrodrop {

FERRODROP_API TriangleMesh::TriangleMesh(Surface surface, Geometry geometry) {
    orient_outward(surface);
    auto topology =
        std::make_shared<const Topology>(std::move(surface.faces), surface.positions.rows());
    data_ = measure(std::move(surface.positions), std::move(topology), geometry);
}

FERRODROP_API TriangleMesh wetting_mesh(Surface surface, Geometry geometry) {
    detail::check_entries(surface);
    Topology links(std::move(surface.faces), surface.positions.rows(), Ending::on_walls);
    return {std::move(surface.positions), std::move(links), geometry};
}

FERRODROP_API Vectors TriangleMesh::gradient(const Scalars& f) const {
    detail::require_one_each(f.size(), size());
    return detail::tabulate(size(), 512,
                            [&](Index i) { return fits().gradient(topology(), i, f.data()); });
}

FERRODROP_API TriangleMesh TriangleMesh::reconnected(Surface edited) const {
    Topology links(std::move(edited.faces), edited.positions.rows(), topology().ending());
    if (links.drops().count == drops().count) {
        links.place_in_run(drops().numbers, drops().in_run, drops().membership);
        links.set_family(drops().family);
    }
    return TriangleMesh(std::move(edited.positions), std::move(links), geometry()).in(lattice());
}

FERRODROP_API std::shared_ptr<const TriangleMesh::Data> TriangleMesh::measure(
    Vectors positions, std::shared_ptr<const Topology> topology, Geometry geometry,
    std::shared_ptr<const First> first) {
    auto data = std::make_shared<Data>();
    const bool flat = geometry == Geometry::flat;
    for (const int node : topology->line()) {
        if (flat || positions(node, 2) != positions(topology->ring(node)[0], 2)) {
            throw MeshError(
                flat ? "only curved triangles can end on a wall"
                     : detail::text("the contact line leaves its plane at vertex ", node));
        }
    }
    if (!first && topology->ending() == Ending::on_walls) {
        const auto now = std::make_shared<First>();
        now->positions = positions;
        first = now;
    }
    data->first = std::move(first);
    data->fits = flat ? detail::PatchFitter<2>::fit(positions, *topology)
                      : detail::PatchFitter<4>::fit(positions, *topology);
    read_patches(*data);
    data->weights = flat ? detail::flat_weights(positions, *topology)
                         : detail::curved_weights(positions, data->normals, *topology, data->fits);
    data->geometry = geometry;
    data->positions = std::move(positions);
    data->topology = std::move(topology);
    return data;
}

FERRODROP_API void TriangleMesh::read_patches(Data& data) {
    const Index nodes = std::ssize(data.fits.patches);
    data.normals.resize(nodes, 3);
    data.spacing.resize(nodes);
    data.curvatures.resize(nodes, 2);
    detail::parallel_for(nodes, 512, [&](Index i) {
        const detail::Patch& patch = data.fits.patches[i];
        const auto [mean, spread] = patch.mean_and_spread();
        if (!std::isfinite(mean + spread)) {
            throw MeshError(detail::text("the surface has no normal at vertex ", i,
                                         ": its faces are degenerate or not finite"));
        }
        detail::put(data.normals, i, patch.normal());
        data.spacing[i] = patch.scale;
        data.curvatures(i, 0) = mean + spread;
        data.curvatures(i, 1) = mean - spread;
    });
}

FERRODROP_API Scalars shortest_spacing(const TriangleMesh& mesh) {
    return detail::tabulate(mesh.size(), 1024, [&](Index i) {
        double least = mesh.spacing()[i];
        for (const int other : mesh.topology().ring(i)) {
            least = std::min(
                least, detail::distance(at(mesh.positions(), i), at(mesh.positions(), other)));
        }
        return least;
    });
}

}  // namespace ferrodrop
#endif
