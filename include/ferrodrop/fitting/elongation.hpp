/// The aspect ratios that a given drop would show in an experiment, by the spheroidal model and by
/// the full equations on an axisymmetric surface.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/core/units.hpp"
#include "ferrodrop/fitting/averaged_axes.hpp"
#include "ferrodrop/fitting/creep.hpp"
#include "ferrodrop/fitting/specimen.hpp"
#include "ferrodrop/fitting/stable_shape.hpp"
#include "ferrodrop/theory/small_deformation.hpp"
#include "ferrodrop/theory/spheroid_dynamics.hpp"

namespace ferrodrop {

/// How well the full equations are solved.
struct ElongationAccuracy {
    /// As in AxisymmetricScheme.
    double tolerance = 1e-5;
    /// If not 0, cones count as out of reach, and so do tips that are too sharp for a spectral
    /// surface of this degree: those whose mean curvature is above twice the degree.
    int max_degree = 0;
};

/// Where two equilibria are stable, the one nearer to the measured shape is taken. In an averaged
/// field the model is an ellipsoid, and in a viscoelastic medium it is the linear theory.
inline Scalars spheroid_elongation(const Specimen& drop, const Measurements& data) {
    detail::require_valid(data);
    if (is_elastic(drop.medium.kind)) {
        return detail::creep_aspects(drop, data);
    }
    if (data.averaged) {
        return detail::ellipsoid_axes(drop, data);
    }
    const Units units = drop.units();
    const theory::SaturatingSpheroid model = drop.spheroid();
    Scalars aspects = Scalars::Constant(data.size(), drop.start_aspect);
    for (Index i = 0; i < data.size(); ++i) {
        if (data.steady()) {
            const auto all = model.aspects(units.bond(data.fields[i]));
            const bool upper = data.aspects[i] > std::sqrt(all.front() * all.back());
            aspects[i] = upper ? all.back() : all.front();
        } else if (i > 0) {
            aspects[i] = model.advance(drop.lambda, units.bond(data.fields[i - 1]), aspects[i - 1],
                                       (data.times[i] - data.times[i - 1]) / units.time());
        }
    }
    return aspects;
}

namespace detail {

/// Where the equilibria have a hysteresis, the aspect ratio that parts their two branches.
inline double between_branches(const std::optional<theory::Hysteresis>& folds) {
    return folds ? std::sqrt(folds->jump_up.aspect * folds->jump_down.aspect) : HUGE_VAL;
}

/// The full equations for each row. Equilibria start from the shapes of the last call.
class Elongation {
public:
    Elongation(const Measurements& data, const ElongationAccuracy& accuracy)
        : data_(&data), accuracy_(accuracy), shapes_(data.size()), causes_(data.size()) {
        require_valid(data);
    }

    /// NaN where a row is out of reach. It may leave out the rows that are not wanted.
    Scalars operator()(const Specimen& drop, const RowMask& wanted) {
        if (is_elastic(drop.medium.kind)) {
            throw InputError("the full equations are solved only in a Newtonian medium");
        }
        Scalars aspects = Scalars::Constant(data_->size(), no_value);
        if (data_->averaged) {
            aspects = averaged_(drop, *data_, wanted, causes_);
        } else if (data_->steady()) {
            fill_equilibria(aspects, drop, wanted);
        } else {
            fill_recording(aspects, drop, wanted);
        }
        return aspects;
    }

    /// Why a row last got no value.
    const std::string& cause(Index row) const { return causes_[row]; }

private:
    /// A rounded cone is short by about this share of its length.
    static constexpr double min_edge = 1e-3;

    AxisymmetricScheme scheme() const { return {accuracy_.tolerance, min_edge}; }

    void require_reach(double curvature, bool at_cutoff) const {
        if (accuracy_.max_degree > 0 && (at_cutoff || curvature > 2 * accuracy_.max_degree)) {
            throw RunError(
                text("the tips are sharper than the degree ", accuracy_.max_degree, " allows"));
        }
    }

