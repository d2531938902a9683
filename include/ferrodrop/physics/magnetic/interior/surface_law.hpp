/// From the solved interior of a drop to what its load needs. The normal field follows by the true
/// law from the normal induction and the tangential field, which converge sooner than it does.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/physics/magnetic/interior/coupling.hpp"
#include "ferrodrop/physics/magnetic/magnetized.hpp"

namespace ferrodrop::detail {

/// `found` has one phase, with the linear drop's values but the true tangential field. Returns the
/// size of the field at the drop's nodes.
FERRODROP_API Scalars add_solved_part(Magnetized& found, const SolvedDrop& solved,
                                      const Magnetisation::Curve& curve);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

inline double variance(const Scalars& weights, const Scalars& f) {
    const double mean = weights.dot(f) / weights.sum();
    return weights.dot(tabulate(f.size(), [&](Index k) { return std::pow(f[k] - mean, 2); })) /
           weights.sum();
}

FERRODROP_API Scalars add_solved_part(Magnetized& found, const SolvedDrop& solved,
                                      const Magnetisation::Curve& curve) {
    const auto& [drop, share, departure] = solved;
    const DropInterior& interior = departure.interior();
    const DropNodes& nodes = interior.nodes;
    const Index count = nodes.size();
    const Scalars harmonic = nodes.of(found.harmonic.normal);
    const double mu = 1 + found.susceptibility(drop);
    const Scalars induction = mu * harmonic;
    const Scalars tangential = tabulate(count, [&](Index k) {
        return three_of(found.inside.tangential, nodes.numbers[k], 0).norm();
    });
    const Scalars normal = tabulate(count, [&](Index k) {
        return normal_field_of(curve, induction[k], tangential[k], harmonic[k]);
    });
    const Scalars sizes =
        tabulate(count, [&](Index k) { return Vec3(normal[k], tangential[k], 0).norm(); });
    const Scalars excess = excess_works(curve, sizes);
    const auto blend = [part = share](double& value, double truly) {
        value += part * (truly - value);
    };
    Scalars load(count);
    Vectors stress(count, 3);
    for (Index k = 0; k < count; ++k) {
        const Index i = nodes.numbers[k];
        const double mn = induction[k] - normal[k];
        const double work =
            susceptibility_at(curve, sizes[k]) * sizes[k] * sizes[k] / 2 + excess[k];
        blend(found.inside.normal(i), normal[k]);
        blend(found.normal_magnetisation(i), mn);
        blend(found.work(i), work);
        load[k] = work + mn * mn / 2;
        // The true stress (W + h^2/2) n - Bn h, less that of the linear drop, which has no
        // resultant.
        const Vec3 n = at(nodes.normals, k);
        const Vec3 h = normal[k] * n + three_of(found.inside.tangential, i, 0);
        const Vec3 u = harmonic[k] * n + three_of(found.harmonic.tangential, i, 0);
        const double pressure = work + (h.squaredNorm() - mu * u.squaredNorm()) / 2;
        stress.row(k) = pressure * n - induction[k] * (h - u);
    }
    // A uniform pressure would only add the error of its quadrature.
    const double mean = nodes.weights.dot(dots(stress, nodes.normals)) / nodes.weights.sum();
    found.unresolved_force +=
        share * Vec3(overlaps(Table(stress - mean * nodes.normals), nodes.weights).data());
    const Scalars shares = share * departure.delta();
    const auto gradient = [basis = interior.basis, shares](const Vectors& points) {
        return Vectors(product(basis.slopes(points, Scalars::Ones(points.rows())), shares)
                           .reshaped(points.rows(), 3));
    };
    found.departures.push_back({drop, 0, gradient});

    // Where the interior is resolved, its own normal field agrees with that of the law.
    constexpr Index stride = 5;
    const Vectors inner = gradient(
        tabulate(count / stride, [&](Index k) { return at(nodes.positions, stride * k); }));
    const auto sample = [&](const Scalars& f) {
        return tabulate(inner.rows(), [&](Index k) { return f[stride * k]; });
    };
    const Scalars doubt = tabulate(inner.rows(), [&](Index j) {
        const Index k = stride * j;
        // At a rim or a corner the difference reaches only a little way in, and has less energy.
        return std::sqrt(nodes.depth(k) / nodes.moments.radius()) * (induction[k] - normal[k]) *
               (harmonic[k] - at(inner, j).dot(at(nodes.normals, k)) - normal[k]);
    });
    // Shapes and forces err as the square of that, as they do in any method of least energy.
    found.error =
        std::max(found.error, 5 * share * variance(sample(nodes.weights), doubt) /
                                  (variance(sample(nodes.weights), sample(load)) + 1e-300));
    found.excess_work +=
        share * interior.roots.cwiseAbs2().dot(excess_works(curve, departure.field_sizes()));
    return sizes;
}

}  // namespace ferrodrop::detail
#endif
