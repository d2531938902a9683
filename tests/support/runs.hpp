// Follows a run and keeps the worst that it saw. Tests and benchmarks share it.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/ferrodrop.hpp"

#include "support/reference.hpp"

namespace fd = ferrodrop;

namespace support {

struct Worst {
    double quality = 1;
    double volume_error = 0;
    // What the volume would have erred by without its rescaling.
    double leak = 0;
    fd::Index nodes = 0;
    // Of a/c, relative.
    double aspect_error = 0;

    void operator()(const fd::State<fd::TriangleMesh>& now) {
        quality = std::min(quality, fd::quality(now.mesh));
        volume_error =
            std::max(volume_error, std::abs(fd::moments(now.mesh).volume / (4 * fd::pi / 3) - 1));
        leak = std::max(leak, now.leak());
        nodes = std::max(nodes, now.mesh.size());
    }
};

template <fd::Mesh M>
double aspect(const M& mesh) {
    const fd::Vec3 axes = fd::semi_axes(mesh);
    return axes[0] / axes[2];
}

inline fd::AnyField field_of(const reference::Run& run) {
    return run.omega == 0 ? fd::AnyField(fd::ConstantField{}) : fd::RotatingField{run.omega};
}

template <fd::Scheme<fd::TriangleMesh> S = fd::AccurateScheme>
fd::Simulation<fd::TriangleMesh> start(const reference::Run& run, const S& scheme = {},
                                       int level = 3) {
    return {fd::normalized(scheme.prepare(fd::ellipsoid({1, 1, run.start_aspect}, level))),
            fd::Fluid{run.mu, run.bond, run.lambda}, field_of(run), scheme};
}

inline Worst follow(fd::Simulation<fd::TriangleMesh>& drop, const reference::Run& run,
                    double until = 1e9) {
    Worst worst;
    for (const auto& [time, exact] : run.aspects) {
        if (time <= until) {
            drop.run_until(time, worst);
            worst.aspect_error =
                std::max(worst.aspect_error, std::abs(aspect(drop.now().mesh) / exact - 1));
        }
    }
    return worst;
}

}  // namespace support
