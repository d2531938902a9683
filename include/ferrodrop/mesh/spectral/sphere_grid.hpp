/// A Gauss grid on the unit sphere, with the transforms between its values and harmonics.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/core/products.hpp"
#include "ferrodrop/mesh/spectral/harmonics.hpp"

namespace ferrodrop::detail {

/// Points are listed ring by ring from the north, and each ring starts at phi = 0.
class SphereGrid {
public:
    FERRODROP_API SphereGrid(Harmonics harmonics, int rings, int longitudes);

    static Vec3 direction(double theta, double phi) {
        return {std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)};
    }

    const Harmonics& harmonics() const { return harmonics_; }
    int rings() const { return rings_; }
    int longitudes() const { return longitudes_; }
    Index size() const { return Index{rings_} * longitudes_; }
    double theta(Index point) const { return theta_[point / longitudes_]; }
    double phi(Index point) const { return 2 * pi * (point % longitudes_) / longitudes_; }
    const Vectors& directions() const { return directions_; }
    /// Solid angles.
    const Scalars& weights() const { return weights_; }
    /// Each wave at each longitude.
    const Table& waves() const { return waves_; }

    Table values(const Table& coefficients) const { return synthesize(legendre_, coefficients); }
    Table theta_derivative(const Table& coefficients) const {
        return synthesize(slopes_, coefficients);
    }

    FERRODROP_API Table coefficients(const Table& values) const;

private:
    FERRODROP_API Table synthesize(const Table& table, const Table& coefficients) const;

    Harmonics harmonics_;
    int rings_;
    int longitudes_;
    Scalars theta_;
    Table legendre_;
    Table slopes_;
    Table waves_;
    Vectors directions_;
    Scalars weights_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API SphereGrid::SphereGrid(Harmonics harmonics, int rings, int longitudes)
    : harmonics_(std::move(harmonics)),
      rings_(rings),
      longitudes_(longitudes),
      theta_(rings),
      legendre_(rings, harmonics_.size()),
      slopes_(rings, harmonics_.size()),
      waves_(longitudes, harmonics_.waves()),
      directions_(size(), 3),
      weights_(size()) {
    const GaussRule gauss(rings);
    for (int ring = 0; ring < rings; ++ring) {
        theta_[ring] = std::acos(gauss.points[ring]);
        legendre_.row(ring) = harmonics_.legendre(theta_[ring]);
        slopes_.row(ring) = harmonics_.legendre_slope(theta_[ring]);
    }
    for (Index i = 0; i < size(); ++i) {
        directions_.row(i) = direction(theta(i), phi(i));
        weights_[i] = gauss.weights[i / longitudes] * 2 * pi / longitudes;
    }
    for (int j = 0; j < longitudes; ++j) {
        for (int wave = 0; wave < harmonics_.waves(); ++wave) {
            waves_(j, wave) = harmonics_.wave_at(wave, phi(j));
        }
    }
}

FERRODROP_API Table SphereGrid::coefficients(const Table& values) const {
    const Table weighted = weights_.asDiagonal() * values;
    Table result(harmonics_.size(), values.cols());
    for (Index c = 0; c < values.cols(); ++c) {
        const Eigen::Map<const Table> by_ring(&weighted(0, c), longitudes_, rings_);
        const Table amplitudes = overlaps(by_ring, waves_);
        for (int wave = 0; wave < harmonics_.waves(); ++wave) {
            const Index first = harmonics_.first(wave);
            const Index count = harmonics_.count(wave);
            result.col(c).segment(first, count).noalias() =
                legendre_.middleCols(first, count).transpose() * amplitudes.col(wave);
        }
    }
    return result;
}

FERRODROP_API Table SphereGrid::synthesize(const Table& table, const Table& coefficients) const {
    Table result(size(), coefficients.cols());
    Table amplitudes(rings_, harmonics_.waves());
    for (Index c = 0; c < coefficients.cols(); ++c) {
        for (int wave = 0; wave < harmonics_.waves(); ++wave) {
            const Index first = harmonics_.first(wave);
            const Index count = harmonics_.count(wave);
            amplitudes.col(wave).noalias() =
                table.middleCols(first, count) * coefficients.col(c).segment(first, count);
        }
        const Table by_ring = product(waves_, Table(amplitudes.transpose()));
        std::copy_n(by_ring.data(), size(), &result(0, c));
    }
    return result;
}

}  // namespace ferrodrop::detail
#endif
