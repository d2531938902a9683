/// The search for the least misfit of the spheroidal model, which needs no guess.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/fitting/drop_misfit.hpp"

namespace ferrodrop::detail {

class FirstSearch {
public:
    using Minimum = DropMisfit::Minimum;

    FirstSearch(const Measurements& data, const DropFitOptions& options, const DropMisfit& misfit)
        : data_(data), options_(options), misfit_(misfit) {}

    /// The least of the minima from a coarse grid's best point at each permeability, and at each
    /// time in which a medium may relax.
    Minimum best() const {
        Minimum least{Scalars::Zero(Unknown::count)};
        for (const double mu : unless_held(options_.mu.has_value(), {10, 2, 5, 20, 50})) {
            for (const double slowness :
                 unless_held(!options_.has_elastic_medium(), {0.1, 0.003, 0.02, 0.5, 3})) {
                if (const Minimum found = misfit_.minimum(
                        seed_at(options_.mu.value_or(mu), slowness), {}, misfit_.free());
                    found.chi_square < least.chi_square - 1e-2) {
                    least = found;
                }
            }
        }
        return least;
    }

private:
    static std::vector<double> unless_held(bool held, std::vector<double> values) {
        values.resize(held ? 1 : values.size());
        return values;
    }

    /// This point with media from far softer than the drop to far stiffer. `slowness` is their time
    /// of relaxation over the length of the recording.
    std::vector<Scalars> with_media(Scalars point, double slowness) const {
        if (!options_.medium) {
            return {point};
        }
        const double time = slowness * (data_.times.back() - data_.times.front());
        const double capillary = misfit_.specimen(point).gamma / options_.radius;
        std::vector<Scalars> points;
        for (int power = -6; power <= 12; ++power) {
            for (const double faster :
                 unless_held(!has_second_viscosity(*options_.medium), {5, 30, 200})) {
                point[Unknown::modulus] = point[Unknown::modulus_2] = std::log(capillary) + power;
                point[Unknown::viscosity] = point[Unknown::modulus] + std::log(time);
                point[Unknown::viscosity_2] = point[Unknown::viscosity] - std::log(faster);
                points.push_back(point);
            }
        }
        return points;
    }

    Scalars seed_at(double mu, double slowness) const {
        double field = 0;
        for (Index i = 0; i < data_.size(); ++i) {
            field = std::max(field, misfit_.used()[i] ? std::abs(data_.fields[i]) : 0);
        }
        Minimum seed{Scalars::Zero(Unknown::count)};
        for (const double saturation :
             unless_held(!misfit_.seeks(Unknown::ms), {30, 10, 3, 1, 0.3, 0.1})) {
            // A held mu may lie below 1, and is not read from the point.
            Scalars point = Scalars::Ones(Unknown::count);
            point[Unknown::mu] = std::abs(mu - 1) + 1e-9;
            point[Unknown::start] = data_.aspects[0];
            point[Unknown::ms] = field > 0 ? saturation * field : 1;
            point = point.array().log();
            const double largest = largest_gamma(misfit_.specimen(point), field);
            for (const double share :
                 unless_held(options_.gamma.has_value(), {1, 0.85, 0.6, 0.3, 0.1})) {
                for (const double lambda :
                     unless_held(!misfit_.seeks(Unknown::lambda), {1, 10, 100, 1e3, 1e4})) {
                    point[Unknown::gamma] = std::log(share * largest);
                    point[Unknown::lambda] = std::log(lambda);
                    for (const Scalars& one : with_media(point, slowness)) {
                        if (const double sum = misfit_.chi_square(misfit_.aspects(one));
                            sum < seed.chi_square) {
                            seed = {one, sum};
                        }
                    }
                }
            }
        }
        return seed.point;
    }

    /// With more tension the strongest field could not hold the longest shape. Without a field,
    /// the recording is taken to last a hundred units of time.
    double largest_gamma(const Specimen& drop, double field) const {
        const Units unit({drop.radius, drop.viscosity, 1, UnitSystem::si, drop.outer_mu});
        const double longest =
            std::max(1.01, misfit_.used().select(misfit_.measured(), 0).maxCoeff());
        const double aspect = data_.averaged ? std::pow(longest, 1.5) : longest;
        if (field > 0) {
            const double factor = theory::demagnetizing_factors(theory::spheroid_axes(aspect))[2];
            const double mu = theory::effective_mu(drop.mu, drop.ms / field, factor);
            // A turning field pulls along the drop for half of the time.
            return unit.bond(field) / theory::spheroidal_bond(mu, aspect) /
                   (data_.averaged ? 2 : 1);
        }
        if (data_.steady()) {
            throw InputError(
                "equilibria without a field determine nothing; check the field column");
        }
        return 100 * unit.time() / (data_.times.back() - data_.times.front());
    }

    const Measurements& data_;
    const DropFitOptions& options_;
    const DropMisfit& misfit_;
};

}  // namespace ferrodrop::detail
