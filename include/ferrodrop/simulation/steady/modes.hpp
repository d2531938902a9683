/// The fastest modes of a steady state, by Davidson's method: the Jacobian is taken by differences
/// along a few directions, and each residual is the next direction. So the work does not grow with
/// the number of nodes, and no matrix of them is formed. Both sides of J v = beta v are first
/// relaxed, since a tip's fast ripples would otherwise drown the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <vector>

#include "ferrodrop/simulation/steady/candidate.hpp"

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

struct ModeOptions {
    /// Promises that all that acts is symmetric about z. If the shape is so too, the modes of each
    /// azimuthal number from `min_n` to this are sought.
    std::optional<int> max_n{};
    int min_n = 0;
    /// Every growing mode is sought, and at least so many of each azimuthal number, or else in all.
    int each = 1, in_all = 4;
    /// Whether a turn that changes nothing is listed, with the mesh's error for its rate.
    bool free_turns = false;
};

namespace detail {

struct FoundModes {
    /// The fastest first.
    std::vector<Mode> modes;
    bool converged = true;
};

/// Whether each drop is round about a common line along z, as far as its mesh tells.
FERRODROP_API bool is_round(const Bodies& bodies, double noise);

/// It takes the options' promise for true.
FERRODROP_API FoundModes modes_of(const Candidate& steady, const ModeOptions& options,
                                  double tolerance);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/eigenpairs.hpp"
#include "ferrodrop/linear/dense/solve.hpp"

namespace ferrodrop::detail {

/// The directions that have been tried for one azimuthal number, or for all, and what the Jacobian
/// makes of them.
class ModeSpace {
public:
    ModeSpace(const Candidate& steady, Damping relaxed, std::optional<int> number, int count)
        : n(number),
          steady_(steady),
          relaxed_(std::move(relaxed)),
          count_(count),
          weights_(Scalars::Ones(steady.now.residual.size())) {
        for (const Index first : steady.nodal_blocks) {
            weights_.segment(first, steady.bodies.nodes()) =
                steady.bodies.weights.cwiseAbs() / steady.bodies.weights.sum();
        }
        waiting_ = first_directions();
    }

    /// The part of the next direction that is new, or nothing once all modes have converged.
    std::optional<Scalars> next(double tolerance) {
        for (bool renewed = false;;) {
            if (waiting_.empty() && !std::exchange(renewed, true)) {
                estimate(tolerance);
            }
            if (waiting_.empty()) {
                return std::nullopt;
            }
            Scalars direction = std::move(waiting_.back());
            waiting_.pop_back();
            direction = steady_.essential(steady_.dynamics.sizes(steady_.steered(direction)));
            direction = n ? steady_.waves(direction, *n).value_or(direction) : direction;
            const double whole = norm(direction);
            for (int pass = 0; pass < 2 && basis_.size() > 0; ++pass) {
                direction -= product(basis_, overlaps(basis_, weights_.cwiseProduct(direction)));
            }
            if (norm(direction) > 1e-3 * whole && whole > 1e-2) {
                return direction / norm(direction);
            }
        }
    }

    void add(const Scalars& direction, const Scalars& image) {
        const auto append = [](Table& table, const Scalars& column) {
            table.conservativeResize(column.size(), table.cols() + 1);
            table.rightCols(1) = column;
        };
        append(basis_, direction);
        append(relaxed_basis_, relaxed(direction));
        append(images_, relaxed(image));
    }

    std::optional<int> n;
    /// From the last estimate.
    FoundModes found{{}, false};

private:
    Scalars relaxed(const Scalars& sizes) const {
        return steady_.essential(steady_.dynamics.sizes(relaxed_(sizes)));
    }

    double norm(const Table& x) const {
        return std::sqrt((weights_.asDiagonal() * x.cwiseAbs2()).sum());
    }

    /// Low polynomials on each drop, in each block at the nodes. Tips have modes of their own.
    std::vector<Scalars> first_directions() const {
        using Power = std::array<int, 3>;
        const Bodies& bodies = steady_.bodies;
        std::vector<Power> powers;
        for (int k = 1; k < 64; ++k) {
            const Power p{k % 4, k / 4 % 4, k / 16};
            if (n ? p[0] + p[1] == 0
                  : p[0] + p[1] + p[2] <= 2 ||
                        (p[0] + p[1] + p[2] == 3 && p[0] != 2 && p[1] != 2)) {
                powers.push_back(n > 0 ? Power{0, 0, p[2] - 1} : p);
            }
        }
        const Scalars sharpness =
            bodies.curvature.cwiseAbs() / bodies.curvature.cwiseAbs().maxCoeff();
        std::vector<Scalars> all;
        for (int d = 0; d < std::ssize(bodies.drops); ++d) {
            const Vec3 axes = (5 * bodies.drops[d].covariance.diagonal()).cwiseSqrt();
            const auto add = [&](Index first,
                                 const std::function<double(Index, const Vec3&)>& profile) {
                Scalars& next = all.emplace_back(Scalars::Zero(weights_.size()));
                for (Index i = 0; i < bodies.nodes(); ++i) {
                    const Vec3 x = bodies.arm(i).cwiseQuotient(axes);
                    next[first + i] =
                        bodies.drop_of[i] == d
                            ? std::pow(std::complex(x[0], x[1]), n.value_or(0)).real() *
                                  profile(i, x)
                            : 0;
                }
                next /= norm(next);
            };
            for (const Index first : steady_.nodal_blocks) {
                for (const Power& p : powers) {
                    add(first, [&](Index, const Vec3& x) {
                        return std::pow(x[0], p[0]) * std::pow(x[1], p[1]) * std::pow(x[2], p[2]);
                    });
                }
            }
            if (sharpness.mean() < 0.3) {
                add(0,
                    [&](Index i, const Vec3& x) { return std::pow(sharpness[i], 2) * (2 + x[2]); });
            }
        }
        return all;
    }

