// The search for the steady states of a problem on one kind of surface.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "ferrodrop/simulation/one_drop/first_on_branch.hpp"

#include "jobs/posed.hpp"
#include "jobs/running_on.hpp"
#include "records/steady_result.hpp"
#include "settings/equilibrium_settings.hpp"

namespace driver {

template <fd::Mesh M, fd::Scheme<M> S, Place P>
class SteadyOn {
public:
    using Held = typename Posed<M, S, P>::Held;

    // The settings must outlive it.
    SteadyOn(const P& place, const S& scheme, const Wanted<M>& accuracy,
             EquilibriumSettings& settings, Monitor& monitor)
        : settings_(settings),
          posed_(place, scheme, accuracy, settings.is_axial(), settings, monitor),
          tolerance_(accuracy ? std::min(scheme.tolerance, 1e-5) : settings.tolerance),
          goal_(settings.vary == "bm" ? settings.bond : 1) {
        posed_.start =
            Posed(posed_)
                .simulation(settings.branch ? settings.at_share(settings.from) : settings)
                .now();
    }

    fd::SteadyCurve<Held> curve() const {
        // A drop at rest has no use for its viscosity, unless that decides which way it goes.
        const ContactSettings& contacts = settings_.contacts;
        const bool any_viscosity = settings_.ends_at_rest() && !settings_.field.has_steps() &&
                                   !contacts.splits() && !contacts.merges();
        const fd::SteadySearch<Held> fine = search(tolerance_, any_viscosity);
        // Only a field draws out tips, past which a drop can leap. A flow tears it.
        const bool by_field = settings_.vary == "bm";
        const bool smooth = settings_.surface == "spectral";
        if (settings_.branch) {
            return fine.branch(
                posed_.start, settings_.from * goal_, goal_,
                {.leaps = by_field && !smooth, .longest_retreat = by_field ? 1 : 0.05});
        }
        if (!settings_.from_sphere) {
            return {{fine.settled(posed_.start, goal_)}};
        }
        if (smooth) {
            return {{fd::first_on_branch(
                fine, search(std::max(tolerance_, fd::rough_steady_tolerance), any_viscosity),
                posed_.start, goal_)}};
        }
        const fd::SteadyCurve<Held> way = fine.branch(posed_.start, 0, goal_, {.folds = false});
        return way.obstacle.empty() ? fd::SteadyCurve<Held>{{way.points.back()}} : way;
    }

    SteadyResult result(const fd::SteadyCurve<Held>& curve, Monitor& monitor) const {
        SteadyResult found{{}, curve.obstacle, curve.leap};
        for (const fd::SteadyState<Held>& point : curve.points) {
            const double share = share_at(point.parameter);
            Snapshot shot = snapshot_of(static_cast<const fd::State<Held>&>(point),
                                        Measuring(settings_.at_share(share)));
            shot.whole.insert({{"degree", degree_of(point.mesh)}, {"fold", point.is_fold ? 1 : 0}});
            found.rows.push_back({std::move(shot), share, point.solution.at_cutoff,
                                  sharp_tip_warning(point.mesh, settings_.parameter_text(share))});
        }
        if (const auto warning =
                coarse_line_warning(curve.points.back().mesh, curve.points.back().solution)) {
            monitor.say(*warning);
        }
        SaturationWatch watch(settings_.magnetisation, monitor);
        for (auto point = curve.points.rbegin(); point != curve.points.rend(); ++point) {
            watch.look_at(point->mesh, point->solution,
                          std::sqrt(settings_.at_share(share_at(point->parameter)).field_share));
        }
        if (!curve.obstacle.empty()) {
            return found;
        }
        try {
            const bool smooth = settings_.surface == "spectral";
            const fd::Spectrum<Held> spectrum =
                search(tolerance_, false)
                    .modes(curve.points.back(),
                           {.max_n = only_if(settings_.is_axial(), settings_.max_n),
                            .min_n = settings_.min_n,
                            .in_all = smooth ? 8 : 4,
                            .one_sided = tolerance_ >= 1e-4});
            found.modes = spectrum.modes;
            if (!spectrum.converged) {
                monitor.say(
                    "warning: the growth rates have not converged, so they are only estimates");
            }
        } catch (const fd::RunError&) {
            found.failure = std::current_exception();
        }
        return found;
    }

private:
    double share_at(double parameter) const { return goal_ > 0 ? parameter / goal_ : 1; }

    fd::SteadySearch<Held> search(double tolerance, bool any_viscosity) const {
        Posed<M, S, P> posed = posed_;
        const bool triangles = settings_.surface == "triangles";
        if (!settings_.accuracy) {
            // That of triangles is for their steps in time.
            posed.scheme.tolerance = triangles ? fd::AccurateScheme{}.tolerance : tolerance;
        }
        // Velocities are differenced, so their solvers need more digits than in a run.
        S exact = posed.scheme;
        exact.tolerance = triangles ? 1e-5 : std::clamp(10 * tolerance * tolerance, 1e-9, 1e-7);
        const auto model_at = [this, exact, any_viscosity](double parameter) {
            ProblemSettings problem = settings_.at_share(share_at(parameter));
            if (any_viscosity) {
                problem.lambda = 1;
                for (DropSettings& drop : problem.drops) {
                    drop.material.erase("lambda");
                }
            }
            return P::part(model_of(problem, exact, 1e-3 * exact.tolerance));
        };
        return {model_at,
                posed.scheme.integrator(),
                posed.policy(settings_),
                {.tolerance = tolerance,
                 .spin = settings_.spin(),
                 .unit = settings_.vary == "bm" ? 1 : 0.5}};
    }

    const EquilibriumSettings& settings_;
    Posed<M, S, P> posed_;
    double tolerance_;
    // The search's parameter is Bm, or else the share of what it varies.
    double goal_;
};

}  // namespace driver
