// A drop in a rotating field: prints its semi-axes as it flattens and turns.
#include <ferrodrop/ferrodrop.hpp>
#include <iostream>

namespace fd = ferrodrop;

int main() {
    fd::Simulation drop{fd::icosphere(3), fd::Fluid{.mu = 10, .bond = 10, .lambda = 7.6},
                        fd::RotatingField{.omega = 0.1}};
    drop.run_until(50, fd::Every{10}, [](const auto& now) {
        std::cout << now.time << ' ' << fd::semi_axes(now.mesh).transpose() << '\n';
    });
}
