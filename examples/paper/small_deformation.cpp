// A drop in a weak rotating field, against the theory of first order in Bm.
#include <ferrodrop/simulation/schemes/spectral_scheme.hpp>
#include <ferrodrop/theory/small_deformation.hpp>

#include "example.hpp"

void weak_field(paper::Example& example) {
    const fd::Fluid fluid{.mu = 10, .bond = 1, .lambda = 100};
    const fd::RotatingField field{.omega = 0.05};
    const fd::theory::WeakRotatingField theory{.mu = 10, .bond = 1, .lambda = 100, .omega = 0.05};
    paper::Csv csv = example.table("axes", "surface,t,a,b,c,lag,ode_a,ode_b,ode_c,ode_lag");
    const auto follow = [&](const std::string& surface, auto drop, double allowed) {
        double worst = 0;
        drop.run_until(example.number("t_end"), fd::Every{2}, [&](const auto& now) {
            const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(now.mesh));
            const fd::Vec3& axes = shape.semi_axes;
            const double lag = fd::lag(shape, field(now.time));
            const fd::Vec3 ode = theory.at(now.time).semi_axes();
            csv.row({surface, now.time, axes[0], axes[1], axes[2], lag, ode[0], ode[1], ode[2],
                     theory.at(now.time).lag});
            worst = std::max(worst, (axes - ode).cwiseAbs().maxCoeff());
            if (now.time == 100) {
                example.compare(surface + ", a at t = 100", axes[0], 1.008986401, allowed);
                example.compare(surface + ", lag at t = 100", lag, -0.8089823475, 100 * allowed);
            }
        });
        // The theory leaves out terms of order delta^2.
        example.compare(surface + ", distance of the axes from the theory", worst, 0,
                        std::pow(fd::theory::weak_field_elongation(10, 1), 2) / 4);
    };
    follow("triangles", fd::Simulation{fd::icosphere(example.whole("level")), fluid, field}, 5e-5);
    follow("spectral", fd::Simulation{fd::spectral_sphere(8), fluid, field}, 1e-6);
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"weak_field", weak_field}},
                      {{"t_end", {100}, {400}}, {"level", {3}}});
}
