// Elongation under a field that rises in steps, in SI units, with the two surface tensions that
// the paper tries against its experiment. It gives no radius, outer viscosity or field values.
#include <ferrodrop/theory/spheroid_dynamics.hpp>

#include "example.hpp"

void elongation(paper::Example& example) {
    const double mu = 34;
    const double lambda = 7.6;
    const double hold = example.number("hold");                // s
    const paper::Numbers& fields = example.numbers("fields");  // A/m
    paper::Csv csv = example.table("elongation", "gamma,t,H,length,aspect,model");
    for (const double gamma : example.numbers("tensions")) {
        const fd::Units units({.radius = example.number("radius"),
                               .viscosity = example.number("viscosity"),
                               .gamma = gamma});
        // The unit of the field is 1 A/m.
        std::vector<fd::StepField::Step> steps;
        for (const double field : fields) {
            steps.push_back({hold * std::ssize(steps) / units.time(), field});
        }
        fd::Simulation drop{fd::axisymmetric_spheroid(),
                            fd::Fluid{.mu = mu, .bond = units.bond(1), .lambda = lambda},
                            fd::StepField{steps},
                            fd::AxisymmetricScheme{1e-5, example.number("min_edge")}};
        const fd::theory::SpheroidModel model{mu, lambda};
        const int samples = 40;
        const double interval = hold / samples / units.time();
        double modelled = 1;
        double worst = 0;
        for (int k = 0; k < samples * std::ssize(fields); ++k) {
            const double field = fields[k / samples];
            drop.run_until(steps[k / samples].time + (k % samples + 1) * interval);
            const auto [lower, upper] = drop.now().mesh.poles();
            const double aspect = fd::length_over_width(drop.now().mesh);
            modelled = model.advance(units.bond(field), modelled, interval);
            csv.row({gamma, drop.now().time * units.time(), field, (upper - lower) * units.length(),
                     aspect, modelled});
            worst = aspect < 2 ? std::max(worst, std::abs(modelled / aspect - 1)) : worst;
        }
        example.compare(paper::words("spheroidal model below a/b = 2, gamma = ", gamma), worst, 0,
                        0.02);
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"elongation", elongation}},
                      {{"tensions", {8.2e-7}, {7.7e-7, 8.2e-7}},
                       {"radius", {10e-6}},
                       {"viscosity", {1e-3}},
                       {"fields", {0, 80, 105, 120, 140, 160}},
                       {"hold", {1.5}, {3}},
                       {"min_edge", {0.01}, {0.002}}});
}
