// The time in which a slightly stretched drop relaxes to a sphere, against the viscosity ratio.
#include <ferrodrop/analysis/extent.hpp>
#include <ferrodrop/analysis/fits.hpp>
#include <ferrodrop/simulation/schemes/spectral_scheme.hpp>
#include <ferrodrop/theory/ellipsoid.hpp>
#include <ferrodrop/theory/small_deformation.hpp>

#include "example.hpp"

template <fd::Mesh M>
double decay_time(fd::Simulation<M> drop, double end) {
    paper::Numbers times;
    paper::Numbers deformations;
    drop.run_until(end, fd::Every{end / 12}, [&](const auto& now) {
        const fd::Vec3 axes = fd::semi_axes(now.mesh);
        times.push_back(now.time);
        deformations.push_back(fd::taylor_deformation(axes[0], (axes[1] + axes[2]) / 2));
    });
    return -1 / fd::fit_exponential(times, deformations).rate.value;
}

void decay(paper::Example& example) {
    const fd::Vec3 axes = fd::theory::spheroid_axes(example.number("aspect"));
    paper::Csv csv = example.table("times", "lambda,theory,triangles,spectral");
    for (const double lambda : example.numbers("lambdas")) {
        const fd::Fluid fluid{.lambda = lambda};
        const double theory = fd::theory::relaxation_time(lambda);
        // The deformation is small, so the steps must be more accurate than usual.
        const double triangles =
            decay_time(fd::Simulation{fd::ellipsoid(axes, example.whole("level")), fluid,
                                      fd::ConstantField{}, fd::AccurateScheme{.tolerance = 1e-5}},
                       1 + lambda);
        const double spectral =
            decay_time(fd::Simulation{fd::spectral_ellipsoid(axes, 8, fd::Symmetry::axial), fluid,
                                      fd::ConstantField{}, fd::SpectralScheme{.tolerance = 1e-8}},
                       1 + lambda);
        csv.row({lambda, theory, triangles, spectral});
        const std::string what = paper::words("tau/theory at lambda = ", lambda);
        example.compare(what + ", triangles", triangles / theory, 1, 3e-3);
        example.compare(what + ", spectral", spectral / theory, 1, 3e-4);
    }
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"decay", decay}},
                      {{"lambdas", {0.01, 1, 100}, {0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100}},
                       {"aspect", {1.0002}},
                       {"level", {3}}});
}
