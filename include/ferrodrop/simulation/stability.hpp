/// The linear stability of an equilibrium: the eigenvalues of the derivative of the shape's rates,
/// at fixed volume and position. Symmetry sorts the coordinates into families that do not mix, so
/// one central difference gives a column of every family.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/simulation/equilibrium.hpp"

namespace ferrodrop {

/// A small displacement that goes as exp(growth_rate t) cos(frequency t).
struct Mode {
    double growth_rate = 0;
    double frequency = 0;
    /// On an axisymmetric equilibrium the displacement goes as cos(n phi).
    std::optional<int> n;
    /// Along the normal, at the nodes of the Stability's mesh; the largest is 1.
    Scalars displacement;
};

struct Stability {
    /// The equilibrium, at the resolution of the modes.
    SpectralMesh mesh;
    /// The fastest growing first.
    std::vector<Mode> modes;

    /// The fastest mode with this azimuthal number.
    /// @throws InputError if there is none.
    const Mode& mode(int n) const {
        const auto found = std::ranges::find(modes, std::optional(n), &Mode::n);
        if (found == modes.end()) {
            throw InputError(detail::text("no mode has n = ", n, ": it needs an axisymmetric ",
                                          "equilibrium, and a max_n that reaches it"));
        }
        return *found;
    }
};

struct StabilityOptions {
    /// The highest azimuthal number, on an axisymmetric equilibrium.
    int max_n = 6;
};

/// Every growing mode, and the slowest decaying ones of each symmetry. A shape that the field lets
/// turn freely has a mode of rate zero.
FERRODROP_API Stability stability(const SteadyProblem& problem, const Equilibrium& equilibrium,
                                  const StabilityOptions& options = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {

namespace detail {

/// Coordinates that mix only with each other.
struct ModeFamily {
    std::optional<int> n;
    std::vector<Index> members;
    Table jacobian;
    /// In the family that holds degree 0, the derivative of the volume by each member.
    Scalars swelling;
};

inline std::vector<ModeFamily> families_of(const SteadyProblem& problem, const SpectralMesh& mesh,
                                           const Scalars& coordinates, bool axial, int max_n) {
    const Harmonics& harmonics = mesh.basis().harmonics;
    const Scalars odd = harmonics.each([](Harmonic h) { return h.l % 2 != 0 || h.m % 2 != 0; });
    const bool mirrored = problem.mirrored() && coordinates.cwiseProduct(odd).norm() < 1e-8;
    const Scalars is_free = free_coordinates(mesh.basis());
    std::map<std::pair<int, int>, ModeFamily> sorted;
    for (const auto& [i, l, m, sine] : harmonics.all()) {
        // Degree 1 is the position. Without a swirl, sines only repeat the cosines.
        if (is_free[i] == 0 || l == 1 || (axial && (m > max_n || (sine && problem.mirrored())))) {
            continue;
        }
        ModeFamily& family = sorted[{axial ? m : (mirrored ? m % 2 : 0), mirrored ? l % 2 : 0}];
        family.members.push_back(i);
        family.n = axial ? std::optional(m) : std::nullopt;
    }
    std::vector<ModeFamily> families;
    for (auto& [key, family] : sorted) {
        family.jacobian.resize(std::ssize(family.members), std::ssize(family.members));
        family.swelling.resize(std::ssize(family.members));
        families.push_back(std::move(family));
    }
    return families;
}

inline void differentiate(const SteadyProblem& problem, const SpectralMesh& mesh, double bond,
                          const Scalars& coordinates, std::vector<ModeFamily>& families) {
    constexpr double step = 2e-6;
    Index columns = 0;
    for (const ModeFamily& family : families) {
        columns = std::max(columns, family.jacobian.cols());
    }
    WarmStarts warm;
    problem.rates(mesh, bond, warm);
    for (Index j = 0; j < columns; ++j) {
        Scalars change = Scalars::Zero(coordinates.size());
        for (const ModeFamily& family : families) {
            if (j < family.jacobian.cols()) {
                change[family.members[j]] = step;
            }
        }
        const SpectralMesh ahead = shape_at(mesh, coordinates + change);
        const SpectralMesh behind = shape_at(mesh, coordinates - change);
        WarmStarts near = warm;
        Scalars difference = problem.rates(ahead, bond, near);
        difference -= problem.rates(behind, bond, near);
        const double swelling = volume(ahead) - volume(behind);
        for (ModeFamily& family : families) {
            if (j < family.jacobian.cols()) {
                family.jacobian.col(j) = difference(family.members) / (2 * step);
                family.swelling[j] = swelling / (2 * step);
            }
        }
    }
}

/// The `count` fastest modes of a family. If it holds degree 0, the volume fixes that coordinate.
inline std::vector<Mode> modes_of(const ModeFamily& family, const SpectralMesh& mesh, Index count) {
    const bool swells = family.members.front() == 0;
    const Index size = family.jacobian.rows() - (swells ? 1 : 0);
    Table reduced = family.jacobian.bottomRightCorner(size, size);
    Scalars first = Scalars::Zero(size);
    if (swells) {
        first = -family.swelling.segment(1, size) / family.swelling[0];
        reduced += family.jacobian.col(0).tail(size).lazyProduct(first.transpose());
    }
    if (size == 0) {
        return {};
    }
    const Eigen::EigenSolver<Table> eigen(reduced);
    if (eigen.info() != Eigen::Success) {
        throw ConvergenceError("the eigenvalues of the stability problem did not converge");
    }
    std::multimap<double, Index> by_decay;
    for (Index k = 0; k < size; ++k) {
        if (eigen.eigenvalues()[k].imag() >= 0) {
            by_decay.emplace(-eigen.eigenvalues()[k].real(), k);
        }
    }
    const Chart chart(mesh);
    std::vector<Mode> modes;
    for (const auto& [decay, k] : by_decay) {
        if (std::ssize(modes) >= count && decay > 0) {
            break;
        }
        Scalars change = Scalars::Zero(mesh.basis().harmonics.size());
        change[0] = first.dot(eigen.pseudoEigenvectors().col(k));
        for (Index i = 0; i < size; ++i) {
            change[family.members[i + (swells ? 1 : 0)]] = eigen.pseudoEigenvectors()(i, k);
        }
        const Scalars shape = dots(chart.velocity(change), mesh.normals());
        // The first of equal peaks sets the sign, so that rounding does not.
        const double height = shape.cwiseAbs().maxCoeff();
        const double peak = *std::find_if(shape.begin(), shape.end() - 1,
                                          [&](double x) { return std::abs(x) > 0.999 * height; });
        modes.push_back(
            {-decay, eigen.eigenvalues()[k].imag(), family.n, shape / std::copysign(height, peak)});
    }
    return modes;
}

}  // namespace detail

FERRODROP_API Stability stability(const SteadyProblem& problem, const Equilibrium& equilibrium,
                                  const StabilityOptions& options) {
    if (options.max_n < 0) {
        throw InputError(detail::text("max_n must not be negative, but is ", options.max_n));
    }
    const bool axial = problem.axial() && equilibrium.mesh.axisymmetric();
    // A mode is the shape times a ripple, so it needs more degrees than the shape.
    Resolution finer = detail::with_degree(
        equilibrium.mesh.resolution(), equilibrium.mesh.degree() + (axial ? options.max_n : 0) + 2);
    if (axial) {
        finer.order =
            Resolution::axial_order + (options.max_n > 0 ? std::max(1, options.max_n - 1) : 0);
    } else {
        finer.order = finer.degree;
    }
    Stability result{equilibrium.mesh.with(finer), {}};
    const Scalars coordinates = detail::Chart(result.mesh).coordinates();
    auto families = detail::families_of(problem, result.mesh, coordinates, axial, options.max_n);
    detail::differentiate(problem, result.mesh, equilibrium.bond, coordinates, families);
    for (const detail::ModeFamily& family : families) {
        const Index count = families.size() == 1 ? 8 : 2;
        std::ranges::move(detail::modes_of(family, result.mesh, count),
                          std::back_inserter(result.modes));
    }
    std::ranges::sort(result.modes, {},
                      [](const Mode& mode) { return std::pair{-mode.growth_rate, mode.n}; });
    return result;
}

}  // namespace ferrodrop
#endif
