// A purely relative comparison.
#pragma once

#include <doctest/doctest.h>

#include "support/random.hpp"

inline doctest::Approx near(double value, double tolerance) {
    return doctest::Approx(value).epsilon(tolerance).scale(0);
}
