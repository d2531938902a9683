/// What a Probe computes, on one type of Mesh in one Domain.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "ferrodrop/field/flows.hpp"
#include "ferrodrop/operators/layer_at.hpp"
#include "ferrodrop/physics/flow/resultants.hpp"
#include "ferrodrop/physics/flow/stokes_flow.hpp"
#include "ferrodrop/physics/magnetic/saturation.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop::detail {

/// (q r + j x r)/r^3 for the density {q, j}: less the field of a charge and a current.
struct ChargeAndCurrent {
    static constexpr int inputs = 4;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 4>& density) const {
        return pair.template inverse_power<3>() *
               (density[0] * pair.r +
                cross(Tuple<T, 3>{density[1], density[2], density[3]}, pair.r));
    }
};

/// A probe, without the type of its Mesh.
struct Probing {
    using Ambient = std::function<Vec3(const Vec3&, double)>;

    virtual ~Probing() = default;
    virtual const std::vector<bool>& inside() const = 0;
    virtual Vectors velocity(const Solution& solution, const PerDrop& lambda,
                             const Ambient& ambient, double time) const = 0;
    virtual Table field(const PerDrop& mu, const AnyField& applied, double time,
                        const Magnetisation& law, const Scalars& charge) const = 0;
};

template <Mesh M, Domain<M> Region = Unbounded>
class ProbeOf final : public Probing {
public:
    ProbeOf(M mesh, const Vectors& points, Region domain = {})
        : free_(std::move(mesh)),
          mesh_(with_bases(free_)),
          domain_(std::move(domain)),
          inside_(points.rows()) {
        const Vectors moved = off_surface(mesh_, points);
        const Table angle = layer_at(moved, mesh_, Dipole{}, Scalars::Ones(mesh_.size()));
        for (Index i = 0; i < moved.rows(); ++i) {
            inside_[i] = angle(i, 0) < -2 * pi;
        }
        const auto count = std::ranges::count(inside_, true);
        inner_.resize(count, 3);
        outer_.resize(moved.rows() - count, 3);
        for (Index i = 0, inner = 0, outer = 0; i < moved.rows(); ++i) {
            put(inside_[i] ? inner_ : outer_, inside_[i] ? inner++ : outer++, at(moved, i));
        }
    }

    const std::vector<bool>& inside() const override { return inside_; }

    Vectors velocity(const Solution& solution, const PerDrop& lambda, const Ambient& ambient,
                     double time) const override {
        require_matching(solution, ambient, time);
        // A rigid motion drives no flow outside, but lambda would multiply its quadrature error.
        const Vectors strain =
            solution.velocity -
            scaled(on_free_drops(free_), RigidProjector(free_).project(solution.velocity));
        const Scalars contrast = 1 - lambda.at_nodes(free_.drops(), "lambda").array();
        Scalars load = beside_line(free_, solution.load);
        load -= drop_means(free_, load);
        Table outer = layer_at(outer_, free_, NormalStokeslet{}, load) / (8 * pi);
        if (solution.traction.size() > 0) {
            outer += layer_at(outer_, free_, Stokeslet{}, solution.traction) / (8 * pi);
        }
        if (!contrast.isZero(0)) {
            outer +=
                layer_at(outer_, free_, Stresslet{}, contrast.asDiagonal() * strain) / (8 * pi);
        }
        outer += sampled(ambient, outer_, time);
        add_echo(outer,
                 total_traction(solution, free_) - along_normals(free_, solution.load - load),
                 contrast.asDiagonal() * strain, ambient, time);
        if (inner_.rows() == 0) {
            return outer;
        }
        // The equation for w is that of a bubble in the flow v.
        Forcing surface(mesh_.size());
        surface.flow.topRows(free_.size()) = solution.velocity;
        WarmStarts none;
        const Vectors density = StokesFlow{0}.velocity(mesh_, surface, none);
        return merged(layer_at(inner_, mesh_, Stresslet{}, density) / (-8 * pi), outer);
    }

