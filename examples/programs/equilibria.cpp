// The steady shapes of a drop in a rising field, up to the fold at which it leaps.
#include <ferrodrop/analysis/shape.hpp>
#include <ferrodrop/simulation/schemes/axisymmetric_scheme.hpp>
#include <ferrodrop/simulation/steady/steady_search.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

int main() {
    const fd::SteadySearch<fd::AxisymmetricMesh> search(fd::Fluid{.mu = 30}, fd::ConstantField{},
                                                        fd::AxisymmetricScheme{});
    const auto branch = search.branch({fd::axisymmetric_spheroid()}, 0, 4,
                                      {.leaps = false, .longest_retreat = 0.01});
    double fold = 0;
    for (const auto& point : branch.points) {
        std::cout << "Bm = " << point.parameter << ": " << fd::semi_axes(point.mesh).transpose()
                  << '\n';
        fold = point.is_fold ? point.parameter : fold;
    }
    // The value is from an independent solver.
    return agrees("fold", fold, 3.684510, 1e-4) ? 0 : 1;
}
