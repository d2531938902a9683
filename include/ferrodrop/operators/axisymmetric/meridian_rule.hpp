/// Integration along the meridians. Panels of four rings have eight Gauss points. One that is near
/// the target is bisected, and those around a target on the surface get points that crowd towards
/// it as t^4, which makes the logarithm there smooth.
#pragma once

#include <vector>

#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"

namespace ferrodrop::detail {

/// A ring of sources.
struct RingSource {
    /// The nearest ring of the mesh, and the offset from it.
    double ring_r, ring_z, dr, dz;
    double nr, nz;
    /// r ds
    double weight;
    /// The first of the rings that have `shares` in the density, counted with their mirror images.
    /// It is the same for a whole panel, so that successive sums meet in the processor's buffers.
    Index column;
    std::array<double, Stencil::size + Meridian::panel - 1> shares;
};

/// The sources for one target.
struct RingSources {
    /// The first sources of the panels that serve as they are.
    std::vector<Index> panels;
    std::vector<RingSource> own;
};

class MeridianRule {
public:
    static constexpr Index panel_points = 8;

    FERRODROP_API explicit MeridianRule(const AxisymmetricMesh& mesh);

    /// The rings of all drops, with the mirror images beyond their poles.
    Index columns() const { return first_columns_.back(); }

    /// For the point (r, z), which is on this ring of the mesh, or on none.
    FERRODROP_API RingSources sources(double r, double z, Index ring = -1) const;

    template <std::invocable<const RingSource&> Visit>
    void for_each(const RingSources& sources, const Visit& visit) const {
        const Index regular = std::ssize(sources.panels) * panel_points;
        for (Index k = 0; k < regular + std::ssize(sources.own); ++k) {
            visit(k < regular ? regular_[sources.panels[k / panel_points] + k % panel_points]
                              : sources.own[k - regular]);
        }
    }

    /// Writes a value for each column to the rings, which lie `stride` apart.
    FERRODROP_API void fold(const double* columns, bool odd, double* rings, Index stride) const;

private:
    /// A stretch of a meridian from u = middle - half to middle + half.
    struct Piece {
        int drop;
        double middle, half;
        double r, z, half_length;

        /// From there on, eight points err by less than 1e-9.
        bool is_far(double target_r, double target_z) const {
            return std::pow(target_r - r, 2) + std::pow(target_z - z, 2) >
                   4 * half_length * half_length;
        }
    };

    FERRODROP_API Piece piece(int drop, double middle, double half) const;
    FERRODROP_API RingSource source(int drop, Index from, double offset, double weight) const;
    FERRODROP_API void add_points(std::vector<RingSource>& to, const Piece& part) const;
    FERRODROP_API void bisect(std::vector<RingSource>& to, const Piece& part, double r,
                              double z) const;

