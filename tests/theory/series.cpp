#include "ferrodrop/analysis/fits.hpp"

#include "support/checks.hpp"

namespace {

using Samples = std::vector<double>;

Samples tabulate(const std::function<double(double)>& f, int count = 40) {
    Samples samples(count);
    for (int i = 0; i < count; ++i) {
        samples[i] = f(i);
    }
    return samples;
}

}  // namespace

TEST_CASE("Shanks extrapolation finds the limit of a settling series only") {
    CHECK(fd::shanks_limit(Samples{9, 1, 1.5, 1.75}) == 2);
    CHECK(fd::shanks_limit(Samples{3, 3, 3}) == 3);
    CHECK_THROWS_AS(fd::shanks_limit(Samples{0.1, 0.2, 0.3}), fd::ConvergenceError);
    CHECK_THROWS_AS(fd::shanks_limit(Samples{1, 2, 4}), fd::ConvergenceError);
    CHECK_THROWS_AS(fd::shanks_limit(Samples{1, 2}), fd::InputError);
    CHECK_THROWS_AS(fd::shanks_limit(Samples{1, NAN, 2}), fd::InputError);
}

TEST_CASE("unwrapping restores a back-and-forth rotation") {
    const auto angle = [](double t) { return 0.4 * t + std::sin(0.7 * t); };
    const Samples unwrapped = fd::unwrap_orientation(
        tabulate([&](double t) { return std::remainder(angle(t), fd::pi); }));
    CHECK(unwrapped.back() == near(angle(39), 1e-14));
    CHECK_THROWS_AS(fd::unwrap_orientation(Samples{0, 1.55}), fd::InputError);
    CHECK(fd::unwrap_orientation(Samples{0, 1.55}, fd::pi / 2)[1] == 1.55);
}

TEST_CASE("the fits recover exact curves at any scale") {
    for (const double unit : {1e-9, 1.0, 1e6}) {
        const Samples t = tabulate([=](double i) { return unit * i; });
        for (const double rate : {-1.0, -0.05, 0.01, 0.6}) {
            const auto wave = [=](double i) { return -3 * unit * std::exp(rate * i); };
            const auto plain = fd::fit_exponential(t, tabulate(wave));
            CHECK(plain.rate.value == near(rate / unit, 1e-8));
            CHECK(plain.amplitude.value == near(-3 * unit, 1e-7));
            const auto raised = fd::fit_exponential(
                t, tabulate([&](double i) { return 5 * unit + wave(i); }), fd::Limit::fitted);
            CHECK(raised.rate.value == near(rate / unit, 1e-8));
            CHECK(raised.limit.value == near(5 * unit, 1e-4));
        }
        for (const double time : {25.0, 40.0, 400.0}) {
            const auto fit = fd::fit_tangent(
                t, tabulate([=](double i) { return 2.2 + 0.01 * time * std::tan(i / time); }), 2.2);
            CHECK(fit.time.value == near(time * unit, 1e-8));
            CHECK(fit.slope.value == near(0.01 / unit, 1e-8));
        }
        const auto law = fd::fit_power_law(Samples{unit, 4 * unit, 16 * unit}, Samples{8, 4, 2});
        CHECK(law.exponent.value == near(-0.5, 1e-10));
        CHECK(law.prefactor.value == near(8 * std::sqrt(unit), 1e-9));
    }
}

