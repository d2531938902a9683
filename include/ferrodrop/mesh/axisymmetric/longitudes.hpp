/// The five nodes of a ring. They hold the azimuthal waves 0, 1 and 2, which is the least that
/// gives exact second moments and rigid motions, so the physics needs no form of its own for rings.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

struct Longitudes {
    static constexpr Index count = 5;
    using Values = std::array<double, count>;

    static constexpr Values cosines{1, 0.30901699437494742410, -0.80901699437494742410,
                                    -0.80901699437494742410, 0.30901699437494742410};
    static constexpr Values sines{0, 0.95105651629515357212, 0.58778525229247312917,
                                  -0.58778525229247312917, -0.95105651629515357212};

    /// The vector with these radial and axial parts at a node.
    static Vec3 turned(Index node, double radial, double axial) {
        return {radial * cosines[node % count], radial * sines[node % count], axial};
    }

    /// 1, cos phi, sin phi, cos 2 phi and sin 2 phi.
    template <std::copyable T>
    static std::array<T, count> waves(const T& cosine, const T& sine) {
        return {T(1), cosine, sine, cosine * cosine - sine * sine, T(2) * cosine * sine};
    }

    /// Through a pole phi jumps by pi, so these waves change their sign.
    static constexpr bool is_odd(Index wave) { return wave == 1 || wave == 2; }

    /// From the values at the nodes to the amplitudes of the waves, in each ring and column.
    static Table amplitudes(const Table& values) {
        Table result = Table::Zero(values.rows(), values.cols());
        for (Index k = 0; k < values.size(); ++k) {
            const Values wave = waves(cosines[k % count], sines[k % count]);
            for (Index w = 0; w < count; ++w) {
                result(k - k % count + w) += (w == 0 ? 1 : 2) * wave[w] * values(k) / count;
            }
        }
        return result;
    }
};

/// The part of a field that has the symmetry of the surface.
struct RingValues {
    /// One value for each ring of a scalar; the radial and then the axial ones of a vector.
    Scalars values;
    /// The largest entry of the field, and of what is left of it, with and without a swirl.
    double size = 0, rest = 0, rest_but_swirl = 0;

    /// `field` points to one column, or to three in a row.
    RingValues(const double* field, Index nodes, bool vector)
        : values((vector ? 2 : 1) * nodes / Longitudes::count) {
        const Index rings = nodes / Longitudes::count;
        for (Index ring = 0; ring < rings; ++ring) {
            const double* const x = field + ring * Longitudes::count;
            if (!vector) {
                values[ring] = mean([&](Index l) { return x[l]; });
                continue;
            }
            const double* const y = x + nodes;
            const auto& c = Longitudes::cosines;
            const auto& s = Longitudes::sines;
            values[ring] = mean([&](Index l) { return c[l] * x[l] + s[l] * y[l]; });
            values[rings + ring] = mean([&](Index l) { return y[nodes + l]; });
            const double swirl = mean([&](Index l) { return c[l] * y[l] - s[l] * x[l]; });
            rest = std::max(rest, std::abs(swirl));
        }
        rest = std::max(rest, rest_but_swirl);
    }

    /// Whether the rest of the field is rounding error.
    bool is_whole() const { return rest <= 1e-9 * size; }

private:
    template <std::invocable<Index> Part>
    double mean(const Part& part) {
        Longitudes::Values all{};
        double average = 0;
        for (Index l = 0; l < Longitudes::count; ++l) {
            all[l] = part(l);
            average += all[l] / Longitudes::count;
        }
        for (const double one : all) {
            size = std::max(size, std::abs(one));
            rest_but_swirl = std::max(rest_but_swirl, std::abs(one - average));
        }
        return average;
    }
};

/// The fields that have these RingValues.
inline Scalars ring_scalars(const Scalars& values) {
    return tabulate(values.size() * Longitudes::count,
                    [&](Index i) { return values[i / Longitudes::count]; });
}

inline Vectors ring_vectors(const Scalars& values) {
    const Index rings = values.size() / 2;
    return tabulate(rings * Longitudes::count, [&](Index i) {
        return Longitudes::turned(i, values[i / Longitudes::count],
                                  values[rings + i / Longitudes::count]);
    });
}

}  // namespace ferrodrop::detail
