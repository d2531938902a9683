/// Generated axisymmetric meshes. A simulation spaces their rings anew for its tolerance.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"
#include "ferrodrop/mesh/axisymmetric/profile_spline.hpp"
#include "ferrodrop/mesh/common/cap_profile.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

/// The spheroid of unit radius whose length along z is `aspect` times its width. By default it has
/// enough rings for any tolerance.
FERRODROP_API AxisymmetricMesh axisymmetric_spheroid(double aspect = 1, Index rings = 0);

/// The spherical cap that meets a wall at this angle, in radians, and has the volume of a sphere of
/// this radius. It stands on `walls[0]`, or else hangs from `walls[1]`. With both it is the bridge
/// between them whose meridian is a circular arc.
/// @throws InputError if there is no such shape.
FERRODROP_API AxisymmetricMesh axisymmetric_cap(double angle, const WallEnds& walls = {0.0},
                                                double radius = 1);

/// These drops as they lie.
/// @throws MeshError if they touch, overlap or lie inside each other.
FERRODROP_API AxisymmetricMesh together(const std::vector<AxisymmetricMesh>& drops);

/// The smooth drop through a table of points that runs from one pole to the other.
/// @throws MeshError if the table does not, or crosses itself.
FERRODROP_API AxisymmetricMesh from_profile(const Profile& points);

struct AxialPlacement {
    /// One drop, of any size and at any place.
    AxisymmetricMesh shape;
    /// Where its centroid goes.
    double z = 0;
    /// The radius of the sphere with its new volume.
    double radius = 1;
};

/// The drops keep their order, which is that of PerDrop values.
/// @throws MeshError if drops touch, overlap or lie inside each other.
FERRODROP_API AxisymmetricMesh place_on_axis(const std::vector<AxialPlacement>& drops);

namespace detail {

/// Two drops that touch, overlap or lie inside each other, if there are any.
inline std::optional<std::pair<int, int>> overlapping_drops(const AxisymmetricMesh& mesh) {
    const std::vector<Gap> gaps = drop_gaps(mesh);
    for (int a = 0; a < mesh.drops().count; ++a) {
        for (int b = 0; b < mesh.drops().count; ++b) {
            const bool share_axis = mesh.poles(a).first <= mesh.poles(b).second &&
                                    mesh.poles(b).first <= mesh.poles(a).second;
            if (a != b && (share_axis || (gaps[a].neighbour == b && gaps[a].width <= 0))) {
                return std::pair{a, b};
            }
        }
    }
    return std::nullopt;
}

}  // namespace detail

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {

FERRODROP_API AxisymmetricMesh axisymmetric_spheroid(double aspect, Index rings) {
    detail::require_positive(aspect, "the aspect ratio");
    detail::require_non_negative(rings, "the number of rings");
    if (rings == 0) {
        rings = 4 * std::lround(std::min(12 + 6 * std::max(aspect, 1 / aspect), 500.0));
    }
    Profile points(rings, 2);
    for (Index k = 0; k < rings; ++k) {
        points(k, 0) = std::sin(pi * (k + 0.5) / rings) / std::cbrt(aspect);
        points(k, 1) = -std::cos(pi * (k + 0.5) / rings) * aspect / std::cbrt(aspect);
    }
    return AxisymmetricMesh({points});
}

FERRODROP_API AxisymmetricMesh axisymmetric_cap(double angle, const WallEnds& walls,
                                                double radius) {
    const detail::CapProfile profile(angle, walls, radius);
    // They crowd towards the lines, so that a run need not extrapolate to refine them.
    constexpr Index count = 128;
    constexpr double finest = 2e-3;
    const double from = walls[0] ? -1 : 0;
    const double width = (walls[1] ? 1 : 0) - from;
    Profile rings(count, 2);
    for (Index k = 0; k < count; ++k) {
        const auto [r, z] =
            profile((detail::crowding(from + width * (k + 0.5) / count, finest) - from) / width);
        rings.row(k) << r, z;
    }
    return AxisymmetricMesh({rings}, {}, {walls});
}

FERRODROP_API AxisymmetricMesh from_profile(const Profile& points) {
    const std::vector<Vec3> checked = detail::checked_profile(points);
    const detail::ProfileSpline spline(checked);
    Profile rings(4 * std::clamp<Index>(std::ssize(checked), 64, 400), 2);
    for (Index k = 0; k < rings.rows(); ++k) {
        const Vec3 point = spline(spline.length() * (k + 0.5) / rings.rows());
        rings.row(k) << point.x(), point.z();
    }
    return AxisymmetricMesh({rings});
}

FERRODROP_API AxisymmetricMesh place_on_axis(const std::vector<AxialPlacement>& drops) {
    using detail::text;
    std::vector<Profile> placed;
    for (const auto& [shape, z, radius] : drops) {
        detail::require_positive(radius, text("the radius of drop ", placed.size()));
        detail::require_finite(z, text("the centre of drop ", placed.size()));
        if (shape.drops().count != 1) {
            throw InputError(text("the shape of drop ", placed.size(), " has ", shape.drops().count,
                                  " separate surfaces, but must have one"));
        }
        const Moments given = moments(shape);
        Profile& rings = placed.emplace_back(radius / given.radius() * shape.profiles()[0]);
        rings.col(1).array() += z - radius / given.radius() * given.centroid.z();
    }
    return together({AxisymmetricMesh(std::move(placed))});
}

FERRODROP_API AxisymmetricMesh together(const std::vector<AxisymmetricMesh>& drops) {
    using detail::text;
    std::vector<Profile> profiles;
    std::vector<WallEnds> ends;
    for (const AxisymmetricMesh& some : drops) {
        profiles.insert(profiles.end(), some.profiles().begin(), some.profiles().end());
        ends.insert(ends.end(), some.ends().begin(), some.ends().end());
    }
    AxisymmetricMesh mesh(std::move(profiles), {}, std::move(ends));
    if (const auto pair = detail::overlapping_drops(mesh)) {
        throw MeshError(text("drops ", pair->first, " and ", pair->second,
                             " touch or overlap; move them apart or make them smaller"));
    }
    return mesh;
}

}  // namespace ferrodrop
#endif
