/// The two semi-axes that a drop at rest shows in the plane of a fast rotating field.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/fitting/specimen.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/theory/fast_field.hpp"

namespace ferrodrop::detail {

/// The semi-axes with unit product, from the pair of rows that starts at i.
inline Vec3 with_thickness(const double* rows, Index i) {
    return {rows[i], rows[i + 1], 1 / (rows[i] * rows[i + 1])};
}

/// Of the stable ellipsoids nearest to the measured shapes. A drop that saturates has the
/// effective permeability of the measured shape.
inline Scalars ellipsoid_axes(const Specimen& drop, const Measurements& data) {
    Scalars axes(data.size());
    parallel_for(data.size() / 2, 1, [&](Index shape) {
        const Vec3 measured = with_thickness(data.aspects.data(), 2 * shape);
        const double field = std::abs(data.fields[2 * shape]);
        const double mu = theory::effective_mu(
            drop.mu, drop.ms / field, theory::demagnetizing_factors(measured).head<2>().mean());
        axes.segment<2>(2 * shape) =
            theory::fast_field_ellipsoid_from(mu, drop.units().bond(field), measured).head<2>();
    });
    return axes;
}

/// The full equations, on triangles. A long drop takes many seconds, but differs from the ellipsoid
/// by a few percent that vary slowly. So only some rows are solved, and that ratio is interpolated.
class AveragedAxes {
public:
    /// NaN for the rows that are not wanted, and for those out of reach, which get a cause.
    Scalars operator()(const Specimen& drop, const Measurements& data, const RowMask& wanted,
                       std::vector<std::string>& causes) {
        const Scalars model = ellipsoid_axes(drop, data);
        if (!still_holds(drop)) {
            ratios_ = Scalars::Constant(data.size(), no_value);
            solved_for_ = drop;
            std::vector<Stop> path = path_through(drop, data, model, wanted);
            const std::vector<Stop*> solved = some_of(path, drop, data);
            parallel_for(std::ssize(solved), 1, [&](Index k) {
                solve(*solved[k], drop.in_field(data.fields[solved[k]->row]), model);
            });
            for (const Stop& stop : path) {
                interpolate(stop, solved, causes);
            }
        }
        return model.cwiseProduct(ratios_);
    }

private:
    /// In the logarithms of the semi-axes, between two shapes that are solved; and in those of the
    /// drop's properties, within which a ratio is kept. Each leaves an error of up to about 0.3 %.
    static constexpr double spacing = 0.2, reach = 0.05;

    /// A pair of rows, on the path that the ellipsoids take as the field rises.
    struct Stop {
        Index row;
        double way = 0;
        std::string failure{};
    };

    bool still_holds(const Specimen& drop) const {
        const auto close = [](double a, double b) {
            return a == b || std::abs(std::log(a / b)) < reach;
        };
        return ratios_.size() > 0 && close(drop.mu - 1, solved_for_.mu - 1) &&
               close(drop.gamma, solved_for_.gamma) && close(drop.ms, solved_for_.ms);
    }

    static std::vector<Stop> path_through(const Specimen& drop, const Measurements& data,
                                          const Scalars& model, const RowMask& wanted) {
        std::vector<Stop> path;
        for (Index row = 0; row < data.size(); row += 2) {
            if (wanted[row] || wanted[row + 1]) {
                path.push_back({row});
            }
        }
        std::ranges::sort(path, {}, [&](const Stop& stop) {
            return std::pair{std::abs(data.fields[stop.row]), stop.row};
        });
        // The field counts too, since the ends of a long drop sharpen while its axes stay.
        const auto place = [&](const Stop& stop) -> Vec3 {
            return {std::log(model[stop.row]), std::log(model[stop.row + 1]),
                    std::log(10 + drop.units().bond(data.fields[stop.row])) / 2};
        };
        for (std::size_t k = 1; k < path.size(); ++k) {
            path[k].way = path[k - 1].way + distance(place(path[k]), place(path[k - 1]));
        }
        return path;
    }

    /// From the longest, which cost most. Where a drop is about to elongate, a small shift of the
    /// threshold changes the ratio much, so those shapes are passed over.
    static std::vector<Stop*> some_of(std::vector<Stop>& path, const Specimen& drop,
                                      const Measurements& data) {
        Specimen weaker = drop;
        Specimen stronger = drop;
        weaker.gamma *= 1.05;
        stronger.gamma /= 1.05;
        const Scalars growth =
            ellipsoid_axes(stronger, data).cwiseQuotient(ellipsoid_axes(weaker, data));
        std::vector<Stop*> firm;
        for (Stop& stop : path) {
            if (growth[stop.row] < 1.2) {
                firm.push_back(&stop);
            }
        }
        if (firm.empty() && !path.empty()) {
            return {&path.back()};
        }
        std::vector<Stop*> chosen;
        for (Index k = std::ssize(firm) - 1; k >= 0; --k) {
            if (chosen.empty() || k == 0 || chosen.back()->way - firm[k - 1]->way > spacing) {
                chosen.push_back(firm[k]);
            }
        }
        return chosen;
    }

    void solve(Stop& stop, const Fluid& fluid, const Scalars& model) try {
        const Vec3 guess = with_thickness(model.data(), stop.row);
        ratios_.segment<2>(stop.row) = at_rest(fluid, guess).cwiseQuotient(guess).head<2>();
    } catch (const RunError& error) {
        stop.failure = error.what();
    }

    /// By a run, since Newton's method cannot grow the ends of a long drop.
    static Vec3 at_rest(Fluid fluid, const Vec3& guess) {
        fluid.lambda = 1;
        const AccurateScheme scheme{
            .split = guess[0] < 3 ? 0.2 : 0.3, .max_nodes = 6000, .tolerance = 3e-3};
        Simulation<TriangleMesh> run(normalized(ellipsoid(guess, 3)), fluid, AveragedField{},
                                     scheme);
        constexpr int first_wait = 25, last_wait = 1600;
        Vec3 before = Vec3::Zero();
        for (int end = first_wait; end <= last_wait; end *= 2) {
            run.run_until(end);
            const Vec3 axes = semi_axes(run.now().mesh);
            if ((before.cwiseQuotient(axes).array() - 1).abs().maxCoeff() < 1.5e-3) {
                return axes;
            }
            before = axes;
        }
        throw ConvergenceError(text("the drop does not come to rest at Bm = ", fluid.bond));
    }

    /// `solved` descends. Beyond its ends the nearest ratio holds.
    void interpolate(const Stop& stop, const std::vector<Stop*>& solved,
                     std::vector<std::string>& causes) {
        const Stop* after = solved.front();
        const Stop* before = after;
        for (const Stop* const other : solved) {
            after = other->way >= stop.way ? other : after;
            before = before->way > stop.way ? other : before;
        }
        const double share =
            after->way == before->way ? 0 : (stop.way - before->way) / (after->way - before->way);
        for (const Index axis : {0, 1}) {
            ratios_[stop.row + axis] =
                std::lerp(ratios_[before->row + axis], ratios_[after->row + axis], share);
            causes[stop.row + axis] = after->failure.empty() ? before->failure : after->failure;
        }
    }

    Specimen solved_for_;
    Scalars ratios_;
};

}  // namespace ferrodrop::detail
