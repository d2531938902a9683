/// The quadrature about a target at the north pole: Gauss-Legendre in theta and the trapezoid rule
/// in phi. The area element cancels a 1/r singularity, and opposite points cancel an odd 1/r^2 one,
/// so it converges exponentially for singular and smooth kernels alike.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/spectral/basis.hpp"
#include "ferrodrop/operators/spectral/rotation.hpp"

namespace ferrodrop::detail {

struct PoleRule {
    /// Rings go through the Legendre transforms in bands of this many.
    static constexpr int band = 8;

    FERRODROP_API explicit PoleRule(const Resolution& resolution);

    /// On each ring.
    int points() const { return 4 * quadrant; }

    /// The waves of one order in a band of rings, as a table of rings by degrees.
    Weights band_of(const Table& table, int wave, int first_ring) const {
        return {&table(harmonics.first(wave), first_ring), std::min(band, rings - first_ring),
                harmonics.count(wave), table.rows(), 1};
    }

    /// From the amplitude of each wave to the value at each point of a ring.
    void to_points(Pack* amplitudes, Pack* values, int fields) const {
        for (int kind = 0; kind < 4; ++kind) {
            combine(Weights::of(waves[kind]), waves_of(kind, amplitudes, fields),
                    {values + kind * fields, 4 * fields}, fields);
        }
        unfold(values, fields);
    }

    /// The transpose of `to_points`. It overwrites the values.
    void to_waves(Pack* values, Pack* amplitudes, int fields) const {
        unfold(values, fields);
        for (int kind = 0; kind < 4; ++kind) {
            combine(Weights::of(waves[kind]).transposed(), {values + kind * fields, 4 * fields},
                    waves_of(kind, amplitudes, fields), fields);
        }
    }

    int degree;
    int rings;
    int quadrant;
    Harmonics harmonics;
    std::vector<Table> quarter_turns;
    Scalars at_pole;
    /// P_lm on each ring, less its value at the pole: series then give x - y and q(x) - q(y).
    Table legendre;
    Table slopes;
    Scalars weights;
    /// In the first quadrant: even cosines, odd cosines, even sines and odd sines.
    std::array<Table, 4> waves;

private:
    static int lowest_order(int kind) { return kind == 2 ? 2 : kind % 2; }

    /// An amplitude lies at 2 m for a cosine and at 2 m + 1 for a sine.
    static Strip waves_of(int kind, Pack* amplitudes, int fields) {
        return {amplitudes + (2 * lowest_order(kind) + kind / 2) * fields, 4 * fields};
    }

    /// Between the four kinds at phi and the values at phi, pi + phi, -phi and pi - phi.
    void unfold(Pack* values, int fields) const {
        for (int j = 0; j < quadrant; ++j, values += 3 * fields) {
            for (int f = 0; f < fields; ++f, ++values) {
                const Pack cos_plus = values[0] + values[fields];
                const Pack cos_minus = values[0] - values[fields];
                const Pack sin_plus = values[2 * fields] + values[3 * fields];
                const Pack sin_minus = values[2 * fields] - values[3 * fields];
                values[0] = cos_plus + sin_plus;
                values[fields] = cos_minus + sin_minus;
                values[2 * fields] = cos_plus - sin_plus;
                values[3 * fields] = cos_minus - sin_minus;
            }
        }
    }
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API PoleRule::PoleRule(const Resolution& resolution)
    : degree(resolution.degree),
      rings(resolution.quadrature),
      quadrant((rings + 1) / 2),
      harmonics(degree, degree),
      at_pole(harmonics.legendre(0)),
      legendre(harmonics.size(), rings),
      slopes(harmonics.size(), rings),
      weights(rings) {
    for (int l = 0; l <= degree; ++l) {
        quarter_turns.push_back(quarter_turn(l));
    }
    const GaussRule gauss(rings);
    for (int ring = 0; ring < rings; ++ring) {
        const double theta = pi / 2 * (1 - gauss.points[ring]);
        legendre.col(ring) = harmonics.legendre(theta) - at_pole;
        slopes.col(ring) = harmonics.legendre_slope(theta);
        weights[ring] = pi / 2 * gauss.weights[ring] * 2 * pi / points();
    }
    for (int kind = 0; kind < 4; ++kind) {
        waves[kind].resize(quadrant, (degree - lowest_order(kind)) / 2 + 1);
        for (Index k = 0; k < waves[kind].cols(); ++k) {
            const int wave = Harmonics::wave_of(lowest_order(kind) + 2 * k, kind >= 2);
            for (int j = 0; j < quadrant; ++j) {
                waves[kind](j, k) = harmonics.wave_at(wave, (j + 0.5) * 2 * pi / points());
            }
        }
    }
}

}  // namespace ferrodrop::detail
#endif
