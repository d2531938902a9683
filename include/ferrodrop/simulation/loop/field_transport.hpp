/// The equation of one carried field on nodes that slide against the fluid, and its passage to a
/// mesh that policies have changed.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <vector>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop::detail {

inline double largest_size(const Scalars& values) {
    return std::max(values.maxCoeff(), -values.minCoeff());
}

/// The Laplacian, with no flux through a contact line.
template <Mesh M>
Scalars sealed_laplacian(const M& mesh, const Scalars& f) {
    if constexpr (MayWet<M>) {
        if (wets(mesh)) {
            return laplacian(mesh, f) - line_outflow(mesh, mesh.gradient(f));
        }
    }
    return laplacian(mesh, f);
}

/// Solves (1 - spread Laplacian) y = f, to a few digits, and keeps the mean on each drop.
template <Mesh M>
std::function<Scalars(const Scalars&)> diffusion_step(const M& mesh, const Scalars& spread) {
    if (spread.isZero(0)) {
        return [](const Scalars& f) { return f; };
    }
    return [mesh, spread, rough = rough_diffusion(mesh, spread)](const Scalars& f) -> Scalars {
        // A constant is set apart, since it would make a stiff equation nearly singular.
        const auto varying = [&](const Scalars& g) -> Scalars { return g - drop_means(mesh, g); };
        const auto system = [&](const Table& y) -> Table {
            return varying(
                rough(varying(y - spread.cwiseProduct(sealed_laplacian(mesh, Scalars(y))))));
        };
        const Scalars mean = drop_means(mesh, f);
        const Gmres solver{.tolerance = 1e-4, .max_iterations = 3000};
        return mean + solver.solve(system, varying(rough(varying(f - mean))));
    };
}

/// Changes the integral of `values` over each group of drops by `wanted`, in proportion to
/// `shares`.
template <Mesh M>
void top_up(Scalars& values, const M& mesh, const Scalars& shares, const std::vector<int>& group,
            const std::map<int, double>& wanted) {
    const Scalars sums = drop_integrals(mesh, shares);
    std::map<int, double> whole;
    for (Index d = 0; d < sums.size(); ++d) {
        whole[group[d]] += sums[d];
    }
    Scalars gain(sums.size());
    for (Index d = 0; d < sums.size(); ++d) {
        gain[d] = whole[group[d]] > 0 ? wanted.at(group[d]) / whole[group[d]] : 0;
    }
    for (Index i = 0; i < mesh.size(); ++i) {
        values[i] += gain[mesh.drops().of_node[i]] * shares[i];
    }
}

/// How the fluid moves against the nodes of a solved state.
template <Mesh M>
class Transport {
public:
    explicit Transport(const State<M>& state)
        : state_(state),
          slip_(tangential(state.mesh, state.solution.velocity - state.node_velocity)),
          stretch_(divergence(state.mesh, state.solution.velocity)),
          slip_stretch_(divergence(state.mesh, slip_)),
          sweep_(tabulate(state.mesh.size(), [&](Index i) {
              return at(slip_, i).norm() / state.mesh.spacing()[i] + std::abs(stretch_[i]);
          })) {
        if constexpr (MayWet<M>) {
            if (wets(state.mesh)) {
                // What slips towards a line gathers there.
                const Scalars outflow = line_outflow(state.mesh, slip_);
                stretch_ -= outflow;
                slip_stretch_ -= outflow;
            }
        }
    }

    /// dc/dt at the nodes.
    Scalars rate(const CarriedField& field) const {
        const M& mesh = state_.mesh;
        const Carried& now = state_.solution.carried.at(field.name);
        const Scalars& c = now.values;
        // Central differences need the damping that an upwind rule would have, of their own order.
        Scalars flux =
            -dots(slip_, mesh.gradient(c)) - sweep_.cwiseProduct(unresolved_part(mesh, c)) / 2;
        if (field.diffusivity > 0) {
            const Scalars spreading = sealed_laplacian(mesh, c);
            flux += field.diffusivity * (spreading - drop_means(mesh, spreading));
        }
        if (field.per_area) {
            // What flows between the nodes must add up to nothing.
            const Scalars gained =
                drop_integrals(mesh, Scalars(flux - c.cwiseProduct(slip_stretch_)));
            std::vector<int> alone(gained.size());
            std::map<int, double> owed;
            for (int d = 0; d < gained.size(); ++d) {
                owed[alone[d] = d] = -gained[d];
            }
            top_up(flux, mesh, c.cwiseAbs(), alone, owed);
            flux -= c.cwiseProduct(stretch_);
        }
        return representable(mesh, Scalars(flux + now.source));
    }

private:
    const State<M>& state_;
    Vectors slip_;
    Scalars stretch_;
    Scalars slip_stretch_;
    /// The rate at which the flow carries a value past a node, or changes it.
    Scalars sweep_;
};

/// For each drop before and after the events, a number that those share which may have exchanged
/// some of their surface.
inline std::pair<std::vector<int>, std::vector<int>> kin_groups(const Drops& before,
                                                                const Drops& after,
                                                                const std::vector<Event>& events) {
    std::map<int, int> parent;
    const auto root = [&](int id) {
        while (parent.contains(id)) {
            id = parent[id];
        }
        return id;
    };
    for (const Event& event : events) {
        for (const std::vector<int>* ids : {&event.before, &event.after}) {
            for (const int id : *ids) {
                if (const int own = root(id), first = root(event.before[0]); own != first) {
                    parent[own] = first;
                }
            }
        }
    }
    // Drops that come or go without an event could be anyone's kin.
    const bool unexplained = events.empty() && before.count != after.count;
    const auto groups = [&](const Drops& drops) {
        std::vector<int> numbers(drops.count);
        for (int d = 0; d < drops.count && !unexplained; ++d) {
            numbers[d] = root(drops.id(d));
        }
        return numbers;
    };
    return {groups(before), groups(after)};
}

/// Where drops have just been cut or joined, values meet that were apart. They are mixed over the
/// few spacings that bring their jump below `allowed`.
template <Mesh M>
Scalars with_seams_mixed(const M& mesh, Scalars values, const std::vector<Event>& events,
                         double allowed) {
    const Scalars cells = tabulate(mesh.size(), [&](Index i) {
        const int id = mesh.drops().id(mesh.drops().of_node[i]);
        const bool is_new = std::ranges::any_of(
            events, [id](const Event& event) { return std::ranges::count(event.after, id) > 0; });
        return is_new ? std::pow(mesh.spacing()[i], 2) : 0.0;
    });
    for (int round = 0; round < 12; ++round) {
        const Scalars jumps = unresolved_part(mesh, values);
        const Scalars rough = tabulate(mesh.size(), [&](Index i) {
            return cells[i] > 0 && std::abs(jumps[i]) > allowed ? 1.0 : 0.0;
        });
        if (rough.isZero(0)) {
            break;
        }
        const Scalars near = diffusion_step(mesh, Scalars(4 * cells))(rough);
        values = diffusion_step(mesh, tabulate(mesh.size(), [&](Index i) {
                                    return cells[i] * std::clamp(4 * near[i], 0.0, 1.0);
                                }))(values);
    }
    return values;
}

}  // namespace ferrodrop::detail
