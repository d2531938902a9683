// A Problem on one kind of surface, with one scheme, in one place.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "jobs/problem.hpp"
#include "jobs/steady_on.hpp"

namespace driver {

template <fd::Mesh M, fd::Scheme<M> S, Place P>
class ProblemOn final : public Problem {
public:
    ProblemOn(S scheme, P place) : scheme_(std::move(scheme)), place_(std::move(place)) {}

    std::unique_ptr<Running> running(RunSettings& settings, Monitor& monitor,
                                     const std::filesystem::path& checkpoint) const override {
        std::function<fd::State<M>()> saved;
        if (!checkpoint.empty()) {
            saved = [&] { return place_.template read<M>(checkpoint, settings); };
        }
        const Wanted<M> accuracy = wanted(settings);
        fd::Simulation<Held> run = simulation(accuracy, settings, monitor, saved);
        std::optional<fd::Simulation<Held>> second;
        const double exaggeration =
            accuracy ? start_second(second, *accuracy, settings, checkpoint) : 1;
        return std::make_unique<RunningOn<Held>>(
            fd::CheckedSimulation(std::move(run), std::move(second), exaggeration), settings,
            monitor);
    }

    SteadyResult steady(EquilibriumSettings& settings, Monitor& monitor) const override {
        if constexpr (has_tolerance) {
            const Wanted<M> accuracy = wanted(settings);
            const SteadyOn<M, S, P> search(place_, scheme_for(accuracy), accuracy, settings,
                                           monitor);
            const fd::SteadyCurve<Held> curve = search.curve();
            SteadyResult found = search.result(curve, monitor);
            if (accuracy) {
                const fd::Check<M> check(*accuracy);
                Silence silence;
                EquilibriumSettings same = settings;
                const auto second = SteadyOn<M, S, P>(place_, scheme_for(check.accuracy),
                                                      check.accuracy, same, silence)
                                        .curve();
                found.rows.back().shot.whole["error"] =
                    std::max(fd::discrepancy<Held>(curve.points.back(), second.points.back()) /
                                 check.exaggeration,
                             fd::known_error<Held>(curve.points.back()));
            }
            return found;
        } else {
            throw fd::InputError(
                "the paper's scheme is a way to step in time, and seeks no equilibrium");
        }
    }

private:
    using Held = typename Posed<M, S, P>::Held;

    static constexpr bool has_tolerance = requires(S scheme) { scheme.tolerance; };

    static Wanted<M> wanted(const ProblemSettings& settings) {
        return settings.accuracy ? Wanted<M>(*settings.accuracy) : std::nullopt;
    }

    S scheme_for(const Wanted<M>& accuracy) const {
        if constexpr (has_tolerance) {
            return accuracy ? accuracy->scheme() : scheme_;
        } else {
            return accuracy ? throw fd::InputError("the paper's scheme has no accuracy to set")
                            : scheme_;
        }
    }

    fd::Simulation<Held> simulation(const Wanted<M>& accuracy, RunSettings& settings,
                                    Monitor& monitor,
                                    const std::function<fd::State<M>()>& saved) const {
        return Posed<M, S, P>(place_, scheme_for(accuracy), accuracy, settings.stays_axial(),
                              settings, monitor, saved)
            .simulation(settings);
    }

    // Starts the run that checks the accuracy, if it can, and returns its exaggeration.
    double start_second(std::optional<fd::Simulation<Held>>& run, const fd::Accuracy<M>& accuracy,
                        RunSettings settings, const std::filesystem::path& checkpoint) const {
        fd::Check<M> check(accuracy);
        // What it says of its start would only repeat the other's words.
        Silence silence;
        if (!checkpoint.empty()) {
            fd::Notes notes = fd::read_checkpoint_notes(checkpoint);
            // The spectral runs of 0.2.0 have a coarser one.
            if (!notes.contains(second_run_note(check.exaggeration))) {
                check.accuracy = accuracy.coarser();
                check.exaggeration = fd::Accuracy<M>::exaggeration;
            }
            if (const std::string& bytes = notes[second_run_note(check.exaggeration)];
                !bytes.empty()) {
                run = simulation(check.accuracy, settings, silence,
                                 [&] { return fd::decode_checkpoint<M>(bytes); });
            }
            return check.exaggeration;
        }
        try {
            run = simulation(check.accuracy, settings, silence, {});
        } catch (const fd::Error&) {
            // A start may be too fine for it. The run then says that it is unchecked.
            run.reset();
        }
        return check.exaggeration;
    }

    S scheme_;
    P place_;
};

template <fd::Mesh M, fd::Scheme<M> S, Place P = OnShare>
std::unique_ptr<const Problem> problem_on(const S& scheme, const P& place = {}) {
    return std::make_unique<const ProblemOn<M, S, P>>(scheme, place);
}

}  // namespace driver
