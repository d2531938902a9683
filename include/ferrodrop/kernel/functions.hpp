/// The usual functions for any Number, so that `ferrodrop::exp(x)` serves a number and a pack
/// alike.
#pragma once

#include <cmath>
#include <type_traits>

#include "ferrodrop/core/pack.hpp"

namespace ferrodrop {

using std::abs;
using std::atan;
using std::cos;
using std::erf;
using std::erfc;
using std::exp;
using std::log;
using std::pow;
using std::sin;
using std::tanh;

template <Number T>
T min(T a, std::type_identity_t<T> b) {
    return if_positive(a - b, b, a);
}

template <Number T>
T max(T a, std::type_identity_t<T> b) {
    return if_positive(b - a, b, a);
}

template <std::floating_point Real>
PackOf<Real> abs(PackOf<Real> x) {
    return if_positive(x, x, 0 - x);
}

// Eigen has SIMD forms of exp and log. The others go lane by lane.

template <std::floating_point Real>
PackOf<Real> exp(PackOf<Real> x) {
    Eigen::Array<Real, PackOf<Real>::width, 1> lanes;
    x.store(lanes.data());
    lanes = lanes.exp();
    return PackOf<Real>::load(lanes.data());
}

template <std::floating_point Real>
PackOf<Real> log(PackOf<Real> x) {
    Eigen::Array<Real, PackOf<Real>::width, 1> lanes;
    x.store(lanes.data());
    lanes = lanes.log();
    return PackOf<Real>::load(lanes.data());
}

template <std::floating_point Real>
PackOf<Real> pow(PackOf<Real> x, double exponent) {
    return x.each([exponent](Real lane) { return std::pow(lane, static_cast<Real>(exponent)); });
}

template <std::floating_point Real>
PackOf<Real> erf(PackOf<Real> x) {
    return x.each([](Real lane) { return std::erf(lane); });
}

template <std::floating_point Real>
PackOf<Real> erfc(PackOf<Real> x) {
    return x.each([](Real lane) { return std::erfc(lane); });
}

template <std::floating_point Real>
PackOf<Real> sin(PackOf<Real> x) {
    return x.each([](Real lane) { return std::sin(lane); });
}

template <std::floating_point Real>
PackOf<Real> cos(PackOf<Real> x) {
    return x.each([](Real lane) { return std::cos(lane); });
}

template <std::floating_point Real>
PackOf<Real> tanh(PackOf<Real> x) {
    return x.each([](Real lane) { return std::tanh(lane); });
}

template <std::floating_point Real>
PackOf<Real> atan(PackOf<Real> x) {
    return x.each([](Real lane) { return std::atan(lane); });
}

}  // namespace ferrodrop
