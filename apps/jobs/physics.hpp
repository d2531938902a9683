// From the settings of a problem to its model and its policies, on any surface.
#pragma once

#include <algorithm>
#include <optional>

#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"
#include "ferrodrop/physics/loads/buoyancy.hpp"
#include "ferrodrop/physics/loads/field_tension.hpp"
#include "ferrodrop/physics/magnetic/debye_load.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "settings/problem_settings.hpp"

namespace driver {

namespace fd = ferrodrop;

template <std::copy_constructible Part>
std::optional<Part> only_if(bool wanted, const Part& part) {
    return wanted ? std::optional(part) : std::nullopt;
}

// The load of a host program, which has no ranks.
struct HostLoad {
    static constexpr bool knows_ranks = true;

    Supplied::Load force;

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double time, fd::WarmStarts& /*warm*/) const {
        const fd::Table values = force(mesh.positions(), mesh.normals(), time);
        if (values.cols() == 3) {
            fd::add_traction(forcing, mesh, values);
        } else {
            forcing.load += values;
        }
    }
};

// `exactness` is the tolerance of the solvers that the scheme does not set.
template <std::copy_constructible S>
auto model_of(const ProblemSettings& settings, const S& scheme, double exactness) {
    const SurfaceSettings& physics = settings.physics;
    const ContactSettings& contacts = settings.contacts;
    const fd::AnyField field = settings.field.applied();
    const fd::Fluid fluid = settings.fluid();
    const fd::FieldTension tension{field, [rise = settings.field_share * settings.field_tension](
                                              double h) { return rise * h * h; }};
    const fd::Surfactant surfactant{physics.elasticity.value_or(0), physics.coverage,
                                    physics.peclet,
                                    physics.front_limit.value_or(fd::Surfactant{}.front_limit)};
    fd::LeakyDielectric dielectric{fluid.mu, physics.conductivity.value_or(1),
                                   settings.field_share * settings.bond / (4 * fd::pi),
                                   physics.charge_time, field};
    dielectric.front_limit = physics.front_limit.value_or(dielectric.front_limit);
    dielectric.electrostatics.solver.tolerance = exactness;
    const std::optional<double> tau = settings.magnetisation.relaxation_time();
    const fd::DebyeLoad lagging{fluid.mu,
                                settings.field_share * settings.bond,
                                tau.value_or(0),
                                field,
                                settings.field.omega(),
                                {.tolerance = exactness}};
    const auto model =
        scheme.model(fluid, field)
            .in(settings.around.walls)
            .with(fd::Buoyancy{per_drop(settings.drops, "gravity", settings.gravity)},
                  settings.ambient(), only_if(settings.field_tension != 0, tension),
                  only_if(contacts.repels(), fd::Repulsion{contacts.film, contacts.repulsion}),
                  only_if(physics.elasticity.has_value(), surfactant),
                  only_if(physics.conductivity.has_value(), dielectric),
                  only_if(tau.has_value(), lagging),
                  only_if(settings.load != nullptr, HostLoad{settings.load}));
    const std::optional<fd::PeriodicCell> cell = settings.around.cell();
    return cell ? model.in(*cell) : model;
}

template <fd::Mesh M, fd::Scheme<M> S>
auto policy_of(const ProblemSettings& settings, const S& scheme) {
    const ContactSettings& contacts = settings.contacts;
    if constexpr (fd::Operable<M>) {
        const auto base = [&] {
            if constexpr (fd::MayWet<M>) {
                // A repulsion's film is its range, and no thickness of rupture.
                const fd::TouchWalls touch{.film = contacts.repels() ? 0 : contacts.film,
                                           .min_radius = contacts.min_radius};
                return scheme.maintenance().with(
                    only_if(settings.around.wetting.has_value(), touch));
            } else {
                return scheme.maintenance();
            }
        };
        return base().with(only_if(contacts.splits(), fd::Split{.min_radius = contacts.min_radius}),
                           only_if(contacts.merges(), fd::Merge{contacts.film}));
    } else {
        if (contacts.splits() || contacts.merges()) {
            throw fd::InputError("drops cannot split or merge on --surface " + settings.surface);
        }
        return scheme.maintenance();
    }
}

}  // namespace driver
