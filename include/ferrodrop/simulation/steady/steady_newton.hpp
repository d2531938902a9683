/// Newton's method for a steady shape of unit radius. The unknowns are the shape's coordinates and
/// s = ln(1 + Bm); one linear condition on them fixes Bm or the place along a branch. GMRES takes
/// the Jacobian by differences, so any model serves and the symmetries of a guess are kept.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "ferrodrop/simulation/steady_problem.hpp"

namespace ferrodrop::detail {

struct BranchPoint {
    SpectralMesh mesh;
    double log_bond;

    double bond() const { return std::max(0.0, std::expm1(log_bond)); }

    /// At the resolution of `like`, with s last.
    Scalars unknowns(const SpectralMesh& like) const {
        const Harmonics& harmonics = like.basis().harmonics;
        Scalars z(harmonics.size() + 1);
        z << harmonics.adopt(mesh.basis().harmonics, Chart(mesh).coordinates()), log_bond;
        return z;
    }
};

class SteadyNewton {
public:
    SteadyNewton(SteadyProblem problem, const AdaptDegree& adapt)
        : problem_(std::move(problem)), adapt_(adapt) {
        require_positive(adapt.tolerance, "the tolerance of an equilibrium");
    }

    /// The solution at the Bond number of the guess.
    BranchPoint at_bond(const BranchPoint& guess) const {
        return resolved(guess.mesh, std::numeric_limits<int>::max(), [&](const SpectralMesh& like) {
            const Scalars z = guess.unknowns(like);
            return std::pair{z, Scalars(Scalars::Unit(z.size(), z.size() - 1))};
        });
    }

    /// The solution on the plane that cuts the line from a to b squarely at this fraction of it.
    BranchPoint across(const BranchPoint& a, const BranchPoint& b, double fraction) const {
        // A plane that misses the branch has false solutions, which sharpen as the degree rises.
        const SpectralMesh start_mesh = finer(a.mesh, b.mesh);
        return resolved(start_mesh, start_mesh.degree() * 5 / 4 + 6, [&](const SpectralMesh& like) {
            const Scalars start = a.unknowns(like);
            const Scalars chord = b.unknowns(like) - start;
            return std::pair{Scalars(start + fraction * chord), Scalars(chord.normalized())};
        });
    }

    static double distance(const BranchPoint& a, const BranchPoint& b) {
        const SpectralMesh like = finer(a.mesh, b.mesh);
        return (a.unknowns(like) - b.unknowns(like)).norm();
    }

private:
    using Plane = std::function<std::pair<Scalars, Scalars>(const SpectralMesh&)>;

    static SpectralMesh finer(const SpectralMesh& a, const SpectralMesh& b) {
        return a.size() > b.size() ? a : b;
    }

    /// Solves, and goes on from the solution at a higher resolution until the tolerance holds.
    BranchPoint resolved(SpectralMesh like, int plausible_degree, const Plane& plane) const {
        Scalars z = plane(like).first;
        while (true) {
            BranchPoint found = solve(like, z, plane(like).second);
            like = adapt_.adapted(found.mesh, false);
            if (like.resolution() == found.mesh.resolution()) {
                return found;
            }
            if (like.degree() > plausible_degree) {
                throw ConvergenceError("the shapes sharpen too fast to be followed");
            }
            z = found.unknowns(like);
        }
    }

    static BranchPoint point(const SpectralMesh& like, const Scalars& z) {
        return {shape_at(like, z.head(z.size() - 1)), z[z.size() - 1]};
    }

    /// The rates, scaled to about the distance from the solution. Volume and position are neutral,
    /// so terms that restore them make the solution unique.
    Scalars residual(const SpectralMesh& like, const Scalars& z, WarmStarts& warm) const {
        const BranchPoint here = point(like, z);
        const Harmonics& harmonics = like.basis().harmonics;
        Scalars rates = problem_.search_rates(here.mesh, here.bond(), warm);
        rates[0] -= problem_.decay() * (volume(here.mesh) / (4 * pi / 3) - 1);
        const Scalars turned = harmonics.phi_derivative(rates);
        const Scalars is_free = free_coordinates(like.basis());
        Scalars result = Scalars::Zero(z.size());
        for (const auto& [i, l, m, sine] : harmonics.all()) {
            const double decay = problem_.decay() * std::max(l, 1);
            const double spin = problem_.spin();
            const double scaled =
                -(decay * rates[i] + spin * turned[i]) / (decay * decay + spin * spin * m * m);
            result[i] = is_free[i] * (l == 1 ? z[i] : scaled);
        }
        return result;
    }

    /// Steps stay in the plane through z with the given normal.
    BranchPoint solve(const SpectralMesh& like, Scalars z, const Scalars& normal) const try {
        constexpr double difference = 1e-6;
        constexpr double rounding = 1e-12;
        double previous = HUGE_VAL;
        for (int iteration = 0; iteration < 15; ++iteration) {
            WarmStarts warm;
            const Scalars here = residual(like, z, warm);
            if (here.norm() <= rounding) {
                return point(like, z);
            }
            const LinearMap jacobian = [&](const Table& direction) -> Table {
                const double step = difference / direction.norm();
                WarmStarts near = warm;
                Scalars change = (residual(like, z + step * direction, near) - here) / step;
                change[z.size() - 1] = normal.dot(direction.col(0));
                return change;
            };
            const Scalars step =
                Gmres{.tolerance = 1e-3, .max_iterations = 120}.solve(jacobian, here);
            const double length = step.norm();
            z -= std::min(1.0, 0.5 / length) * step;
            // What is left is a thousandth of this step, plus its square.
            if (length <= std::max(10 * adapt_.tolerance, 1e-9)) {
                return point(like, z);
            }
            if (length > previous && iteration > 2) {
                break;
            }
            previous = length;
        }
        throw ConvergenceError("Newton's method did not converge; start from a closer shape");
    } catch (const MeshError&) {
        throw ConvergenceError("Newton's method folded the surface; start from a closer shape");
    } catch (const BeyondSpectralError&) {
        throw ConvergenceError("Newton's method left the smooth shapes; start from a closer one");
    }

    SteadyProblem problem_;
    AdaptDegree adapt_;
};

}  // namespace ferrodrop::detail
