// One state as triangles with values at their nodes, for a VTU frame.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/io/vtu.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_conversion.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/several/several_forms.hpp"
#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"
#include "ferrodrop/simulation/loop/state.hpp"

namespace driver {

namespace fd = ferrodrop;

struct Picture {
    fd::Surface surface;
    std::vector<fd::NodeData> data;
    // Those of the mesh, whose nodes are the surface's only on triangles.
    fd::Drops drops{};
};

inline Picture on_triangles(const fd::TriangleMesh& mesh, std::vector<fd::NodeData> data,
                            int /*level*/) {
    return {mesh.surface(), std::move(data)};
}

// Any other surface is sampled as finely as an icosphere of the given level.
template <fd::Mesh M>
Picture on_triangles(const M& mesh, std::vector<fd::NodeData> data, int level) {
    for (fd::NodeData& one : data) {
        one.values = sample_on_triangles(mesh, one.values, level);
    }
    return {to_surface(mesh, level), std::move(data)};
}

template <fd::Mesh M>
Picture picture_of(const M& mesh, const fd::Solution& solution, int level) {
    std::vector<fd::NodeData> data{{"velocity", solution.velocity},
                                   {"field", solution.field},
                                   {"load", solution.load},
                                   {"curvature", fd::total_curvature(mesh) / 2}};
    if (solution.traction.size() > 0) {
        data.push_back({"traction", solution.traction});
        data.push_back({"tension", solution.tension});
    }
    for (const auto& [name, field] : solution.carried) {
        data.push_back({name, field.values});
    }
    const fd::Drops& drops = mesh.drops();
    const bool with_ids = drops.count > 1 || drops.family;
    if (with_ids) {
        data.push_back({"drop", fd::Table::NullaryExpr(mesh.size(), 1, [&](fd::Index i) {
                            return drops.id(drops.of_node[i]);
                        })});
    }
    Picture picture = on_triangles(mesh, std::move(data), level);
    if (with_ids) {
        picture.data.back().values = picture.data.back().values.array().round().abs();
    }
    picture.drops = drops;
    return picture;
}

// The highest of a spectral surface, or 0.
template <fd::Mesh M>
int degree_of(const M& /*mesh*/) {
    return 0;
}

inline int degree_of(const fd::Several<fd::SpectralMesh>& mesh) {
    return std::ranges::max(mesh.each(), {}, &fd::SpectralMesh::degree).degree();
}

// A surface with a cut-off reports its tips itself.
template <fd::Mesh M>
std::optional<std::string> sharp_tip_warning(const M& /*mesh*/, const std::string& /*where*/) {
    return std::nullopt;
}

// A spectral surface has no cut-off, and within a loose tolerance it stops only some way into a
// cone. So a tip is reported at the curvature at which triangles report it by default.
inline std::optional<std::string> sharp_tip_warning(const fd::Several<fd::SpectralMesh>& mesh,
                                                    const std::string& where) {
    constexpr double sharp = fd::tip_onset(fd::default_min_edge);
    if (fd::total_curvature(mesh).maxCoeff() / 2 <= sharp) {
        return std::nullopt;
    }
    return fd::strings::text("warning: the mean curvature is above ", sharp, " at ", where,
                             ", so a tip may be a rounded cone; check with a tighter --tolerance");
}

}  // namespace driver
