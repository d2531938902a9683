// `ferrodrop equilibrium`: a steady state and its growth rates, or the branch that leads to it.
#include "ferrodrop/simulation/steady/steady_search.hpp"

#include "jobs/commands.hpp"
#include "jobs/team_run.hpp"
#include "records/steady_record.hpp"

namespace driver {
namespace {

using fd::strings::text;

void tell_of_rows(const SteadyResult& found, const EquilibriumSettings& settings,
                  Monitor& monitor) {
    if (found.leap > 0) {
        monitor.say(text("the branch leaps from ",
                         settings.parameter_text(found.rows[found.leap - 1].share), " to ",
                         found.rows[found.leap].share * settings.varied_value(),
                         ", over unstable shapes that depend on the cut-off"));
    }
    bool has_warned = false;
    for (const SteadyRow& row : found.rows) {
        const std::string where = settings.parameter_text(row.share);
        if ((row.sharp_tip || row.at_cutoff) && !std::exchange(has_warned, true)) {
            monitor.say(row.sharp_tip.value_or(text("warning: a tip is at the cut-off at ", where,
                                                    ", so its shape depends on --min-edge ",
                                                    settings.min_edge)));
        }
        if (row.shot.whole.at("fold") != 0) {
            monitor.say("the branch has a fold at " + where);
        }
    }
    const Snapshot& last = found.rows.back().shot;
    if (const auto warning =
            settings.split == 0 ? coarse_gap_warning(last, settings.around.walls) : std::nullopt) {
        monitor.say(*warning);
    }
    if (settings.accuracy && last.whole.at("error") > *settings.accuracy) {
        monitor.say(text("warning: the accuracy ", *settings.accuracy,
                         " is not met, since the error is about ", last.whole.at("error")));
    }
}

void search(const OutputFolder& folder, EquilibriumSettings& settings, Monitor& monitor) {
    const SteadyResult found = lead_search(settings, monitor);
    write_steady_rows(folder, settings, found.rows);
    tell_of_rows(found, settings, monitor);
    if (!found.obstacle.empty()) {
        throw fd::NoEquilibriumError(
            text("no ", settings.surface == "spectral" ? "smooth " : "",
                 "equilibrium was found at ", settings.parameter_text(1),
                 ": the branch, which is in ", folder.path().string(), ", ends at ",
                 settings.parameter_text(found.rows.back().share), ", where ", found.obstacle));
    }
    if (found.failure) {
        std::rethrow_exception(found.failure);
    }
    write_modes(folder, found.modes);
    if (const fd::Mode& fastest = found.modes.at(0); fastest.growth_rate > 0) {
        monitor.say(text("the shape is unstable: a mode",
                         fastest.n ? text(" with n = ", *fastest.n) : "", " grows at the rate ",
                         fastest.growth_rate));
    }
}

// A load that changes in time would be frozen at the start.
void require_steady_load(const Supplied::Load& load) {
    const fd::Vectors normals = fd::icosphere(1).normals();
    if (load && load(normals, normals, 0) != load(normals, normals, 1.9)) {
        throw fd::InputError("a steady shape needs a load that does not change in time");
    }
}

int equilibrium(const Options& options, Monitor& monitor) {
    EquilibriumSettings settings(options);
    settings.take(monitor.supplied() != nullptr ? *monitor.supplied() : Supplied{});
    settings.spin();
    require_steady_load(settings.load);
    settings.laboratory.introduce(monitor);
    InertiaWatch(settings.laboratory, monitor).look_at(0);
    std::string unused;
    for (const std::string& name : settings.unused) {
        unused += (unused.empty() ? "" : ", ") + name;
    }
    if (!unused.empty()) {
        monitor.say("these settings say how a run steps, and are not used: " + unused);
    }
    const OutputFolder folder(options.word("out"), monitor);
    for (const auto& [name, file] :
         {std::pair{"mesh", settings.mesh}, {"profile", settings.profile}}) {
        if (folder.has_result(file)) {
            options.refuse(name, "is a result that this run would replace; use another folder");
        }
    }
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    try {
        search(folder, settings, monitor);
    } catch (const fd::NoEquilibriumError& error) {
        const bool smooth = settings.surface == "spectral" && settings.vary == "bm";
        throw fd::NoEquilibriumError(
            text(error.what(),
                 smooth ? "; --surface axisymmetric or triangles finds shapes with tips" : ""));
    }
    monitor.say(text("the results are in ", folder.path().string()));
    return 0;
}

}  // namespace

Command equilibrium_command() {
    return {"equilibrium", "Find a steady state and its stability, or a branch of them.",
            equilibrium_options(), equilibrium};
}

}  // namespace driver
