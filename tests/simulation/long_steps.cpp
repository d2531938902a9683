// Steps that the physics sets: over many turns of a field, and at any viscosity.
#include "ferrodrop/io/checkpoint.hpp"

#include "support/checks.hpp"
#include "support/runs.hpp"

namespace {

// The same field, but nothing says that it repeats, so every turn is followed.
struct Unannounced {
    fd::AnyField field;

    fd::Vec3 operator()(double time) const { return field.phases()[0]({0, 0, 0}, time); }
    double frequency() const { return field.timing(0).frequency; }
    double next_switch(double time) const { return field.timing(time).next_switch; }
};

const fd::AccurateScheme fixed_nodes{.split = 0};

}  // namespace

TEST_CASE("steps over many periods give the shape at its phase, for a fraction of the solves") {
    const std::vector<std::pair<fd::AnyField, double>> fields{
        {fd::RotatingField{10}, 7.6},
        {fd::RotatingField{-25}, 0.5},
        {fd::OscillatingField{15} + 0.5 * fd::ConstantField{{1, 0, 0}}, 7.6},
        {fd::stepped(fd::RotatingField{10}, {{0, 1}, {2.1, 0.6}}), 7.6}};
    for (const auto& [field, lambda] : fields) {
        INFO("omega ", field.timing(0).frequency, ", lambda ", lambda);
        const fd::Fluid fluid{10, 10, lambda};
        fd::Simulation fast{fd::icosphere(2), fluid, field, fixed_nodes};
        fd::Simulation slow{fd::icosphere(2), fluid, Unannounced{field}, fixed_nodes};
        for (const double time : {2.9, 5.0}) {
            fast.run_until(time);
            slow.run_until(time);
            // The wobble of these moments is near 1e-3.
            CHECK(
                (fd::moments(fast.now().mesh).covariance - fd::moments(slow.now().mesh).covariance)
                    .norm() < 1e-4);
        }
        CHECK(fast.now().evaluations < slow.now().evaluations / 2);
    }
}

TEST_CASE("a run that steps over periods resumes with its bits") {
    const fd::Fluid fluid{10, 10, 7.6};
    fd::Simulation drop{fd::icosphere(2), fluid, fd::RotatingField{10}, fixed_nodes};
    drop.run_until(3);
    fd::Simulation again{
        fd::Resume{fd::decode_checkpoint<fd::TriangleMesh>(fd::encode_checkpoint(drop.now()))},
        fluid, fd::RotatingField{10}, fixed_nodes};
    drop.run_until(6);
    again.run_until(6);
    CHECK(again.now().mesh.positions() == drop.now().mesh.positions());
}

TEST_CASE("only fields that repeat together may be stepped over") {
    CHECK((fd::RotatingField{2} + fd::OscillatingField{2}).timing(0).squared().fundamental == 4);
    CHECK((fd::RotatingField{2} + fd::ConstantField{}).timing(0).squared().harmonics == 2);
    CHECK((fd::RotatingField{2} + fd::OscillatingField{3}).timing(0).harmonics == 0);
    CHECK((fd::RotatingField{2} + Unannounced{fd::RotatingField{2}}).timing(0).harmonics == 0);
}

TEST_CASE("a very viscous drop needs no more solves, and turns into line on the way") {
    const auto run = [](double lambda) {
        fd::Simulation drop{fd::normalized(fd::icosphere(3)), fd::Fluid{10, 10, lambda}};
        drop.run_until(lambda);
        return drop.now();
    };
    const auto thick = run(1e6);
    CHECK(thick.evaluations <= 3 * run(100).evaluations);
    // The shape at t = lambda has a limit, which it nears as 1/lambda.
    CHECK(support::aspect(thick.mesh) == near(support::aspect(run(1e4).mesh), 2e-4));

    const fd::Vec3 field = fd::Vec3(1, 0, 1).normalized();
    fd::Simulation tilted{fd::normalized(fd::ellipsoid({1, 1, 1.5}, 2)), fd::Fluid{10, 10, 1e4},
                          fd::ConstantField{field}, fixed_nodes};
    tilted.run_until(2000);
    CHECK(std::abs(fd::lag(fd::inertia_ellipsoid(fd::moments(tilted.now().mesh)), field)) < 0.01);
}

TEST_CASE("the nodes of a steady drop in shear stand still, so its steps grow") {
    const fd::AccurateScheme scheme;
    fd::Simulation drop{
        fd::icosphere(3),
        scheme.model({}, fd::ConstantField{}).with(fd::AmbientFlow{fd::ShearFlow{0.2}}),
        scheme.integrator(), scheme.maintenance()};
    drop.run_until(50);
    const fd::Index settled = drop.now().evaluations;
    drop.run_until(100);
    CHECK(drop.now().evaluations - settled < 100);
    CHECK(drop.now().node_velocity.norm() < 0.01 * drop.now().solution.velocity.norm());
}

TEST_CASE("a policy may reject a step, but not every one") {
    const fd::Model model{fd::StokesFlow{1}, fd::SurfaceTension{}};
    const fd::TriangleMesh start = fd::ellipsoid({1, 1, 2}, 2);
    const auto halve_beyond = [](double time) {
        return [time](const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) {
            upkeep.step_share = upkeep.time > time ? 0.5 : 1;
            return mesh;
        };
    };
    fd::Simulation drop{start, model, fd::Euler{fd::FixedStep{1}}, halve_beyond(0.3)};
    drop.step();
    CHECK(drop.now().time == 0.25);
    fd::Simulation stuck{start, model, fd::Euler{fd::FixedStep{1}}, halve_beyond(-1)};
    CHECK_REFUSED(stuck.step(), "rejected by a policy", fd::RunError);
}
