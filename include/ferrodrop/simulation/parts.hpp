/// A model, an integrator and a policy, with their types erased.
#pragma once

#include <boost/core/demangle.hpp>
#include <memory>
#include <typeinfo>

#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/physics/model.hpp"
#include "ferrodrop/simulation/carrier.hpp"
#include "ferrodrop/simulation/shared_cutoff.hpp"

namespace ferrodrop::detail {

template <Mesh M>
struct Parts {
    virtual ~Parts() = default;
    virtual Solution solve(const M& mesh, double time, WarmStarts& warm_starts,
                           const FieldValues& values) const = 0;
    /// Null if the model has no fields.
    virtual std::unique_ptr<const Carrier<M>> carrier(const State<M>& now) const = 0;
    virtual Timing timing(double time) const = 0;
    virtual const std::vector<Wall>& walls() const = 0;
    virtual Step integrate(const Motion& motion, double limit, StepMemory& memory) const = 0;
    virtual M maintain(const M& mesh, Upkeep& upkeep) const = 0;
    virtual Vectors steer(const M& mesh, const Vectors& velocity) const = 0;
};

/// @throws InputError, with its name, for an integrator or a policy that does not say that it does.
template <Mesh M, std::copy_constructible Part>
void require_carries(Part& part, const std::string& field) {
    if constexpr (requires { part.for_each_part([](auto& /*inner*/) {}); }) {
        part.for_each_part([&](auto& inner) { require_carries<M>(inner, field); });
    } else if constexpr ((Integrator<Part> || EditingPolicy<Part, M>) &&
                         !requires { requires Part::carries_fields; }) {
        throw InputError(
            text(boost::core::demangle(typeid(Part).name()), " cannot carry the field '", field,
                 "'; if it can, give it `static constexpr bool carries_fields = true`"));
    }
}

template <Mesh M, ModelFor<M> Physics, Integrator Stepper, MaintenancePolicy<M> Policy>
class PartsOf final : public Parts<M> {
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
                   [[maybe_unused]] const FieldValues& values) const override {
        if constexpr (Carries<Physics>) {
            return model_.solve(mesh, time, warm_starts, values);
        } else {
            Solution solution = model_.solve(mesh, time, warm_starts);
            require_no_fields(solution, "a model without `carried()`");
            return solution;
        }
    }

    std::unique_ptr<const Carrier<M>> carrier([[maybe_unused]] const State<M>& now) const override {
        if constexpr (Carries<Physics>) {
            if (!fields_.empty()) {
                return std::make_unique<const CarrierOf<M>>(fields_, now);
            }
        }
        return nullptr;
    }

    Timing timing(double time) const override { return timing_of(model_, time); }

    Step integrate(const Motion& motion, double limit, StepMemory& memory) const override {
        return integrator_.step(motion, limit, memory);
    }

    M maintain(const M& mesh, Upkeep& upkeep) const override {
        upkeep.walls = walls_;
        upkeep.source_distance = [this](const Vec3& x) { return source_distance_of(model_, x); };
        return policy_(mesh, upkeep);
    }
    const std::vector<Wall>& walls() const override { return walls_; }

    Vectors steer(const M& mesh, const Vectors& velocity) const override {
        return policy_.steer(mesh, velocity);
    }

private:
    Physics model_;
    Stepper integrator_;
    Maintenance<Policy> policy_;
    std::vector<Wall> walls_;
    std::vector<CarriedField> fields_;
};

}  // namespace ferrodrop::detail
