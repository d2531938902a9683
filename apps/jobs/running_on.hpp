// A Running on one kind of surface, which warns when its results stop being what they seem.
#pragma once

#include <set>
#include <string>
#include <utility>

#include "ferrodrop/analysis/checked_simulation.hpp"
#include "ferrodrop/io/shared/shared_checkpoint.hpp"
#include "ferrodrop/simulation/spread/spread.hpp"

#include "jobs/running.hpp"
#include "jobs/saturation_watch.hpp"

namespace driver {

// The note of a checkpoint that holds the run that checks the accuracy.
inline const char* second_run_note(double exaggeration) {
    return exaggeration > 1 ? "coarser run" : "finer run";
}

template <fd::Mesh M>
const fd::State<M>* to_save(const fd::State<M>& now) {
    return &now;
}

inline std::optional<fd::State<fd::TriangleMesh>> to_save(const fd::State<fd::SpreadMesh>& now) {
    return fd::gathered_state(now);
}

inline Snapshot snapshot_of(const fd::State<fd::SpreadMesh>& now, const Measuring& how) {
    return now.mesh.team().rank == 0 ? snapshot_of(fd::whole_state(now), how) : Snapshot{};
}

template <fd::Mesh M>
class RunningOn final : public Running {
public:
    RunningOn(fd::CheckedSimulation<M> drop, const RunSettings& settings, Monitor& monitor)
        : drop_(std::move(drop)),
          measuring_(settings),
          accuracy_(settings.accuracy),
          follows_gaps_(settings.scheme != "paper" && settings.split > 0),
          walls_(settings.around.walls),
          monitor_(monitor),
          saturation_(settings.magnetisation, monitor),
          inertia_(settings.laboratory, monitor) {
        using fd::strings::text;
        watch();
        const std::string knobs = accuracy_ ? "--accuracy"
                                            : text(settings.split == 0 ? "--level and " : "",
                                                   "--min-edge ", settings.min_edge);
        const char* const what = settings.contacts.splits() ? "a tip or a neck" : "a tip";
        drop_.on_tip([&monitor, knobs, what](double time) {
            monitor.say(text("warning: ", what, " reached the cut-off at t = ", time,
                             "; from then on its shape depends on ", knobs));
        });
    }

    double time() const override { return drop_.now().time; }
    long nodes() const override { return nodes_; }
    int drops() const override { return drop_.now().mesh.drops().founders(); }
    const std::vector<fd::Event>& events() const override { return drop_.now().events; }

    void step(double end) override {
        drop_.step(end);
        watch_step();
    }

    void step_towards(double time, fd::Every every) override {
        drop_.step_towards(time, every);
        watch_step();
    }

    Snapshot snapshot() override {
        const double error = accuracy_ ? checked_error() : 0;
        Snapshot shot = team().together([&] { return snapshot_of(drop_.now(), measuring_); });
        if (accuracy_) {
            shot.whole["error"] = error;
        }
        if (const auto warning = follows_gaps_ ? std::nullopt : coarse_gap_warning(shot, walls_)) {
            warn_once("gap", *warning);
        }
        return shot;
    }

    void save(const std::filesystem::path& checkpoint, fd::Notes notes) const override {
        if (drop_.coarser()) {
            if (const auto state = to_save(drop_.coarser()->now())) {
                notes[second_run_note(drop_.exaggeration())] = fd::encode_checkpoint(*state);
            }
        }
        if constexpr (std::same_as<M, fd::TriangleMesh>) {
            fd::write_shared_checkpoint(checkpoint, drop_.now(), notes);
        } else if (const auto state = to_save(drop_.now())) {
            fd::write_checkpoint(checkpoint, *state, notes);
        }
    }

private:
    static constexpr double large_leak = 0.01;

    fd::Team team() const { return fd::Context(drop_.now().mesh).team(); }

    void watch() {
        nodes_ = std::lround(team().total(static_cast<double>(counted_nodes(drop_.now().mesh))));
        const fd::Solution& solution = drop_.now().solution;
        saturation_.look_at(drop_.now().mesh, solution);
        if (const auto warning = coarse_line_warning(drop_.now().mesh, solution)) {
            warn_once("line", *warning);
        }
        // The paper's scheme counts the capillary flow as an ambient one.
        const fd::Vectors own = solution.load_in_flow.isZero(0)
                                    ? fd::Vectors(solution.velocity - solution.flow)
                                    : solution.velocity;
        inertia_.look_at(std::sqrt(team().largest(fd::dots(own, own).maxCoeff())));
    }

    void watch_step() {
        using fd::strings::text;
        watch();
        if (const auto warning = sharp_tip_warning(drop_.now().mesh, text("t = ", time()))) {
            warn_once("tip", *warning);
        }
        if (const double leak = team().largest(drop_.now().leak()); leak > large_leak) {
            warn_once(
                "leak",
                text("warning: by t = ", time(), " the rescaling of the volume has corrected ",
                     leak, " of it, so the shape may err as much; use a finer mesh or --accuracy"));
        }
    }

    void warn_once(const std::string& topic, const std::string& warning) {
        if (warned_.insert(topic).second) {
            monitor_.say(warning);
        }
    }

    double checked_error() {
        using fd::strings::text;
        const double error = drop_.error();
        if (!drop_.coarser()) {
            warn_once("unchecked",
                      text("warning: from t = ", time(),
                           " on the accuracy is not confirmed and the error is given as inf, since "
                           "the second run that estimates it has stopped",
                           drop_.why_unchecked().empty() ? "" : ": ", drop_.why_unchecked()));
        } else if (error > *accuracy_) {
            warn_once("missed", text("warning: the accuracy ", *accuracy_, " is not met at t = ",
                                     time(), ", where the error is about ", error,
                                     "; a narrow gap or a bifurcation amplifies errors, so ask for "
                                     "a smaller --accuracy"));
        }
        return error;
    }

    fd::CheckedSimulation<M> drop_;
    Measuring measuring_;
    std::optional<double> accuracy_;
    bool follows_gaps_;
    fd::PlaneWalls walls_;
    Monitor& monitor_;
    SaturationWatch saturation_;
    InertiaWatch inertia_;
    std::set<std::string> warned_;
    long nodes_ = 0;
};

}  // namespace driver
