// A long thread contracts and breaks into drops.
#include <ferrodrop/simulation/schemes/axisymmetric_scheme.hpp>
#include <ferrodrop/simulation/schemes/changing_drops.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

int main() {
    const fd::AxisymmetricScheme scheme{.tolerance = 1e-4, .min_edge = 5e-3};
    fd::Simulation thread{fd::axisymmetric_spheroid(30),
                          scheme.model(fd::Fluid{.lambda = 0.1}, fd::ConstantField{}),
                          scheme.integrator(), scheme.maintenance().with(fd::Split{})};
    thread.on_event([](const fd::Event& event) {
        std::cout << "a split at t = " << event.time << " leaves " << event.after.size()
                  << " drops\n";
    });
    while (thread.now().events.empty() && thread.now().time < 100) {
        thread.step();
    }
    // Its two ends must come off alike.
    const std::vector<fd::Moments> drops = drop_moments(thread.now().mesh);
    const auto height = [](const fd::Moments& drop) { return drop.centroid.z(); };
    const bool alike = agrees("volume of the upper end", std::ranges::max(drops, {}, height).volume,
                              std::ranges::min(drops, {}, height).volume, 1e-2);
    return drops.size() > 1 && alike ? 0 : 1;
}
