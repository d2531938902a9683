#include "ferrodrop/integrator/euler.hpp"
#include "ferrodrop/integrator/switching.hpp"

#include "support/checks.hpp"

namespace {

// Nodes that move along x by dx/dt = rate(x, t), and how often that was asked for.
struct Problem {
    std::function<fd::Scalars(const fd::Scalars&, double)> rate;
    int evaluations = 0;
    std::function<fd::Relaxation(double)> relaxation{};

    template <fd::Integrator I>
    fd::Scalars solve(const I& integrator, const fd::Scalars& start, double end,
                      double largest_step) {
        const fd::Index n = start.size();
        fd::Motion motion{.velocity_at =
                              [&](const fd::Vectors& x, double t) {
                                  ++evaluations;
                                  fd::Vectors velocity = fd::Vectors::Zero(n, 3);
                                  velocity.col(0) = rate(x.col(0), t);
                                  return velocity;
                              },
                          .positions = start * fd::Vec3::UnitX().transpose(),
                          .velocity = {},
                          .normals = fd::Vec3::UnitX().transpose().replicate(n, 1),
                          .spacing = fd::Scalars::Ones(n),
                          .curvature = fd::Scalars::Ones(n),
                          .relaxation = relaxation};
        fd::StepMemory memory;
        while (motion.time < end - 1e-12) {
            motion.velocity = motion.velocity_at(motion.positions, motion.time);
            const fd::Step step =
                integrator.step(motion, std::min(largest_step, end - motion.time), memory);
            motion.positions = step.positions;
            motion.time += step.size;
        }
        return motion.positions.col(0);
    }
};

template <fd::Integrator I>
I without_error_control() {
    if constexpr (requires { I{}.tolerance; }) {
        return {.tolerance = 1e3};
    } else {
        return {};
    }
}

}  // namespace

TEST_CASE_TEMPLATE("an integrator has the order that it declares", I, fd::Euler<>, fd::Chebyshev,
                   fd::BogackiShampine, fd::DormandPrince, fd::SwitchingRungeKutta) {
    // x = exp(sin t)
    Problem problem{[](const fd::Scalars& x, double t) -> fd::Scalars { return std::cos(t) * x; }};
    const auto error = [&](double size) {
        return problem.solve(without_error_control<I>(), fd::Scalars::Ones(1), 2, size)[0] -
               std::exp(std::sin(2));
    };
    const double order = std::log2(std::abs(error(1.0 / 16) / error(1.0 / 32)));
    CHECK(order > I::order - 0.15);
    // The switching integrator declares the lower order of its two.
    CHECK(order < I::order + (std::same_as<I, fd::SwitchingRungeKutta> ? 1.15 : 0.5));
}

TEST_CASE_TEMPLATE("an implicit integrator has its order, and long steps on a stiff problem", I,
                   fd::TrBdf2, fd::KennedyCarpenter) {
    // The error of a step grows as its size to this power, so the steps multiply as its root.
    // Each step moves many spacings, since one that moves little gets a smaller tolerance.
    const int power = std::same_as<I, fd::TrBdf2> ? 3 : 4;
    const auto cost = [](double tolerance) {
        Problem slope{[](const fd::Scalars& x, double t) -> fd::Scalars {
            return fd::Scalars::Constant(x.size(), 1e4 * std::exp(t));
        }};
        const double error =
            std::abs(slope.solve(I{.tolerance = tolerance}, fd::Scalars::Zero(1), 4, 4)[0] -
                     1e4 * std::expm1(4));
        CHECK(error < slope.evaluations * tolerance);
        return 1.0 * slope.evaluations;
    };
    CHECK(std::log(1e4) / std::log(cost(1e-6) / cost(1e-2)) == near(power, 0.25));
    // x = cos t, to which every other solution decays at the rate 1e4.
    Problem stiff{[](const fd::Scalars& x, double t) -> fd::Scalars {
        return -1e4 * (x.array() - std::cos(t)) - std::sin(t);
    }};
    stiff.relaxation = [](double time) -> fd::Relaxation {
        return [time](const fd::Vectors& shift) -> fd::Vectors { return shift / (1 + 7e3 * time); };
    };
    CHECK(stiff.solve(I{.tolerance = 1e-5}, fd::Scalars::Ones(1), 2, 2)[0] ==
          near(std::cos(2), 1e-4));
    CHECK(stiff.evaluations < 400);
}

