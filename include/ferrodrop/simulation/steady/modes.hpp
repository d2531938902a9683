/// The fastest modes of a steady state, by Davidson's method: the Jacobian is taken by differences
/// along a few directions, and each residual is the next direction. So the work does not grow with
/// the number of nodes, and no matrix of them is formed. Both sides of J v = beta v are first
/// relaxed, since a tip's fast ripples would otherwise drown the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <vector>

#include "ferrodrop/simulation/steady/candidate.hpp"
#include "ferrodrop/simulation/steady/steady_results.hpp"

namespace ferrodrop {

struct ModeOptions {
    /// Promises that all that acts is symmetric about z. If the shape is so too, the modes of each
    /// azimuthal number from `min_n` to this are sought.
    std::optional<int> max_n{};
    int min_n = 0;
    /// Every growing mode is sought, and at least so many of each azimuthal number, or else in all.
    int each = 1, in_all = 4;
    /// Whether a turn that changes nothing is listed, with the mesh's error for its rate.
    bool free_turns = false;
    /// Halves the work on a mesh that has the digits. The rates then err by about 1e-4, if the
    /// solvers are exact to 1e-10.
    bool one_sided = false;
};

namespace detail {

/// Whether each drop is round about a common line along z, as far as its mesh tells.
FERRODROP_API bool is_round(const Bodies& bodies, double noise);

/// It takes the options' promise for true.
FERRODROP_API FoundModes modes_of(const Candidate& steady, const ModeOptions& options,
                                  double tolerance);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
#include "ferrodrop/simulation/steady/mode_space.hpp"

namespace ferrodrop::detail {

/// The Jacobian times the change of these sizes. Central differences serve a mesh that has the
/// digits, if they are wanted.
inline Scalars jacobian_times(const Candidate& steady, const Scalars& sizes, bool one_sided) {
    const bool has_digits = steady.noise < 1e-7;
    const bool central = has_digits && !one_sided;
    const Scalars change = steady.steered(sizes);
    const double step = (has_digits ? (central ? 2e-5 : 3e-6) : 2e-4) /
                        std::max(change.cwiseAbs().maxCoeff() / steady.bodies.radius(),
                                 steady.bending(change) / 20);
    const auto at_step = [&](double sign) {
        return steady.after(sign * step * change, steady.coordinate()).residual;
    };
    return steady.essential(central ? Scalars((at_step(1) - at_step(-1)) / (2 * step))
                                    : Scalars((at_step(1) - steady.now.residual) / step));
}

FERRODROP_API bool is_round(const Bodies& bodies, double noise) {
    double squares = 0;
    for (Index i = 0; i < bodies.nodes(); ++i) {
        const Vec3 arm = at(bodies.positions, i) - bodies.drops[0].centroid;
        squares += bodies.weights[i] * std::pow(arm.cross(at(bodies.normals, i)).z(), 2);
    }
    return std::sqrt(squares / bodies.weights.sum()) <
           std::max(1e-7, 1000 * noise) * bodies.radius();
}

FERRODROP_API FoundModes modes_of(const Candidate& steady, const ModeOptions& options,
                                  double tolerance) {
    constexpr int most_directions = 250;
    const Damping relaxed =
        steady.relaxed(3 * steady.bodies.radius() * steady.bodies.slowness() / steady.speed);
    const Damping jacobian = [&](const Scalars& sizes) {
        return jacobian_times(steady, sizes, options.one_sided);
    };
    std::vector<ModeSpace> spaces;
    for (int n = options.min_n; n <= options.max_n.value_or(-1); ++n) {
        spaces.emplace_back(steady, relaxed, n, options.each);
    }
    std::vector<Scalars> turns;
    if (!options.max_n) {
        for (const int axis : steady.free_axes) {
            if (Scalars turn = steady.bodies.common_turn(axis, turns); turn.size() > 0) {
                turns.push_back(std::move(turn));
            }
        }
        spaces.emplace_back(steady, relaxed, std::nullopt,
                            options.in_all + static_cast<int>(turns.size()),
                            Parities(steady, jacobian));
    }
    // Where the mesh can part the azimuthal numbers again, one difference serves them all.
    const bool together = options.max_n && steady.waves(steady.now.residual, 0);
    std::vector<ModeSpace*> open;
    open.reserve(spaces.size());
    for (ModeSpace& space : spaces) {
        open.push_back(&space);
    }
    for (int round = 0; round < most_directions && !open.empty(); ++round) {
        std::vector<std::map<std::size_t, Scalars>> directions;
        std::erase_if(open, [&](ModeSpace* space) {
            if (directions.emplace_back(space->next(tolerance)).empty()) {
                directions.pop_back();
                return true;
            }
            return false;
        });
        const auto image_of = [&](std::size_t first, std::size_t last) {
            Scalars sum = Scalars::Zero(steady.now.residual.size());
            for (std::size_t k = first; k < last; ++k) {
                for (const auto& [parity, direction] : directions[k]) {
                    sum += direction;
                }
            }
            return jacobian(sum);
        };
        const Scalars shared = together && !open.empty() ? image_of(0, open.size()) : Scalars();
        for (std::size_t k = 0; k < open.size(); ++k) {
            const Scalars image =
                together ? steady.waves(shared, open[k]->n.value_or(0)).value_or(shared)
                         : image_of(k, k + 1);
            for (const auto& [parity, direction] : directions[k]) {
                open[k]->add(direction, open[k]->parities.part(image, parity));
            }
        }
    }
    FoundModes all;
    for (const ModeSpace& space : spaces) {
        all.modes.insert(all.modes.end(), space.found.modes.begin(), space.found.modes.end());
        all.converged = all.converged && space.found.converged;
    }
    // The rate of a free turn is only the mesh's error, which would pass for an instability.
    std::erase_if(all.modes, [&](const Mode& mode) {
        const Scalars weighted = steady.bodies.weights.cwiseProduct(mode.displacement);
        double along = 0;
        for (const Scalars& turn : turns) {
            along += std::pow(weighted.dot(turn), 2);
        }
        return !options.free_turns && along > 0.98 * weighted.dot(mode.displacement) &&
               std::abs(mode.growth_rate) * steady.bodies.radius() < 0.01 * steady.speed;
    });
    std::ranges::sort(all.modes, {},
                      [](const Mode& mode) { return std::pair{-mode.growth_rate, mode.n}; });
    return all;
}

}  // namespace ferrodrop::detail
#endif
