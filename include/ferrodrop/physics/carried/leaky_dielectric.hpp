/// The leaky dielectric of Taylor and Melcher: a weakly conducting drop in an electric field. With
/// En the normal field on each side, the surface holds the free charge q = En_out - Q En_in, and
///
///     tau (Dq/Dt + q div u) = S En_in - En_out.
///
/// The force per area is Ca/2 ((En_out^2 - Et^2) - Q (En_in^2 - Et^2)) n + Ca q Et.
#pragma once

#include <cmath>
#include <vector>

#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/physics/carried/carried_field.hpp"
#include "ferrodrop/physics/magnetic/magnetostatics.hpp"

namespace ferrodrop {

/// It takes the place of the magnetic load, so give the Fluid no Bond number.
struct LeakyDielectric {
    static constexpr bool knows_ranks = true;
    /// The name of q among the carried fields.
    static constexpr const char* name = "charge";

    /// Q, relative to the outer fluid's.
    PerDrop permittivity = 1;
    /// S, likewise.
    PerDrop conductivity = 1;
    /// Ca, the outer permittivity times R E0^2/gamma. It is Bm/(4 pi).
    double capillary = 0;
    /// tau, the outer permittivity over the outer conductivity. At 0 the charge follows the field
    /// at once; otherwise it starts at 0.
    double charge_time = 0;
    AnyField field = ConstantField{};
    /// See CarriedField.
    double front_limit = CarriedField{}.front_limit;
    Magnetostatics<> electrostatics{.solver = {.tolerance = 1e-10}};

    /// @throws InputError unless Q and S are positive, and Ca and tau are not negative.
    std::vector<CarriedField> carried() const {
        const auto [least_q, most_q] = std::ranges::minmax(permittivity.values());
        const auto [least_s, most_s] = std::ranges::minmax(conductivity.values());
        if (!(least_q > 0 && least_s > 0 && std::isfinite(most_q + most_s))) {
            throw InputError("the permittivity and the conductivity must be positive numbers");
        }
        if (!(capillary >= 0 && charge_time >= 0 && std::isfinite(capillary + charge_time))) {
            throw InputError(
                "the electric capillary number and the charge time must not be negative");
        }
        if (charge_time == 0) {
            return {};
        }
        // The rate at which a short wave of charge relaxes.
        return {{.name = name,
                 .stiffness = (most_s + 1) / ((least_q + 1) * charge_time),
                 .front_limit = front_limit}};
    }

    Timing timing(double time) const { return field.timing(time).squared(); }
    double source_distance(const Vec3& x, double time = 0) const {
        return field.source_distance(x, time);
    }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        forcing.claim_field(true);
        if (forcing.field_echo) {
            throw InputError("a magnetic domain says nothing of the field of a leaky dielectric");
        }
        const bool instant = charge_time == 0;
        const Scalars q_ratio = permittivity.at_nodes(mesh.drops(), "the permittivity");
        const Scalars s_ratio = conductivity.at_nodes(mesh.drops(), "the conductivity");
        Carried& charge = forcing.carried[name];
        if (instant) {
            charge = {.values = Scalars(mesh.size()), .derived = true};
        }
        const auto [normal, tangential] = inside(mesh, charge.values, time, warm_starts);
        const Index phases = normal.cols();
        Vectors force = Vectors::Zero(mesh.size(), 3);
        Table jump(mesh.size(), phases);
        // The first phase comes last, since it is the one that is shown.
        for (Index p = phases - 1; p >= 0; --p) {
            for (Index i = 0; i < mesh.size(); ++i) {
                const Vec3 n = at(mesh.normals(), i);
                const Vec3 et{tangential(i, 3 * p), tangential(i, 3 * p + 1),
                              tangential(i, 3 * p + 2)};
                const double en = normal(i, p);
                const double q = instant ? (s_ratio[i] - q_ratio[i]) * en : charge.values[i];
                const double outer = q + q_ratio[i] * en;
                const double pressure =
                    (outer * outer - q_ratio[i] * en * en + (q_ratio[i] - 1) * et.squaredNorm()) /
                    2;
                force.row(i) += capillary / phases * (pressure * n + q * et);
                forcing.magnetic_pull[i] += capillary / phases * std::pow(outer - en, 2) / 2;
                jump(i, p) = outer - en;
                forcing.field.row(i) = et + en * n;
                if (instant) {
                    charge.values[i] = q;
                } else {
                    charge.source[i] += (s_ratio[i] * en - outer) / charge_time;
                }
            }
        }
        add_traction(forcing, mesh, force);
        add_field_charge(forcing, mesh, jump, capillary);
        forcing.maxwell_stress = force;
    }

private:
    template <Mesh M>
    SurfaceField inside(const M& mesh, const Scalars& charge, double time,
                        WarmStarts& warm_starts) const {
        const AppliedField applied = applied_field(mesh, field, time);
        // Without a lag the current is continuous, so S plays the part of Q.
        return charge_time == 0 ? electrostatics.solve(mesh, conductivity, applied, warm_starts)
                                : electrostatics.solve(mesh, permittivity,
                                                       with_free_charge(applied, mesh, charge,
                                                                        electrostatics.summation),
                                                       warm_starts);
    }
};

}  // namespace ferrodrop
