/// The one place that includes Eigen and the processor's intrinsics, and checks the toolchain.
#pragma once

#include "ferrodrop/core/linkage.hpp"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "ferrodrop must see NaN and infinity: remove -ffast-math, -Ofast and -ffinite-math-only"
#endif

// A message, unlike #warning, does not fail a build with -Werror.
#if !defined(__OPTIMIZE__) && !defined(FERRODROP_COMPILED) && !defined(FERRODROP_ALLOW_UNOPTIMIZED)
#pragma message( \
    "warning: without optimisation ferrodrop runs hundreds of times slower; use -O2 or -DCMAKE_BUILD_TYPE=Release, or link ferrodrop::compiled")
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

// Eigen's alignment, and with it its allocator, would otherwise follow each unit's -march.
#if defined(FERRODROP_COMPILED) && \
    (EIGEN_MAX_ALIGN_BYTES != 64 || EIGEN_MAX_STATIC_ALIGN_BYTES != 64)
#error "ferrodrop::compiled needs EIGEN_MAX_ALIGN_BYTES and EIGEN_MAX_STATIC_ALIGN_BYTES to be 64"
#endif

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
