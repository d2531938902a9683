/// A Mesh of drops of revolution about z. Each is a meridian of twelfth order, turned into rings.
#pragma once

#include <boost/math/tools/minima.hpp>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/mesh/axisymmetric/longitudes.hpp"
#include "ferrodrop/mesh/axisymmetric/meridian.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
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
    /// For any other table of points, use `from_profile`.
    /// @throws MeshError
    FERRODROP_API explicit AxisymmetricMesh(std::vector<Profile> drops,
                                            std::shared_ptr<const Family> family = {});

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
    /// Counted over all drops.
    Index first_ring(int drop) const { return data_->first_rings[drop]; }
    int drop_of_ring(Index ring) const { return drops().of_node[ring * longitudes]; }

    /// The z of the lower and of the upper pole of a drop.
    std::pair<double, double> poles(int drop = 0) const {
        const detail::Mirrored& z = meridian(drop).z;
        return {z(-0.5), z(z.rings() - 0.5)};
    }

    /// The largest r of a drop.
    double largest_radius(int drop = 0) const { return reach(Vec3::UnitX(), drop); }
    /// The largest x.direction of a drop.
    FERRODROP_API double reach(const Vec3& direction, int drop = 0) const;

    const detail::Meridian& meridian(int drop) const { return data_->meridians[drop]; }
    const Memo& memo() const { return data_->memo; }

private:
    struct Data {
        std::vector<Profile> profiles;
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

    FERRODROP_API static void measure(Data& data, int drop);

    std::shared_ptr<const Data> data_;
};

static_assert(Mesh<AxisymmetricMesh>);

/// The distance between the poles of a drop over its largest diameter.
inline double length_over_width(const AxisymmetricMesh& mesh, int drop = 0) {
    const auto [lower, upper] = mesh.poles(drop);
    return (upper - lower) / (2 * mesh.largest_radius(drop));
}

/// Between the smooth surfaces, at any distance.
FERRODROP_API Clearance clearance_of(const AxisymmetricMesh& mesh);
inline Clearance clearance_within(const AxisymmetricMesh& mesh, double /*reach*/) {
    return clearance_of(mesh);
}

FERRODROP_API double gap_between(const AxisymmetricMesh& mesh, Index here, Index there);

FERRODROP_API double height_over(const AxisymmetricMesh& mesh, const Vec3& point, Index node);

/// Rings follow a neck far below the cut-off of tips, so that it breaks at very nearly its true
/// time.
inline double finest_share(const AxisymmetricMesh& /*mesh*/) {
    return 1.0 / 8;
}

/// The quadrature subdivides in a gap, so no gap is too thin for the rings.
inline Scalars unresolved_widths(const AxisymmetricMesh& mesh) {
    return Scalars::Zero(mesh.size());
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
                                                 std::shared_ptr<const Family> family) {
    using detail::Meridian;
    if (drops.empty()) {
        throw MeshError("an axisymmetric mesh needs at least one drop");
    }
    auto data = std::make_shared<Data>();
    for (const Profile& rings : drops) {
        if (rings.rows() < Meridian::fewest_rings || rings.rows() % Meridian::panel != 0) {
            throw MeshError(detail::text("a drop has ", rings.rows(),
                                         " rings, but needs a multiple of 4, and at least 8"));
        }
        data->meridians.push_back({{rings.col(0), true}, {rings.col(1), false}});
        data->first_rings.push_back(data->first_rings.back() + rings.rows());
        data->drops.of_node.resize(data->first_rings.back() * longitudes, data->drops.count++);
    }
    const Index nodes = std::ssize(data->drops.of_node);
    data->profiles = std::move(drops);
    data->drops.family = std::move(family);
    data->positions.resize(nodes, 3);
    data->normals.resize(nodes, 3);
    data->weights.resize(nodes);
    data->spacing.resize(nodes);
    data->curvatures.resize(nodes, 2);
    for (int drop = 0; drop < data->drops.count; ++drop) {
        measure(*data, drop);
    }
    data_ = std::move(data);
}

