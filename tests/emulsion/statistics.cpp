// Random starts, chains, and means over time.
#include <complex>
#include <random>

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"

#include "support/checks.hpp"

namespace statistics {

TEST_CASE("random centres keep a gap at any count and fraction, and follow their seed") {
    for (const int count : {2, 5, 8, 10, 27, 100}) {
        for (const double fraction : {0.05, 0.35, 0.5}) {
            CAPTURE(count);
            CAPTURE(fraction);
            const fd::PeriodicCell cell = fd::PeriodicCell::cube(fraction, count);
            if (count == 5 && fraction == 0.5) {
                CHECK_REFUSED(fd::random_centres(cell.size, count, 7), "no room", fd::InputError);
                continue;
            }
            const std::vector<fd::Vec3> centres = fd::random_centres(cell.size, count, 7);
            double least = HUGE_VAL;
            for (int a = 0; a < count; ++a) {
                for (int b = 0; b < a; ++b) {
                    const fd::Vec3 apart = centres.at(a) - centres.at(b);
                    least = std::min(least, (apart - cell.lattice(0)->nearest(apart)).norm());
                }
            }
            CHECK(least > (fraction < 0.4 && count > 8 ? 2.199 : 2.03));
        }
    }
    const fd::Vec3 box(6, 7, 8);
    CHECK((fd::random_centres(box, 9, 1) == fd::random_centres(box, 9, 1)));
    CHECK((fd::random_centres(box, 9, 1) != fd::random_centres(box, 9, 2)));
    CHECK_REFUSED(fd::random_centres(box, 45), "too dense", fd::InputError);
}

TEST_CASE("chains are followed across the faces, and one that closes is endless") {
    const fd::TriangleMesh ball = fd::icosphere(2);
    const fd::TriangleMesh drops = fd::place_drops({{ball, {0, 0, 0}},
                                                    {ball, {0, 0, 2.1}},
                                                    {ball, {4, 0, 1}},
                                                    {ball, {-3.9, 0, 1}},
                                                    {ball, {0, 5, 0}}})
                                       .in(fd::PeriodicCell{{10, 10, 4.2}}.lattice(0));
    const std::vector<fd::Chain> found = fd::chains(drops, 0.15);
    REQUIRE(found.size() == 3);
    CHECK((found[0].drops == std::vector{0, 1} && found[0].is_endless));
    CHECK((found[1].drops == std::vector{2, 3} && !found[1].is_endless));
    CHECK(fd::chains(drops, 0.05).size() == 5);
}

TEST_CASE("the error of a mean is that of a series with a memory") {
    std::mt19937 engine(1);
    std::normal_distribution<double> normal;
    constexpr double kept = 0.9;
    constexpr int length = 1000, tries = 200;
    double stated = 0;
    for (int attempt = 0; attempt < tries; ++attempt) {
        std::vector<double> series{normal(engine)};
        while (series.size() < length) {
            series.push_back(kept * series.back() + std::sqrt(1 - kept * kept) * normal(engine));
        }
        stated += fd::time_mean(series).error / tries;
    }
    CHECK(stated == near(std::sqrt((1 + kept) / (1 - kept) / length), 0.1));
    CHECK(fd::time_mean(std::vector{1.0}).error == HUGE_VAL);
}

TEST_CASE("a dilute emulsion in an oscillating cell has the moduli of Oldroyd and Palierne") {
    constexpr double fraction = 0.002, lambda = 2, omega = 0.5;
    fd::PeriodicCell cell = fd::PeriodicCell::cube(fraction);
    cell.shear = 0.01;
    cell.omega = omega;
    const fd::AccurateScheme scheme{.split = 0};
    fd::Simulation run{fd::normalized(fd::icosphere(2)),
                       scheme.model({.lambda = lambda}, fd::ConstantField{}).in(cell),
                       scheme.integrator(), scheme.maintenance()};
    std::vector<double> times;
    std::vector<double> stress;
    run.run_until(20);
    run.run_until(34, fd::Every{0.5}, [&](const fd::State<fd::TriangleMesh>& now) {
        times.push_back(now.time);
        stress.push_back(fd::bulk_stress(now.mesh, now.solution, lambda).added(0, 1));
    });
    const std::complex<double> outer(0, omega);
    const auto h = (4.0 * (2 + 5 * lambda) + outer * (lambda - 1) * (16 + 19 * lambda)) /
                   (40.0 * (1 + lambda) + outer * (2 * lambda + 3) * (16 + 19 * lambda));
    const std::complex<double> exact = 5 * fraction * outer * h;
    const auto [storage, loss] = fd::moduli(times, stress, cell.shear, omega);
    CHECK(storage.value == near(exact.real(), 0.02));
    CHECK(loss.value == near(exact.imag(), 0.02));
    CHECK_REFUSED(fd::moduli(times, stress, cell.shear, 0.1), "one period", fd::InputError);
}

}  // namespace statistics
