// The starfish instability of a flat drop in a fast rotating field, at mu = 10 and lambda = 7.6.
// The field is averaged over its period, which the paper's omega = 10 makes short for the drop.
#include <boost/math/tools/toms748_solve.hpp>
#include <ferrodrop/analysis/fits.hpp>
#include <ferrodrop/analysis/outline.hpp>
#include <ferrodrop/mesh/spectral/spectral_conversion.hpp>
#include <ferrodrop/simulation/one_drop/stability.hpp>
#include <ferrodrop/theory/fast_field.hpp>

#include "example.hpp"

fd::Fluid fluid_at(double bond) {
    return {.mu = 10, .bond = bond, .lambda = 7.6};
}

fd::Stability oblate_modes(double bond, int max_n = 6, double tolerance = 1e-4) {
    const fd::SteadyProblem problem{fluid_at(bond), fd::AveragedField{}};
    return fd::stability(problem, fd::find_equilibrium(problem, {.tolerance = tolerance}), {max_n});
}

// The growth rates beta_n from linear stability, and the fields at which they change sign.
void rates(paper::Example& example) {
    const paper::Numbers converged_onsets{17.752276, 21.277049, 23.658267, 25.596957, 27.296119};
    paper::Csv csv = example.table("rates", "bm,n,beta");
    paper::Csv thresholds = example.table("thresholds", "n,kind,bm");
    std::map<int, double> before;
    double lower = 0;
    for (const double bond : example.numbers("bonds")) {
        const fd::Stability modes = oblate_modes(bond);
        for (int n = 2; n <= 6; ++n) {
            const double beta = modes.mode(n).growth_rate;
            csv.row({bond, n, beta});
            if (beta * before[n] < 0) {
                std::uintmax_t rounds = 10;
                const double critical = boost::math::tools::toms748_solve(
                                            [n](double at) {
                                                // At the re-entry the rate changes slowly, so it
                                                // needs more digits.
                                                const double rate =
                                                    oblate_modes(at, n, 1e-5).mode(n).growth_rate;
                                                return std::abs(rate) < 2e-6 ? 0 : rate;
                                            },
                                            lower, bond, before[n], beta,
                                            [](double a, double b) { return b - a < 1e-3; }, rounds)
                                            .first;
                thresholds.row({n, beta > 0 ? "onset" : "reentry", critical});
                if (beta > 0 || n == 2) {
                    example.compare(paper::words("critical Bm of mode ", n), critical,
                                    beta > 0 ? converged_onsets[n - 2] : 77.595325, 0.02);
                }
            }
            before[n] = beta;
        }
        lower = bond;
    }
}

// The same rates as the paper finds them: from ripples on triangles. The run without a ripple is
// subtracted, since the unevenness of a mesh drives every mode a little.
void ripples(paper::Example& example) {
    paper::Csv csv = example.table("ripples", "bm,n,beta,linear,nodes");
    for (const double bond : example.numbers("ripple_bonds")) {
        const fd::Stability linear = oblate_modes(bond);
        const fd::Simulation oblate{fd::to_triangles(linear.mesh, example.whole("ripple_level")),
                                    fluid_at(bond), fd::AveragedField{}};
        paper::Numbers times;
        for (int k = 0; k <= 5; ++k) {
            times.push_back(example.number("ripple_time") * (1 + 0.1 * k));
        }
        const auto outlines_from = [&](const fd::TriangleMesh& start) {
            fd::Simulation drop{start, fluid_at(bond), fd::AveragedField{},
                                fd::AccurateScheme{.split = 0, .tolerance = 1e-4}};
            std::vector<fd::Outline> rims;
            for (const double time : times) {
                drop.run_until(time);
                rims.push_back(fd::outline(drop.now().mesh));
            }
            return rims;
        };
        const auto plain = outlines_from(oblate.now().mesh);
        for (int n = 2; n <= 6; n += example.whole("mode_step")) {
            const auto rims =
                outlines_from(fd::perturbed(oblate.now().mesh, n, example.number("ripple")));
            paper::Numbers amplitudes;
            for (std::size_t k = 0; k < times.size(); ++k) {
                amplitudes.push_back(std::abs(rims[k].mode(n) - plain[k].mode(n)));
            }
            const double beta = fd::fit_exponential(times, amplitudes).rate.value;
            csv.row({bond, n, beta, linear.mode(n).growth_rate, oblate.now().mesh.size()});
            example.compare(paper::words("beta_", n, " on triangles at Bm = ", bond), beta,
                            linear.mode(n).growth_rate, 0.002);
        }
    }
}

