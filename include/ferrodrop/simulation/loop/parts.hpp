/// A model, an integrator and a policy, with their types erased.
#pragma once

#include <boost/core/demangle.hpp>
#include <memory>
#include <typeinfo>

#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/operators/triangles/line_relaxation.hpp"
#include "ferrodrop/physics/model.hpp"
#include "ferrodrop/simulation/loop/carrier.hpp"
#include "ferrodrop/simulation/schemes/shared_cutoff.hpp"

namespace ferrodrop::detail {

template <Mesh M>
struct Parts {
    virtual ~Parts() = default;
    virtual Solution solve(const M& mesh, double time, WarmStarts& warm_starts,
                           const FieldValues& values) const = 0;
    /// Adds the blocks of the fields. It is null if the model has none.
    virtual std::unique_ptr<const Carrier<M>> carrier(const State<M>& now,
                                                      Blocks& blocks) const = 0;
    virtual Timing timing(double time) const = 0;
    virtual const std::vector<Wall>& walls() const = 0;
    virtual std::shared_ptr<const Lattice> lattice(double time) const = 0;
    virtual double source_distance(const Vec3& x, double time) const = 0;
    virtual int order() const = 0;
    /// @throws InputError if a part does not say that it does.
    virtual void require_knows_ranks() const = 0;
    virtual Advance integrate(const Dynamics& dynamics, double limit, StepMemory& memory) const = 0;
    virtual M maintain(const M& mesh, Upkeep& upkeep) const = 0;
    virtual Vectors steer(const M& mesh, const Vectors& velocity) const = 0;

    using Relaxation = std::function<std::function<Vectors(const Vectors&)>(double time)>;
    /// For a solved state that wets a wall, if the model tells its mobility. Otherwise it is empty.
    virtual Relaxation relaxation_at_line(const State<M>& now) const = 0;
};

/// @throws InputError, with its name, for an integrator or a policy that does not say that it does.
template <Mesh M, std::copy_constructible Part>
void require_carries(Part& part, const std::string& field) {
    if constexpr (requires { part.for_each_part([](auto& /*inner*/) {}); }) {
        part.for_each_part([&](auto& inner) { require_carries<M>(inner, field); });
    } else if constexpr (((Integrator<Part> && !AdvancesBlocks<Part>) || EditingPolicy<Part, M>) &&
                         !FERRODROP_SAYS(Part, carries_fields)) {
        throw InputError(text(boost::core::demangle(typeid(Part).name()),
                              " cannot carry the field '", field,
                              "'; if it can, give it `FERRODROP_DECLARE(carries_fields);`"));
    }
}

template <Mesh M, ModelFor<M> Physics, Integrator Stepper, MaintenancePolicy<M> Policy>
class PartsOf final : public Parts<M> {
    FERRODROP_CHECK_DECLARED(Physics, carried, Carries<Physics>,
                             "std::vector<CarriedField> carried() const");

public:
    PartsOf(const Physics& model, const Stepper& integrator, const Policy& policy)
        : model_(model), integrator_(integrator), policy_(policy), walls_(walls_of(model)) {
        share_cutoff(model_, policy_);
        if constexpr (Carries<Physics>) {
            if (fields_ = model_.carried(); !fields_.empty()) {
                require_carries<M>(integrator_, fields_[0].name);
                require_carries<M>(policy_, fields_[0].name);
            }
        }
    }

    Solution solve(const M& mesh, double time, WarmStarts& warm_starts,
                   const FieldValues& values) const override {
        return solved(model_, mesh, time, warm_starts, values);
    }

    std::unique_ptr<const Carrier<M>> carrier([[maybe_unused]] const State<M>& now,
                                              [[maybe_unused]] Blocks& blocks) const override {
        if constexpr (Carries<Physics>) {
            if (!fields_.empty()) {
                return std::make_unique<const CarrierOf<M>>(fields_, now, blocks);
            }
        }
        return nullptr;
    }

    Timing timing(double time) const override { return timing_of(model_, time); }

    int order() const override { return Stepper::order; }

    void require_knows_ranks() const override {
        for (const auto& [knows, part] :
             {std::pair{KnowsRanks<Physics>, "each load"},
              {KnowsRanks<Stepper> && AdvancesBlocks<Stepper>, "the integrator"},
              {KnowsRanks<Policy>, "each policy"}}) {
            if (!knows) {
                throw InputError(text("where drops are shared, ", part,
                                      " must declare knows_ranks; a SpreadMesh serves any part"));
            }
        }
    }

    Advance integrate(const Dynamics& dynamics, double limit, StepMemory& memory) const override {
        return advanced_by(integrator_, dynamics, limit, memory);
    }

    M maintain(const M& mesh, Upkeep& upkeep) const override {
        upkeep.walls = walls_;
        upkeep.source_distance = [this, time = upkeep.time](const Vec3& x) {
            return source_distance(x, time);
        };
        return policy_(mesh, upkeep);
    }
    const std::vector<Wall>& walls() const override { return walls_; }
    std::shared_ptr<const Lattice> lattice(double time) const override {
        return lattice_at(model_, time);
    }

    double source_distance(const Vec3& x, double time) const override {
        return source_distance_of(model_, x, time);
    }

    Vectors steer(const M& mesh, const Vectors& velocity) const override {
        return policy_.steer(mesh, velocity);
    }

    typename Parts<M>::Relaxation relaxation_at_line(
        [[maybe_unused]] const State<M>& now) const override {
        if constexpr (MayWet<M> && requires { model_.mobility(now.mesh); }) {
            if (wets(now.mesh)) {
                const Scalars& tension = now.solution.tension;
                return line_relaxation(
                    now.mesh,
                    CapillaryFlow<M>{[&] { return model_.mobility(now.mesh); }, tension,
                                     now.solution.ripple_speed,
                                     [this, tension, turns = line_turns(now.mesh, now.solution),
                                      time = now.time](const M& near) {
                                         return model_.line_speeds(near, tension, turns, time);
                                     },
                                     [this, mesh = now.mesh](const Vectors& velocity) {
                                         return steer(mesh, velocity);
                                     }});
            }
        }
        return {};
    }

private:
    Physics model_;
    Stepper integrator_;
    Maintenance<Policy> policy_;
    std::vector<Wall> walls_;
    std::vector<CarriedField> fields_;
};

}  // namespace ferrodrop::detail
