/// What a search for steady states finds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop {

/// A small displacement that goes as exp(growth_rate t) cos(frequency t).
struct Mode {
    double growth_rate = 0;
    double frequency = 0;
    /// On an axisymmetric equilibrium the displacement goes as cos(n phi).
    std::optional<int> n;
    /// Along the normal, at the nodes of the mesh that comes with it; the largest is 1.
    Scalars displacement;
};

template <Mesh M>
struct SteadyState : State<M> {
    double parameter = 0;
    /// Whether the parameter turns here.
    bool is_fold = false;
};

template <Mesh M>
struct SteadyCurve {
    std::vector<SteadyState<M>> points;
    /// Empty if the branch reached the goal; otherwise why it ends.
    std::string obstacle{};
    /// If not 0, the point with this number does not join the one before it.
    std::size_t leap = 0;
};

template <Mesh M>
struct Spectrum {
    /// The steady shape, at the resolution of the modes.
    M mesh;
    /// The fastest growing first.
    std::vector<Mode> modes;
    /// If not, the rates are only estimates.
    bool converged = true;
};

namespace detail {

struct FoundModes {
    /// The fastest first.
    std::vector<Mode> modes;
    bool converged = true;
};

}  // namespace detail
}  // namespace ferrodrop
