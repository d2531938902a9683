/// The aspect ratios that a given drop would show in an experiment, by the spheroidal model and by
/// the full equations on an axially symmetric spectral surface.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/core/units.hpp"
#include "ferrodrop/simulation/stability.hpp"
#include "ferrodrop/theory/small_deformation.hpp"
#include "ferrodrop/theory/spheroid_dynamics.hpp"

namespace ferrodrop {

/// A drop in SI units.
struct Specimen {
    double radius = 0;
    /// Of the outer fluid.
    double viscosity = 0;
    double mu = 1;
    double gamma = 0;
    double lambda = 1;
    /// At the first row of a recording, the drop is the spheroid of this aspect ratio.
    double start_aspect = 1;

    Units units() const { return Units({radius, viscosity, gamma}); }
};

/// How well the full equations are solved.
struct ElongationAccuracy {
    /// As in SpectralScheme.
    double tolerance = 1e-5;
    /// Sharper tips count as out of reach. The cost grows as about the fourth power of the degree.
    int max_degree = 48;
};

/// Where two equilibria are stable, the one nearer to the measured shape is taken.
inline Scalars spheroid_elongation(const Specimen& drop, const Measurements& data) {
    detail::require_valid(data);
    const Units units = drop.units();
    const theory::SpheroidModel model{drop.mu, drop.lambda};
    Scalars aspects = Scalars::Constant(data.size(), drop.start_aspect);
    for (Index i = 0; i < data.size(); ++i) {
        if (data.steady()) {
            const auto all = theory::spheroidal_aspects(drop.mu, units.bond(data.fields[i]));
            const bool upper = data.aspects[i] > std::sqrt(all.front() * all.back());
            aspects[i] = upper ? all.back() : all.front();
        } else if (i > 0) {
            aspects[i] = model.advance(units.bond(data.fields[i - 1]), aspects[i - 1],
                                       (data.times[i] - data.times[i - 1]) / units.time());
        }
    }
    return aspects;
}

namespace detail {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// One for each row of the measurements.
using RowMask = Eigen::Array<bool, Eigen::Dynamic, 1>;

/// Where the equilibria have a hysteresis, the aspect ratio that parts their two branches.
inline double between_branches(double mu) {
    const std::optional<theory::Hysteresis> folds = theory::spheroidal_folds(mu);
    return folds ? std::sqrt(folds->jump_up.aspect * folds->jump_down.aspect) : HUGE_VAL;
}

inline double length_over_width(const SpectralMesh& mesh) {
    return (mesh.position(0, 0).z() - mesh.position(pi, 0).z()) /
           (2 * mesh.position(pi / 2, 0).head<2>().norm());
}

inline SpectralMesh axial_spheroid(double aspect, int degree = 8) {
    return spectral_ellipsoid(theory::spheroid_axes(aspect), degree, Symmetry::axial);
}

/// A drop in a constant field. Once it is at rest, waiting costs nothing.
class HeldField {
public:
    HeldField(const State<SpectralMesh>& before, const Specimen& drop, double bond,
              const ElongationAccuracy& accuracy)
        : run_(State<SpectralMesh>{.mesh = before.mesh, .step_memory = before.step_memory},
               Fluid{.mu = drop.mu, .bond = bond, .lambda = drop.lambda}, ConstantField{},
               SpectralScheme{.tolerance = accuracy.tolerance, .max_degree = accuracy.max_degree}),
          relaxation_(theory::relaxation_time(drop.lambda)),
          tolerance_(accuracy.tolerance),
          checked_stretch_(stretch()) {}

    const State<SpectralMesh>& after(double duration) {
        while (!at_rest_ && run_.now().time < duration) {
            run_.step(duration);
            // Long drops relax tens of times more slowly than spheres.
            if (const double waited = run_.now().time - checked_time_; waited > 10 * relaxation_) {
                at_rest_ = std::abs(stretch() - checked_stretch_) < tolerance_;
                checked_time_ = run_.now().time;
                checked_stretch_ = stretch();
            }
        }
        return run_.now();
    }

private:
    /// Unlike the tip, a moment does not feel the ripples of steps at their stability limit.
    double stretch() const { return std::log(moments(run_.now().mesh).covariance(2, 2)) / 2; }

