/// The class AxisymmetricMesh, without the overloads that complete it. Include
/// axisymmetric_mesh.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/mesh/axisymmetric/longitudes.hpp"
#include "ferrodrop/mesh/axisymmetric/meridian.hpp"
#include "ferrodrop/mesh/common/line_piece.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

/// Points r, z along a meridian, one in each row.
using Profile = Eigen::Matrix<double, Eigen::Dynamic, 2>;

class AxisymmetricMesh {
public:
    /// Ring k has the nodes 5 k to 5 k + 4, and the first of them lies in the x-z plane.
    static constexpr Index longitudes = detail::Longitudes::count;

    /// The rings of each drop, from its lower pole to its upper one. They sample a smooth curve at
    /// the middles of equal steps of its parameter, and their number is a multiple of 4, from 8.
    /// For any other table of points, use `from_profile`. `ends` is empty, or has an entry for each
    /// drop.
    /// @throws MeshError
    FERRODROP_API explicit AxisymmetricMesh(std::vector<Profile> drops,
                                            std::shared_ptr<const Family> family = {},
                                            std::vector<WallEnds> ends = {});

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const Scalars& weights() const { return data_->weights; }
    const Curvatures& curvatures() const { return data_->curvatures; }
    /// The distance between rings.
    const Scalars& spacing() const { return data_->spacing; }
    const Drops& drops() const { return data_->drops; }

    FERRODROP_API Vectors gradient(const Scalars& f) const;

    /// @throws InputError if the positions are not symmetric about z.
    FERRODROP_API AxisymmetricMesh moved(const Vectors& to) const;

    Index rings() const { return size() / longitudes; }
    /// What the mesh was made from.
    const std::vector<Profile>& profiles() const { return data_->profiles; }
    const std::vector<WallEnds>& ends() const { return data_->ends; }

    /// Each drop is one piece, with the same number. In a closed mesh the wetted bases follow them.
    int pieces() const { return static_cast<int>(data_->meridians.size()); }
    /// Counted over all pieces.
    Index first_ring(int piece) const { return data_->first_rings[piece]; }
    int piece_of_ring(Index ring) const {
        const std::vector<Index>& first = data_->first_rings;
        return static_cast<int>(std::ranges::upper_bound(first, ring) - first.begin() - 1);
    }
    int drop_of_ring(Index ring) const { return drops().of_node[ring * longitudes]; }

    /// The same surface with these bases, each of which belongs to a drop.
    FERRODROP_API AxisymmetricMesh
    closed_by(const std::vector<std::pair<int, detail::Meridian>>& bases) const;

    /// The z of the lower and of the upper end of a drop.
    std::pair<double, double> poles(int drop = 0) const {
        const detail::Mirrored& z = meridian(drop).z;
        return {z(-0.5), z(z.rings() - 0.5)};
    }

    /// The largest r of a drop.
    double largest_radius(int drop = 0) const { return reach(Vec3::UnitX(), drop); }
    /// The largest x.direction of a drop.
    FERRODROP_API double reach(const Vec3& direction, int drop = 0) const;

    const detail::Meridian& meridian(int piece) const { return data_->meridians[piece]; }
    const Memo& memo() const { return data_->memo; }

private:
    struct Data {
        std::vector<Profile> profiles;
        std::vector<WallEnds> ends;
        std::vector<detail::Meridian> meridians;
        std::vector<Index> first_rings{0};
        Drops drops;
        Vectors positions;
        Vectors normals;
        Scalars weights;
        Scalars spacing;
        Curvatures curvatures;
        Memo memo;
    };

    FERRODROP_API static void add_piece(Data& data, int drop, detail::Meridian curve);
    /// Sets the geometry of all pieces.
    FERRODROP_API static void measure(Data& data);
    FERRODROP_API static void measure(Data& data, int piece);

    std::shared_ptr<const Data> data_;
};

static_assert(Mesh<AxisymmetricMesh>);

