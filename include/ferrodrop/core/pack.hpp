/// The one SIMD layer: as many numbers as a register holds, with the arithmetic of one number.
#pragma once

#include <cmath>
#include <concepts>
#include <cstring>

#ifdef __AVX512F__
#include <immintrin.h>
#endif

namespace ferrodrop {

class Pack {
public:
#if defined(__AVX512F__)
    static constexpr int width = 8;
#elif defined(__AVX__)
    static constexpr int width = 4;
#else
    static constexpr int width = 2;
#endif

    Pack() = default;
    /// Implicit, so that constants in a kernel read as in its formula.
    Pack(double value) : lanes_(value - Lanes{}) {}

    static Pack load(const double* from) {
        Pack pack;
        std::memcpy(&pack.lanes_, from, sizeof(Lanes));
        return pack;
    }
    void store(double* to) const { std::memcpy(to, &lanes_, sizeof(Lanes)); }
    double operator[](int lane) const { return lanes_[lane]; }
    void set(int lane, double value) { lanes_[lane] = value; }

    friend Pack operator+(Pack a, Pack b) { return from(a.lanes_ + b.lanes_); }
    friend Pack operator-(Pack a, Pack b) { return from(a.lanes_ - b.lanes_); }
    friend Pack operator*(Pack a, Pack b) { return from(a.lanes_ * b.lanes_); }
    friend Pack operator/(Pack a, Pack b) { return from(a.lanes_ / b.lanes_); }
    Pack operator-() const { return from(-lanes_); }
    Pack& operator+=(Pack other) { return *this = *this + other; }
    Pack& operator-=(Pack other) { return *this = *this - other; }
    Pack& operator*=(Pack other) { return *this = *this * other; }

    /// `then` in the lanes where test > 0, `otherwise` in the rest.
    friend Pack if_positive(Pack test, Pack then, Pack otherwise) {
        return from(test.lanes_ > 0 ? then.lanes_ : otherwise.lanes_);
    }
    friend Pack sqrt(Pack x) {
        return x.each([](double lane) { return std::sqrt(lane); });
    }
    friend Pack exp(Pack x) {
        return x.each([](double lane) { return std::exp(lane); });
    }
    friend Pack inverse_sqrt(Pack x) {
#ifdef __AVX512F__
        // (1 - e)^(-1/2) to third order turns the 14-bit estimate into 53 bits.
        const Pack y = from(_mm512_maskz_rsqrt14_pd(0xFF, x.lanes_));
        const Pack e = 1 - x * y * y;
        return y + y * e * (0.5 + e * (0.375 + e * 0.3125));
#else
        return 1 / sqrt(x);
#endif
    }

private:
    using Lanes [[gnu::vector_size(width * sizeof(double))]] = double;

    static Pack from(Lanes lanes) {
        Pack pack;
        pack.lanes_ = lanes;
        return pack;
    }
    template <std::invocable<double> Function>
    Pack each(Function function) const {
        Pack pack = *this;
        for (int lane = 0; lane < width; ++lane) {
            pack.lanes_[lane] = function(lanes_[lane]);
        }
        return pack;
    }

    Lanes lanes_;
};

/// What a kernel computes with: one number, or a pack of them.
template <class T>
concept Number = std::floating_point<T> || std::same_as<T, Pack>;

}  // namespace ferrodrop
