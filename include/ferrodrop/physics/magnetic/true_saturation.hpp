/// The field in drops that saturate, for one phase after another. It is that of the mean model,
/// with the interior solved for in each drop where that model is not exact enough.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ferrodrop/mesh/common/symmetry.hpp"
#include "ferrodrop/physics/magnetic/interior/coupling.hpp"
#include "ferrodrop/physics/magnetic/interior/surface_law.hpp"
#include "ferrodrop/physics/magnetic/mean_saturation.hpp"

namespace ferrodrop::detail {

/// f, if it has the symmetry of a mesh that keeps its axis, without its rounding errors.
template <Mesh M>
std::optional<Scalars> round_about_axis(const M& mesh, const Scalars& f) {
    const std::optional<Scalars> round =
        keeps_axis(mesh) ? azimuthal_part(mesh, f, 0) : std::nullopt;
    return round && (*round - f).norm() <= 1e-9 * f.norm() ? round : std::nullopt;
}

template <Mesh M>
class SaturatingDrops {
public:
    /// The mesh and the law must outlive it. `applied` has all phases.
    SaturatingDrops(const M& mesh, const Magnetisation& law, const PerDrop& mu,
                    const AppliedField& applied, double time)
        : mesh_(mesh),
          law_(law),
          time_(time),
          curves_(law.curves(mesh.drops(), mu)),
          moments_(drop_moments(mesh)),
          waves_(keeps_axis(mesh) ? Waves::none : Waves::any),
          interiors_(mesh.drops().count) {
        for (Index p = 0; p < applied.normal.cols() && waves_ == Waves::none; ++p) {
            waves_ =
                round_about_axis(mesh, columns_of(applied.normal, p, 1)) ? waves_ : Waves::first;
        }
    }

    /// @throws RunError if the field is stronger than a measured curve goes.
    template <LinearSolver Solver, Summation Sum, std::copy_constructible Method>
    Magnetized solve(MagneticProblem<M, Solver, Sum> problem, const Method& method) {
        const MeanModel mean = mean_model(problem, curves_, moments_);
        require_on_curve(mean.field);
        const Scalars shares = shares_to_solve(mean.defect);
        std::vector<SolvedDrop> solved = drops_to_solve(mean, shares);
        Magnetized found = Context(mesh_).team().any(!solved.empty())
                               ? with_departures(problem, method, mean, solved)
                               : linearly_magnetized(mesh_.drops(), {}, problem.solved_by(method),
                                                     mean.susceptibility);
        for (int d = 0; d < shares.size(); ++d) {
            add_mean_part(found, d, mean, 1 - shares[d]);
        }
        for (const SolvedDrop& one : solved) {
            require_on_curve(add_solved_part(found, one, curves_[one.drop]));
        }
        return found;
    }

private:
    /// 0 while the mean model is within the tolerance, and smoothly up to 1 at twice that.
    Scalars shares_to_solve(const Scalars& defects) const {
        return tabulate(defects.size(), [&](Index d) {
            return law_.model() == SaturationModel::exact
                       ? smoothstep(defects[d] / law_.tolerance() - 1)
                       : 0;
        });
    }

    std::vector<SolvedDrop> drops_to_solve(const MeanModel& mean, const Scalars& shares) {
        std::vector<SolvedDrop> solved;
        for (int d = 0; d < shares.size() && Context(mesh_).owns_drop(d); ++d) {
            if (shares[d] > 0) {
                if (!interiors_[d]) {
                    interiors_[d].emplace(DropNodes(mesh_, d, moments_[d]), landmarks(mesh_),
                                          waves_, law_.tolerance());
                }
                solved.push_back(
                    {d, shares[d], {*interiors_[d], curves_[d], 1 + mean.susceptibility[d]}});
            }
        }
        return solved;
    }

