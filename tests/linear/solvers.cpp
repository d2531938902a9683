#include "ferrodrop/linear/dense_lu.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/linear/warm_start.hpp"

#include "support/checks.hpp"

namespace {

struct CountedMatrix {
    fd::Table matrix = fd::Table::Identity(60, 60) + 0.15 * support::random_table(60, 60, 1);
    int products = 0;

    fd::LinearMap map() {
        return [this](const fd::Table& x) -> fd::Table {
            ++products;
            return matrix * x;
        };
    }
};

}  // namespace

TEST_CASE("GMRES, restarted or not, and dense LU find a known solution") {
    CountedMatrix a;
    const fd::Table exact = support::random_table(60, 2, 2);
    const fd::Table b = a.matrix * exact;
    CHECK((fd::Gmres{.tolerance = 1e-12}.solve(a.map(), b) - exact).norm() < 1e-10);
    CHECK((fd::Gmres{.tolerance = 1e-12, .restart = 5}.solve(a.map(), b) - exact).norm() < 1e-10);
    CHECK((fd::DenseLu{}.solve(a.map(), b) - exact).norm() < 1e-12);
    CHECK(fd::Gmres{}.solve(a.map(), 0 * b, exact).norm() == 0);
}

TEST_CASE("a warm start follows a slowly changing system in few iterations") {
    CountedMatrix a;
    fd::WarmStart warm;
    std::vector<int> products;
    for (int step = 0; step < 8; ++step) {
        a.matrix += 1e-4 * support::random_table(60, 60, 3);
        const fd::Table b = (support::random_table(60, 1, 4).array() * (3 + 0.02 * step)).sin();
        a.products = 0;
        CHECK((a.matrix * warm.solve(fd::Gmres{}, a.map(), b) - b).norm() <= 1e-8 * b.norm());
        products.push_back(a.products);
    }
    CHECK(products.back() < products.front() / 2);
}

TEST_CASE("a solve that fails says so") {
    CountedMatrix a;
    fd::Table b = support::random_table(60, 1, 2);
    CHECK_REFUSED(fd::Gmres{.max_iterations = 3}.solve(a.map(), b), "did not converge",
                  fd::ConvergenceError);
    a.matrix.row(3) = a.matrix.row(4);
    CHECK_THROWS_AS(fd::Gmres{}.solve(a.map(), b), fd::ConvergenceError);
    CHECK_REFUSED(fd::DenseLu{}.solve(a.map(), b), "singular", fd::ConvergenceError);
    b(0) = std::nan("");
    CHECK_REFUSED(fd::Gmres{}.solve(a.map(), b), "NaN", fd::ConvergenceError);
}
