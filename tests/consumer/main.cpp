// Needs Eigen, Boost.Math and C++20 from the exported target, and little time to compile.
#include <ferrodrop/theory/ellipsoid.hpp>

int main() {
    const ferrodrop::Vec3 factors = ferrodrop::theory::demagnetizing_factors({1, 1, 1});
    return std::abs(factors.x() - 1.0 / 3) < 1e-12 ? 0 : 1;
}
