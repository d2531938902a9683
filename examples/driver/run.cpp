// `ferrodrop run`: one simulation, written to a folder, which it can resume from.
#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/physics/buoyancy.hpp"
#include "ferrodrop/simulation/accurate_scheme.hpp"
#include "ferrodrop/simulation/paper_scheme.hpp"
#include "ferrodrop/simulation/spectral_scheme.hpp"

#include "commands.hpp"
#include "interrupts.hpp"
#include "progress.hpp"
#include "run_record.hpp"
#include "settings_tables.hpp"
#include "start_shape.hpp"

namespace driver {
namespace {

using fd::detail::text;

struct Job {
    const OutputFolder& folder;
    RunSettings settings;
    double checkpoint_seconds;
    // The rows that the checkpoint follows, if the run goes on from one.
    std::optional<std::size_t> saved_rows;
};

template <fd::Mesh M>
int advance(fd::Simulation<M>& drop, const Job& job) {
    const RunSettings& settings = job.settings;
    RunRecord record(job.folder, settings, drop.now().mesh.drops().count,
                     job.saved_rows.value_or(0));
    if (!job.saved_rows) {
        record.write(drop.now());
    }
    record.checkpoint(drop.now());
    Progress progress(drop.now().time, settings.t_end);
    drop.on_tip([&](double time) {
        progress.say(text("warning: a tip reached the cut-off at t = ", time,
                          "; from then on its shape depends on ",
                          settings.split == 0 ? "--level and " : "", "--min-edge ",
                          settings.min_edge));
    });
    [[maybe_unused]] std::optional<std::string> warning;
    for (Stopwatch since_checkpoint;
         drop.now().time < settings.t_end && interrupt_requested == 0;) {
        const double output = fd::Every{settings.every}.next(drop.now().time, settings.t_end);
        try {
            drop.step(output);
        } catch (const fd::RunError&) {
            // In this order a resumed run drops the extra row again.
            record.checkpoint(drop.now());
            record.write(drop.now());
            progress.say(text("the last good shape, at t = ", drop.now().time,
                              ", is the last frame in ", job.folder.path().string()));
            throw;
        }
        if constexpr (std::same_as<M, fd::SpectralMesh>) {
            if (!warning &&
                (warning = sharp_tip_warning(drop.now().mesh, text("t = ", drop.now().time)))) {
                progress.say(*warning);
            }
        }
        if (drop.now().time == output) {
            record.write(drop.now());
        }
        if (since_checkpoint.seconds() >= job.checkpoint_seconds) {
            record.checkpoint(drop.now());
            since_checkpoint = {};
        }
        progress.update(drop.now().time, drop.now().mesh.size());
    }
    const bool done = drop.now().time >= settings.t_end;
    if (done) {
        record.write(drop.now());
    }
    record.checkpoint(drop.now());
    progress.say(done ? text("the results are in ", job.folder.path().string())
                      : text("interrupted at t = ", drop.now().time,
                             "; continue from the checkpoint with --resume"));
    return done ? 0 : 1;
}

template <fd::Mesh M, fd::Scheme<M> S>
fd::Simulation<M> started(const typename fd::Simulation<M>::Start& start,
                          const std::optional<fd::Moments>& in_file, const RunSettings& settings,
                          const S& scheme) {
    const auto model =
        scheme.model(settings.fluid(), settings.field.applied())
            .with(fd::Buoyancy{per_drop(settings.drops, "gravity", settings.gravity)},
                  fd::AmbientFlow{fd::ShearFlow{settings.shear}});
    try {
        return {start, model, scheme.integrator(), scheme.maintenance()};
    } catch (const fd::ConvergenceError&) {
        throw;
    } catch (const fd::Error& error) {
        if (in_file) {
            refuse_file(settings, *in_file, error);
        }
        // A start that touches itself or has too many nodes is a fault of the settings.
        throw fd::InputError(error.what());
    }
}

template <fd::Scheme<fd::TriangleMesh> S>
StartShape<fd::TriangleMesh> start_shape(const RunSettings& settings, const S& scheme) {
    return triangle_start(settings, [&](const auto& mesh) { return scheme.prepare(mesh); });
}

StartShape<fd::SpectralMesh> start_shape(const RunSettings& settings,
                                         const fd::SpectralScheme& /*scheme*/) {
    return {spectral_start(settings)};
}

template <fd::Mesh M, fd::Scheme<M> S>
int simulate(const Job& job, const S& scheme) {
    const RunSettings& settings = job.settings;
    if (job.saved_rows) {
        const fd::State<M> state = fd::read_checkpoint<M>(job.folder / checkpoint_file);
        if (settings.t_end < state.time) {
            throw fd::InputError(text("--t-end ", settings.t_end,
                                      " lies before the checkpoint at t = ", state.time));
        }
        fd::Simulation<M> drop = started<M>(fd::Resume{state}, {}, settings, scheme);
        return advance(drop, job);
    }
    const StartShape<M> start = start_shape(settings, scheme);
    fd::Simulation<M> drop = started<M>(start.mesh, start.in_file, settings, scheme);
    // Only now is the input known to be good, so only now may an earlier run be removed.
    job.folder.start_afresh(true);
    return advance(drop, job);
}

int simulate(const Job& job) {
    const RunSettings& s = job.settings;
    if (s.surface == "spectral") {
        return simulate<fd::SpectralMesh>(job, fd::SpectralScheme{.tolerance = s.tolerance});
    }
    if (s.scheme == "paper") {
        return simulate<fd::TriangleMesh>(job, fd::PaperScheme{s.split, s.min_edge, s.max_nodes});
    }
    return simulate<fd::TriangleMesh>(
        job, fd::AccurateScheme{s.split, s.min_edge, s.max_nodes, s.tolerance});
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
int resume(const Options& options, const OutputFolder& folder, double checkpoint_seconds) {
    std::optional<std::size_t> rows;
    Options saved;
    if (const auto file = folder / checkpoint_file; std::filesystem::exists(file)) {
        fd::Notes notes = fd::read_checkpoint_notes(file);
        const std::optional<double> count = fd::detail::to_number(notes["rows"]);
        if (!count) {
            throw fd::InputError(text(file.string(), " was not written by ferrodrop run"));
        }
        rows = fd::detail::whole(*count);
        saved = parse_settings(notes["settings"], file, run_options());
    } else if (holds_more_than_a_start(folder)) {
        throw fd::InputError(
            text(folder.path().string(), " holds results but no checkpoint; use --overwrite"));
    } else if (std::filesystem::exists(folder / settings_file)) {
        saved = read_settings(folder / settings_file, run_options());
    } else if (!options.has("t-end") || !options.has("bm")) {
        throw fd::InputError(text(folder.path().string(), " holds no run to resume"));
    } else {
        folder.start_afresh(false);
    }
    const RunSettings settings(over_with_tables(options, saved));
    if (!saved.entries().empty()) {
        settings.require_same_run(RunSettings(saved));
    }
    return simulate({folder, settings, checkpoint_seconds, rows});
}

int run(const Options& options) {
    catch_interrupts();
    const double checkpoint_seconds = options.non_negative("checkpoint-every", 10);
    if (options.flag("resume")) {
        if (options.flag("overwrite")) {
            options.refuse("overwrite", "cannot be combined with --resume");
        }
        return resume(options, OutputFolder(options.word("out")), checkpoint_seconds);
    }
    const RunSettings settings(options);
    const OutputFolder folder(options.word("out"));
    if (folder.has_result(settings.mesh)) {
        options.refuse("mesh", "is a result that this run would replace; use another folder");
    }
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    return simulate({folder, settings, checkpoint_seconds, {}});
}

}  // namespace

Command run_command() {
    return {"run", "Simulate one or more drops in time.", run_options(), run};
}

}  // namespace driver
