/// What a fit of a drop is asked, and what it finds.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/analysis/least_squares.hpp"
#include "ferrodrop/fitting/elongation.hpp"

namespace ferrodrop {

struct DropFitOptions {
    /// In m, of the sphere of equal volume.
    double radius = 0;
    /// In Pa s, of the outer fluid. Equilibria need none.
    double viscosity = 0;
    /// A value that is given is held fixed.
    std::optional<double> mu{}, gamma{}, lambda{}, start_aspect{};
    /// Rows that are longer than this are left out.
    double max_aspect = HUGE_VAL;
    /// If not set, the fit ends with the spheroidal model.
    bool full_equations = true;
    ElongationAccuracy accuracy{};
    /// Is shown each drop for which the full equations are about to be solved.
    std::function<void(const Specimen&)> observer{};
    /// Whether the drop follows Langevin's law. `ms`, in A/m, holds its saturation.
    bool saturates = false;
    std::optional<double> ms{};
    /// Rows in a stronger field, in A/m, are left out.
    double max_field = HUGE_VAL;
    /// The relative permeability of the outer fluid. `mu` is the drop's over this, and is sought
    /// above 1 unless it is held.
    double outer_mu = 1;
    SaturationModel saturation_model = SaturationModel::exact;
    /// With this the drop is a probe: the constants of the medium are fitted, and its viscosity too
    /// unless that is given. A viscoelastic one is fitted by the linear theory.
    std::optional<MediumKind> medium{};
    /// In Pa s. It takes the place of `lambda`, and a viscoelastic medium needs it.
    std::optional<double> drop_viscosity{};

    bool has_elastic_medium() const { return medium && is_elastic(*medium); }
    bool seeks_viscosity() const { return medium && viscosity == 0; }
};

struct DropFit {
    /// The rows and the columns of `correlations`.
    struct Unknown {
        enum : Index {
            mu,
            gamma,
            lambda,
            start,
            ms,
            viscosity,
            modulus,
            modulus_2,
            viscosity_2,
            count
        };

        static constexpr std::array names{"mu",         "gamma",     "lambda",  "the first shape",
                                          "ms",         "viscosity", "modulus", "modulus_2",
                                          "viscosity_2"};
    };

    /// The error is 0 for a value that was held, and infinite for one that the data leave open, as
    /// equilibria leave lambda. gamma is in N/m.
    Estimate mu{}, gamma{}, lambda{}, start_aspect{};
    /// Between mu, gamma and lambda.
    Mat3 correlation = Mat3::Identity();
    /// The fitted aspect ratio of each row, or NaN if the row was left out.
    Scalars aspects{};
    /// The error bar of each row: as given, or else from the scatter.
    Scalars errors{};
    double chi_square = 0;
    Index degrees_of_freedom = 0;
    /// What must be known before the values are quoted.
    std::vector<std::string> warnings{};
    /// The saturation magnetisation in A/m, and its correlation with mu, gamma and lambda.
    Estimate ms{HUGE_VAL, 0};
    Vec3 ms_correlation = Vec3::Zero();
    /// Of the medium, in Pa s and Pa.
    Estimate viscosity{}, modulus{}, modulus_2{}, viscosity_2{};
    /// Between all the unknowns.
    Table correlations{};
    /// The largest fitted aspect ratio, less 1.
    double strain = 0;
};

}  // namespace ferrodrop