/// The distance between the poles of a drop over its largest diameter.
inline double length_over_width(const AxisymmetricMesh& mesh, int drop = 0) {
    const auto [lower, upper] = mesh.poles(drop);
    return (upper - lower) / (2 * mesh.largest_radius(drop));
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {
namespace detail {

/// The largest value of a function of u on a meridian of so many rings.
inline double highest(const std::function<double(double)>& height, Index rings) {
    const auto depth = [&](double u) { return -height(u); };
    double most = -HUGE_VAL;
    // The poles lie half a step beyond the first ring and the last.
    for (Index ring = 0; ring < rings; ++ring) {
        const double u = static_cast<double>(ring);
        const double low = std::max(u - 1, -0.5);
        const double high = std::min(u + 1, rings - 0.5);
        if ((low < 0 || height(u) >= height(low)) && (high < u + 1 || height(u) >= height(high))) {
            most = std::max({most, height(low), height(high),
                             -boost::math::tools::brent_find_minima(depth, low, high, 26).second});
        }
    }
    return most;
}

}  // namespace detail

FERRODROP_API AxisymmetricMesh::AxisymmetricMesh(std::vector<Profile> drops,
                                                 std::shared_ptr<const Family> family,
                                                 std::vector<WallEnds> ends) {
    using detail::Meridian;
    if (drops.empty()) {
        throw MeshError("an axisymmetric mesh needs at least one drop");
    }
    if (!ends.empty() && ends.size() != drops.size()) {
        throw MeshError(
            detail::text("the ends of ", ends.size(), " drops were given for ", drops.size()));
    }
    auto data = std::make_shared<Data>();
    ends.resize(drops.size());
    for (const Profile& rings : drops) {
        if (rings.rows() < Meridian::fewest_rings || rings.rows() % Meridian::panel != 0) {
            throw MeshError(detail::text("a drop has ", rings.rows(),
                                         " rings, but needs a multiple of 4, and at least 8"));
        }
        const auto& [floor, ceiling] = ends[data->drops.count];
        const detail::OpenEnds open{floor.has_value(), ceiling.has_value()};
        add_piece(*data, data->drops.count++,
                  {{rings.col(0), true, open}, {rings.col(1), false, open}, open});
    }
    data->profiles = std::move(drops);
    data->ends = std::move(ends);
    data->drops.family = std::move(family);
    measure(*data);
    data_ = std::move(data);
}

FERRODROP_API AxisymmetricMesh
AxisymmetricMesh::closed_by(const std::vector<std::pair<int, detail::Meridian>>& bases) const {
    auto data = std::make_shared<Data>();
    data->profiles = profiles();
    data->ends = ends();
    data->meridians = data_->meridians;
    data->first_rings = data_->first_rings;
    data->drops = drops();
    for (const auto& [drop, base] : bases) {
        add_piece(*data, drop, base);
    }
    measure(*data);
    AxisymmetricMesh whole = *this;
    whole.data_ = std::move(data);
    return whole;
}

FERRODROP_API void AxisymmetricMesh::add_piece(Data& data, int drop, detail::Meridian curve) {
    data.first_rings.push_back(data.first_rings.back() + curve.rings());
    data.drops.of_node.resize(data.first_rings.back() * longitudes, drop);
    data.meridians.push_back(std::move(curve));
}

FERRODROP_API void AxisymmetricMesh::measure(Data& data) {
    const Index nodes = std::ssize(data.drops.of_node);
    data.positions.resize(nodes, 3);
    data.normals.resize(nodes, 3);
    data.weights.resize(nodes);
    data.spacing.resize(nodes);
    data.curvatures.resize(nodes, 2);
    for (int piece = 0; piece < std::ssize(data.meridians); ++piece) {
        measure(data, piece);
    }
}

FERRODROP_API void AxisymmetricMesh::measure(Data& data, int piece) {
    const int drop = data.drops.of_node[data.first_rings[piece] * longitudes];
    using detail::Longitudes;
    const detail::Meridian& curve = data.meridians[piece];
    double volume = 0;
    for (Index k = 0; k < curve.rings(); ++k) {
        const detail::MeridianPoint point = curve.at(k, 0);
        const double r = curve.r[k];
        const double along = curve.curvature(k);
        if (!(r > 0 && std::isfinite(along))) {
            throw MeshError(detail::text("the meridian of drop ", drop, " crosses the axis or has ",
                                         "no normal at r = ", r, ", z = ", curve.z[k]));
        }
        volume += r * r * point.nr * point.speed;
        for (Index l = 0; l < longitudes; ++l) {
            const Index i = (data.first_rings[piece] + k) * longitudes + l;
            detail::put(data.positions, i, Longitudes::turned(l, r, curve.z[k]));
            detail::put(data.normals, i, Longitudes::turned(l, point.nr, point.nz));
            data.weights[i] = 2 * pi / longitudes * r * point.speed * curve.odd_weight(k);
            data.spacing[i] = point.speed;
            data.curvatures(i, 0) = std::max(along, point.nr / r);
            data.curvatures(i, 1) = std::min(along, point.nr / r);
        }
    }
    if (piece == drop && !(volume > 0)) {
        throw MeshError(detail::text("the rings of drop ", drop, " must run upwards"));
    }
    for (int side = 0; side < 2 && piece == drop; ++side) {
        if (curve.open[side] &&
            !(curve.at(0, curve.end(side)).nr > 0 && curve.r(curve.end(side)) > 0)) {
            throw MeshError(
                detail::text("drop ", drop, " has no contact angle between 0 and 180 degrees"));
        }
    }
}

FERRODROP_API Vectors AxisymmetricMesh::gradient(const Scalars& f) const {
    using detail::Longitudes;
    detail::require_one_each(f.size(), size());
    const Table amplitudes = Longitudes::amplitudes(f);
    Vectors result(size(), 3);
    for (int piece = 0; piece < pieces(); ++piece) {
        const Index first = first_ring(piece) * longitudes;
        const Index count = meridian(piece).rings();
        std::vector<detail::Mirrored> waves;
        for (Index w = 0; w < longitudes; ++w) {
            const auto amplitude = [&](Index k) { return amplitudes(first + k * longitudes + w); };
            waves.push_back(
                meridian(piece).along(detail::tabulate(count, amplitude), Longitudes::is_odd(w)));
        }
        for (Index k = 0; k < count; ++k) {
            const Index node = first + k * longitudes;
            Longitudes::Values slopes{};
            std::ranges::transform(waves, slopes.begin(),
                                   [&](const auto& w) { return w.slope(k); });
            for (Index l = 0; l < longitudes; ++l) {
                const auto wave = Longitudes::waves(Longitudes::cosines[l], Longitudes::sines[l]);
                const double by_s =
                    std::inner_product(wave.begin(), wave.end(), slopes.begin(), 0.0) /
                    spacing()[node];
                const double around = (waves[2][k] * wave[1] - waves[1][k] * wave[2] +
                                       2 * (waves[4][k] * wave[3] - waves[3][k] * wave[4])) /
                                      positions()(node, 0);
                const Vec3 up = Longitudes::turned(l, -normals()(node, 2), normals()(node, 0));
                result.row(node + l) = by_s * up + around * Vec3(-wave[2], wave[1], 0);
            }
        }
    }
    return result;
}

FERRODROP_API AxisymmetricMesh AxisymmetricMesh::moved(const Vectors& to) const {
    if (to.rows() != size()) {
        throw InputError(detail::text(to.rows(), " positions for ", size(), " nodes"));
    }
    if (pieces() > drops().count) {
        throw InputError("a wetted base follows its drop, so a closed mesh cannot be moved");
    }
    const detail::RingValues mean(to.data(), size(), true);
    if (mean.rest_but_swirl > 1e-9 * mean.size) {
        throw InputError(
            "an axisymmetric surface cannot move off the z axis or lose its symmetry; use "
            "triangles or a spectral surface");
    }
    std::vector<Profile> drops = profiles();
    Index node = 0;
    for (Profile& rings : drops) {
        for (Index k = 0; k < rings.rows(); ++k, node += longitudes) {
            rings(k, 0) = to(node, 1) == 0 ? to(node, 0) : std::hypot(to(node, 0), to(node, 1));
            rings(k, 1) = to(node, 2);
        }
    }
    return AxisymmetricMesh(std::move(drops), data_->drops.family, ends());
}

FERRODROP_API double AxisymmetricMesh::reach(const Vec3& direction, int drop) const {
    const detail::Meridian& curve = meridian(drop);
    const double outward = direction.head<2>().norm();
    return detail::highest(
        [&](double u) { return outward * curve.r(u) + direction.z() * curve.z(u); }, curve.rings());
}

}  // namespace ferrodrop
#endif
