/// A Simulation with an error bar, from a coarser run of the same problem.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/simulation/accuracy.hpp"

namespace ferrodrop {

template <Mesh M>
class CheckedSimulation : public Simulation<M> {
public:
    /// One drop, which starts as the ellipsoid of these proportions and unit radius.
    CheckedSimulation(const Accuracy<M>& accuracy, const Fluid& fluid,
                      const AnyField& field = ConstantField{}, const Vec3& axes = {1, 1, 1})
        : CheckedSimulation(accuracy, [&](const Accuracy<M>& own) {
              return Simulation<M>(normalized(own.ellipsoid(axes)), fluid, field, own.scheme());
          }) {}

    /// Any problem: `make` sets it up for the accuracy that it is given.
    template <std::invocable<const Accuracy<M>&> Make>
    CheckedSimulation(const Accuracy<M>& accuracy, const Make& make)
        : CheckedSimulation(make(accuracy), make(accuracy.coarser())) {}

    /// Without a coarser run, the error is unknown.
    CheckedSimulation(Simulation<M> run, std::optional<Simulation<M>> coarser)
        : Simulation<M>(std::move(run)), coarser_(std::move(coarser)) {}

    /// Estimates the largest relative error of a, b and c, by bringing the coarser run to this
    /// time. It is infinite once that run has stopped, as it does sooner at a neck or a gap.
    double error() {
        try {
            if (coarser_) {
                coarser_->run_until(this->now().time);
                return (logarithms(this->now()) - logarithms(coarser_->now()))
                           .cwiseAbs()
                           .maxCoeff() /
                       Accuracy<M>::exaggeration;
            }
        } catch (const RunError& stop) {
            why_unchecked_ = stop.what();
            coarser_.reset();
        }
        return HUGE_VAL;
    }

    const std::optional<Simulation<M>>& coarser() const { return coarser_; }
    /// Why the coarser run has stopped, if it has.
    const std::string& why_unchecked() const { return why_unchecked_; }

private:
    static Vec3 logarithms(const State<M>& state) { return semi_axes(state.mesh).array().log(); }

    std::optional<Simulation<M>> coarser_;
    std::string why_unchecked_;
};

}  // namespace ferrodrop
