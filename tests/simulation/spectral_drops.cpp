// Several spectral drops and walls, against the axisymmetric surface.
#include "ferrodrop/simulation/schemes/spectral_drops.hpp"

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"

#include "support/checks.hpp"

namespace spectral_drops {

const fd::Fluid fluid{.mu = {5, 3}, .bond = 3, .lambda = {2, 0.5}};

template <fd::Mesh M, fd::Scheme<M> S>
fd::Simulation<M> over_a_floor(const typename fd::Simulation<M>::Start& start, const S& scheme) {
    return {start,
            scheme.model(fluid, fd::ConstantField{}).with(fd::Buoyancy{1}).in(fd::PlaneWalls{-1.5}),
            scheme.integrator(), scheme.maintenance()};
}

fd::SpectralDrops pair(const fd::SpectralMesh& ball) {
    return fd::place_spectral({{ball}, {ball, {0, 0, 2.4}, 0.8}});
}

void check_against_rings(const fd::Simulation<fd::SpectralDrops>& run, double tolerance) {
    const fd::AxisymmetricMesh ball = fd::axisymmetric_spheroid();
    auto rings = over_a_floor<fd::AxisymmetricMesh>(fd::place_on_axis({{ball}, {ball, 2.4, 0.8}}),
                                                    fd::AxisymmetricScheme{1e-8});
    rings.run_until(run.now().time);
    const std::vector<fd::Moments> exact = drop_moments(rings.now().mesh);
    const std::vector<fd::Moments> found = drop_moments(run.now().mesh);
    REQUIRE(found.size() == 2);
    for (std::size_t d = 0; d < 2; ++d) {
        CHECK((found[d].centroid - exact[d].centroid).norm() < tolerance);
        CHECK((found[d].covariance - exact[d].covariance).norm() <
              tolerance * exact[d].covariance.norm());
    }
    CHECK(run.now().solution.energy == near(rings.now().solution.energy, tolerance));
}

TEST_CASE("spectral drops over a floor start as rings do, and resume with their bits") {
    const fd::SpectralDropsScheme scheme{{1e-4}};
    auto run = over_a_floor<fd::SpectralDrops>(pair(fd::spectral_sphere(8)), scheme);
    run.run_until(0.1);
    auto again = over_a_floor<fd::SpectralDrops>(
        fd::Resume{fd::decode_checkpoint<fd::SpectralDrops>(fd::encode_checkpoint(run.now()))},
        scheme);
    run.run_until(0.2);
    again.run_until(0.2);
    CHECK(again.now().mesh.positions() == run.now().mesh.positions());
    check_against_rings(run, 1e-4);
}

TEST_CASE("spectral drops over a floor follow rings to 1e-5" * doctest::test_suite("long")) {
    auto run = over_a_floor<fd::SpectralDrops>(pair(fd::spectral_sphere(12)),
                                               fd::SpectralDropsScheme{{1e-6}});
    run.run_until(2);
    check_against_rings(run, 1e-5);
}

TEST_CASE("spectral drops that overlap are refused") {
    const fd::SpectralMesh ball = fd::spectral_sphere(6);
    CHECK_THROWS_AS(fd::place_spectral({{ball}, {ball, {1.5, 0, 0}}}), fd::MeshError);
}

}  // namespace spectral_drops
