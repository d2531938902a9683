// A load or a policy that the settings may leave out, so that one type serves every run.
#pragma once

#include <concepts>
#include <optional>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/physics/carried_field.hpp"

namespace driver {

// The settings have refused a part on a surface that cannot have it.
template <std::copy_constructible Part>
struct Maybe {
    static constexpr bool follows_others = ferrodrop::LateLoad<Part>;
    static constexpr bool is_steady = requires { requires Part::is_steady; };

    Maybe(bool wanted, const Part& given) : part(wanted ? std::optional(given) : std::nullopt) {}

    template <ferrodrop::Mesh M>
    M operator()(const M& mesh, ferrodrop::Upkeep& upkeep) const {
        if constexpr (ferrodrop::EditingPolicy<Part, M>) {
            return part ? (*part)(mesh, upkeep) : mesh;
        } else {
            return mesh;
        }
    }

    template <ferrodrop::Mesh M>
    void add_to(ferrodrop::Forcing& forcing, const M& mesh, double time,
                ferrodrop::WarmStarts& warm) const {
        if (part) {
            part->add_to(forcing, mesh, time, warm);
        }
    }

    std::vector<ferrodrop::CarriedField> carried() const
        requires ferrodrop::Carries<Part>
    {
        return part ? part->carried() : std::vector<ferrodrop::CarriedField>{};
    }

    ferrodrop::Timing timing(double time) const
        requires requires(const Part& own) { own.timing(time); }
    {
        return part ? part->timing(time) : ferrodrop::Timing{};
    }

    double source_distance(const ferrodrop::Vec3& x) const
        requires requires(const Part& own) { own.source_distance(x); }
    {
        return part ? part->source_distance(x) : HUGE_VAL;
    }

    template <std::copy_constructible Visit>
    void for_each_part(const Visit& visit) {
        if (part) {
            visit(*part);
        }
    }

    std::optional<Part> part;
};

}  // namespace driver
