/// The kernels on a lattice. Each form has:
/// - `near`, the kernel with b1, b2 and b3 in place of 1/r, -1/r^3 and 3/r^5;
/// - `source`, the numbers that a point spreads on the grid;
/// - `wave`, the field that one wave of those makes. For an odd kernel it lacks a factor -i;
/// - `value`, the kernel from that field at the target.
/// The wave k = 0 is left out, so that means over the cell vanish. A double layer adds a uniform
/// field instead, the integral of `mean` over the volume of the cell. With it, a constant density
/// has no effect outside its drop, as in free space, and the mean of the fluid's velocity vanishes.
#pragma once

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/kernel/derivatives.hpp"
#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/magnetic.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/periodic/split.hpp"

namespace ferrodrop::detail {

template <int N>
using Numbers = Tuple<double, N>;
template <int N>
using Packs = Tuple<Pack, N>;

/// Pairs within the range. What a form does not read costs nothing.
struct ShortPair {
    Packs<3> r, source_normal, target_normal;
    Pack squared, b1, b2, b3;
};

inline Numbers<3> vector_of(const PlaneWave& wave) {
    return {wave.k[0], wave.k[1], wave.k[2]};
}

inline Numbers<3> flow_of(const PlaneWave& wave, const Numbers<3>& force) {
    const Numbers<3> k = vector_of(wave);
    return wave.stokes * (force - dot(k, force) / (dot(k, k) + 1e-300) * k);
}

template <Kernel K>
struct PeriodicForm;

/// For a form whose source is its density, or whose value is its field.
struct PlainForm {
    static constexpr bool is_odd = false;

    template <int N>
        requires(N > 0)
    static Numbers<N> source(const Numbers<3>& /*normal*/, const Numbers<N>& density) {
        return density;
    }
    template <int N>
        requires(N > 0)
    static Numbers<N> value(const Numbers<3>& /*normal*/, const Numbers<N>& field) {
        return field;
    }
};

template <>
struct PeriodicForm<Monopole> : PlainForm {
    static Packs<1> near(const ShortPair& pair, const Packs<1>& q) { return pair.b1 * q; }
    static Numbers<1> wave(const PlaneWave& wave, const Numbers<1>& q) { return wave.laplace * q; }
};

template <>
struct PeriodicForm<MonopoleGradient> : PlainForm {
    static constexpr bool is_odd = true;

    static Packs<3> near(const ShortPair& pair, const Packs<1>& q) {
        return (-pair.b2 * q[0]) * pair.r;
    }
    static Numbers<3> wave(const PlaneWave& wave, const Numbers<1>& q) {
        return (-wave.laplace * q[0]) * vector_of(wave);
    }
};

template <>
struct PeriodicForm<Adjoint<Dipole>> : PeriodicForm<MonopoleGradient> {
    static Packs<1> near(const ShortPair& pair, const Packs<1>& q) {
        return (-pair.b2 * dot(pair.r, pair.target_normal)) * q;
    }
    static Numbers<1> value(const Numbers<3>& normal, const Numbers<3>& field) {
        return {dot(normal, field)};
    }
};

template <>
struct PeriodicForm<Dipole> : PlainForm {
    static constexpr bool is_odd = true;

    static Packs<1> near(const ShortPair& pair, const Packs<1>& q) {
        return (pair.b2 * dot(pair.r, pair.source_normal)) * q;
    }
    static Numbers<3> source(const Numbers<3>& normal, const Numbers<1>& q) {
        return q[0] * normal;
    }
    static Numbers<1> wave(const PlaneWave& wave, const Numbers<3>& moment) {
        return {wave.laplace * dot(vector_of(wave), moment)};
    }
    /// `arm` leads from the centroid of the drop to the source.
    static Numbers<1> mean(const Numbers<3>& arm, const Numbers<3>& normal, const Numbers<1>& q) {
        return (-4 * pi / 3 * dot(arm, normal)) * q;
    }
};

/// With e = r/r^3 and j = n x h, the kernel is m.(e x j - e h.n).
template <>
struct PeriodicForm<CurrentKernel> {
    static constexpr bool is_odd = true;

    static Packs<1> near(const ShortPair& pair, const Packs<3>& h) {
        const auto& n = pair.source_normal;
        return {pair.b2 * dot(pair.target_normal, dot(h, n) * pair.r - cross(pair.r, cross(n, h)))};
    }
    static Numbers<4> source(const Numbers<3>& normal, const Numbers<3>& h) {
        return join(cross(normal, h), Numbers<1>{dot(normal, h)});
    }
    static Numbers<3> wave(const PlaneWave& wave, const Numbers<4>& j) {
        const Numbers<3> k = vector_of(wave);
        return wave.laplace * (j[3] * k - cross(k, Numbers<3>{j[0], j[1], j[2]}));
    }
    static Numbers<1> value(const Numbers<3>& normal, const Numbers<3>& field) {
        return {dot(normal, field)};
    }
    static Numbers<3> mean(const Numbers<3>& arm, const Numbers<3>& normal, const Numbers<3>& h) {
        return (2 * pi) * cross(arm, cross(normal, h));
    }
};

template <>
struct PeriodicForm<Stokeslet> : PlainForm {
    static Packs<3> near(const ShortPair& pair, const Packs<3>& f) {
        return (2 * pair.b1 + pair.squared * pair.b2) * f - (pair.b2 * dot(pair.r, f)) * pair.r;
    }
    static Numbers<3> wave(const PlaneWave& wave, const Numbers<3>& f) { return flow_of(wave, f); }
};

template <>
struct PeriodicForm<NormalStokeslet> : PeriodicForm<Stokeslet> {
    static Packs<3> near(const ShortPair& pair, const Packs<1>& load) {
        return load[0] * PeriodicForm<Stokeslet>::near(pair, pair.source_normal);
    }
    static Numbers<3> source(const Numbers<3>& normal, const Numbers<1>& load) {
        return load[0] * normal;
    }
};

/// The stresslet is the gradient of a source, and two gradients of the Stokeslet.
template <>
struct PeriodicForm<Stresslet> : PlainForm {
    static constexpr bool is_odd = true;

    static Packs<3> near(const ShortPair& pair, const Packs<3>& u) {
        const Pack ru = dot(pair.r, u);
        const Pack rn = dot(pair.r, pair.source_normal);
        return (3 * pair.b2 + pair.squared * pair.b3) * (rn * u + ru * pair.source_normal) -
               (2 * pair.b3 * ru * rn) * pair.r;
    }
    /// Of u n + n u: the diagonal, and then yz, zx and xy.
    static Numbers<6> source(const Numbers<3>& n, const Numbers<3>& u) {
        return Numbers<6>::generate([&](int c) {
            const int a = c < 3 ? c : (c + 1) % 3;
            const int b = c < 3 ? c : (c + 2) % 3;
            return u[a] * n[b] + n[a] * u[b];
        });
    }
    static Numbers<3> wave(const PlaneWave& wave, const Numbers<6>& s) {
        const Numbers<3> k = vector_of(wave);
        const Numbers<3> force = Numbers<3>::generate([&](int a) {
            const int b = (a + 1) % 3;
            const int c = (a + 2) % 3;
            return s[a] * k[a] + s[3 + c] * k[b] + s[3 + b] * k[c];
        });
        return (wave.laplace * (s[0] + s[1] + s[2])) * k + flow_of(wave, force);
    }
    static Numbers<3> mean(const Numbers<3>& arm, const Numbers<3>& normal, const Numbers<3>& u) {
        return (-8 * pi * dot(u, normal)) * arm;
    }
};

}  // namespace ferrodrop::detail