TEST_CASE_TEMPLATE("a controlled integrator meets its tolerance, and backs off from NaN", I,
                   fd::Chebyshev, fd::BogackiShampine, fd::DormandPrince, fd::SwitchingRungeKutta,
                   fd::TrBdf2) {
    // x = exp(-20 t), with NaN wherever a long step overshoots zero.
    Problem problem{[](const fd::Scalars& x, double) -> fd::Scalars {
        return -20 * x.cwiseSqrt().cwiseAbs2();
    }};
    CHECK(problem.solve(I{.tolerance = 1e-7}, fd::Scalars::Constant(1, 1e-3), 0.2, 1)[0] ==
          near(1e-3 * std::exp(-4), 0.1));
    Problem wall{
        [](const fd::Scalars& x, double t) -> fd::Scalars { return t > 0 ? x * std::nan("") : x; }};
    CHECK_REFUSED(wall.solve(I{}, fd::Scalars::Ones(1), 1, 1), "NaN", fd::ConvergenceError);
}

TEST_CASE("on a stiff problem the switching integrator needs a fraction of the evaluations") {
    // Each x follows cos(t/10) exactly, and is pulled back to it at a rate of up to 100.
    const auto rate = [](const fd::Scalars& x, double t) -> fd::Scalars {
        return -fd::Scalars::LinSpaced(20, 0.1, 100).array() * (x.array() - std::cos(t / 10)) -
               std::sin(t / 10) / 10;
    };
    Problem plain{rate};
    Problem switching{rate};
    plain.solve(fd::BogackiShampine{}, fd::Scalars::Ones(20), 50, 50);
    const fd::Scalars x = switching.solve(fd::SwitchingRungeKutta{}, fd::Scalars::Ones(20), 50, 50);
    CHECK((x.array() - std::cos(5)).abs().maxCoeff() < 1e-3);
    CHECK(switching.evaluations < plain.evaluations / 3);
}

TEST_CASE("the paper's step is the least of its three limits") {
    fd::Motion motion{};
    motion.spacing = fd::Vec3{0.1, 0.01, 0.2};
    motion.curvature = fd::Vec3{1, 1, 0};
    CHECK(fd::CurvatureStep{}(motion) == near(0.07, 1e-14));
    motion.frequency = 10;
    CHECK(fd::CurvatureStep{}(motion) == near(0.01 * fd::pi, 1e-14));
    motion.curvature[1] = 10;
    CHECK(fd::CurvatureStep{}(motion) == near(0.0074, 1e-14));
}

TEST_CASE_TEMPLATE("the path of a step errs no more than its error estimate may", I,
                   fd::BogackiShampine, fd::DormandPrince, fd::TrBdf2, fd::KennedyCarpenter) {
    // x = 1/(1 - t)
    const auto error = [](double size) {
        fd::Dynamics dynamics{
            .blocks = {},
            .values = fd::Scalars::Ones(3),
            .rates = fd::Scalars::Ones(3),
            .rates_at = [](const fd::Scalars& x, double) -> fd::Scalars { return x.cwiseAbs2(); },
            .normals = fd::Vec3::UnitX().transpose(),
            .spacing = fd::Scalars::Ones(1)};
        dynamics.blocks.add("positions", 1, 3);
        fd::StepHistory history{.next_size = size};
        // Implicit stages are solved only to the tolerance.
        const double tolerance = 100 * std::pow(size, std::max(3, I::order));
        const fd::Advance step = I{.tolerance = tolerance}.advance(dynamics, size, history);
        REQUIRE(step.size == size);
        CHECK(step.path(1)[0] == near(step.values[0], 1e-13));
        return std::abs(step.path(0.4)[0] - 1 / (1 - 0.4 * size)) / tolerance;
    };
    for (const double size : {0.03, 0.003}) {
        CHECK(error(size) < 0.1);
    }
}
