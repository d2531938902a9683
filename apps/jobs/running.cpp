#include "jobs/running.hpp"

#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/physics/buoyancy.hpp"
#include "ferrodrop/simulation/accurate_scheme.hpp"
#include "ferrodrop/simulation/paper_scheme.hpp"
#include "ferrodrop/simulation/spectral_scheme.hpp"

#include "jobs/start_shape.hpp"

namespace driver {
namespace {

using fd::strings::text;

template <fd::Mesh M>
class RunningOn final : public Running {
public:
    RunningOn(fd::Simulation<M> drop, const RunSettings& settings, Monitor& monitor)
        : drop_(std::move(drop)),
          field_(settings.field.applied()),
          level_(settings.level.value_or(4)),
          monitor_(monitor) {
        const std::string knobs =
            text(settings.split == 0 ? "--level and " : "", "--min-edge ", settings.min_edge);
        drop_.on_tip([&monitor, knobs](double time) {
            monitor.say(text("warning: a tip reached the cut-off at t = ", time,
                             "; from then on its shape depends on ", knobs));
        });
    }

    double time() const override { return drop_.now().time; }
    long nodes() const override { return drop_.now().mesh.size(); }
    int drops() const override { return drop_.now().mesh.drops().count; }

    void step(double end) override {
        drop_.step(end);
        if constexpr (std::same_as<M, fd::SpectralMesh>) {
            if (!tip_warning_ &&
                (tip_warning_ = sharp_tip_warning(drop_.now().mesh, text("t = ", time())))) {
                monitor_.say(*tip_warning_);
            }
        }
    }

    Snapshot snapshot() const override { return snapshot_of(drop_.now(), field_, level_); }

    void save(const std::filesystem::path& checkpoint, const fd::Notes& notes) const override {
        fd::write_checkpoint(checkpoint, drop_.now(), notes);
    }

private:
    fd::Simulation<M> drop_;
    fd::AnyField field_;
    int level_;
    Monitor& monitor_;
    std::optional<std::string> tip_warning_;
};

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
StartShape<fd::TriangleMesh> start_shape(RunSettings& settings, S& scheme, Monitor& monitor) {
    auto start =
        triangle_start(settings, [&](const auto& mesh) { return scheme.prepare(mesh); }, monitor);
    if (start.density) {
        settings.make_room_for(start.mesh.size());
        scheme.max_nodes = settings.max_nodes;
    }
    return start;
}

StartShape<fd::SpectralMesh> start_shape(RunSettings& settings, fd::SpectralScheme& /*scheme*/,
                                         Monitor& monitor) {
    return {spectral_start(settings, monitor)};
}

template <fd::Mesh M, fd::Scheme<M> S>
std::unique_ptr<Running> running(S scheme, RunSettings& settings, Monitor& monitor,
                                 const std::filesystem::path& checkpoint) {
    if (!checkpoint.empty()) {
        const fd::Resume saved{fd::read_checkpoint<M>(checkpoint)};
        return std::make_unique<RunningOn<M>>(started<M>(saved, {}, settings, scheme), settings,
                                              monitor);
    }
    const StartShape<M> start = start_shape(settings, scheme, monitor);
    fd::State<M> state{.mesh = start.mesh, .origins = fd::origins_of(start.mesh)};
    for (fd::Origin& origin : state.origins) {
        origin.nodes = start.density.value_or(origin.nodes);
    }
    return std::make_unique<RunningOn<M>>(started<M>(state, start.in_file, settings, scheme),
                                          settings, monitor);
}

}  // namespace

std::unique_ptr<Running> start_running(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint) {
    const RunSettings& s = settings;
    if (s.surface == "spectral") {
        return running<fd::SpectralMesh>(fd::SpectralScheme{.tolerance = s.tolerance}, settings,
                                         monitor, checkpoint);
    }
    if (s.scheme == "paper") {
        return running<fd::TriangleMesh>(fd::PaperScheme{s.split, s.min_edge, s.max_nodes},
                                         settings, monitor, checkpoint);
    }
    return running<fd::TriangleMesh>(
        fd::AccurateScheme{s.split, s.min_edge, s.max_nodes, s.tolerance}, settings, monitor,
        checkpoint);
}

}  // namespace driver
