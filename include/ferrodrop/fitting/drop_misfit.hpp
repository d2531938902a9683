/// chi^2 between measurements and the spheroidal model plus a correction, and its minima. The
/// unknowns are the logarithms of mu - 1, gamma, lambda and the first aspect ratio.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/analysis/least_squares.hpp"
#include "ferrodrop/fitting/elongation.hpp"

namespace ferrodrop {

struct DropFitOptions {
    /// In m, of the sphere of equal volume.
    double radius = 0;
    /// In Pa s, of the outer fluid. Equilibria need none.
    double viscosity = 0;
    /// A value that is given is held fixed.
    std::optional<double> mu{}, gamma{}, lambda{}, start_aspect{};
    /// Rows that are longer than this are left out.
    double max_aspect = HUGE_VAL;
    /// If not set, the fit ends with the spheroidal model.
    bool full_equations = true;
    ElongationAccuracy accuracy{};
    /// Is shown each drop for which the full equations are about to be solved.
    std::function<void(const Specimen&)> observer{};
};

namespace detail {

struct Unknown {
    enum : Index { mu, gamma, lambda, start, count };
};

/// The full equations less the spheroidal model, to first order about one point.
struct Correction {
    Scalars point{};
    Scalars offset{};
    Table slopes{};
};

class DropMisfit {
public:
    struct Minimum {
        Scalars point;
        double chi_square = HUGE_VAL;
        /// Of all unknowns. Empty if the search did not converge.
        Table covariance{};
    };

    DropMisfit(const Measurements& data, const DropFitOptions& options)
        : data_(data),
          options_(options),
          measured_(Eigen::Map<const Scalars>(data.aspects.data(), data.size())) {
        const std::array held{options.mu.has_value(), options.gamma.has_value(),
                              options.lambda || data.steady(),
                              options.start_aspect || data.steady()};
        for (Index k = 0; k < Unknown::count; ++k) {
            if (!held[k]) {
                free_.push_back(k);
            }
        }
        use(measured_.array() <= options.max_aspect);
    }

    const std::vector<Index>& free() const { return free_; }
    const RowMask& used() const { return used_; }
    Index freedom() const { return used_.count() - std::ssize(free_); }
    bool has_enough_rows() const { return freedom() >= (data_.errors.empty() ? 1 : 0); }
    void use(RowMask rows) { used_ = std::move(rows); }

    /// No error counts as smaller than that of the equations' solution.
    double least_scatter() const { return 10 * options_.accuracy.tolerance; }

    Scalars errors() const {
        if (data_.errors.empty()) {
            return scatter_ * measured_;
        }
        return Eigen::Map<const Scalars>(data_.errors.data(), data_.size())
            .cwiseMax(least_scatter() * measured_);
    }

    /// Without error bars, the scatter about these aspect ratios takes their place.
    void rescale(const Scalars& aspects) {
        if (data_.errors.empty()) {
            scatter_ =
                std::max(least_scatter(), scatter_ * std::sqrt(chi_square(aspects) / freedom()));
        }
    }

    Specimen specimen(const Scalars& point) const {
        return {options_.radius,
                data_.steady() ? 1 : options_.viscosity,
                options_.mu.value_or(1 + std::exp(point[Unknown::mu])),
                options_.gamma.value_or(std::exp(point[Unknown::gamma])),
                options_.lambda.value_or(std::exp(point[Unknown::lambda])),
                options_.start_aspect.value_or(std::exp(point[Unknown::start]))};
    }

    /// NaN where the point is out of the model's range.
    Scalars aspects(const Scalars& point, const Correction& correction = {}) const try {
        Scalars result = spheroid_elongation(specimen(point), data_);
        if (correction.offset.size() > 0) {
            result += correction.offset;
        }
        if (correction.slopes.size() > 0) {
            result += correction.slopes.lazyProduct(point - correction.point);
        }
        return result;
    } catch (const Error&) {
        return Scalars::Constant(data_.size(), no_value);
    }

    /// Model minus data over the error, and 0 in the rows that are not used.
    Scalars residuals(const Scalars& aspects) const {
        return used_.select((aspects - measured_).cwiseQuotient(errors()), 0);
    }
    double chi_square(const Scalars& aspects) const { return residuals(aspects).squaredNorm(); }

