// Checks packs and the sums built on them against scalar arithmetic. It needs no test library, so
// that `run` can build it for other processors.
#include <cstdio>
#include <limits>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/fast_sum.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/single_sum.hpp"

namespace fd = ferrodrop;

namespace {

int failures = 0;

void expect(const char* name, double error, double bound) {
    if (!(error <= bound)) {
        std::printf("%s: error %g, but at most %g is allowed\n", name, error, bound);
        ++failures;
    }
}

// Each lane holds another multiple of `scale`, from 0.3 to 3.
template <std::floating_point Real>
void check_functions(double scale) {
    using P = fd::PackOf<Real>;
    P x = 0;
    double total = 0;
    for (int lane = 0; lane < P::width; ++lane) {
        x.set(lane, static_cast<Real>(scale * (0.3 + 2.7 * lane / P::width)));
        total += x[lane];
    }
    const double bound = 20 * std::numeric_limits<Real>::epsilon();
    const auto check = [&](const char* name, const auto& function) {
        for (int lane = 0; lane < P::width; ++lane) {
            const double exact = function(static_cast<double>(x[lane]));
            expect(name, std::abs(function(x)[lane] - exact), bound * std::abs(exact));
        }
    };
    expect("sum", std::abs(x.sum() - total), bound * total);
    check("arithmetic", [](auto v) { return (2 * v + v * v) / (1 + v) - -v; });
    check("sqrt", [](auto v) { return fd::sqrt(v); });
    check("inverse_sqrt", [](auto v) { return fd::inverse_sqrt(v); });
    check("inverse_sqrt<5>", [](auto v) { return fd::inverse_sqrt<5>(v, -6); });
    check("exp", [](auto v) { return fd::exp(-fd::min(v, 5)); });
    check("log", [](auto v) { return fd::log(v); });
    check("pow", [](auto v) { return fd::pow(v, 1.5); });
    check("abs, max", [](auto v) { return fd::abs(-v) + fd::abs(v) + fd::max(v, 1); });
    check("if_positive", [](auto v) { return fd::if_positive(v - 1, v, 7); });
    check("erf, erfc", [](auto v) { return fd::erf(v) + 2 * fd::erfc(v); });
    check("sin, cos", [](auto v) { return 3 + fd::sin(v) + fd::cos(v) / 2; });
    check("tanh, atan", [](auto v) { return fd::tanh(v) + 2 * fd::atan(v); });
}

void check_sums() {
    constexpr int size = 1203;
    fd::Vectors helix(size, 3);
    for (int i = 0; i < size; ++i) {
        helix.row(i) << std::cos(i / 50.0), std::sin(i / 50.0), i / 100.0;
    }
    const fd::Cloud cloud{helix, helix.array() + 1};
    const fd::Table strengths = fd::detail::probe_table(size, 3);
    const fd::Table exact = fd::ScalarSum{}.prepare(fd::Stresslet{}, cloud, cloud)(strengths);
    const auto error = [&](const fd::Summation auto& summation) {
        return (summation.prepare(fd::Stresslet{}, cloud, cloud)(strengths) - exact).norm() /
               exact.norm();
    };
    expect("SimdSum", error(fd::SimdSum{}), 1e-14);
    expect("SymmetricSum", error(fd::SymmetricSum{}), 1e-14);
    expect("SingleSum", error(fd::SingleSum{}), 2e-6);
    expect("FastSum", error(fd::FastSum{1e-5}), 1e-5);
}

}  // namespace

int main() {
    for (const double scale : {1e-6, 1.0, 1e6}) {
        check_functions<double>(scale);
        check_functions<float>(scale);
    }
    check_sums();
    std::printf("%d lanes: %d failures\n", fd::Pack::width, failures);
    return failures == 0 ? 0 : 1;
}
