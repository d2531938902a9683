#include "jobs/running.hpp"

#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/physics/buoyancy.hpp"
#include "ferrodrop/physics/field_tension.hpp"
#include "ferrodrop/physics/leaky_dielectric.hpp"
#include "ferrodrop/physics/surfactant.hpp"
#include "ferrodrop/simulation/changing_drops.hpp"
#include "ferrodrop/simulation/near_walls.hpp"
#include "ferrodrop/simulation/paper_scheme.hpp"

#include "jobs/maybe.hpp"
#include "jobs/running_on.hpp"
#include "jobs/start_shape.hpp"

namespace driver {
namespace {

// The settings have refused walls for the other schemes.
template <std::copy_constructible S, std::copy_constructible Model>
auto between_walls(const Model& model, const RunSettings& settings) {
    if constexpr (std::same_as<S, fd::AccurateScheme> || std::same_as<S, fd::AxisymmetricScheme>) {
        return model.in(settings.around.walls);
    } else {
        return model;
    }
}

Maybe<fd::Surfactant> surfactant_of(const SurfaceSettings& physics) {
    return {physics.elasticity.has_value(),
            {physics.elasticity.value_or(0), physics.coverage, physics.peclet,
             physics.front_limit.value_or(fd::Surfactant{}.front_limit)}};
}

template <fd::Mesh M>
Maybe<fd::LeakyDielectric> dielectric_of(const RunSettings& settings, const M& mesh) {
    const SurfaceSettings& physics = settings.physics;
    fd::LeakyDielectric load{settings.fluid().mu, physics.conductivity.value_or(1),
                             settings.bond / (4 * fd::pi), physics.charge_time,
                             settings.field.applied()};
    load.front_limit = physics.front_limit.value_or(load.front_limit);
    // The solver need only be far more exact than the mesh.
    load.electrostatics.solver.tolerance = std::max(negligible_shift(mesh) / 100, 1e-11);
    return {physics.conductivity.has_value(), load};
}

// The load of a host program.
struct HostLoad {
    Supplied::Load force;

    fd::Timing timing(double /*time*/) const { return {.irregular = force != nullptr}; }

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double time, fd::WarmStarts& /*warm*/) const {
        if (force) {
            const fd::Table values = force(mesh.positions(), mesh.normals(), time);
            if (values.cols() == 3) {
                fd::add_traction(forcing, mesh, values);
            } else {
                forcing.load += values;
            }
        }
    }
};

// Where a simulation runs: in this process alone, or spread over the ranks of a team.
struct Alone {
    template <std::invocable Work>
    auto together(const Work& work) const {
        return work();
    }
    int largest(int own) const { return own; }

    template <fd::Mesh M, fd::ModelFor<M> Model, fd::Scheme<M> S>
    fd::Simulation<M> make(fd::State<M> state, bool solved, const Model& model, const S& scheme,
                           const RunSettings& settings) const {
        const ContactSettings& contacts = settings.contacts;
        const fd::FieldTension tension{
            settings.field.applied(),
            [rise = settings.field_tension](double h) { return rise * h * h; }};
        state.warm_starts = fd::own_warm_starts(state.warm_starts);
        typename fd::Simulation<M>::Start start(std::move(state));
        start.solved = solved;
        return {
            start,
            between_walls<S>(model, settings)
                .with(Maybe{settings.field_tension != 0, tension},
                      Maybe{contacts.repels(), fd::Repulsion{contacts.film, contacts.repulsion}},
                      surfactant_of(settings.physics), dielectric_of(settings, start.state.mesh),
                      HostLoad{settings.load}),
            scheme.integrator(),
            scheme.maintenance().with(
                Maybe{contacts.splits(), fd::Split{.min_radius = contacts.min_radius}},
                Maybe{contacts.merges(), fd::Merge{contacts.film}})};
    }
};

struct OnRanks : fd::Team {
    // Only rank 0 knows whether the node limit was given, and so only it may have raised that.
    int largest(int own) const {
        return static_cast<int>(std::ranges::max(exchange({1.0 * own}))[0]);
    }