    /// On an irregular mesh other azimuthal numbers creep in.
    bool has_own_number(const Table& shape) const {
        double squares = 0;
        for (Index c = 0; c < shape.cols() && n; ++c) {
            squares += std::pow(norm(steady_.turned(shape.col(c))), 2);
        }
        return !n || std::abs(std::sqrt(squares) / norm(shape) - *n) < 0.7;
    }

    /// Finds the modes within the space, and queues the residuals of those that are wanted
    /// or may still overtake one that is.
    void estimate(double tolerance) {
        const double scale = steady_.speed / steady_.bodies.radius();
        found = {};
        if (basis_.size() == 0) {
            return;
        }
        int spare = 2;
        const Table tests = weights_.asDiagonal() * basis_;
        for (const auto& [value, vector] :
             eigenpairs(solve_dense(overlaps(tests, relaxed_basis_), overlaps(tests, images_)))) {
            const Table shape = product(basis_, vector);
            if (!has_own_number(shape)) {
                continue;
            }
            const bool is_wanted = std::ssize(found.modes) < count_ || value.real() > 0;
            if (!is_wanted && spare-- == 0) {
                break;
            }
            const Table left = product(relaxed_basis_, vector);
            Table residual = product(images_, vector) - value.real() * left;
            if (left.cols() == 2) {
                residual.col(0) += value.imag() * left.col(1);
                residual.col(1) -= value.imag() * left.col(0);
            }
            const double error = norm(residual) / norm(left);
            if (is_wanted) {
                found.modes.push_back({value.real(), value.imag(), n, displacement(shape.col(0))});
            }
            if (error > tolerance * scale &&
                (is_wanted || value.real() + 2 * error > found.modes.back().growth_rate)) {
                found.converged = false;
                for (Index c = 0; c < residual.cols(); ++c) {
                    waiting_.emplace_back(residual.col(c) / norm(residual));
                }
            }
        }
    }

    /// The first of equal peaks sets the sign, so that rounding does not.
    Scalars displacement(const Scalars& sizes) const {
        const Scalars shape = sizes.head(steady_.bodies.nodes());
        const double height = shape.cwiseAbs().maxCoeff() + 1e-300;
        const double peak = *std::find_if(shape.begin(), shape.end() - 1,
                                          [&](double x) { return std::abs(x) > 0.999 * height; });
        return shape / std::copysign(height, peak);
    }

    const Candidate& steady_;
    Damping relaxed_;
    int count_;
    Scalars weights_;
    /// The images are relaxed too.
    Table basis_, relaxed_basis_, images_;
    std::vector<Scalars> waiting_;
};

/// The Jacobian times the change of these sizes. Central differences serve a mesh that has the
/// digits.
inline Scalars jacobian_times(const Candidate& steady, const Scalars& sizes) {
    const bool central = steady.noise < 1e-7;
    const Scalars change = steady.steered(sizes);
    const double step =
        (central ? 2e-5 : 2e-4) / std::max(change.cwiseAbs().maxCoeff() / steady.bodies.radius(),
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
    const Damping relaxed = steady.relaxed(3 * steady.bodies.radius() / steady.speed);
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
                            options.in_all + static_cast<int>(turns.size()));
    }
    // Where the mesh can part the azimuthal numbers again, one difference serves them all.
    const bool together = options.max_n && steady.waves(steady.now.residual, 0);
    std::vector<ModeSpace*> open;
    open.reserve(spaces.size());
    for (ModeSpace& space : spaces) {
        open.push_back(&space);
    }
    for (int round = 0; round < most_directions && !open.empty(); ++round) {
        std::vector<Scalars> directions;
        std::erase_if(open, [&](ModeSpace* space) {
            const std::optional<Scalars> next = space->next(tolerance);
            if (next) {
                directions.push_back(*next);
            }
            return !next;
        });
        Scalars sum = Scalars::Zero(steady.now.residual.size());
        for (const Scalars& direction : directions) {
            sum += direction;
        }
        sum = together && !open.empty() ? jacobian_times(steady, sum) : sum;
        for (std::size_t k = 0; k < open.size(); ++k) {
            open[k]->add(directions[k],
                         together ? steady.waves(sum, open[k]->n.value_or(0)).value_or(sum)
                                  : jacobian_times(steady, directions[k]));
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
