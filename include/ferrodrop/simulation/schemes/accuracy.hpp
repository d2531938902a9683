/// One number that sets every resolution of a surface: the relative error wanted in a, b and c.
/// The constants are fitted to runs with known solutions; docs/guides/accuracy.md lists them.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

namespace ferrodrop {

/// Specialise it for a Mesh of your own, with the same members.
template <Mesh M>
struct Accuracy;

namespace detail {

/// @throws InputError unless the error lies between `least` and a tenth.
inline double checked_accuracy(double error, double least, const char* surface) {
    if (!(error >= least && error <= 0.1)) {
        throw InputError(text("on ", surface, " the accuracy must lie between ", least,
                              " and 0.1, but is ", error));
    }
    return error;
}

}  // namespace detail

template <>
struct Accuracy<TriangleMesh> {
    /// The difference to the coarser run, over the estimate of the error.
    static constexpr double exaggeration = 3;

    explicit Accuracy(double error)
        : share_(std::min(detail::checked_accuracy(error, 1e-6, "triangles"), 8e-3) /
                 default_error),
          parts_(static_cast<int>(std::lround(8 * std::pow(share_, -1 / order)))),
          step_tolerance_(1e-3 * std::pow(share_, 1.1)) {}

    /// Errs about five times more, at a third of the cost.
    Accuracy coarser() const {
        Accuracy rough = *this;
        rough.share_ *= 3.5;
        rough.parts_ = static_cast<int>(std::lround(parts_ / 1.5));
        rough.step_tolerance_ *= 10;
        return rough;
    }

    /// The nodes of a sphere, which `Origin::nodes` of any other start should be too.
    Index nodes() const { return 10 * Index{parts_} * parts_ + 2; }

    TriangleMesh ellipsoid(const Vec3& semi_axes) const {
        return geodesic_ellipsoid(semi_axes, parts_);
    }

    AccurateScheme scheme() const {
        return {.split = 1.6 / parts_,
                .min_edge = default_min_edge * std::sqrt(share_ / 2.5),
                .max_nodes = std::max(default_max_nodes, 40 * nodes()),
                .tolerance = step_tolerance_};
    }

private:
    /// What the default scheme is good for, and the order at which its error falls.
    static constexpr double default_error = 2.8e-3, order = 3.3;

    /// The wanted error over the default one.
    double share_;
    int parts_;
    double step_tolerance_;
};

template <>
struct Accuracy<SpectralMesh> {
    static constexpr double exaggeration = 8;
    /// The same for the finer run, with room for that run's own error.
    static constexpr double exaggeration_of_finer = 2.0 / 3;

    explicit Accuracy(double error)
        : tolerance_(
              std::min(detail::checked_accuracy(error, 1e-9, "a spectral surface") / 1.5, 2e-5)) {}

    /// The error jumps with the degree, so a coarser run tells little of it. This one is its check.
    Accuracy finer() const {
        Accuracy fine = *this;
        fine.tolerance_ /= 16;
        fine.spare_degrees_ = 16;
        return fine;
    }

    Accuracy coarser() const {
        Accuracy rough = *this;
        rough.tolerance_ *= 30;
        return rough;
    }

    /// The degree to start at. It rises only after a step has shown the need, which is too late
    /// for a start that is far too coarse.
    int degree() const {
        return 6 + 2 * static_cast<int>(std::lround(-std::log10(tolerance_) / 2));
    }

    SpectralMesh ellipsoid(const Vec3& semi_axes) const {
        return spectral_ellipsoid(semi_axes, degree());
    }

    SpectralScheme scheme() const {
        return {.tolerance = tolerance_, .spare_degrees = spare_degrees_};
    }

private:
    double tolerance_;
    int spare_degrees_ = 0;
};

template <>
struct Accuracy<AxisymmetricMesh> {
    static constexpr double exaggeration = 14;

    /// A looser one would save little, and the coarser run could not be much coarser.
    explicit Accuracy(double error)
        : tolerance_(std::min(detail::checked_accuracy(error, 1e-9, "an axisymmetric surface") / 4,
                              1e-5)) {}

    Accuracy coarser() const {
        Accuracy rough = *this;
        rough.tolerance_ *= 100;
        return rough;
    }

    /// @throws InputError unless the first two semi-axes are equal.
    AxisymmetricMesh ellipsoid(const Vec3& semi_axes) const {
        if (semi_axes[0] != semi_axes[1]) {
            throw InputError("an axisymmetric start needs equal semi-axes along x and y");
        }
        const AxisymmetricMesh unit = axisymmetric_spheroid(semi_axes[2] / semi_axes[0]);
        return unit.moved(std::cbrt(semi_axes.prod()) * unit.positions());
    }

    AxisymmetricScheme scheme() const {
        return {.tolerance = tolerance_, .min_edge = std::sqrt(tolerance_ / cutoff_error(1))};
    }

private:
    double tolerance_;
};

/// The second run that checks one of some accuracy.
template <Mesh M>
struct Check {
    explicit Check(const Accuracy<M>& wanted) : accuracy(wanted.coarser()) {
        if constexpr (requires { wanted.finer(); }) {
            accuracy = wanted.finer();
            exaggeration = Accuracy<M>::exaggeration_of_finer;
        }
    }

    Accuracy<M> accuracy;
    /// The difference of the two runs, over the estimate of the error.
    double exaggeration = Accuracy<M>::exaggeration;
};

}  // namespace ferrodrop
