// A problem with its types: its start, its model and its policies, in the form of its place.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "jobs/physics.hpp"
#include "jobs/places.hpp"
#include "jobs/start_shape.hpp"

namespace driver {

template <fd::Mesh M>
using Wanted = std::optional<fd::Accuracy<M>>;

// Throws the error of a start as a fault of the settings: it touches itself or has too many nodes.
[[noreturn]] inline void refuse_start(const ProblemSettings& settings,
                                      const std::optional<fd::Moments>& in_file,
                                      const fd::Error& error) {
    if (in_file) {
        refuse_file(settings, *in_file, error);
    }
    throw fd::InputError(error.what());
}

template <fd::Mesh M, fd::Scheme<M> S, Place P>
struct Posed {
    using Held = decltype(std::declval<P>()
                              .held(std::declval<fd::State<M>>(), std::declval<ProblemSettings>())
                              .mesh);

    // `axial` lets a spectral surface keep a symmetry about z. `saved` gives the state to go on
    // from, if there is one.
    Posed(const P& place, const S& own_scheme, const Wanted<M>& accuracy, bool axial,
          ProblemSettings& settings, Monitor& monitor,
          const std::function<fd::State<M>()>& saved = {})
        : scheme(own_scheme),
          start(place.held(place.team.together([&]() -> fd::State<M> {
              if (saved) {
                  return saved();
              }
              const StartShape<M> shape =
                  start_shape(settings, accuracy, axial, place.sharing(settings), monitor);
              fd::State<M> state{.mesh = shape.mesh, .origins = fd::origins_of(shape.mesh)};
              for (fd::Origin& origin : state.origins) {
                  origin.nodes = shape.density.value_or(origin.nodes);
              }
              in_file = shape.in_file;
              if constexpr (fd::MayRepeat<M>) {
                  if (const std::optional<fd::PeriodicCell> cell = settings.around.cell()) {
                      state.mesh = state.mesh.in(cell->lattice(0));
                  }
              }
              return state;
          }),
                           settings)),
          is_solved(saved != nullptr && !settings.is_steered),
          // The solver need only be far more exact than the mesh.
          exactness(std::max(negligible_shift(start.mesh) / 100, 1e-11)) {
        if constexpr (requires { scheme.max_nodes; }) {
            // Only rank 0 knows whether the limit was given, and so only it may have raised that.
            scheme.max_nodes = static_cast<fd::Index>(
                std::ranges::max(place.team.exchange({1.0 * settings.max_nodes}))[0]);
        }
    }

    auto policy(const ProblemSettings& settings) const {
        return P::part(policy_of<M>(settings, scheme));
    }

    fd::Simulation<Held> simulation(const ProblemSettings& settings) && {
        const auto model = P::part(model_of(settings, scheme, exactness));
        typename fd::Simulation<Held>::Start first(std::move(start));
        first.solved = is_solved;
        try {
            return {std::move(first), model, scheme.integrator(), policy(settings)};
        } catch (const fd::ConvergenceError&) {
            throw;
        } catch (const fd::Error& error) {
            refuse_start(settings, in_file, error);
        }
    }

    S scheme;
    std::optional<fd::Moments> in_file{};
    fd::State<Held> start;
    bool is_solved;
    double exactness;

private:
    StartShape<M> start_shape(ProblemSettings& settings, const Wanted<M>& accuracy, bool axial,
                              const std::optional<fd::Sharing>& sharing, Monitor& monitor) const {
        if constexpr (std::same_as<M, fd::TriangleMesh>) {
            return triangle_start(
                settings, [&](const M& mesh) { return scheme.prepare(mesh); }, accuracy, sharing,
                monitor);
        } else if constexpr (std::same_as<M, fd::AxisymmetricMesh>) {
            return {axisymmetric_start(settings, monitor)};
        } else {
            return {spectral_start(settings, accuracy ? accuracy->degree() : settings.degree, axial,
                                   monitor)};
        }
    }
};

}  // namespace driver
