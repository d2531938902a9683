/// A Simulation with an error bar, from a second run of the same problem. That is a coarser one,
/// except on a spectral surface.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "ferrodrop/analysis/discrepancy.hpp"
#include "ferrodrop/simulation/schemes/accuracy.hpp"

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
        : CheckedSimulation(accuracy, Check<M>(accuracy), make) {}

    /// Without a second run, the error is unknown.
    CheckedSimulation(Simulation<M> run, std::optional<Simulation<M>> coarser,
                      double exaggeration = Accuracy<M>::exaggeration)
        : Simulation<M>(std::move(run)),
          coarser_(std::move(coarser)),
          exaggeration_(exaggeration) {}

    /// Estimates the largest relative error of all that `discrepancy` compares, by bringing the
    /// second run to this time. Its `known_error` counts too. It is infinite
    /// once that run has stopped, as it does sooner at a neck or a gap.
    double error() {
        try {
            if (coarser_) {
                coarser_->run_until(this->now().time);
                // A force converges more slowly than a shape.
                const double force_weight = std::max(1.0, exaggeration_ / 4);
                return std::max(
                    discrepancy(this->now(), coarser_->now(), force_weight) / exaggeration_,
                    known_error(this->now()));
            }
        } catch (const RunError& stop) {
            why_unchecked_ = stop.what();
            coarser_.reset();
        }
        return HUGE_VAL;
    }

    /// The second run.
    const std::optional<Simulation<M>>& coarser() const { return coarser_; }
    /// Why it has stopped, if it has.
    const std::string& why_unchecked() const { return why_unchecked_; }
    /// The factor by which the difference of the two runs is divided.
    double exaggeration() const { return exaggeration_; }

private:
    template <std::invocable<const Accuracy<M>&> Make>
    CheckedSimulation(const Accuracy<M>& accuracy, const Check<M>& check, const Make& make)
        : CheckedSimulation(make(accuracy), make(check.accuracy), check.exaggeration) {}

    std::optional<Simulation<M>> coarser_;
    double exaggeration_;
    std::string why_unchecked_;
};

}  // namespace ferrodrop