FERRODROP_API void AxisymmetricMesh::measure(Data& data, int drop) {
    using detail::Longitudes;
    const detail::Meridian& curve = data.meridians[drop];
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
            const Index i = (data.first_rings[drop] + k) * longitudes + l;
            detail::put(data.positions, i, Longitudes::turned(l, r, curve.z[k]));
            detail::put(data.normals, i, Longitudes::turned(l, point.nr, point.nz));
            data.weights[i] = 2 * pi / longitudes * r * point.speed * curve.odd_weight(k);
            data.spacing[i] = point.speed;
            data.curvatures(i, 0) = std::max(along, point.nr / r);
            data.curvatures(i, 1) = std::min(along, point.nr / r);
        }
    }
    if (!(volume > 0)) {
        throw MeshError(detail::text("the rings of drop ", drop, " must run upwards"));
    }
}

FERRODROP_API Vectors AxisymmetricMesh::gradient(const Scalars& f) const {
    using detail::Longitudes;
    detail::require_one_each(f.size(), size());
    const Table amplitudes = Longitudes::amplitudes(f);
    Vectors result(size(), 3);
    for (int drop = 0; drop < drops().count; ++drop) {
        const Index first = first_ring(drop) * longitudes;
        const Index count = meridian(drop).rings();
        std::vector<detail::Mirrored> waves;
        for (Index w = 0; w < longitudes; ++w) {
            const auto amplitude = [&](Index k) { return amplitudes(first + k * longitudes + w); };
            waves.emplace_back(detail::tabulate(count, amplitude), Longitudes::is_odd(w));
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
    return AxisymmetricMesh(std::move(drops), data_->drops.family);
}

FERRODROP_API double AxisymmetricMesh::reach(const Vec3& direction, int drop) const {
    const detail::Meridian& curve = meridian(drop);
    const double outward = direction.head<2>().norm();
    return detail::highest(
        [&](double u) { return outward * curve.r(u) + direction.z() * curve.z(u); }, curve.rings());
}

FERRODROP_API Clearance clearance_of(const AxisymmetricMesh& mesh) {
    return mesh.memo().get([&] {
        constexpr Index step = AxisymmetricMesh::longitudes;
        const Scalars far = Scalars::Constant(mesh.size(), HUGE_VAL);
        Clearance clearance{far, far, std::vector<Index>(mesh.size(), -1)};
        const auto note = [&](Index i, Index other, double apart) {
            for (Index l = 0; l < step; ++l) {
                clearance.note(i + l, other + l, apart);
            }
        };
        for (Index i = 0; i < mesh.size(); i += step) {
            const Vec3 x = at(mesh.positions(), i);
            const Vec3 normal = at(mesh.normals(), i);
            if (detail::face_each_other(normal, Vec3(-normal.x(), 0, normal.z()))) {
                note(i, i, std::copysign(2 * x.x(), -normal.x()));
            }
            // The nearest ring that faces this one, behind it and in front of it.
            std::array<std::pair<double, Index>, 2> nearest{{{HUGE_VAL, -1}, {HUGE_VAL, -1}}};
            for (Index j = 0; j < mesh.size(); j += step) {
                const Vec3 other = at(mesh.normals(), j);
                if (detail::face_each_other(normal, other)) {
                    const Vec3 offset = at(mesh.positions(), j) - x;
                    auto& side = nearest[offset.dot(normal - other) > 0 ? 1 : 0];
                    side = std::min(side, {offset.squaredNorm(), j / step});
                }
            }
            for (const auto& [squared, ring] : nearest) {
                if (ring >= 0) {
                    note(i, ring * step, height_over(mesh, x, ring * step));
                }
            }
        }
        return clearance;
    });
}

FERRODROP_API double gap_between(const AxisymmetricMesh& mesh, Index here, Index there) {
    const int drop = mesh.drops().of_node[here];
    const detail::Meridian& own = mesh.meridian(drop);
    const Index ring = here / AxisymmetricMesh::longitudes - mesh.first_ring(drop);
    const auto height = [&](double u) { return height_over(mesh, {own.r(u), 0, own.z(u)}, there); };
    return boost::math::tools::brent_find_minima(height, std::max(ring - 2.0, -0.5),
                                                 std::min(ring + 2.0, own.rings() - 0.5), 26)
        .second;
}

FERRODROP_API double height_over(const AxisymmetricMesh& mesh, const Vec3& point, Index node) {
    const int drop = mesh.drops().of_node[node];
    return mesh.meridian(drop).height(std::hypot(point.x(), point.y()), point.z(),
                                      node / AxisymmetricMesh::longitudes - mesh.first_ring(drop));
}

}  // namespace ferrodrop
#endif