    double measured(const AxisymmetricMesh& mesh, const Solution& solution) const {
        require_reach(total_curvature(mesh).maxCoeff() / 2, solution.at_cutoff);
        return length_over_width(mesh);
    }

    void fill_recording(Scalars& aspects, const Specimen& drop, const RowMask& wanted) {
        const Measurements& data = *data_;
        const Units units = drop.units();
        Index rows = data.size();
        while (rows > 1 && !wanted[rows - 1]) {
            --rows;
        }
        AxisymmetricMesh shape = axisymmetric_spheroid(drop.start_aspect);
        aspects[0] = drop.start_aspect;
        Index row = 0;
        try {
            while (row + 1 < rows) {
                const Index first = row;
                Simulation<AxisymmetricMesh> held(shape, drop.in_field(data.fields[first]),
                                                  ConstantField{}, scheme());
                do {
                    ++row;
                    held.run_until((data.times[row] - data.times[first]) / units.time());
                    aspects[row] = measured(held.now().mesh, held.now().solution);
                } while (row + 1 < rows && data.fields[row] == data.fields[first]);
                shape = held.now().mesh;
            }
        } catch (const RunError& error) {
            std::fill(causes_.begin() + row, causes_.end(),
                      text("the run ends before them: ", error.what()));
        }
    }

    /// From short to long, so that each row has a neighbour to start from.
    void fill_equilibria(Scalars& aspects, const Specimen& drop, const RowMask& wanted) {
        const Scalars guesses = spheroid_elongation(drop, *data_);
        std::vector<Index> order(data_->size());
        std::iota(order.begin(), order.end(), 0);
        const std::optional<theory::Hysteresis> folds = drop.spheroid().folds();
        const double between = between_branches(folds);
        const auto is_upper = [&](Index i) { return data_->aspects[i] > between; };
        std::ranges::sort(order, {},
                          [&](Index i) { return std::tuple{is_upper(i), data_->fields[i], i}; });
        // The law is given in one field, and the solver scales it to the others.
        Fluid at_rest = drop.in_field(drop.units().field(1));
        at_rest.lambda = 1;
        const SteadySearch<AxisymmetricMesh> solver(
            at_rest, ConstantField{}, scheme(),
            {.tolerance = accuracy_.tolerance, .max_step = 0.5});
        std::optional<SteadyState<AxisymmetricMesh>> neighbour;
        for (const Index i : order) {
            try {
                if (wanted[i]) {
                    // The true upper branch reaches a little below that of the spheroids.
                    const double guess =
                        is_upper(i) && guesses[i] < between ? data_->aspects[i] : guesses[i];
                    require_reach(std::pow(guess, 4.0 / 3), false);
                    if (neighbour &&
                        (length_over_width(neighbour->mesh) > between) != is_upper(i)) {
                        neighbour.reset();
                    }
                    neighbour = stable_shape(
                        solver,
                        {drop.mu, drop.units().bond(data_->fields[i]), guess, is_upper(i), folds},
                        shapes_[i], neighbour);
                    shapes_[i] = neighbour->mesh;
                    aspects[i] = measured(neighbour->mesh, neighbour->solution);
                }
            } catch (const RunError& error) {
                causes_[i] = error.what();
            }
        }
    }

    const Measurements* data_;
    ElongationAccuracy accuracy_;
    std::vector<std::optional<AxisymmetricMesh>> shapes_;
    AveragedAxes averaged_;
    std::vector<std::string> causes_;
};

}  // namespace detail

/// NaN marks the rows that are out of reach, such as those on a branch that the drop does not have.
inline Scalars full_elongation(const Specimen& drop, const Measurements& data,
                               const ElongationAccuracy& accuracy = {}) {
    return detail::Elongation(data, accuracy)(drop, detail::RowMask::Constant(data.size(), true));
}

}  // namespace ferrodrop
