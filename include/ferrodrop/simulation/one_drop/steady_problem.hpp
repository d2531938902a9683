/// What `find_equilibrium` seeks a shape for: a model of one spectral drop at each Bond number, and
/// the frame in which the shape is to stand still.
#pragma once

#include <concepts>
#include <functional>
#include <utility>

#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"
#include "ferrodrop/simulation/steady/frame.hpp"

namespace ferrodrop {

class SteadyProblem {
    using Solve = std::function<Solution(const SpectralMesh&, double, WarmStarts&)>;

    struct Bound {
        Solve model;
        double bond;

        Solution solve(const SpectralMesh& mesh, double /*time*/, WarmStarts& warm) const {
            return model(mesh, bond, warm);
        }
    };

public:
    SteadyProblem(const Fluid& fluid, const ConstantField& field = {})
        : SteadyProblem(fluid, field, field.value.head<2>().isZero(0), 0) {
        mirrored_ = axial_ || field.value.z() == 0;
    }
    SteadyProblem(const Fluid& fluid, const AveragedField& field)
        : SteadyProblem(fluid, field, true, 0) {}
    /// Shapes that turn with the field, as they stand when it points along x.
    SteadyProblem(const Fluid& fluid, const RotatingField& field)
        : SteadyProblem(fluid, field, false, field.omega) {}

    /// Any model, `model_at(bond)`, at time 0 and seen from a frame that turns about z at the rate
    /// `spin`. The drop is held at the origin. Its solvers should reach 1e-12.
    template <std::invocable<double> Family>
        requires ModelFor<std::invoke_result_t<Family, double>, SpectralMesh>
    SteadyProblem(Family model_at, double bond, Symmetry symmetry = Symmetry::none, double spin = 0)
        : solve_([model_at](const SpectralMesh& mesh, double at_bond, WarmStarts& warm) {
              Solution solution = model_at(at_bond).solve(mesh, 0, warm);
              detail::require_no_fields(solution, "the search for an equilibrium");
              return solution;
          }),
          search_(solve_),
          bond_(bond),
          spin_(spin),
          axial_(symmetry == Symmetry::axial) {
        detail::require_non_negative(bond, "the magnetic Bond number");
        detail::require_finite(spin, "the angular velocity");
        detail::require_frame(detail::timing_of(model_at(bond), 0), spin);
    }

    double bond() const { return bond_; }
    double spin() const { return spin_; }
    /// Whether turning a drop about z turns its flow alike.
    bool axial() const { return axial_; }
    /// Whether z -> -z and a half turn about z are symmetries.
    bool mirrored() const { return mirrored_; }
    /// About the rate at which a ripple decays in `search_rates`, divided by its degree.
    double decay() const { return decay_; }

    Solution solve(const SpectralMesh& mesh, double bond) const {
        WarmStarts none;
        return solve_(mesh, bond, none);
    }

    /// How fast the coordinates of the shape change.
    Scalars rates(const SpectralMesh& mesh, double bond, WarmStarts& warm) const {
        return in_frame(mesh, solve_(mesh, bond, warm).velocity);
    }

    /// Rates with the same zeros that may cost less: a drop at rest has no use for its viscosity.
    Scalars search_rates(const SpectralMesh& mesh, double bond, WarmStarts& warm) const {
        return in_frame(mesh, search_(mesh, bond, warm).velocity);
    }

    /// The model behind `rates`, or that behind `search_rates`.
    Bound model(double bond, bool only_to_search) const {
        return {only_to_search ? search_ : solve_, bond};
    }

private:
    SteadyProblem(const Fluid& fluid, const AnyField& field, bool axial, double spin)
        : solve_(solver_for(fluid, field, fluid.lambda)),
          search_(solver_for(fluid, field, spin == 0 ? 1 : fluid.lambda)),
          bond_(fluid.bond),
          spin_(spin),
          axial_(axial),
          mirrored_(true) {
        detail::require_finite(spin, "the angular velocity");
        SpectralScheme{}.model(fluid, field);  // refuses bad parameters now
        const Drops one{1, {0}};
        const double gamma = fluid.gamma.at_nodes(one, "the surface tension")[0];
        const double lambda = fluid.lambda.at_nodes(one, "lambda")[0];
        detail::require_positive(gamma, "the surface tension");
        decay_ = 0.5 * gamma / (1 + (spin == 0 ? 1 : lambda));
    }

    static Solve solver_for(Fluid fluid, const AnyField& field, const PerDrop& lambda) {
        fluid.lambda = lambda;
        return [fluid, field](const SpectralMesh& mesh, double bond, WarmStarts& warm) {
            // Rates are differenced, so the solvers go almost to rounding error.
            return SpectralScheme{.tolerance = 1e-9}
                .model(fluid.at_bond(bond), field)
                .solve(mesh, 0, warm);
        };
    }

    Scalars in_frame(const SpectralMesh& mesh, Vectors velocity) const {
        velocity.col(0) += spin_ * mesh.positions().col(1);
        velocity.col(1) -= spin_ * mesh.positions().col(0);
        return detail::Chart(mesh).rates(velocity);
    }

    Solve solve_;
    Solve search_;
    double bond_ = 0;
    double spin_ = 0;
    double decay_ = 0.25;
    bool axial_ = false;
    bool mirrored_ = false;
};

}  // namespace ferrodrop
