// Meshes large enough that every threaded part of their upkeep is cut into several pieces.
#ifdef _OPENMP
#include <omp.h>

#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/simulation/schemes/paper_scheme.hpp"

#include "support/meshes.hpp"

TEST_CASE_TEMPLATE("upkeep gives the same bits on any number of threads", Scheme, fd::PaperScheme,
                   fd::AccurateScheme) {
    const Scheme scheme{.split = 0.15};
    const auto mended = [&](int threads) {
        const int before = omp_get_max_threads();
        omp_set_num_threads(threads);
        const fd::TriangleMesh start = scheme.prepare(fd::ellipsoid({2.5, 1, 0.4}, 4));
        fd::Upkeep upkeep{.origins = fd::origins_of(start)};
        const fd::TriangleMesh mesh = scheme.maintenance()(start, upkeep);
        const fd::Vectors steered = scheme.maintenance().steer(mesh, mesh.normals());
        omp_set_num_threads(before);
        CHECK(mesh.size() > start.size());
        return std::pair{mesh, steered};
    };
    const auto [mesh, steered] = mended(1);
    for (const int threads : {2, 5}) {
        const auto [other, other_steered] = mended(threads);
        REQUIRE(other.size() == mesh.size());
        CHECK((other.faces() == mesh.faces()));
        CHECK((other.positions() == mesh.positions()));
        CHECK((other.weights() == mesh.weights()));
        CHECK((other_steered == steered));
    }
}
#endif
