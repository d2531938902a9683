/// The one SIMD layer: as many numbers as a register holds, with the arithmetic of one number.
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstring>
#include <type_traits>
#include <utility>

#include "ferrodrop/core/eigen.hpp"

// Clang fuses a product and a sum from different functions only where both allow it.
#ifdef __clang__
#define FERRODROP_MAY_FUSE _Pragma("clang fp contract(fast)")
#else
#define FERRODROP_MAY_FUSE
#endif

// Packs pass between a program and ferrodrop::compiled, which therefore sets this for both.
#ifndef FERRODROP_REGISTER_BYTES
#if defined(__AVX512F__)
#define FERRODROP_REGISTER_BYTES 64
#elif defined(__AVX__)
#define FERRODROP_REGISTER_BYTES 32
#else
#define FERRODROP_REGISTER_BYTES 16
#endif
#endif

namespace ferrodrop {
namespace detail {

inline constexpr int register_bytes = FERRODROP_REGISTER_BYTES;

using Doubles [[gnu::vector_size(register_bytes)]] = double;
using Floats [[gnu::vector_size(register_bytes)]] = float;
Doubles register_of(double);
Floats register_of(float);

template <std::floating_point Real, int Count>
struct Narrow {
    using Type [[gnu::vector_size(Count * sizeof(Real))]] = Real;
};

// All that depends on the instruction set. The masked forms avoid false warnings from GCC 12.
#if FERRODROP_REGISTER_BYTES == 64
inline Doubles root(Doubles x) {
    return _mm512_maskz_sqrt_pd(0xFF, x);
}
inline Floats root(Floats x) {
    return _mm512_maskz_sqrt_ps(0xFFFF, x);
}
inline Doubles rough_inverse_root(Doubles x) {
    return _mm512_maskz_rsqrt14_pd(0xFF, x);
}
inline Floats rough_inverse_root(Floats x) {
    return _mm512_maskz_rsqrt14_ps(0xFFFF, x);
}
#elif FERRODROP_REGISTER_BYTES == 32
inline Doubles root(Doubles x) {
    return _mm256_sqrt_pd(x);
}
inline Floats root(Floats x) {
    return _mm256_sqrt_ps(x);
}
#elif defined(__SSE2__)
inline Doubles root(Doubles x) {
    return _mm_sqrt_pd(x);
}
inline Floats root(Floats x) {
    return _mm_sqrt_ps(x);
}
#elif defined(__aarch64__)
inline Doubles root(Doubles x) {
    return vsqrtq_f64(x);
}
inline Floats root(Floats x) {
    return vsqrtq_f32(x);
}
#else
inline Doubles root(Doubles x) {
    return Doubles{std::sqrt(x[0]), std::sqrt(x[1])};
}
inline Floats root(Floats x) {
    return Floats{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
}
#endif

/// x^Power by repeated squaring.
template <int Power, std::copyable T>
    requires(Power >= 1)
T power(T x) {
    if constexpr (Power == 1) {
        return x;
    } else if constexpr (Power % 2 == 0) {
        return power<Power / 2>(x * x);
    } else {
        return power<Power - 1>(x) * x;
    }
}

}  // namespace detail

template <std::floating_point Real>
class PackOf {
public:
    static constexpr int width = detail::register_bytes / sizeof(Real);

    PackOf() = default;
    /// Implicit, so that constants in a kernel read as in its formula.
    PackOf(double value) : lanes_(static_cast<Real>(value) - Lanes{}) {}

    static PackOf load(const Real* from) {
        PackOf pack;
        std::memcpy(&pack.lanes_, from, sizeof(Lanes));
        return pack;
    }
    void store(Real* to) const { std::memcpy(to, &lanes_, sizeof(Lanes)); }
    Real operator[](int lane) const { return lanes_[lane]; }
    void set(int lane, Real value) { lanes_[lane] = value; }

    friend PackOf operator+(PackOf a, PackOf b) {
        FERRODROP_MAY_FUSE
        return from(a.lanes_ + b.lanes_);
    }
    friend PackOf operator-(PackOf a, PackOf b) {
        FERRODROP_MAY_FUSE
        return from(a.lanes_ - b.lanes_);
    }
    friend PackOf operator*(PackOf a, PackOf b) {
        FERRODROP_MAY_FUSE
        return from(a.lanes_ * b.lanes_);
    }
    friend PackOf operator/(PackOf a, PackOf b) { return from(a.lanes_ / b.lanes_); }
    PackOf operator-() const { return from(-lanes_); }
    PackOf& operator+=(PackOf other) { return *this = *this + other; }
    PackOf& operator-=(PackOf other) { return *this = *this - other; }
    PackOf& operator*=(PackOf other) { return *this = *this * other; }
    PackOf& operator/=(PackOf other) { return *this = *this / other; }

