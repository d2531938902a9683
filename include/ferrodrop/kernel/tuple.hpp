/// Short vectors of numbers or packs, with the algebra that kernels need.
#pragma once

#include <type_traits>
#include <utility>

#include "ferrodrop/core/pack.hpp"

namespace ferrodrop {

template <Number T, int N>
struct Tuple {
    T items[N];  // Not std::array, to keep {x, y, z} free of inner braces

    T& operator[](int i) { return items[i]; }
    const T& operator[](int i) const { return items[i]; }

    /// {item(0), ..., item(N - 1)}, unrolled at any optimisation level.
    template <std::invocable<int> Item>
    [[gnu::always_inline]] static Tuple generate(const Item& item) {
        return unrolled(item, std::make_integer_sequence<int, N>{});
    }

    friend Tuple operator+(const Tuple& a, const Tuple& b) {
        return generate([&](int i) { return a[i] + b[i]; });
    }
    friend Tuple operator-(const Tuple& a, const Tuple& b) {
        return generate([&](int i) { return a[i] - b[i]; });
    }
    friend Tuple operator-(const Tuple& a) {
        return generate([&](int i) { return -a[i]; });
    }
    friend Tuple operator*(const T& factor, const Tuple& a) {
        return generate([&](int i) { return factor * a[i]; });
    }

private:
    template <std::invocable<int> Item, int... I>
    [[gnu::always_inline]] static Tuple unrolled(const Item& item,
                                                 std::integer_sequence<int, I...> /*indices*/) {
        return {{item(I)...}};
    }
};

template <Number T>
T dot(const Tuple<T, 3>& a, const Tuple<T, 3>& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <Number T>
Tuple<T, 3> cross(const Tuple<T, 3>& a, const Tuple<T, 3>& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

namespace detail {

template <Number T, int M, int N>
Tuple<T, M + N> join(const Tuple<T, M>& a, const Tuple<T, N>& b) {
    return Tuple<T, M + N>::generate([&](int i) { return i < M ? a[i] : b[i - M]; });
}

/// The tuples part(0), ..., part(Count - 1), one after the other.
template <int Count, std::invocable<int> Part>
auto concatenate(const Part& part) {
    if constexpr (Count == 1) {
        return part(0);
    } else {
        return join(concatenate<Count - 1>(part), part(Count - 1));
    }
}

}  // namespace detail
}  // namespace ferrodrop