    Simulation<SpectralMesh> run_;
    double relaxation_;
    double tolerance_;
    double checked_stretch_;
    double checked_time_ = 0;
    bool at_rest_ = false;
};

inline void fill_recording(Scalars& aspects, const Specimen& drop, const Measurements& data,
                           Index rows, const ElongationAccuracy& accuracy) {
    const Units units = drop.units();
    State<SpectralMesh> state{.mesh = axial_spheroid(drop.start_aspect)};
    aspects[0] = drop.start_aspect;
    for (Index row = 0; row + 1 < rows;) {
        const Index first = row;
        HeldField held(state, drop, units.bond(data.fields[first]), accuracy);
        do {
            ++row;
            state = held.after((data.times[row] - data.times[first]) / units.time());
            aspects[row] = length_over_width(state.mesh);
        } while (row + 1 < rows && data.fields[row] == data.fields[first]);
    }
}

inline SpectralMesh stable_shape(double mu, double bond, const SpectralMesh& guess,
                                 const ElongationAccuracy& accuracy) {
    const SteadyProblem problem(Fluid{.mu = mu, .bond = bond});
    const EquilibriumOptions options{.tolerance = accuracy.tolerance,
                                     .max_degree = accuracy.max_degree};
    const Equilibrium found = [&] {
        // Where tips may be cones, Newton's method would take long to fail; the branch soon ends.
        if (mu > 15 && length_over_width(guess) > 3) {
            return find_equilibrium(problem, options);
        }
        try {
            return find_equilibrium(problem, guess, options);
        } catch (const ConvergenceError&) {
            return find_equilibrium(problem, options);
        }
    }();
    // The branch has folds, and so unstable shapes, only above mu = 20.3.
    if (mu > 20 && stability(problem, found, {.max_n = 0}).mode(0).growth_rate > 0) {
        throw NoEquilibriumError(text("the smooth equilibrium at Bm = ", bond, " is unstable"));
    }
    return found.mesh;
}

/// From short to long, since a drop that is longer than one with a tip has a tip too. A row gets no
/// value from another branch than its own.
inline void fill_equilibria(Scalars& aspects, const Specimen& drop, const Measurements& data,
                            const RowMask& wanted, const ElongationAccuracy& accuracy) {
    const Scalars guesses = spheroid_elongation(drop, data);
    std::vector<Index> order(data.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Index i) { return std::pair{guesses[i], i}; });
    const double between = between_branches(drop.mu);
    const auto on_branch = [&](Index i, double aspect) {
        return (aspect > between) == (data.aspects[i] > between);
    };
    int degree = 8;
    for (const Index i : order) {
        if (wanted[i] && on_branch(i, guesses[i])) {
            const SpectralMesh shape = stable_shape(drop.mu, drop.units().bond(data.fields[i]),
                                                    axial_spheroid(guesses[i], degree), accuracy);
            degree = shape.degree();
            const double aspect = length_over_width(shape);
            aspects[i] = on_branch(i, aspect) ? aspect : no_value;
        }
    }
}

/// As the public function, but it may leave out the rows that are not wanted.
inline Scalars full_elongation(const Specimen& drop, const Measurements& data,
                               const ElongationAccuracy& accuracy, const RowMask& wanted) {
    require_valid(data);
    Scalars aspects = Scalars::Constant(data.size(), no_value);
    Index rows = data.size();
    while (rows > 1 && !wanted[rows - 1]) {
        --rows;
    }
    try {
        if (data.steady()) {
            fill_equilibria(aspects, drop, data, wanted, accuracy);
        } else {
            fill_recording(aspects, drop, data, rows, accuracy);
        }
    } catch (const RunError&) {
        return aspects;
    }
    return aspects;
}

}  // namespace detail

/// NaN marks the rows that no smooth shape reaches, as once the drop has formed conical tips.
inline Scalars full_elongation(const Specimen& drop, const Measurements& data,
                               const ElongationAccuracy& accuracy = {}) {
    return detail::full_elongation(drop, data, accuracy,
                                   detail::RowMask::Constant(data.size(), true));
}

}  // namespace ferrodrop
