/// A magnetisation that lags by Debye's law: a field that goes as exp(i omega t) meets the
/// susceptibility chi/(1 + i omega tau). The fluid must turn and deform little within tau. The
/// force per area is Bm/(8 pi) [(Mn^2 + M.H) n + Mn Ht - Hn Mt], with the field inside.
#pragma once

#include <cmath>

#include "ferrodrop/field/field_sums.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/operators/magnetic_layers.hpp"
#include "ferrodrop/physics/flow/solver_for.hpp"
#include "ferrodrop/physics/magnetic/field_force.hpp"

namespace ferrodrop {

/// It takes the place of a MagneticLoad. The field is a constant plus one sine, and is solved for
/// at four quarters of its period at once.
struct DebyeLoad {
    FERRODROP_DECLARE(knows_ranks);
    FERRODROP_DECLARE(needs_closed_surface);

    /// In a steady field.
    PerDrop mu = 1;
    double bond = 0;
    double relaxation_time = 0;
    AnyField field = RotatingField{};
    /// That at which an averaged field turns. Any other field tells its own.
    double omega = 0;
    Gmres solver{};

    Timing timing(double time) const { return field.timing(time).squared(); }
    double source_distance(const Vec3& x, double time) const {
        return field.source_distance(x, time);
    }

    /// @throws InputError for any other field, and in a domain that answers to it.
    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        const Timing pace = field.timing(0);
        const bool averaged = field.phases().size() > 1;
        if (!(bond >= 0 && relaxation_time >= 0 && std::ranges::min(mu.values()) >= 1)) {
            throw InputError(
                "Debye's law needs a mu of at least 1, and no negative Bond number or relaxation "
                "time");
        }
        if (pace.irregular || std::isfinite(pace.next_switch) || forcing.field_echo ||
            (averaged ? !field.parts().is_sine || pace.frequency > 0
                      : pace.frequency > 0 && pace.harmonics != 1)) {
            throw InputError(
                "Debye's law is solved only for a constant field plus one sine, without steps, "
                "moving "
                "sources or magnetic walls");
        }
        const AppliedField applied =
            averaged ? applied_field(mesh, field + ConstantField{{0, 0, 0}}, time)
                     : quarters(mesh, time, pace.frequency);
        const Layer lagging =
            response(mu.at_nodes(mesh.drops(), "mu"), averaged ? omega : pace.frequency);
        const auto solved = [&](const char* name, const Layer& own, const Table& right_side) {
            const Layer system =
                identity(mesh, 4) - Layer(lagging.from(), lagging.to(), own) * lagging;
            return warm_starts[name].solve(solver_on(mesh, solver), system, right_side);
        };
        const Table psi = solved("lagging potential", dipole_potential(mesh), applied.potential);
        const Table hn = solved("lagging normal field", charge_normal_field(mesh), applied.normal);
        const Table mn = lagging * hn;
        const Table ht = surface_gradient(mesh) * psi;
        const Table mt = surface_gradient(mesh) * (lagging * psi);

        const Index phases = averaged ? 4 : 1;
        const double factor = bond / (8 * pi * phases);
        Scalars pressure = Scalars::Zero(mesh.size());
        Vectors along = Vectors::Zero(mesh.size(), 3);
        for (Index i = 0; i < mesh.size(); ++i) {
            for (Index p = 0; p < phases; ++p) {
                const Vec3 h = ht.block<1, 3>(i, 3 * p);
                const Vec3 m = mt.block<1, 3>(i, 3 * p);
                pressure[i] += factor * (mn(i, p) * (mn(i, p) + hn(i, p)) + m.dot(h));
                along.row(i) += factor * (mn(i, p) * h - hn(i, p) * m);
                forcing.magnetic_pull[i] += factor * mn(i, p) * mn(i, p);
            }
        }
        forcing.field = ht.leftCols(3) + along_vectors(mesh.normals()) * hn.leftCols(1);
        add_field_force(forcing, mesh, bond, applied, mn.leftCols(phases), pressure, along);
    }

private:
    /// The applied field now, and one, two and three quarters of a period later.
    template <Mesh M>
    AppliedField quarters(const M& mesh, double time, double frequency) const {
        AppliedField all{Table(mesh.size(), 4), Table(mesh.size(), 4), Table(mesh.size(), 12)};
        for (Index p = 0; p < 4; ++p) {
            const AppliedField one =
                applied_field(mesh, field, time + (frequency > 0 ? p * pi / (2 * frequency) : 0));
            all.potential.middleCols(p, 1) = one.potential;
            all.normal.middleCols(p, 1) = one.normal;
            all.tangential.middleCols(3 * p, 3) = one.tangential;
        }
        return all;
    }

    /// From the field at the four quarters to the magnetisation at them.
    Layer response(const Scalars& permeability, double frequency) const {
        const double lag = frequency * relaxation_time;
        Table entries(permeability.size(), 16);
        for (int entry = 0; entry < 16; ++entry) {
            const int later = entry % 4 - entry / 4;
            const double wave =
                (std::cos(later * pi / 2) + lag * std::sin(later * pi / 2)) / (1 + lag * lag);
            entries.col(entry) = (0.25 + wave / 2) * (permeability.array() - 1);
        }
        return node_matrix(entries, 4);
    }
};

}  // namespace ferrodrop