    template <fd::ModelFor<fd::TriangleMesh> Model>
    fd::Simulation<fd::SpreadMesh> make(fd::State<fd::TriangleMesh> state, bool solved,
                                        const Model& model, const fd::AccurateScheme& scheme,
                                        const RunSettings& /*settings*/) const {
        // The whole mesh goes before the first solve needs its memory.
        fd::Simulation<fd::SpreadMesh>::Start start(
            fd::spread_state(*this, fd::State(std::move(state))));
        start.solved = solved;
        return {std::move(start), fd::Spread{model}, scheme.integrator(),
                fd::Spread{scheme.maintenance()}};
    }
};

template <class P>
concept Place = std::same_as<P, Alone> || std::same_as<P, OnRanks>;

template <fd::Mesh M>
struct Beginning {
    fd::State<M> state;
    bool solved = true;
    std::optional<fd::Moments> in_file{};
};

template <fd::Mesh M, fd::Scheme<M> S>
auto started(const Place auto& place, Beginning<M> start, const RunSettings& settings,
             const S& scheme) {
    const auto model =
        scheme.model(settings.fluid(), settings.field.applied())
            .with(fd::Buoyancy{per_drop(settings.drops, "gravity", settings.gravity)},
                  settings.ambient());
    try {
        return place.make(std::move(start.state), start.solved, model, scheme, settings);
    } catch (const fd::ConvergenceError&) {
        throw;
    } catch (const fd::Error& error) {
        if (start.in_file) {
            refuse_file(settings, *start.in_file, error);
        }
        // A start that touches itself or has too many nodes is a fault of the settings.
        throw fd::InputError(error.what());
    }
}

template <fd::Mesh M>
using Wanted = std::optional<fd::Accuracy<M>>;

template <fd::Scheme<fd::TriangleMesh> S>
StartShape<fd::TriangleMesh> start_shape(RunSettings& settings, const S& scheme,
                                         const Wanted<fd::TriangleMesh>& accuracy,
                                         Monitor& monitor) {
    return triangle_start(
        settings, [&](const auto& mesh) { return scheme.prepare(mesh); }, accuracy, monitor);
}

StartShape<fd::SpectralMesh> start_shape(RunSettings& settings, fd::SpectralScheme& /*scheme*/,
                                         const Wanted<fd::SpectralMesh>& accuracy,
                                         Monitor& monitor) {
    return {spectral_start(settings, accuracy ? accuracy->degree() : settings.degree, monitor)};
}

StartShape<fd::AxisymmetricMesh> start_shape(RunSettings& settings,
                                             fd::AxisymmetricScheme& /*scheme*/,
                                             const Wanted<fd::AxisymmetricMesh>& /*accuracy*/,
                                             Monitor& monitor) {
    return {axisymmetric_start(settings, monitor)};
}

// `saved` gives the state to go on from, if there is one.
template <fd::Mesh M, fd::Scheme<M> S>
auto simulation(const Place auto& place, S scheme, const Wanted<M>& accuracy, RunSettings& settings,
                Monitor& monitor, const std::function<fd::State<M>()>& saved) {
    Beginning<M> beginning = place.together([&]() -> Beginning<M> {
        if (saved) {
            return {saved()};
        }
        const StartShape<M> start = start_shape(settings, scheme, accuracy, monitor);
        fd::State<M> state{.mesh = start.mesh, .origins = fd::origins_of(start.mesh)};
        for (fd::Origin& origin : state.origins) {
            origin.nodes = start.density.value_or(origin.nodes);
        }
        return {std::move(state), false, start.in_file};
    });
    if constexpr (requires { scheme.max_nodes; }) {
        scheme.max_nodes = place.largest(settings.max_nodes);
    }
    return started(place, std::move(beginning), settings, scheme);
}

// Starts the run that checks the accuracy, if it can, and returns its exaggeration.
template <fd::Mesh M, fd::Mesh Held>
double start_second(std::optional<fd::Simulation<Held>>& run, const Place auto& place,
                    RunSettings settings, const std::filesystem::path& checkpoint) {
    const fd::Accuracy<M> wanted(*settings.accuracy);
    fd::Check<M> check(wanted);
    // What it says of its start would only repeat the other's words.
    Silence silence;
    if (!checkpoint.empty()) {
        fd::Notes notes = fd::read_checkpoint_notes(checkpoint);
        // The spectral runs of 0.2.0 have a coarser one.
        if (!notes.contains(second_run_note(check.exaggeration))) {
            check.accuracy = wanted.coarser();
            check.exaggeration = fd::Accuracy<M>::exaggeration;
        }
        if (const std::string& bytes = notes[second_run_note(check.exaggeration)]; !bytes.empty()) {
            run = simulation<M>(place, check.accuracy.scheme(), check.accuracy, settings, silence,
                                [&] { return fd::decode_checkpoint<M>(bytes); });
        }
        return check.exaggeration;
    }
    try {
        run = simulation<M>(place, check.accuracy.scheme(), check.accuracy, settings, silence, {});
    } catch (const fd::Error&) {
        // A start may be too fine for it. The run then says that it is unchecked.
        run.reset();
    }
    return check.exaggeration;
}

template <fd::Mesh M>
std::unique_ptr<Running> running_of(fd::CheckedSimulation<M> run, const RunSettings& settings,
                                    Monitor& monitor) {
    return std::make_unique<RunningOn<M>>(std::move(run), settings, monitor);
}

template <fd::Mesh M, fd::Scheme<M> S>
std::unique_ptr<Running> running(const Place auto& place, const S& scheme, RunSettings& settings,
                                 Monitor& monitor, const std::filesystem::path& checkpoint) {
    std::function<fd::State<M>()> saved;
    if (!checkpoint.empty()) {
        saved = [&] { return fd::read_checkpoint<M>(checkpoint); };
    }
    const Wanted<M> accuracy = settings.accuracy ? Wanted<M>(*settings.accuracy) : std::nullopt;
    auto run = accuracy
                   ? simulation<M>(place, accuracy->scheme(), accuracy, settings, monitor, saved)
                   : simulation<M>(place, scheme, {}, settings, monitor, saved);
    std::optional<decltype(run)> second;
    const double exaggeration = accuracy ? start_second<M>(second, place, settings, checkpoint) : 1;
    return running_of(fd::CheckedSimulation(std::move(run), std::move(second), exaggeration),
                      settings, monitor);
}

fd::AccurateScheme accurate_scheme(const RunSettings& settings) {
    return {
        .split = settings.split, .min_edge = settings.min_edge, .tolerance = settings.tolerance};
}

}  // namespace

std::unique_ptr<Running> start_running(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint) {
    const RunSettings& s = settings;
    if (s.surface == "spectral") {
        return running<fd::SpectralMesh>(Alone{}, fd::SpectralScheme{s.tolerance}, settings,
                                         monitor, checkpoint);
    }
    if (s.surface == "axisymmetric") {
        return running<fd::AxisymmetricMesh>(Alone{},
                                             fd::AxisymmetricScheme{s.tolerance, s.min_edge},
                                             settings, monitor, checkpoint);
    }
    if (s.scheme == "paper") {
        return running<fd::TriangleMesh>(Alone{}, fd::PaperScheme{s.split, s.min_edge}, settings,
                                         monitor, checkpoint);
    }
    return running<fd::TriangleMesh>(Alone{}, accurate_scheme(s), settings, monitor, checkpoint);
}

std::unique_ptr<Running> start_running_on(const fd::Team& team, RunSettings& settings,
                                          Monitor& monitor,
                                          const std::filesystem::path& checkpoint) {
    return running<fd::TriangleMesh>(OnRanks{team}, accurate_scheme(settings), settings, monitor,
                                     checkpoint);
}

}  // namespace driver
