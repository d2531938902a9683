// The slow passage just above the fold at mu = 30, in a field (1 + h) times the critical one:
// a/b - (a/b)_c = S tau tan(t/tau), with S ~ h and tau ~ 1/sqrt(h).
#include <ferrodrop/analysis/extent.hpp>
#include <ferrodrop/analysis/fits.hpp>
#include <ferrodrop/simulation/one_drop/equilibrium.hpp>
#include <ferrodrop/theory/virial.hpp>

#include "example.hpp"

constexpr double mu = 30;
constexpr double lambda = 7.6;

struct Passage {
    paper::Numbers times;
    paper::Numbers aspects;

    double time_at(double aspect) const {
        const auto k = std::ranges::lower_bound(aspects, aspect) - aspects.begin();
        return std::lerp(times[k - 1], times[k],
                         (aspect - aspects[k - 1]) / (aspects[k] - aspects[k - 1]));
    }
};

Passage stretch(const fd::SpectralMesh& start, double bond, double interval, double last_aspect,
                double tolerance) {
    fd::Simulation drop{start, fd::Fluid{.mu = mu, .bond = bond, .lambda = lambda},
                        fd::ConstantField{}, fd::SpectralScheme{.tolerance = tolerance}};
    Passage passage{{0}, {fd::dimensions(start).aspect()}};
    while (passage.aspects.back() < last_aspect) {
        drop.run_until(drop.now().time + interval);
        passage.times.push_back(drop.now().time);
        passage.aspects.push_back(fd::dimensions(drop.now().mesh).aspect());
    }
    return passage;
}

// The paper's start, a spheroid, against the times at which converged runs pass a/b = 2.5, 3, 4.
void jumps(paper::Example& example) {
    const std::map<double, paper::Numbers> converged{{0.01, {93.22314, 163.98753, 207.94513}},
                                                     {0.02, {48.50734, 94.37390, 129.29042}},
                                                     {0.04, {24.51312, 51.40300, 76.06676}},
                                                     {0.08, {12.07351, 26.58607, 41.90131}}};
    const paper::Numbers marks{2.5, 3, 4};
    const auto start =
        fd::spectral_ellipsoid(fd::theory::spheroid_axes(2.21), 16, fd::Symmetry::axial);
    paper::Csv csv = example.table("jumps", "h,t,aspect");
    for (const double h : example.numbers("jump_fields")) {
        const Passage passage = stretch(start, 3.684510 * (1 + h) * (1 + h), 0.1 / std::sqrt(h),
                                        example.number("last_aspect"), example.number("tolerance"));
        for (std::size_t k = 0; k < passage.times.size(); ++k) {
            csv.row({h, passage.times[k], passage.aspects[k]});
        }
        for (int k = 0; k < 3 && converged.contains(h) && marks[k] <= passage.aspects.back(); ++k) {
            example.compare(paper::words("time to a/b = ", marks[k], " at h = ", h),
                            passage.time_at(marks[k]), converged.at(h)[k],
                            0.002 * converged.at(h)[k]);
        }
    }
}

// The law holds as h -> 0, so these runs start from the fold itself and stay near it.
void tangents(paper::Example& example) {
    const fd::Equilibrium fold =
        fd::trace_branch(fd::Fluid{.mu = mu, .bond = 4}, {.max_degree = 32}).folds.at(0);
    const double critical = fd::dimensions(fold.mesh).aspect();
    const fd::theory::Bottleneck virial = fd::theory::virial_bottleneck(mu);
    paper::Csv curves = example.table("passages", "h,t,aspect,tangent");
    paper::Csv fits = example.table("fits", "h,slope,tau,virial_slope,virial_tau");
    paper::Numbers fields = example.numbers("fit_fields");
    std::ranges::sort(fields);
    paper::Numbers slopes;
    paper::Numbers taus;
    for (const double h : fields) {
        const auto [times, aspects] =
            stretch(fold.mesh, fold.bond * (1 + h) * (1 + h), 0.5 / std::sqrt(h),
                    critical + 5 * std::sqrt(h), example.number("tolerance"));
        const fd::TangentFit fit = fd::fit_tangent(times, aspects, critical);
        const double slope = slopes.emplace_back(fit.slope.value);
        const double tau = taus.emplace_back(fit.time.value);
        fits.row({h, slope, tau, virial.slope(lambda, h), virial.time(lambda, h)});
        for (std::size_t k = 0; k < times.size(); ++k) {
            curves.row(
                {h, times[k], aspects[k], critical + slope * tau * std::tan(times[k] / tau)});
        }
    }
    const double exponent = fd::fit_power_law(fields, taus).exponent.value;
    // The constants have corrections of order sqrt(h), which the two weakest fields remove.
    const auto at_fold = [&](const auto& constant) {
        return std::lerp(constant(0), constant(1), 1 / (1 - std::sqrt(fields[1] / fields[0])));
    };
    const double drive =
        at_fold([&](int k) { return lambda * slopes[k] / (fields[k] * (2 + fields[k])); });
    const double rate = at_fold([&](int k) { return lambda / (taus[k] * std::sqrt(fields[k])); });
    paper::Csv constants = example.table("constants", "constant,ours,virial");
    constants.row({"exponent", exponent, -0.5});
    constants.row({"A/2D", drive, virial.a_over_d / 2});
    constants.row({"sqrt(AB)/D", rate, std::sqrt(virial.a_over_d * virial.b_over_d)});
    example.compare("slope of log tau against log h", exponent, -0.5, 0.05);
    example.compare("A/2D", drive, 0.9809, 0.01);
    example.compare("sqrt(AB)/D", rate, 0.4798, 0.01);
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"jumps", jumps}, {"tangents", tangents}},
                      {{"jump_fields", {0.04, 0.08}, {0.01, 0.02, 0.04, 0.08}},
                       {"last_aspect", {3}, {4}},
                       {"tolerance", {1e-5}},

                       {"fit_fields", {1e-3, 3e-3, 1e-2}, {3e-4, 1e-3, 3e-3, 1e-2, 3e-2}}});
}
