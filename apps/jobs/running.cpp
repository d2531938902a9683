#include "jobs/running.hpp"

#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/physics/buoyancy.hpp"
#include "ferrodrop/simulation/paper_scheme.hpp"

#include "jobs/running_on.hpp"
#include "jobs/start_shape.hpp"

namespace driver {
namespace {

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

template <fd::Mesh M>
using Wanted = std::optional<fd::Accuracy<M>>;

template <fd::Scheme<fd::TriangleMesh> S>
StartShape<fd::TriangleMesh> start_shape(RunSettings& settings, S& scheme,
                                         const Wanted<fd::TriangleMesh>& accuracy,
                                         Monitor& monitor) {
    auto start = triangle_start(
        settings, [&](const auto& mesh) { return scheme.prepare(mesh); }, accuracy, monitor);
    if (start.density) {
        settings.make_room_for(start.mesh.size());
        scheme.max_nodes = settings.max_nodes;
    }
    return start;
}

StartShape<fd::SpectralMesh> start_shape(RunSettings& settings, fd::SpectralScheme& /*scheme*/,
                                         const Wanted<fd::SpectralMesh>& accuracy,
                                         Monitor& monitor) {
    return {spectral_start(settings, accuracy ? accuracy->degree() : settings.degree, monitor)};
}

StartShape<fd::AxisymmetricMesh> start_shape(RunSettings& settings,
                                             fd::AxisymmetricScheme& /*scheme*/,
                                             const Wanted<fd::AxisymmetricMesh>& /*accuracy*/,
                                             Monitor& /*monitor*/) {
    return {axisymmetric_start(settings)};
}

template <fd::Mesh M, fd::Scheme<M> S>
fd::Simulation<M> simulation(S scheme, const Wanted<M>& accuracy, RunSettings& settings,
                             Monitor& monitor, const std::optional<fd::State<M>>& saved) {
    if constexpr (requires { scheme.max_nodes; }) {
        scheme.max_nodes = settings.max_nodes;
    }
    if (saved) {
        return started<M>(fd::Resume{*saved}, {}, settings, scheme);
    }
    const StartShape<M> start = start_shape(settings, scheme, accuracy, monitor);
    fd::State<M> state{.mesh = start.mesh, .origins = fd::origins_of(start.mesh)};
    for (fd::Origin& origin : state.origins) {
        origin.nodes = start.density.value_or(origin.nodes);
    }
    return started<M>(state, start.in_file, settings, scheme);
}

// What the coarser run says of its start would only repeat the other's words.
class Silence final : public Monitor {
    void say(const std::string& /*message*/) override {}
    void report(const std::string& /*lines*/) override {}
    void progress(double /*time*/, double /*end*/, long /*nodes*/) override {}
    bool interrupted() const override { return false; }
};

template <fd::Mesh M>
std::optional<fd::Simulation<M>> coarser_run(RunSettings settings,
                                             const std::filesystem::path& checkpoint) {
    const fd::Accuracy<M> rough = fd::Accuracy<M>(*settings.accuracy).coarser();
    Silence silence;
    if (!checkpoint.empty()) {
        const std::string bytes = fd::read_checkpoint_notes(checkpoint)[coarser_note];
        return bytes.empty() ? std::nullopt
                             : std::optional(simulation<M>(rough.scheme(), rough, settings, silence,
                                                           fd::decode_checkpoint<M>(bytes)));
    }
    try {
        return simulation<M>(rough.scheme(), rough, settings, silence, {});
    } catch (const fd::Error&) {
        // A start may be too fine for it. The run then says that it is unchecked.
        return std::nullopt;
    }
}

template <fd::Mesh M, fd::Scheme<M> S>
std::unique_ptr<Running> running(const S& scheme, RunSettings& settings, Monitor& monitor,
                                 const std::filesystem::path& checkpoint) {
    const auto saved =
        checkpoint.empty() ? std::nullopt : std::optional(fd::read_checkpoint<M>(checkpoint));
    const Wanted<M> accuracy = settings.accuracy ? Wanted<M>(*settings.accuracy) : std::nullopt;
    fd::Simulation<M> run =
        accuracy ? simulation<M>(accuracy->scheme(), accuracy, settings, monitor, saved)
                 : simulation<M>(scheme, {}, settings, monitor, saved);
    return std::make_unique<RunningOn<M>>(
        fd::CheckedSimulation<M>(std::move(run),
                                 accuracy ? coarser_run<M>(settings, checkpoint) : std::nullopt),
        settings, monitor);
}

}  // namespace

std::unique_ptr<Running> start_running(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint) {
    const RunSettings& s = settings;
    if (s.surface == "spectral") {
        return running<fd::SpectralMesh>(fd::SpectralScheme{s.tolerance}, settings, monitor,
                                         checkpoint);
    }
    if (s.surface == "axisymmetric") {
        return running<fd::AxisymmetricMesh>(fd::AxisymmetricScheme{s.tolerance, s.min_edge},
                                             settings, monitor, checkpoint);
    }
    if (s.scheme == "paper") {
        return running<fd::TriangleMesh>(fd::PaperScheme{s.split, s.min_edge}, settings, monitor,
                                         checkpoint);
    }
    return running<fd::TriangleMesh>(
        fd::AccurateScheme{.split = s.split, .min_edge = s.min_edge, .tolerance = s.tolerance},
        settings, monitor, checkpoint);
}

}  // namespace driver
