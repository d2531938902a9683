// A field of one's own on the surface. Light from above warms a drop, which lowers its tension
// there, and the drop swims towards the light.
#include <ferrodrop/ferrodrop.hpp>
#include <iostream>

namespace fd = ferrodrop;

int main() {
    const auto warming = [](const fd::Place& here) {
        return std::max(here.normal.z(), 0.0) - here["temperature"];
    };
    const fd::CarriedField heat{
        .name = "temperature", .rate = warming, .diffusivity = 0.5, .per_area = false};
    const fd::Tension warmed{
        [](const fd::Place& here) { return here.tension * (1 - 0.1 * here["temperature"]); }};

    const fd::AccurateScheme scheme;
    const auto model = scheme.model(fd::Fluid{}, fd::ConstantField{}).with(heat, warmed);
    fd::Simulation drop{fd::icosphere(3), model, scheme.integrator(), scheme.maintenance()};
    drop.run_until(20, fd::Every{5}, [](const auto& now) {
        const fd::Scalars& temperature = now.solution.carried.at("temperature").values;
        std::cout << now.time << ' ' << fd::moments(now.mesh).centroid.z() << ' '
                  << temperature.maxCoeff() << '\n';
    });
}