    /// A leash to the start, far too weak to move a determined unknown, keeps the others finite.
    Minimum minimum(const Scalars& start, const Correction& correction,
                    const std::vector<Index>& moving) const {
        constexpr double leash = 5;
        const Index count = std::ssize(moving);
        Minimum best{start};
        for (int attempt = 0; attempt < 3; ++attempt) {
            const Scalars from = best.point;
            const auto moved = [&](const Scalars& step) {
                Scalars point = from;
                point(moving) += step - Scalars::Ones(count);
                return point;
            };
            // Steps are counted from 1, since the solver measures them against the parameters.
            const Residuals model = [&](const Scalars& step) {
                Scalars all(data_.size() + count);
                all << residuals(aspects(moved(step), correction)), (step.array() - 1) / leash;
                if (const double sum = all.head(data_.size()).squaredNorm();
                    sum < best.chi_square) {
                    best = {moved(step), sum};
                }
                return all;
            };
            if (!model(Scalars::Ones(count)).allFinite() || count == 0) {
                break;
            }
            try {
                const LeastSquaresFit fit = least_squares(model, Scalars::Ones(count),
                                                          {.tolerance = 1e-7,
                                                           .step = 1e-6,
                                                           .max_evaluations = 150,
                                                           .known_errors = true});
                best = {moved(fit.parameters), fit.residuals.head(data_.size()).squaredNorm(),
                        Table::Zero(Unknown::count, Unknown::count)};
                best.covariance(moving, moving) = fit.covariance;
                break;
            } catch (const Error&) {
                continue;
            }
        }
        return best;
    }

    /// The least of the minima from a coarse grid's best point at each permeability.
    Minimum search() const {
        Minimum best{Scalars::Zero(Unknown::count)};
        const auto unless_held = [](bool held, std::vector<double> values) {
            values.resize(held ? 1 : values.size());
            return values;
        };
        for (const double mu : unless_held(options_.mu.has_value(), {10, 2, 5, 20, 50})) {
            Minimum seed = best;
            seed.chi_square = HUGE_VAL;
            const double largest = largest_gamma(options_.mu.value_or(mu));
            for (const double share :
                 unless_held(options_.gamma.has_value(), {1, 0.85, 0.6, 0.3, 0.1})) {
                for (const double lambda :
                     unless_held(options_.lambda || data_.steady(), {1, 10, 100, 1e3, 1e4})) {
                    Scalars point(Unknown::count);
                    point << mu - 1, share * largest, lambda, measured_[0];
                    point = point.array().log();
                    if (const double sum = chi_square(aspects(point)); sum < seed.chi_square) {
                        seed = {point, sum};
                    }
                }
            }
            if (const Minimum found = minimum(seed.point, {}, free_);
                found.chi_square < best.chi_square - 1e-2) {
                best = found;
            }
        }
        return best;
    }

    /// Whether the unknown can change threefold while chi^2, with the others fitted again, rises by
    /// less than `allowed`. A covariance cannot tell: it does not see the plateau at large mu.
    bool is_open(Index unknown, const Minimum& best, const Correction& correction,
                 double allowed) const {
        std::vector<Index> others = free_;
        std::erase(others, unknown);
        Scalars ordinary = best.point;
        ordinary[Unknown::mu] = std::clamp(ordinary[Unknown::mu], 0.5, 2.0);
        ordinary[Unknown::lambda] = std::clamp(ordinary[Unknown::lambda], 0.0, 5.0);
        for (const double factor : {1 / 3.0, 3.0}) {
            for (Scalars start : {best.point, ordinary}) {
                start[unknown] = best.point[unknown] + std::log(factor);
                if (minimum(start, correction, others).chi_square < best.chi_square + allowed) {
                    return true;
                }
            }
        }
        return false;
    }

private:
    /// With more tension the strongest field could not hold the longest shape. Without a field,
    /// the recording is taken to last a hundred units of time.
    double largest_gamma(double mu) const {
        const Units unit({options_.radius, data_.steady() ? 1 : options_.viscosity, 1});
        double bond = 0;
        double aspect = 1.01;
        for (Index i = 0; i < data_.size(); ++i) {
            if (used_[i]) {
                bond = std::max(bond, unit.bond(data_.fields[i]));
                aspect = std::max(aspect, measured_[i]);
            }
        }
        if (bond > 0) {
            return bond / theory::spheroidal_bond(mu, aspect);
        }
        if (data_.steady()) {
            throw InputError(
                "equilibria without a field determine nothing; check the field column");
        }
        return 100 * unit.time() / (data_.times.back() - data_.times.front());
    }

    const Measurements& data_;
    const DropFitOptions& options_;
    Scalars measured_;
    std::vector<Index> free_;
    RowMask used_;
    double scatter_ = 0.01;
};

}  // namespace detail
}  // namespace ferrodrop
