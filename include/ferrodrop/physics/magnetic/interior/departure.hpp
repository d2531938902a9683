/// How the potential in a saturating drop departs from a harmonic one. With the normal induction
/// mu u.n given, where u is the harmonic field, the true field is h = u - grad delta. Ritz's method
/// finds delta as the minimum of the convex energy
///
///     the integral of h^2/2 + W(|h|) - mu u.h,  with W the integral of m dh.
///
/// For the linear law delta is 0, whatever the errors of the basis and the quadrature.
#pragma once

#include <cmath>
#include <utility>

#include "ferrodrop/physics/magnetic/curves.hpp"
#include "ferrodrop/physics/magnetic/interior/drop_interior.hpp"

namespace ferrodrop::detail {

/// Whether a relative residual is below its tolerance, or is small and has stopped falling, as
/// rounding makes it do among functions that are nearly dependent.
inline bool is_converged(double residual, double before, double tolerance) {
    return residual <= tolerance || (residual < 1e-9 && residual > before / 2);
}

class Departure {
public:
    /// The interior must outlive it.
    Departure(const DropInterior& interior, Magnetisation::Curve curve, double mu)
        : interior_(&interior),
          curve_(std::move(curve)),
          mu_(mu),
          delta_(Scalars::Zero(interior.slopes.cols())),
          hessian_(interior.gram) {}

    const DropInterior& interior() const { return *interior_; }
    /// The share of each of the interior's functions.
    const Scalars& delta() const { return delta_; }
    /// |h| at the points of the quadrature, as of the last `settle`.
    Scalars field_sizes() const { return interior_->sizes(field_); }

    /// Finds delta for this u.n at the drop's nodes, by Newton's method with a Hessian that is kept
    /// while it serves.
    /// @throws ConvergenceError
    FERRODROP_API void settle(const Scalars& normal, double tolerance);

    /// About how delta answers to a small change of u.n.
    Scalars response(const Scalars& change) const {
        const Scalars fluxes = interior_->fluxes(change);
        return interior_->gram.solve(fluxes) - hessian_.solve(fluxes);
    }
    void follow(const Scalars& change) { delta_ += response(change); }

private:
    /// (h + m)/mu
    FERRODROP_API Scalars induction(Scalars field) const;
    FERRODROP_API void renew_hessian();

    const DropInterior* interior_;
    Magnetisation::Curve curve_;
    double mu_;
    Scalars delta_;
    Scalars field_;
    /// That of the energy over mu.
    NormalEquations hessian_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Scalars Departure::induction(Scalars field) const {
    const Scalars sizes = interior_->sizes(field);
    for (Index q = 0; q < sizes.size(); ++q) {
        const double permeability = (1 + susceptibility_at(curve_, sizes[q])) / mu_;
        for (Index c = 0; c < 3; ++c) {
            field[c * sizes.size() + q] *= permeability;
        }
    }
    return field;
}

FERRODROP_API void Departure::renew_hessian() {
    const Scalars sizes = field_sizes();
    const Index count = sizes.size();
    // The roots of the permeabilities across the field and along it.
    const Scalars across = tabulate(
        count, [&](Index q) { return std::sqrt((1 + susceptibility_at(curve_, sizes[q])) / mu_); });
    const Scalars along =
        tabulate(count, [&](Index q) { return std::sqrt((1 + slope_at(curve_, sizes[q])) / mu_); });
    const Scalars directions = tabulate(3 * count, [&](Index k) {
        return field_[k] / (interior_->roots[k % count] * sizes[k % count] + 1e-300);
    });
    // In blocks of points, which stay in the cache.
    constexpr Index block = 128;
    const Table& slopes = interior_->slopes;
    Table weighted;
    hessian_ = NormalEquations(
        interior_->ridges, (count + block - 1) / block, [&](Index number) -> const Table& {
            const Index first = number * block;
            const Index rows = std::min(block, count - first);
            const auto own = [&](const auto& column, Index c = 0) {
                return column.segment(c * count + first, rows).array();
            };
            weighted.resize(3 * rows, slopes.cols());
            Eigen::ArrayXd more;
            for (Index f = 0; f < slopes.cols(); ++f) {
                const auto slope = slopes.col(f);
                const auto part = [&](Index c) { return own(slope, c) * own(directions, c); };
                more = (own(along) - own(across)) * (part(0) + part(1) + part(2));
                for (Index c = 0; c < 3; ++c) {
                    weighted.col(f).segment(c * rows, rows) =
                        own(across) * own(slope, c) + more * own(directions, c);
                }
            }
            return weighted;
        });
}

FERRODROP_API void Departure::settle(const Scalars& normal, double tolerance) {
    const Table& slopes = interior_->slopes;
    const Scalars& ridges = interior_->ridges;
    const Scalars harmonic = interior_->harmonic_field(normal);
    const double whole = harmonic.norm();
    field_ = harmonic - product(slopes, delta_);
    Scalars excess = induction(field_) - harmonic;
    // A step that leaves more than this share of the residual asks for a new Hessian.
    constexpr double slow = 0.2;
    double last = HUGE_VAL;
    for (int round = 0; round < 100; ++round) {
        const Scalars downhill = overlaps(slopes, excess) - ridges.cwiseProduct(delta_);
        Scalars step = hessian_.solve(downhill);
        const double size = std::sqrt(std::abs(downhill.dot(step)));
        if (is_converged(size / (whole + 1e-300), last / (whole + 1e-300), tolerance)) {
            delta_ += step;
            return;
        }
        if (size > slow * last) {
            renew_hessian();
            step = hessian_.solve(downhill);
        }
        const double gain = downhill.dot(step);
        last = std::sqrt(gain);
        Scalars change = product(slopes, step);
        // Beyond the knee of the curve, a full step can pass the minimum by far.
        for (int halvings = 0; halvings < 30; ++halvings, step /= 2, change /= 2) {
            excess = induction(field_ - change) - harmonic;
            if (change.dot(excess) - step.dot(ridges.cwiseProduct(delta_ + step)) >
                -downhill.dot(step) / 2) {
                break;
            }
        }
        delta_ += step;
        field_ -= change;
    }
    throw ConvergenceError("the field inside a saturating drop did not converge");
}

}  // namespace ferrodrop::detail
#endif