    std::vector<Meridian> meridians_;
    std::vector<Index> first_columns_{0};
    std::vector<Piece> panels_;
    std::vector<RingSource> regular_;
};

/// The rule of a mesh, with the sources for each of its rings. All its layers share them.
struct RingQuadrature {
    MeridianRule rule;
    std::vector<RingSources> of_ring;
};

FERRODROP_API const RingQuadrature& quadrature_of(const AxisymmetricMesh& mesh);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop::detail {

FERRODROP_API MeridianRule::MeridianRule(const AxisymmetricMesh& mesh) {
    regular_.reserve(mesh.rings() / Meridian::panel * panel_points);
    for (int drop = 0; drop < mesh.pieces(); ++drop) {
        const Index rings = meridians_.emplace_back(mesh.meridian(drop)).rings();
        first_columns_.push_back(first_columns_.back() + rings + 2 * Index{Stencil::reach});
        for (Index first = 0; first < rings; first += Meridian::panel) {
            panels_.push_back(
                piece(drop, first + (Meridian::panel - 1) / 2.0, Meridian::panel / 2.0));
            add_points(regular_, panels_.back());
        }
    }
}

FERRODROP_API RingSources MeridianRule::sources(double r, double z, Index ring) const {
    static const GaussRule gauss(16);
    RingSources found;
    found.panels.reserve(panels_.size());
    found.own.reserve(2 * gauss.points.size());
    const int drop = ring < 0 ? -1 : panels_[ring / Meridian::panel].drop;
    const Index target =
        ring - (ring < 0 ? 0 : first_columns_[drop] - 2 * Index{Stencil::reach} * drop);
    // How far the panels around the target extend on each side of it.
    std::array<double, 2> ends{};
    for (Index p = 0; p < std::ssize(panels_); ++p) {
        const Piece& panel = panels_[p];
        if (panel.drop == drop && std::abs(panel.middle - target) < 2 * panel.half) {
            ends = {std::min(ends[0], panel.middle - panel.half - target),
                    std::max(ends[1], panel.middle + panel.half - target)};
        } else if (panel.is_far(r, z)) {
            found.panels.push_back(p * panel_points);
        } else {
            bisect(found.own, panel, r, z);
        }
    }
    for (Index k = 0; k < gauss.points.size() && ring >= 0; ++k) {
        const double t = (1 + gauss.points[k]) / 2;
        for (const double end : ends) {
            found.own.push_back(source(drop, target, end * t * t * t * t,
                                       2 * std::abs(end) * t * t * t * gauss.weights[k]));
        }
    }
    return found;
}

FERRODROP_API void MeridianRule::fold(const double* columns, bool odd, double* rings,
                                      Index stride) const {
    for (const Meridian& curve : meridians_) {
        const Index count = curve.rings();
        columns += Stencil::reach;
        for (Index k = 0; k < count; ++k) {
            rings[k * stride] = columns[k];
        }
        for (Index k = 0; k < Stencil::reach; ++k) {
            for (int side = 0; side < 2; ++side) {
                const auto ring = [&](Index j) { return side == 0 ? j : count - 1 - j; };
                if (!curve.open[side]) {
                    rings[ring(k) * stride] += (odd ? -1 : 1) * columns[ring(-1 - k)];
                }
                for (Index j = 0; j < Extrapolation::rings && curve.open[side]; ++j) {
                    rings[ring(j) * stride] += Extrapolation::share(k, j) * columns[ring(-1 - k)];
                }
            }
        }
        columns += count + Stencil::reach;
        rings += count * stride;
    }
}

FERRODROP_API MeridianRule::Piece MeridianRule::piece(int drop, double middle, double half) const {
    const Meridian& curve = meridians_[drop];
    const MeridianPoint point = curve.at(0, middle);
    return {drop,
            middle,
            half,
            curve.r[point.ring] + point.dr,
            curve.z[point.ring] + point.dz,
            half * point.speed};
}

FERRODROP_API RingSource MeridianRule::source(int drop, Index from, double offset,
                                              double weight) const {
    const Meridian& curve = meridians_[drop];
    const auto [ring, dr, dz, nr, nz, speed, shares] = curve.at(from, offset);
    const Index within = ring % Meridian::panel;
    RingSource made{curve.r[ring],
                    curve.z[ring],
                    dr,
                    dz,
                    nr,
                    nz,
                    weight * speed * (curve.r[ring] + dr),
                    first_columns_[drop] + ring - within,
                    {}};
    std::ranges::copy(shares, made.shares.begin() + within);
    return made;
}

FERRODROP_API void MeridianRule::add_points(std::vector<RingSource>& to, const Piece& part) const {
    static const GaussRule gauss(panel_points);
    for (Index k = 0; k < panel_points; ++k) {
        to.push_back(source(part.drop, 0, part.middle + part.half * gauss.points[k],
                            part.half * gauss.weights[k]));
    }
}

FERRODROP_API void MeridianRule::bisect(std::vector<RingSource>& to, const Piece& part, double r,
                                        double z) const {
    for (const double side : {-0.5, 0.5}) {
        const Piece half = piece(part.drop, part.middle + side * part.half, part.half / 2);
        if (half.is_far(r, z) || !(half.half > 1e-7 && std::isfinite(half.half_length))) {
            add_points(to, half);
        } else {
            bisect(to, half, r, z);
        }
    }
}

FERRODROP_API const RingQuadrature& quadrature_of(const AxisymmetricMesh& mesh) {
    return mesh.memo().get([&] {
        RingQuadrature all{MeridianRule(mesh), std::vector<RingSources>(mesh.rings())};
        parallel_for(mesh.rings(), 32, [&](Index ring) {
            const Vec3 x = at(mesh.positions(), ring * AxisymmetricMesh::longitudes);
            all.of_ring[ring] = all.rule.sources(x.x(), x.z(), ring);
        });
        return all;
    });
}

}  // namespace ferrodrop::detail
#endif