    Table field(const PerDrop& mu, const AnyField& applied, double time, const Magnetisation& law,
                const Scalars& charge) const override {
        // The phases are those of the field, also where the load takes more.
        AnyField::Parts given = applied.parts();
        given.is_sine = false;
        WarmStarts none;
        Magnetized found = magnetized(Magnetostatics{}, mesh_, mu, law, AnyField(given), time, none,
                                      field_echo(mesh_.positions()));
        if (charge.size() > 0) {
            found.harmonic = Magnetostatics{}.solve(
                mesh_, mu, with_free_charge(found.applied, mesh_, charge), none);
            found = linearly_magnetized(mesh_.drops(), {}, found.harmonic, found.susceptibility);
        }
        const auto& [normal, tangential] = found.harmonic;
        Table charges = Table::Zero(mesh_.size(), 4 * normal.cols());
        Table cauchy = charges;
        Table outer(outer_.rows(), tangential.cols());
        for (Index p = 0; p < normal.cols(); ++p) {
            outer.middleCols(3 * p, 3) = sampled(applied.phases()[p], outer_, time);
            cauchy.col(4 * p) = normal.col(p);
            for (Index i = 0; i < mesh_.size(); ++i) {
                charges(i, 4 * p) = found.charge(i, p) + (charge.size() > 0 ? charge[i] : 0);
                cauchy.block<1, 3>(i, 4 * p + 1) =
                    at(mesh_.normals(), i).cross(Vec3(tangential.template block<1, 3>(i, 3 * p)));
            }
        }
        if (const PairSum echo = outer_.rows() > 0 ? field_echo(outer_) : nullptr) {
            for (Index p = 0; p < normal.cols(); ++p) {
                outer.middleCols(3 * p, 3) += echo(charges.col(4 * p)).rightCols(3);
            }
            // The echo holds only in the fluid.
            const Scalars gaps = wall_gaps(domain_.walls(), outer_);
            outer = scaled(
                tabulate(gaps.size(), [&](Index i) { return gaps[i] < 0 ? std::nan("") : 1; }),
                outer);
        }
        outer -= layer_at(outer_, mesh_, ChargeAndCurrent{}, charges) / (4 * pi);
        Table inner = layer_at(inner_, mesh_, ChargeAndCurrent{}, cauchy) / (4 * pi);
        subtract_departures(inner, found.departures);
        return merged(inner, outer);
    }

private:
    void subtract_departures(Table& inner, const std::vector<Magnetized::Departure>& all) const {
        if (all.empty()) {
            return;
        }
        // The solid angle tells in which drop a point lies.
        const Scalars numbers =
            tabulate(mesh_.size(), [&](Index i) { return mesh_.drops().of_node[i] / (-4 * pi); });
        const Table drops = layer_at(inner_, mesh_, Dipole{}, numbers);
        for (const auto& [drop, phase, departure] : all) {
            std::vector<Index> rows;
            for (Index i = 0; i < inner_.rows(); ++i) {
                rows.insert(rows.end(), std::lround(drops(i)) == drop ? 1 : 0, i);
            }
            // In batches, since each point takes the values of all the interior's functions.
            constexpr Index batch = 4096;
            for (Index first = 0; first < std::ssize(rows); first += batch) {
                const Vectors values =
                    departure(tabulate(std::min(batch, std::ssize(rows) - first),
                                       [&](Index k) { return at(inner_, rows[first + k]); }));
                for (Index k = 0; k < values.rows(); ++k) {
                    const Index i = rows[first + k];
                    put(inner, i, three_of(inner, i, 3 * phase) - at(values, k), 3 * phase);
                }
            }
        }
    }

    PairSum field_echo([[maybe_unused]] const Vectors& points) const {
        if constexpr (MagneticDomain<Region, M>) {
            return domain_.field_echo(points, mesh_, DefaultSum{});
        } else {
            return {};
        }
    }

    static Vectors sampled(const Ambient& function, const Vectors& points, double time) {
        Vectors values(points.rows(), 3);
        for (Index i = 0; i < points.rows(); ++i) {
            values.row(i) = function(at(points, i), time);
        }
        return values;
    }

    /// Points beyond a wall get its velocity.
    void add_echo(Table& flow, const Table& forces, const Table& stresslets, const Ambient& ambient,
                  double time) const {
        const std::vector<Wall> walls = domain_.walls();
        if (!has_echo(domain_) || outer_.rows() == 0) {
            return;
        }
        const Scalars gaps = wall_gaps(walls, outer_);
        Vectors points = outer_;
        for (const Wall& wall : walls) {
            for (Index i = 0; i < points.rows(); ++i) {
                put(points, i,
                    wall.distance(at(points, i)) < 0 ? wall.foot(at(points, i)) : at(points, i));
            }
        }
        flow += (domain_.echo(points, free_, Stokeslet{}, DefaultSum{})(forces) +
                 domain_.echo(points, free_, Stresslet{}, DefaultSum{})(stresslets)) /
                (8 * pi);
        for (Index i = 0; i < points.rows(); ++i) {
            if (gaps[i] < 0) {
                put(flow, i, ambient(at(points, i), time));
            }
        }
    }

    void require_matching(const Solution& solution, const Ambient& ambient, double time) const {
        if (solution.velocity.rows() != free_.size() || solution.load.size() != free_.size()) {
            throw InputError(text("the solution has ", solution.velocity.rows(),
                                  " nodes, but the probe's mesh has ", free_.size()));
        }
        if (solution.walls.size() != domain_.walls().size()) {
            throw InputError(
                "the solution was found between other walls; give the probe the same domain");
        }
        // The flow can be compared only if no load has added its own.
        if (solution.load_in_flow.isZero(0) &&
            !solution.flow.isApprox(sampled(ambient, free_.positions(), time), 1e-3)) {
            throw InputError(
                "the solution was found in another ambient flow; "
                "give the probe that flow and the time");
        }
    }

    Table merged(const Table& inner, const Table& outer) const {
        Table all(inner.rows() + outer.rows(), outer.cols());
        for (Index i = 0, next_inner = 0, next_outer = 0; i < all.rows(); ++i) {
            all.row(i) = (inside_[i] ? inner : outer).row(inside_[i] ? next_inner++ : next_outer++);
        }
        return all;
    }

    /// The mesh that was given, and the same with any wetted bases.
    M free_, mesh_;
    Region domain_;
    std::vector<bool> inside_;
    Vectors inner_;
    Vectors outer_;
};

}  // namespace ferrodrop::detail
