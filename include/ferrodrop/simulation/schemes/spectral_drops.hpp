/// What a simulation of several spectral drops needs.
#pragma once

#include <vector>

#include "ferrodrop/maintenance/each_drop.hpp"
#include "ferrodrop/operators/several_layers.hpp"
#include "ferrodrop/simulation/schemes/accuracy.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

namespace ferrodrop {

using SpectralDrops = Several<SpectralMesh>;

struct SpectralPlacement {
    /// Of any size and at any place.
    SpectralMesh shape;
    /// Where its centroid goes.
    Vec3 centre = Vec3::Zero();
    /// The radius of the sphere with its new volume.
    double radius = 1;
};

/// @throws MeshError if drops touch, overlap or lie inside each other.
FERRODROP_API SpectralDrops place_spectral(const std::vector<SpectralPlacement>& drops);

/// The same scheme, with its policies applied to each drop.
struct SpectralDropsScheme : SpectralScheme {
    auto maintenance() const { return Maintenance{EachDrop{SpectralScheme::maintenance()}}; }
};

template <>
struct DefaultScheme<SpectralDrops> {
    using Type = SpectralDropsScheme;
};

template <>
struct Accuracy<SpectralDrops> : Accuracy<SpectralMesh> {
    Accuracy(const Accuracy<SpectralMesh>& same) : Accuracy<SpectralMesh>(same) {}
    using Accuracy<SpectralMesh>::Accuracy;

    SpectralDropsScheme scheme() const { return {Accuracy<SpectralMesh>::scheme()}; }
};

#ifdef FERRODROP_COMPILED
FERRODROP_PHYSICS_FOR(SpectralDrops)
FERRODROP_WALLS_FOR(SpectralDrops)
FERRODROP_LOOP_FOR(SpectralDrops, SpectralDropsScheme)
#endif

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
#include "ferrodrop/mesh/starts/place_drops.hpp"

namespace ferrodrop {

FERRODROP_API SpectralDrops place_spectral(const std::vector<SpectralPlacement>& drops) {
    // Triangles tell whether the drops are apart.
    std::vector<Placement> rough;
    rough.reserve(drops.size());
    for (const auto& [shape, centre, radius] : drops) {
        rough.push_back({to_triangles(shape, 3), centre, radius});
    }
    place_drops(rough);
    std::vector<SpectralMesh> placed;
    for (const auto& [shape, centre, radius] : drops) {
        const SpectralMesh unit = normalized(shape);
        placed.push_back(unit.moved((radius * unit.positions()).rowwise() + centre.transpose()));
    }
    return SpectralDrops(std::move(placed));
}

}  // namespace ferrodrop
#endif
