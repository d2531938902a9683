/// How the magnetisation m of a drop follows the field h inside it. Both are in units of H0.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/core/linkage.hpp"
#include "ferrodrop/core/per_drop.hpp"

namespace ferrodrop {

/// How the field in a saturating drop is found: by solving for it, or as if the drop had the one
/// permeability of its mean field.
enum class SaturationModel { exact, mean };

class Magnetisation {
public:
    /// m(h), for h > 0.
    using Curve = std::function<double(double)>;

    /// The linear law, m = (mu - 1) h.
    Magnetisation() = default;

    /// A curve of your own, for every drop. It takes the place of mu, and holds up to `last_field`.
    explicit Magnetisation(Curve curve, double last_field = HUGE_VAL)
        : own_(std::move(curve)), last_field_(last_field) {}

    /// m = s L(3 (mu - 1) h/s), with L(x) = coth x - 1/x and s = Ms/H0.
    /// @throws InputError unless s is positive.
    static Magnetisation langevin(const PerDrop& saturation) {
        for (const double value : saturation.values()) {
            detail::require_positive(value, "the saturation magnetisation");
        }
        Magnetisation law;
        law.saturation_ = saturation.values();
        return law;
    }

    /// The monotone cubic through the origin and a measured table (Fritsch and Butland, 1984).
    /// @throws InputError unless the fields rise and the magnetisations do not fall.
    FERRODROP_API static Magnetisation measured(std::vector<double> fields,
                                                std::vector<double> values);

    bool is_linear() const { return !own_ && saturation_.empty(); }

    /// The same material, where the unit of the field is so many times larger.
    Magnetisation in_stronger_field(double factor) const {
        Magnetisation law = *this;
        law.unit_ *= factor;
        return law;
    }

    /// The same material, solved for by another model.
    Magnetisation by_model(SaturationModel model) const {
        Magnetisation law = *this;
        law.model_ = model;
        return law;
    }

    /// The same material, with about this relative error wanted of its interior. The first call
    /// counts, so a scheme's does not undo yours.
    Magnetisation to_tolerance(double tolerance) const {
        detail::require_positive(tolerance, "the tolerance of a saturating drop's interior");
        Magnetisation law = *this;
        law.tolerance_ = tolerance_.value_or(tolerance);
        return law;
    }

    SaturationModel model() const { return model_; }
    double tolerance() const { return tolerance_.value_or(1e-3); }
    double last_field() const { return last_field_ / unit_; }

    /// That of each drop, from the permeabilities in a weak field.
    /// @throws InputError if they contradict the law.
    FERRODROP_API std::vector<Curve> curves(const Drops& drops, const PerDrop& mu) const;

private:
    Curve own_;
    double last_field_ = HUGE_VAL;
    std::vector<double> saturation_;
    double unit_ = 1;
    SaturationModel model_ = SaturationModel::exact;
    std::optional<double> tolerance_;
};

namespace detail {

inline double langevin_function(double x) {
    const double x2 = x * x;
    return x2 < 1e-3 ? x * (1.0 / 3 - x2 * (1.0 / 45 - x2 * (2.0 / 945 - x2 / 4725)))
                     : 1 / std::tanh(x) - 1 / x;
}

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {

FERRODROP_API Magnetisation Magnetisation::measured(std::vector<double> fields,
                                                    std::vector<double> values) {
    using detail::text;
    if (fields.size() != values.size() || fields.size() < 2) {
        throw InputError(
            "a magnetisation curve needs at least two rows, each with a field and a magnetisation");
    }
    if (fields[0] != 0 || values[0] != 0) {
        fields.insert(fields.begin(), 0);
        values.insert(values.begin(), 0);
    }
    std::vector<double> chords;
    for (std::size_t k = 1; k < fields.size(); ++k) {
        if (!(fields[k] > fields[k - 1] && values[k] >= values[k - 1] &&
              std::isfinite(fields[k] + values[k]))) {
            throw InputError(
                text("along a magnetisation curve the field must rise from 0 and the magnetisation "
                     "must not fall, but (",
                     fields[k], ", ", values[k], ") follows (", fields[k - 1], ", ", values[k - 1],
                     ")"));
        }
        chords.push_back((values[k] - values[k - 1]) / (fields[k] - fields[k - 1]));
    }
    std::vector<double> slopes{chords.front()};
    for (std::size_t k = 1; k < chords.size(); ++k) {
        const double share =
            (1 + (fields[k + 1] - fields[k]) / (fields[k + 1] - fields[k - 1])) / 3;
        slopes.push_back(chords[k - 1] * chords[k] /
                         (share * chords[k] + (1 - share) * chords[k - 1] + 1e-300));
    }
    slopes.push_back(chords.back());
    const auto curve = [=](double h) {
        const std::size_t k =
            std::upper_bound(fields.begin() + 1, fields.end() - 1, h) - fields.begin() - 1;
        const double width = fields[k + 1] - fields[k];
        const double t = std::min(1.0, (h - fields[k]) / width);
        return values[k] + width * t *
                               (chords[k] + (1 - t) * ((1 - t) * (slopes[k] - chords[k]) -
                                                       t * (slopes[k + 1] - chords[k])));
    };
    return Magnetisation(curve, fields.back());
}

FERRODROP_API std::vector<Magnetisation::Curve> Magnetisation::curves(const Drops& drops,
                                                                      const PerDrop& mu) const {
    const std::vector<double> initial = mu.of_drops(drops, "mu");
    std::vector<Curve> all;
    for (int drop = 0; drop < drops.count; ++drop) {
        const double chi = initial[drop] - 1;
        if (own_ ? chi != 0 : chi < 0 && !is_linear()) {
            throw InputError(detail::text(
                own_ ? "a magnetisation curve takes the place of mu, so leave that at 1"
                     : "Langevin's law needs a mu of at least 1",
                "; it is ", initial[drop]));
        }
        if (own_) {
            all.emplace_back([own = own_, unit = unit_](double h) { return own(unit * h) / unit; });
        } else if (is_linear()) {
            all.emplace_back([chi](double h) { return chi * h; });
        } else {
            const double s = PerDrop(saturation_).of_drops(drops, "the saturation")[drop] / unit_;
            all.emplace_back(
                [s, chi](double h) { return s * detail::langevin_function(3 * chi * h / s); });
        }
    }
    return all;
}

}  // namespace ferrodrop
#endif
