/// The subspace of Davidson's method, with the modes that it holds so far.
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/eigenpairs.hpp"
#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/simulation/steady/candidate.hpp"
#include "ferrodrop/simulation/steady/parities.hpp"
#include "ferrodrop/simulation/steady/steady_results.hpp"

namespace ferrodrop::detail {

/// The directions that have been tried for one azimuthal number, or for all, and what the Jacobian
/// makes of them.
class ModeSpace {
public:
    ModeSpace(const Candidate& steady, Damping relaxed, std::optional<int> number, int count,
              Parities kept = {})
        : n(number),
          parities(std::move(kept)),
          steady_(steady),
          relaxed_(std::move(relaxed)),
          count_(count),
          weights_(Scalars::Ones(steady.now.residual.size())) {
        for (const Index first : steady.nodal_blocks) {
            weights_.segment(first, steady.bodies.nodes()) =
                steady.bodies.weights.cwiseAbs() / steady.bodies.weights.sum();
        }
        waiting_.resize(parities.count());
        for (const Scalars& direction : first_directions()) {
            queue(direction, waiting_);
        }
    }

    /// At most one new direction of each parity, and none once all modes have converged.
    std::map<std::size_t, Scalars> next(double tolerance) {
        std::map<std::size_t, Scalars> directions;
        std::optional<Queues> renewed;
        for (std::size_t parity = 0; parity < parities.count(); ++parity) {
            std::optional<Scalars> direction = new_part(parity);
            if (!direction) {
                renewed = renewed ? renewed : estimate(tolerance);
                waiting_[parity] = (*renewed)[parity];
                direction = new_part(parity);
            }
            if (direction) {
                directions[parity] = std::move(*direction);
            }
        }
        return directions;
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
    Parities parities;
    /// From the last estimate.
    FoundModes found{{}, false};

private:
    /// The directions that wait, by their parity.
    using Queues = std::vector<std::vector<Scalars>>;

    void queue(const Scalars& direction, Queues& queues) const {
        for (std::size_t parity = 0; parity < parities.count(); ++parity) {
            if (Scalars part = parities.part(direction, parity); norm(part) > 0.1) {
                queues[parity].push_back(std::move(part));
            }
        }
    }

    /// Of the next direction of this parity that has one.
    std::optional<Scalars> new_part(std::size_t parity) {
        for (std::vector<Scalars>& waiting = waiting_[parity]; !waiting.empty();) {
            Scalars direction = std::move(waiting.back());
            waiting.pop_back();
            direction = steady_.essential(steady_.dynamics.sizes(steady_.steered(direction)));
            direction = n ? steady_.waves(direction, *n).value_or(direction)
                          : parities.part(direction, parity);
            const double whole = norm(direction);
            for (int pass = 0; pass < 2 && basis_.size() > 0; ++pass) {
                direction -= product(basis_, overlaps(basis_, weights_.cwiseProduct(direction)));
            }
            if (norm(direction) > 1e-3 * whole && whole > 1e-2) {
                return direction / norm(direction);
            }
        }
        return std::nullopt;
    }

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

    /// Finds the modes within the space, and gives the residuals of those that are wanted
    /// or may still overtake one that is.
    Queues estimate(double tolerance) {
        Queues residuals(parities.count());
        const double scale = steady_.speed / (steady_.bodies.radius() * steady_.bodies.slowness());
        found = {};
        if (basis_.size() == 0) {
            return residuals;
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
                    queue(residual.col(c) / norm(residual), residuals);
                }
            }
        }
        return residuals;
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
    Queues waiting_;
};

}  // namespace ferrodrop::detail
