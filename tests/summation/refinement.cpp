#include "ferrodrop/linear/refinement.hpp"

#include <doctest/doctest.h>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/summation/single_sum.hpp"

#include "support/clouds.hpp"

TEST_CASE("refinement reaches double precision from single, and survives a useless operator") {
    const fd::Cloud sphere = support::spiral_cloud(500);
    const auto system = [&](const fd::Summation auto& summation) -> fd::LinearMap {
        return [sum = summation.prepare(fd::Stresslet{}, sphere, sphere)](const fd::Table& v) {
            return fd::Table(v + sum(v) * (0.7 / 500));
        };
    };
    int exact_products = 0;
    const fd::LinearMap exact = [&, a = system(fd::MixedSum{})](const fd::Table& v) {
        ++exact_products;
        return a(v);
    };
    const fd::Table x = support::random_table(500, 3, 1);
    const fd::Table b = exact(x);
    const auto solve = [&](const fd::LinearMap& rough, const fd::Table& right_side) {
        exact_products = 0;
        return fd::detail::Refinement<fd::Gmres>{{.tolerance = 1e-12}, rough}.solve(exact,
                                                                                    right_side);
    };
    CHECK(support::relative_error(solve(system(fd::MixedSum{}.rough()), b), x) < 1e-11);
    CHECK(exact_products <= 3);
    for (const double factor : {-1.0, std::nan("")}) {
        const fd::LinearMap useless = [factor](const fd::Table& v) {
            return fd::Table(factor * v);
        };
        CHECK(support::relative_error(solve(useless, b), x) < 1e-11);
    }
    CHECK_THROWS_AS(solve(exact, b * std::nan("")), fd::ConvergenceError);
}
