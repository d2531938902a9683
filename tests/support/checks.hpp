// A purely relative comparison, and a check that an error names its cause.
#pragma once

#include <doctest/doctest.h>

#include "support/random.hpp"

inline doctest::Approx near(double value, double tolerance) {
    return doctest::Approx(value).epsilon(tolerance).scale(0);
}

#define CHECK_REFUSED(call, cause, type) \
    CHECK_THROWS_WITH_AS((void)(call), doctest::Contains(cause), type)