    /// The linear drops that carry the departures as layers of dipoles.
    template <LinearSolver Solver, Summation Sum, std::copy_constructible Method>
    Magnetized with_departures(const MagneticProblem<M, Solver, Sum>& problem, const Method& method,
                               const MeanModel& mean, std::vector<SolvedDrop>& solved) const {
        const Sum& sum = problem.summation;
        const Layer& normal_of_dipoles = problem.layers->get(
            [&] { return current_normal_field(mesh_, sum) * surface_gradient(mesh_); });
        // The charge that has the dipoles' field outside.
        const auto charge_like = [&](const Table& normal) {
            return problem.solve("charge of dipoles", normal,
                                 [&](const Summation auto& any) -> LinearMap {
                                     return identity(mesh_) + problem.charge_field(any);
                                 });
        };
        const Coupling coupling{
            .left = problem.normal_system(sum),
            .of_dipoles = [&](const Table& dipoles) -> Table {
                const Table normal = normal_of_dipoles * dipoles;
                return problem.echo ? normal + normal_echo(mesh_.normals(), problem.echo) *
                                                   charge_like(normal)
                                    : normal;
            },
            .solve =
                [&](const LinearMap& a, const Table& b, double tolerance) {
                    return solver_on(mesh_, Gmres{tolerance}).solve(a, b, {});
                },
            .tidy = [&](const Table& f) -> Table {
                return waves_ == Waves::none ? Table(azimuthal_part(mesh_, f, 0).value_or(f))
                                             : from_owners(mesh_, f);
            },
            .team = Context(mesh_).team()};
        const Table change = problem.warm_starts["departure" + problem.label].improve(
            mean.normal, [&](const Table& guess) {
                return coupling.change_from(mean.normal, guess, solved,
                                            tolerance_of(problem.solver));
            });

        const Table dipoles = coupling.dipoles(solved, mesh_.size());
        const Table normal = normal_of_dipoles * dipoles;
        const Table potential = problem.dipoles(sum) * dipoles + dipoles;
        const Table charge = charge_like(normal);
        const AppliedField felt =
            with_echo({problem.applied.potential + potential, problem.applied.normal + normal,
                       problem.applied.tangential + problem.gradients(potential)},
                      mesh_, problem.echo, charge);
        const MagneticProblem<M, Solver, Sum> linear{mesh_,
                                                     problem.susceptibility,
                                                     felt,
                                                     problem.solver,
                                                     sum,
                                                     problem.warm_starts,
                                                     problem.layers,
                                                     problem.label + " with its departure",
                                                     problem.echo};
        // Its normal field is known already.
        problem.warm_starts["normal field" + linear.label].history = {
            {felt.normal, mean.normal + change}};
        Magnetized found =
            linearly_magnetized(mesh_.drops(), {}, linear.solved_by(method), mean.susceptibility);
        found.inside.tangential -= problem.gradients(dipoles);
        found.charge += charge;
        return found;
    }

    /// The work along the curve of a uniform field. The mean model leaves it out of the load, where
    /// it is a uniform pressure.
    void add_mean_part(Magnetized& found, int drop, const MeanModel& mean, double share) const {
        if (share == 0 || !Context(mesh_).owns_drop(drop)) {
            return;
        }
        const double excess = share * excess_works(curves_[drop], mean.field.segment(drop, 1))[0];
        found.excess_work += moments_[drop].volume * excess;
        found.error = std::max(found.error, share * mean.defect[drop]);
        for (Index i = 0; i < mesh_.size() && law_.model() == SaturationModel::exact; ++i) {
            found.work(i) += mesh_.drops().of_node[i] == drop ? excess : 0;
        }
    }

    void require_on_curve(const Scalars& fields) const {
        if (fields.maxCoeff() > law_.last_field()) {
            throw RunError(text("at t = ", time_, " the field in a drop is ", fields.maxCoeff(),
                                " H0, but the magnetisation curve ends at ", law_.last_field(),
                                " H0"));
        }
    }

    const M& mesh_;
    const Magnetisation& law_;
    double time_;
    std::vector<Magnetisation::Curve> curves_;
    std::vector<Moments> moments_;
    Waves waves_;
    /// Each is built when a phase first needs it.
    std::vector<std::optional<DropInterior>> interiors_;
};

}  // namespace ferrodrop::detail