TEST_CASE("standard errors match the scatter of repeated fits") {
    const Samples t = tabulate([](double i) { return i; });
    const Samples x = tabulate([](double i) { return i + 1; });
    const unsigned repeats = 300;
    Samples squares(7);
    for (unsigned seed = 0; seed < repeats; ++seed) {
        const fd::Table noise = 0.01 * support::random_table(40, 1, seed);
        const auto noisy = [&](const std::function<double(double)>& f) {
            return tabulate([&](double i) { return f(i) + noise(static_cast<int>(i)); });
        };
        const auto decay = fd::fit_exponential(
            t, noisy([](double i) { return 1 + 2 * std::exp(-0.05 * i); }), fd::Limit::fitted);
        const auto neck = fd::fit_tangent(t, noisy([](double i) { return std::tan(i / 40); }), 0);
        const Samples logs = noisy([](double i) { return std::log(3 * (i + 1) * (i + 1)); });
        const auto law = fd::fit_power_law(
            x, tabulate([&](double i) { return std::exp(logs[static_cast<int>(i)]); }));
        const std::vector<std::pair<fd::Estimate, double>> truths{
            {decay.amplitude, 2}, {decay.rate, -0.05}, {decay.limit, 1}, {neck.slope, 0.025},
            {neck.time, 40},      {law.prefactor, 3},  {law.exponent, 2}};
        for (std::size_t i = 0; i < truths.size(); ++i) {
            const auto& [estimate, truth] = truths[i];
            squares[i] += std::pow((estimate.value - truth) / estimate.error, 2) / repeats;
        }
    }
    for (const double square : squares) {
        CHECK(std::sqrt(square) == near(1, 0.15));
    }
}

TEST_CASE("least squares gives a line's exact covariance and repeats no evaluation") {
    std::vector<fd::Scalars> seen;
    const auto line = [&](const fd::Scalars& p) -> fd::Scalars {
        CHECK(std::ranges::count(seen, p) == 0);
        seen.push_back(p);
        return fd::Vec3(p[0] - 1, p[0] + p[1] - 2, p[0] + 2 * p[1] - 4);
    };
    const auto fit =
        fd::least_squares(line, fd::Scalars::Zero(2), {.tolerance = 1e-6, .known_errors = true});
    CHECK(fit.parameters[1] == near(1.5, 1e-7));
    CHECK(fit.covariance.isApprox(fd::Table{{5.0 / 6, -0.5}, {-0.5, 0.5}}, 1e-7));
    CHECK(fit.correlation(0, 1) == near(-std::sqrt(0.6), 1e-7));
    CHECK(fit.evaluations == std::ssize(seen));
}

TEST_CASE("degenerate fits are errors") {
    const Samples t{0, 1, 2, 3};
    CHECK_THROWS_AS(fd::fit_exponential(Samples{0, 1}, Samples{1, 2}), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(t, Samples{1, 2, 3}), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(t, Samples{1, 2, NAN, 3}), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(t, Samples{0, 0, 0, 0}), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(Samples{1, 1, 1, 1}, t), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(t, Samples{2, 2, 2, 2}, fd::Limit::fitted), fd::InputError);
    CHECK_THROWS_AS(fd::fit_exponential(t, t, fd::Limit::fitted), fd::Error);
    CHECK_THROWS_AS(fd::fit_exponential(t, Samples{1, 0, 0, 0}), fd::Error);
    CHECK_THROWS_AS(fd::fit_tangent(t, t, 0), fd::InputError);
    CHECK_THROWS_AS(fd::fit_tangent(t, Samples{0, 1, 1.5, 1.7}, 0), fd::InputError);
    CHECK_THROWS_AS(fd::fit_power_law(t, t), fd::InputError);

    const fd::Scalars start = fd::Scalars::Ones(2);
    const auto sum = [](const fd::Scalars& p) -> fd::Scalars { return fd::Vec3(p.sum(), 1, 2); };
    const auto walled = [](const fd::Scalars& p) -> fd::Scalars {
        return fd::Vec3(p[0] > 0.5 ? p[0] : NAN, p[1], 0.01);
    };
    CHECK_THROWS_AS(fd::least_squares(sum, start), fd::InputError);
    CHECK_THROWS_AS(fd::least_squares(sum, start, {.max_evaluations = 2}), fd::ConvergenceError);
    CHECK_THROWS_AS(fd::least_squares(walled, start), fd::ConvergenceError);
}
