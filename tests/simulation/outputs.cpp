// Outputs that lie within steps, and steps that collapse.
#include <random>

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

#include "support/checks.hpp"
#include "support/runs.hpp"

namespace outputs {

template <fd::Mesh M>
void ignore(const fd::State<M>& /*now*/) {}

// A slight spheroid relaxes as exp(-t/tau), and its energy twice as fast.
template <fd::Mesh M, fd::Scheme<M> S>
void check_relaxation(const M& start, const S& scheme, double error) {
    constexpr double tau = 35.0 / 16;
    fd::Simulation<M> many(start, fd::Fluid{}, fd::ConstantField{}, scheme);
    fd::Simulation<M> one = many;
    const double first = support::aspect(many.now().mesh) - 1;
    int frames = 0;
    many.run_until(5, fd::Every{0.05}, [&](const fd::State<M>& now) {
        CHECK(std::abs((support::aspect(now.mesh) - 1) / first - std::exp(-now.time / tau)) <
              error);
        CHECK(now.solution.energy == near(area(now.mesh), 1e-6));
        CHECK(volume(now.mesh) == near(volume(one.now().mesh), 1e-12));
        ++frames;
    });
    one.run_until(5, fd::Every{5}, ignore<M>);
    CHECK(frames == 101);
    CHECK((many.now().mesh.positions() == one.now().mesh.positions()));
    // At most two solves more in a step of six.
    CHECK(many.now().evaluations < 4.0 / 3 * one.now().evaluations);
}

TEST_CASE("a hundred outputs change no step, cost few solves, and lie on the exact decay") {
    const fd::Vec3 axes(1, 1, 1.01);
    check_relaxation(fd::normalized(fd::ellipsoid(axes, 3)), fd::AccurateScheme{.split = 0}, 5e-3);
    check_relaxation(fd::normalized(fd::axisymmetric_spheroid(1.01)), fd::AxisymmetricScheme{},
                     3e-3);
    check_relaxation(fd::normalized(fd::spectral_ellipsoid(axes)), fd::SpectralScheme{}, 3e-3);
}

// Steps beyond the limit of stability raise ripples, which show in the curvature alone.
TEST_CASE("a settling sphere stays round from its first steps on") {
    const fd::AccurateScheme scheme;
    fd::Simulation drop{fd::normalized(scheme.prepare(fd::icosphere(3))),
                        scheme.model(fd::Fluid{}, fd::ConstantField{}).with(fd::Buoyancy{1}),
                        scheme.integrator(), scheme.maintenance()};
    drop.run_until(8, fd::Every{0.5}, [](const fd::State<fd::TriangleMesh>& now) {
        CHECK(fd::total_curvature(now.mesh).maxCoeff() == near(2, 5e-3));
    });
}

TEST_CASE("the solution at an output is that of its shape") {
    const fd::AccurateScheme scheme{.split = 0};
    const fd::Fluid fluid{10, 8, 3};
    const fd::RotatingField field{0.2};
    fd::Simulation drop{fd::icosphere(2), fluid, field, scheme};
    drop.run_until(4, fd::Every{0.13}, [&](const fd::State<fd::TriangleMesh>& now) {
        const fd::Solution exact = scheme.model(fluid, field).solve(now.mesh, now.time);
        CHECK((now.solution.field - exact.field).norm() < 1e-3 * exact.field.norm());
        CHECK((now.solution.velocity - exact.velocity).norm() < 5e-3 * exact.velocity.norm());
    });
}

TEST_CASE("a run resumes from any output with the bits of an unbroken one") {
    const fd::Fluid fluid{10, 8, 2};
    const fd::AccurateScheme scheme{.split = 0.4};
    fd::Simulation whole{fd::icosphere(2), fluid, fd::ConstantField{}, scheme};
    std::vector<std::string> saved;
    whole.run_until(3, fd::Every{0.25},
                    [&](const auto& now) { saved.push_back(fd::encode_checkpoint(now)); });
    for (std::size_t k = 1; k + 1 < saved.size(); k += 3) {
        fd::Simulation again{fd::Resume{fd::decode_checkpoint(saved[k])}, fluid,
                             fd::ConstantField{}, scheme};
        again.run_until(3, fd::Every{0.25}, ignore<fd::TriangleMesh>);
        CHECK((fd::encode_checkpoint(again.now()) == saved.back()));
    }
}

TEST_CASE("a field that does not say how it changes is never asked beyond the next output") {
    double latest = 0;
    const auto field = [&](double t) {
        latest = std::max(latest, t);
        return fd::Vec3(0, 0, 1);
    };
    fd::Simulation drop{fd::icosphere(2), fd::Fluid{10, 5, 1}, field,
                        fd::AccurateScheme{.split = 0}};
    drop.run_until(0.5, fd::Every{0.1},
                   [&](const auto& now) { CHECK(latest <= now.time + 1e-12); });
}

TEST_CASE("a very short charge time costs few more steps than none") {
    const auto run = [](double charge_time) {
        const fd::AccurateScheme scheme{.split = 0};
        fd::Simulation drop{fd::icosphere(2),
                            scheme.model({}, fd::ConstantField{})
                                .with(fd::LeakyDielectric{2, 0.3, 0.24, charge_time}),
                            scheme.integrator(), scheme.maintenance()};
        drop.run_until(1);
        return drop.now();
    };
    const auto stiff = run(1e-6);
    CHECK(support::aspect(stiff.mesh) == near(support::aspect(run(0).mesh), 3e-4));
    CHECK(stiff.evaluations < 150);
}

TEST_CASE("a run whose steps collapse stops, and says where") {
    std::mt19937 engine(3);
    const auto noise = [&](const fd::TriangleMesh& mesh, double /*time*/) {
        fd::Scalars load = fd::Scalars::Zero(mesh.size());
        load[0] = std::uniform_real_distribution<double>(-1, 1)(engine);
        return load;
    };
    const fd::AccurateScheme scheme{.split = 0};
    fd::Simulation drop{fd::icosphere(1), scheme.model({}, fd::ConstantField{}).with(noise),
                        fd::BogackiShampine{}, scheme.maintenance()};
    CHECK_REFUSED(drop.run_until(100), "steps have collapsed", fd::RunError);
    CHECK(drop.now().steps < 1000);
}

}  // namespace outputs
