// `ferrodrop run`: one simulation, written to a folder, which it can resume from.
#include <algorithm>
#include <optional>
#include <utility>

#include "jobs/commands.hpp"
#include "jobs/running.hpp"
#include "jobs/team_run.hpp"
#include "options/settings_tables.hpp"
#include "records/rheology_table.hpp"
#include "records/run_record.hpp"

namespace driver {
namespace {

using fd::strings::text;

struct Job {
    const OutputFolder& folder;
    RunSettings settings;
    double checkpoint_seconds;
    // Those of the checkpoint that the run goes on from, or none.
    fd::Notes saved;
};

int advance(Running& drop, const Job& job, Monitor& monitor) {
    const RunSettings& settings = job.settings;
    std::optional<Snapshot> first;
    if (job.saved.empty()) {
        first = drop.snapshot();
        // Only now is the input known to be good, so only now may an earlier run be removed.
        job.folder.start_afresh(true);
    }
    RunRecord record(job.folder, settings, drop.drops(), job.saved, monitor);
    const auto write = [&] {
        if (!record.has(drop.time())) {
            record.add(drop.snapshot());
        }
    };
    const auto checkpoint = [&] {
        drop.save(job.folder / checkpoint_file, record.notes());
        job.folder.restore_permissions();
    };
    if (first) {
        record.add(*std::exchange(first, std::nullopt));
    }
    record.list_events(drop.events(), job.saved.empty() ? 0 : drop.events().size());
    checkpoint();
    monitor.progress(drop.time(), settings.t_end, drop.nodes());
    for (Stopwatch since_checkpoint; drop.time() < settings.t_end && !monitor.interrupted();) {
        // An earlier end may have stood for a multiple of the interval, but for rounding.
        const double past = record.has(drop.time()) ? 1e-9 * settings.every : 0;
        const double output = fd::Every{settings.every}.next(drop.time() + past, settings.t_end);
        const std::size_t known = drop.events().size();
        try {
            drop.step_towards(output, {settings.every});
        } catch (const fd::Error&) {
            // In this order a resumed run drops the extra row again.
            checkpoint();
            write();
            monitor.say(text("the last good shape, at t = ", drop.time(), ", is the last frame in ",
                             job.folder.path().string()));
            throw;
        }
        if (drop.events().size() > known) {
            record.list_events(drop.events(), known);
        }
        if (drop.time() == output) {
            write();
        }
        if (since_checkpoint.seconds() >= job.checkpoint_seconds) {
            checkpoint();
            since_checkpoint = {};
        }
        monitor.progress(drop.time(), settings.t_end, drop.nodes());
    }
    const bool done = drop.time() >= settings.t_end;
    if (done) {
        write();
    }
    checkpoint();
    if (done && settings.around.box) {
        write_rheology(job.folder, settings, monitor);
    }
    monitor.say(done ? text("the results are in ", job.folder.path().string())
                     : text("interrupted at t = ", drop.time(),
                            "; continue from the checkpoint with --resume"));
    return done ? 0 : 1;
}

int simulate(Job job, Monitor& monitor) {
    job.settings.laboratory.introduce(monitor);
    job.settings.take(monitor.supplied() != nullptr ? *monitor.supplied() : Supplied{});
    const std::unique_ptr<Running> drop =
        start_leading(job.settings, monitor, job.saved.empty() ? "" : job.folder / checkpoint_file);
    if (job.settings.t_end < drop->time()) {
        throw fd::InputError(text("--t-end ", job.settings.t_end,
                                  " lies before the checkpoint at t = ", drop->time()));
    }
    return advance(*drop, job, monitor);
}

// The first checkpoint follows the header and the first row. Other commands write none.
bool holds_more_than_a_start(const OutputFolder& folder) {
    using std::filesystem::exists;
    const auto series = folder / series_file;
    return exists(folder / frame_name(1)) || exists(folder / "fit.csv") ||
           exists(folder / "equilibrium.csv") ||
           (exists(series) && std::ranges::count(fd::read_text(series), '\n') > 2);
}

// The saved settings are the checkpoint's, or the folder's if it was killed before its first one.
int resume(const Options& options, const OutputFolder& folder, double checkpoint_seconds,
           Monitor& monitor) {
    fd::Notes notes;
    Options saved;
    if (const auto file = folder / checkpoint_file; std::filesystem::exists(file)) {
        notes = fd::read_checkpoint_notes(file);
        if (!notes.contains("rows")) {
            throw fd::InputError(text(file.string(), " was not written by ferrodrop run"));
        }
        saved = parse_settings(notes["settings"], file, run_options());
    } else if (holds_more_than_a_start(folder)) {
        throw fd::InputError(
            text(folder.path().string(), " holds results but no checkpoint; use --overwrite"));
    } else if (std::filesystem::exists(folder / settings_file)) {
        saved = read_settings(folder / settings_file, run_options());
    } else if (!options.has("t-end") || !(options.has("bm") || options.has("radius"))) {
        throw fd::InputError(text(folder.path().string(), " holds no run to resume"));
    } else {
        folder.start_afresh(false);
    }
    // Release 0.2.0 had only the mean model, and did not record it.
    if (!saved.entries().empty() && !saved.has("saturation-model") &&
        !RunSettings(saved).magnetisation.law().is_linear()) {
        saved.set("saturation-model", {{"mean"}, "the saved run"});
    }
    const RunSettings settings(over_with_tables(options, saved));
    if (!saved.entries().empty()) {
        settings.require_same_run(RunSettings(saved));
    }
    return simulate({folder, settings, checkpoint_seconds, notes}, monitor);
}

int run(const Options& options, Monitor& monitor) {
    const double checkpoint_seconds = options.non_negative("checkpoint-every", 10);
    if (options.flag("resume")) {
        if (options.flag("overwrite")) {
            options.refuse("overwrite", "cannot be combined with --resume");
        }
        return resume(options, OutputFolder(options.word("out"), monitor), checkpoint_seconds,
                      monitor);
    }
    const RunSettings settings(options);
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
    return simulate({folder, settings, checkpoint_seconds, {}}, monitor);
}

}  // namespace

Command run_command() {
    return {"run", "Simulate one or more drops in time.", run_options(), run};
}

}  // namespace driver
