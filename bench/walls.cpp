// The time of one solve near one wall and between two, over that in free space.
#include <cstdio>

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

// From a cold start, on a mesh that has nothing prepared.
double solve_seconds(const fd::TriangleMesh& mesh, const fd::Fluid& fluid,
                     const fd::PlaneWalls& walls) {
    const auto model =
        fd::AccurateScheme{}.model(fluid, fd::ConstantField{}).with(fd::Buoyancy{1}).in(walls);
    double least = HUGE_VAL;
    for (int round = 0; round < 5; ++round) {
        const fd::TriangleMesh fresh = mesh.moved(mesh.positions());
        least = std::min(least, bench::seconds_of([&] { model.solve(fresh); }));
    }
    return least;
}

void compare(const char* name, const fd::TriangleMesh& mesh, double half_width) {
    for (const fd::Fluid& fluid : {fd::Fluid{1, 0, 1}, fd::Fluid{10, 3, 1}, fd::Fluid{10, 3, 5}}) {
        const double free = solve_seconds(mesh, fluid, {});
        std::printf("%-12s %6ld %6.2f %4g %6g %10.1f %8.1f %9.1f\n", name, mesh.size(), half_width,
                    fluid.bond, fluid.lambda.values()[0], 1e3 * free,
                    solve_seconds(mesh, fluid, {-half_width}) / free,
                    solve_seconds(mesh, fluid, {-half_width, half_width}) / free);
    }
}

}  // namespace

int main() {
    bench::use_threads(1);
    std::puts("drops         nodes height   Bm lambda  free (ms) one wall two walls");
    const auto drop = [](int level) { return fd::normalized(fd::ellipsoid({1.2, 1, 1}, level)); };
    compare("one", drop(3), 2);
    compare("one, near", drop(3), 1.1);
    compare("one, fine", drop(4), 2);
    std::vector<fd::Placement> seven{{drop(3), fd::Vec3::Zero()}};
    for (int k = 0; k < 6; ++k) {
        seven.push_back(
            {drop(3), 3 * fd::Vec3(std::cos(k * fd::pi / 3), std::sin(k * fd::pi / 3), 0)});
    }
    compare("seven", fd::place_drops(seven), 2);
}
