// Runs under mpirun. Every rank makes the same checks.
#include "ferrodrop/summation/distributed_sum.hpp"

#include <doctest/doctest.h>

#include "ferrodrop/kernel/functions.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"

#include "support/clouds.hpp"
#include "support/world.hpp"

namespace {

namespace fd = ferrodrop;

int own_rank() {
    return support::world().rank;
}

bool same_on_all_ranks(const fd::Table& values) {
    fd::Table first = values;
    MPI_Bcast(first.data(), static_cast<int>(first.size()), MPI_DOUBLE, 0, MPI_COMM_WORLD);
    return first == values;
}

template <fd::Summation Serial>
void check_against(const Serial& serial, const fd::Cloud& sources, const fd::Cloud& targets,
                   int densities, MPI_Comm ranks = MPI_COMM_WORLD) {
    own_rank();
    const fd::Table strengths = support::random_table(sources.size(), 3 * densities, 7);
    const fd::Table values =
        fd::DistributedSum{ranks}.prepare(fd::Stresslet{}, sources, targets)(strengths);
    const fd::Table exact = serial.prepare(fd::Stresslet{}, sources, targets)(strengths);
    CHECK((values - exact).norm() <= 1e-13 * exact.norm());
    CHECK((ranks != MPI_COMM_WORLD || same_on_all_ranks(values)));
}

}  // namespace

TEST_CASE("a distributed sum refuses to start before MPI") {
    const fd::Cloud cloud = support::spiral_cloud(10);
    CHECK_THROWS_AS(fd::DistributedSum{}.prepare(fd::Stresslet{}, cloud, cloud), fd::InputError);
}

TEST_CASE("direct shares add up to the plain sum, also with fewer blocks than ranks") {
    for (const fd::Index size : {1, 2, 65, 700, 1301}) {
        const fd::Cloud cloud = support::random_cloud(size, 1);
        check_against(fd::ScalarSum{}, cloud, cloud, 1);
        check_against(fd::ScalarSum{}, cloud, support::random_cloud(333, 2), 3);
    }
}

TEST_CASE("fast shares add up to the serial fast sum") {
    const fd::Cloud cloud = support::spiral_cloud(9000, 2);
    own_rank();
    const auto loops = fd::detail::pair_loops(fd::Stresslet{});
    REQUIRE(fd::detail::find_multipole(loops, cloud, cloud, 1e-6) != nullptr);
    check_against(fd::DefaultSum{}, cloud, cloud, 2);
}

TEST_CASE("the shares of a direct sum are even") {
    for (const int parts : {2, 3, 16}) {
        double largest = 0;
        for (int part = 0; part < parts; ++part) {
            fd::detail::Schedule schedule = fd::detail::all_pairs(10000, 10000, true);
            schedule.keep_share(part, parts);
            double pairs = 0;
            for (const auto& [home, partners] : schedule.tasks) {
                for (const fd::detail::Span partner : partners) {
                    pairs += (home.first == partner.first ? 1 : 2) * home.count * partner.count;
                }
            }
            largest = std::max(largest, pairs);
        }
        CHECK(largest * parts == doctest::Approx(1e8).epsilon(0.02));
    }
}

TEST_CASE("groups of ranks solve problems of their own") {
    MPI_Comm group = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, own_rank() % 2, 0, &group);
    const fd::Cloud cloud = support::random_cloud(600, own_rank() % 2);
    check_against(fd::ScalarSum{}, cloud, cloud, 1, group);
    MPI_Comm_free(&group);
}

TEST_CASE("ranks that disagree on the problem all get an error") {
    const unsigned odd_one = own_rank() == 1 ? 1 : 0;
    const auto sum = [](unsigned points, unsigned strengths) {
        const fd::Cloud cloud = support::random_cloud(100, points);
        return fd::DistributedSum{}.prepare(fd::Stresslet{}, cloud,
                                            cloud)(support::random_table(100, 3, strengths));
    };
    CHECK_THROWS_AS(sum(odd_one, 0), fd::InputError);
    CHECK_THROWS_AS(sum(0, odd_one), fd::InputError);
}
