// Very viscous drops in a rotating field: long ones turn like rigid bodies, flat ones hardly turn.
#include <ferrodrop/analysis/best_fit.hpp>
#include <ferrodrop/analysis/rotation.hpp>
#include <ferrodrop/theory/fast_field.hpp>

#include "example.hpp"

void diagram(paper::Example& example) {
    const fd::AccurateScheme scheme{example.number("split"), example.number("min_edge")};
    const double end = example.number("t_end");
    paper::Csv series = example.table("axes", "bm,omega,t,a,b,c");
    paper::Csv last = example.table("spin", "bm,omega,spin,signed_spin,misfit,oblate_a,oblate_c");
    for (const double bond : example.numbers("bonds")) {
        // omega = 0 stands for the averaged field, of infinite frequency.
        const auto simulate = [&](double omega, const fd::AnyField& field) {
            fd::Simulation drop{fd::icosphere(example.whole("level")),
                                fd::Fluid{.mu = 10, .bond = bond, .lambda = 100}, field, scheme};
            drop.run_until(end, [&](const auto& now) {
                const fd::Vec3 axes = fd::best_fit_ellipsoid(now.mesh).semi_axes;
                series.row({bond, omega, now.time, axes[0], axes[1], axes[2]});
            });
            return drop.now();
        };
        const fd::Vec3 averaged = fd::semi_axes(simulate(0, fd::AveragedField{}).mesh);
        const fd::Vec3 oblate = fd::theory::fast_field_oblate(10, bond);
        for (const double omega : example.numbers("omegas")) {
            const auto now = simulate(omega, fd::RotatingField{omega});
            const fd::SurfaceSpin spin = fd::surface_spin(now.mesh, now.solution.velocity);
            last.row({bond, omega, spin.magnitude / omega, spin.mean / omega,
                      fd::misfit(now.mesh, fd::best_fit_ellipsoid(now.mesh)), oblate[0],
                      oblate[2]});
            const std::string where = paper::words(" at Bm = ", bond, ", omega = ", omega);
            if (omega >= 1) {
                example.compare("omega_s/omega" + where, spin.magnitude / omega, 0, 0.05);
                example.compare("distance from the axes in the averaged field" + where,
                                (fd::semi_axes(now.mesh) - averaged).norm(), 0, 0.03);
            } else if (omega <= 0.01 && bond >= 15) {
                example.compare("omega_s/omega" + where, spin.magnitude / omega, 1, 0.2);
            }
        }
    }
}

void s_shape(paper::Example& example) {
    const double omega = 0.1;
    fd::Simulation drop{fd::icosphere(example.whole("level")),
                        fd::Fluid{.mu = 30, .bond = 25, .lambda = 100}, fd::RotatingField{omega},
                        fd::AccurateScheme{example.number("split"), example.number("min_edge")}};
    paper::Csv csv = example.table("s_shape", "t,field_angle,a,b,c,angle,misfit,bend,nodes");
    double bend = 0;
    for (const double time : example.numbers("s_times")) {
        drop.run_until(time);
        const fd::TriangleMesh& mesh = drop.now().mesh;
        const fd::Ellipsoid fit = fd::best_fit_ellipsoid(mesh);
        // How far a tip lies to the side of the long axis; negative if it trails.
        fd::Index tip = 0;
        (mesh.positions() * fit.axes.col(0)).maxCoeff(&tip);
        bend = fit.axes.col(0).cross(fd::at(mesh.positions(), tip) - fit.centre).z();
        csv.row({time, omega * time, fit.semi_axes[0], fit.semi_axes[1], fit.semi_axes[2],
                 fd::orientation(fit), fd::misfit(mesh, fit), bend, mesh.size()});
        example.frame("s_shape", drop.now());
    }
    example.expect(std::abs(bend) > 0.02, paper::words("the tips leave the long axis by ", bend));
}

int main(int argc, char** argv) {
    return paper::run(argc, argv, {{"diagram", diagram}, {"s_shape", s_shape}},
                      {{"bonds", {15}, {5, 10, 20}},
                       {"omegas", {0.01, 1}, {0.01, 0.1, 1}},
                       {"t_end", {250}, {400}},
                       {"s_times", {79}, {60, 79, 100}},
                       {"split", {0.4}, {0.35}},
                       {"min_edge", {0.05}, {0.04}},
                       {"level", {2}}});
}
