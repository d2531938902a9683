/// A model, an integrator and a policy, with their types erased.
#pragma once

#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/physics/model.hpp"
#include "ferrodrop/simulation/shared_cutoff.hpp"

namespace ferrodrop::detail {

template <Mesh M>
struct Parts {
    virtual ~Parts() = default;
    virtual Solution solve(const M& mesh, double time, WarmStarts& warm_starts) const = 0;
    virtual Timing timing(double time) const = 0;
    virtual const std::vector<Wall>& walls() const = 0;
    virtual Step integrate(const Motion& motion, double limit, StepMemory& memory) const = 0;
    virtual M maintain(const M& mesh, Upkeep& upkeep) const = 0;
    virtual Vectors steer(const M& mesh, const Vectors& velocity) const = 0;
};

template <Mesh M, ModelFor<M> Physics, Integrator Stepper, MaintenancePolicy<M> Policy>
class PartsOf final : public Parts<M> {
public:
    PartsOf(const Physics& model, const Stepper& integrator, const Policy& policy)
        : model_(model), integrator_(integrator), policy_(policy), walls_(walls_of(model)) {
        share_cutoff(model_, policy_);
    }

    Solution solve(const M& mesh, double time, WarmStarts& warm_starts) const override {
        return model_.solve(mesh, time, warm_starts);
    }

    Timing timing(double time) const override { return timing_of(model_, time); }

    Step integrate(const Motion& motion, double limit, StepMemory& memory) const override {
        return integrator_.step(motion, limit, memory);
    }

    M maintain(const M& mesh, Upkeep& upkeep) const override {
        upkeep.walls = walls_;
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
};

}  // namespace ferrodrop::detail