// Oblate, prolate and oblate again: the ellipsoids of least energy, and true equilibria.
void transition(paper::Example& example) {
    paper::Csv theory = example.table("ellipsoids", "bm,b_over_a");
    for (int k = 1; k <= 360; ++k) {
        const fd::Vec3 axes = fd::theory::fast_field_ellipsoid(10, 0.25 * k);
        theory.row({0.25 * k, axes[1] / axes[0]});
    }
    paper::Csv csv = example.table("elongated", "bm,b_over_a");
    for (const double bond : example.numbers("elongated_bonds")) {
        const fd::Vec3 guess = fd::theory::fast_field_ellipsoid(10, bond);
        const fd::Vec3 axes = fd::semi_axes(
            fd::find_equilibrium({fluid_at(bond), fd::AveragedField{}},
                                 fd::spectral_ellipsoid(guess, 10), {.tolerance = 3e-4})
                .mesh);
        csv.row({bond, axes[1] / axes[0]});
        example.compare(paper::words("b/a beside the best ellipsoid's at Bm = ", bond),
                        axes[1] / axes[0], guess[1] / guess[0], 0.03);
    }
}

// Starts from the best spheroid with ripples of n = 2, 3, ..., and returns the strongest last mode.
int grow(paper::Example& example, const std::string& name, double bond) {
    auto start = fd::ellipsoid(fd::theory::fast_field_oblate(10, bond), example.whole("level"));
    for (int n = 2; const double amplitude : example.numbers(name + "_ripples")) {
        start = fd::perturbed(start, n++, amplitude);
    }
    fd::Simulation drop{start, fluid_at(bond), fd::AveragedField{},
                        fd::AccurateScheme{example.number("split"), example.number("min_edge")}};
    paper::Csv csv = example.table(name, "bm,t,n,amplitude");
    const double end = example.number(name + "_time");
    fd::Scalars amplitudes = fd::Scalars::Zero(9);
    for (int quarter = 1; quarter <= 4; ++quarter) {
        drop.run_until(end * quarter / 4, fd::Every{end / 20}, [&](const auto& now) {
            const fd::Outline rim = fd::outline(now.mesh, 256);
            for (int n = 2; n < amplitudes.size(); ++n) {
                amplitudes[n] = std::abs(rim.mode(n));
                csv.row({bond, now.time, n, amplitudes[n]});
            }
        });
        example.frame(name, drop.now());
    }
    int strongest = 0;
    example.expect(amplitudes.maxCoeff(&strongest) > 0.1, name + ": a ripple grows past 0.1");
    return strongest;
}

void fingers(paper::Example& example) {
    example.compare("fingers at Bm = 35", grow(example, "fingers", 35), 5, 0);
}

// Six fingers start ahead, but four grow faster.
void competition(paper::Example& example) {
    example.compare("fingers left at Bm = 30", grow(example, "competition", 30), 4, 0);
}

int main(int argc, char** argv) {
    return paper::run(argc, argv,
                      {{"rates", rates},
                       {"ripples", ripples},
                       {"transition", transition},
                       {"fingers", fingers},
                       {"competition", competition}},
                      {{"bonds", {15, 20}, {5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 70, 80}},
                       {"ripple_bonds", {20}, {5, 10, 15, 20, 25, 30}},
                       {"mode_step", {3}, {1}},
                       {"ripple", {0.01}},
                       {"ripple_time", {18}},
                       {"ripple_level", {3}, {4}},
                       {"elongated_bonds", {18.5}, {18, 18.5, 19}},
                       {"fingers_ripples", {0, 0, 0, 0.01}},
                       {"fingers_time", {48}, {64}},
                       {"competition_ripples", {0, 0, -0.004, 0, 0.016}},
                       {"competition_time", {88}},
                       {"split", {0.4}, {0.3}},
                       {"min_edge", {0.05}, {0.03}},
                       {"level", {3}}});
}