    /// `then` in the lanes that are positive, `otherwise` in the rest.
    PackOf where_positive(PackOf then, PackOf otherwise) const {
        return from(lanes_ > 0 ? then.lanes_ : otherwise.lanes_);
    }
    PackOf where_zero(PackOf then, PackOf otherwise) const {
        return from(lanes_ == 0 ? then.lanes_ : otherwise.lanes_);
    }

    PackOf root() const { return from(detail::root(lanes_)); }

    /// factor / x^(Power / 2), for 0 < x < infinity.
    template <int Power>
    PackOf inverse_root(double factor) const {
#if FERRODROP_REGISTER_BYTES == 64
        // With a 14-bit estimate y of x^(-1/2) and e = 1 - x y^2 this is factor y^Power (1 - e)^-h.
        // The binomial series takes the factor into its coefficients.
        constexpr double h = Power / 2.0;
        const PackOf y = from(detail::rough_inverse_root(lanes_));
        const PackOf e = 1 - *this * (y * y);
        PackOf slope = factor * h;
        if constexpr (std::same_as<Real, double>) {
            constexpr double second = h * (h + 1) / 2;
            slope += e * (factor * second + e * (factor * second * (h + 2) / 3));
        }
        return detail::power<Power>(y) * (factor + e * slope);
#else
        return factor * detail::power<Power>(1 / root());
#endif
    }

    /// The sum over the lanes.
    Real sum() const { return sum_of_halves<width>(lanes_); }

    /// `function` of each lane, one after the other.
    template <std::invocable<Real> Function>
    PackOf each(Function function) const {
        PackOf pack = *this;
        for (int lane = 0; lane < width; ++lane) {
            pack.lanes_[lane] = function(lanes_[lane]);
        }
        return pack;
    }

private:
    using Lanes = decltype(detail::register_of(Real{}));

    static PackOf from(Lanes lanes) {
        PackOf pack;
        pack.lanes_ = lanes;
        return pack;
    }

    template <int Count, std::copyable Vector>
    static Real sum_of_halves(Vector v) {
        if constexpr (Count == 2) {
            return v[0] + v[1];
        } else {
            // GCC 11 has no __builtin_shufflevector, and memcpy would keep a running sum in memory.
            using Half = typename detail::Narrow<Real, Count / 2>::Type;
            return [v]<int... I>(std::integer_sequence<int, I...>) {
                return sum_of_halves<Count / 2>(Half{v[I]...} + Half{v[I + Count / 2]...});
            }(std::make_integer_sequence<int, Count / 2>{});
        }
    }

    Lanes lanes_;
};

using Pack = PackOf<double>;

namespace detail {

/// The lanes of two packs, rounded.
inline PackOf<float> narrowed(Pack low, Pack high) {
    using Halves = Narrow<float, Pack::width>::Type;
    const auto a = __builtin_convertvector(std::bit_cast<Doubles>(low), Halves);
    const auto b = __builtin_convertvector(std::bit_cast<Doubles>(high), Halves);
    return [&]<int... I>(std::integer_sequence<int, I...>) {
        return std::bit_cast<PackOf<float>>(Floats{a[I]..., b[I]...});
    }(std::make_integer_sequence<int, Pack::width>{});
}

/// The lower (0) or the upper (1) half of the lanes.
inline Pack widened(const PackOf<float>& pack, std::size_t half) {
    using Halves = Narrow<float, Pack::width>::Type;
    Halves part;
    std::memcpy(&part, reinterpret_cast<const char*>(&pack) + half * sizeof(part), sizeof(part));
    return std::bit_cast<Pack>(__builtin_convertvector(part, Doubles));
}

}  // namespace detail

/// What a kernel computes with: one number, or a pack of them.
template <class T>
concept Number = std::floating_point<T> || std::same_as<T, Pack> || std::same_as<T, PackOf<float>>;

/// `then` where test > 0, `otherwise` elsewhere: the branch of a kernel.
template <Number T>
T if_positive(T test, std::type_identity_t<T> then, std::type_identity_t<T> otherwise) {
    if constexpr (std::floating_point<T>) {
        return test > 0 ? then : otherwise;
    } else {
        return test.where_positive(then, otherwise);
    }
}

using std::sqrt;

template <std::floating_point Real>
PackOf<Real> sqrt(PackOf<Real> x) {
    return x.root();
}

/// factor / sqrt(x)^Power, for 0 < x < infinity.
template <int Power = 1, Number T>
T inverse_sqrt(T x, double factor = 1) {
    if constexpr (std::floating_point<T>) {
        return static_cast<T>(factor) * detail::power<Power>(1 / std::sqrt(x));
    } else {
        return x.template inverse_root<Power>(factor);
    }
}

}  // namespace ferrodrop

#undef FERRODROP_MAY_FUSE
