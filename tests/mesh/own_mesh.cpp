#include "ferrodrop/physics/probe.hpp"

#include "support/rigid_spheres.hpp"
#include "support/scratch.hpp"

namespace {

// An exact gap, as a Mesh that knows its surface would give it.
struct KnowingSpheres : own::Spheres {
    using Spheres::Spheres;
    KnowingSpheres moved(const fd::Vectors& to) const {
        return KnowingSpheres(Spheres::moved(to).balls());
    }
};

fd::Clearance clearance_of(const KnowingSpheres& mesh) {
    const double gap = (mesh.balls().row(0) - mesh.balls().row(1)).norm() - 2;
    return {fd::Scalars::Constant(mesh.size(), 2), fd::Scalars::Constant(mesh.size(), gap)};
}

// The two drops move straight at each other, whatever lies between.
struct HeadOn {
    template <fd::Mesh M>
    fd::Solution solve(const M& mesh, double /*time*/, fd::WarmStarts& /*warm*/) const {
        fd::Solution solution{fd::Forcing(mesh.size()), fd::Vectors::Zero(mesh.size(), 3)};
        solution.velocity.col(2).head(own::Spheres::each).setConstant(1);
        return solution;
    }
};

const fd::Table two_balls{{0, 0, 0, 1}, {0, 0, 3, 1}};

}  // namespace

TEST_CASE("a user's Mesh settles at the speed of Hadamard and Rybczynski, and has probes") {
    const own::Spheres ball(fd::Table{{0, 0, 0, 1}});
    const fd::Solution solution = fd::Model{fd::StokesFlow{1}, fd::Buoyancy{1}}.solve(ball);
    CHECK(fd::measure_drops(ball, solution)[0].velocity.z() == near(-4.0 / 15, 5e-3));
    // On the axis, the flow at lambda = 1 is U (5/(4 r) - 1/(4 r^3)).
    const fd::Probe probe(ball, fd::Vectors{{0, 0, 2}, {0, 0, 0}});
    CHECK(probe.inside() == std::vector{false, true});
    CHECK(probe.velocity(solution, 1)(0, 2) == near(-4.0 / 15 * (5.0 / 8 - 1.0 / 32), 5e-3));
    CHECK(probe.field(4, fd::ConstantField{})(1, 2) == near(3.0 / 6, 0.03));
    CHECK_REFUSED(fd::Probe(ball, fd::Vectors{{0, 0, 1.05}}), "too near", fd::InputError);
}

TEST_CASE("a user's Mesh has gaps, and its drops cannot cross") {
    const own::Spheres pair(two_balls);
    CHECK(fd::drop_gaps(pair)[0].width == near(1, 0.02));
    CHECK(fd::drop_gaps(pair)[0].neighbour == 1);
    fd::Simulation unguarded{pair, HeadOn{}, fd::Euler{fd::FixedStep{10}}};
    CHECK_THROWS_AS(unguarded.run_until(10), fd::ContactError);
    CHECK(unguarded.now().time == near(1, 0.02));

    fd::Simulation guarded{pair, HeadOn{}, fd::Euler{fd::FixedStep{0.01}}, fd::StopAtContact{0.2}};
    CHECK_THROWS_AS(guarded.run_until(10), fd::ContactError);
    CHECK(guarded.now().time == near(0.8, 0.03));
    // The nodes alone would not see a gap this wide.
    fd::Simulation knowing{KnowingSpheres(two_balls), HeadOn{}, fd::Euler{fd::FixedStep{0.01}},
                           fd::StopAtContact{0.695}};
    CHECK_THROWS_AS(knowing.run_until(10), fd::ContactError);
    CHECK(knowing.now().time == near(1 - 0.695, 0.01));
}

TEST_CASE("a user's Mesh resumes from a checkpoint with the same bits") {
    const io_test::Scratch scratch;
    const fd::Model model{fd::StokesFlow{3}, fd::Buoyancy{{1, 2}}};
    const fd::Euler steps{fd::FixedStep{0.1}};
    fd::Simulation whole{own::Spheres(two_balls), model, steps};
    whole.run_until(0.2);
    fd::write_checkpoint(scratch / "state", whole.now());
    fd::Simulation resumed{fd::Resume{fd::read_checkpoint<own::Spheres>(scratch / "state")}, model,
                           steps};
    whole.run_until(0.4);
    resumed.run_until(0.4);
    CHECK(resumed.now().mesh.balls() == whole.now().mesh.balls());
    CHECK_REFUSED(fd::read_checkpoint(scratch / "state"), "not of the kind", fd::InputError);
}
