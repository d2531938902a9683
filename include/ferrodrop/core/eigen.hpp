/// The one place that includes Eigen and the processor's intrinsics, and checks the toolchain.
#pragma once

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "ferrodrop must see NaN and infinity: remove -ffast-math, -Ofast and -ffinite-math-only"
#endif

// GCC 12 takes the undefined registers in its own AVX-512 intrinsics for uninitialised variables.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Warray-bounds"
#endif

#if defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include <Eigen/Dense>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "ferrodrop needs Eigen 3.4 or later"
#endif

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
