/// The magnetic images in planes of constant z that bound a magnetic fluid, and are not magnetic
/// themselves. A charge q has the image b q, with b = (mu - 1)/(mu + 1) for the fluid's mu. Between
/// two planes, each image has another.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/kernel/derivatives.hpp"
#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/operators/layer_to.hpp"

namespace ferrodrop::detail {

/// What a MagneticDomain's `field_echo` gives, for one plane or two.
template <Mesh M, Summation S>
PairSum wall_charges(const Vectors& points, const M& mesh, const std::vector<double>& planes,
                     double mu, const S& summation) {
    struct Image {
        /// Its charge, and the sign of z in it.
        double strength, sign;
        PairSum potential, gradient;
    };
    // A drop has no net charge, so the field of its k-th image falls as 1/k^3.
    constexpr double negligible = 1e-5;
    const double share = (mu - 1) / (mu + 1);
    std::vector<Image> images;
    for (std::size_t first = 0; first < planes.size(); ++first) {
        // An image acts on a point as the drop does on the image of that point.
        Vectors mirrored = points;
        for (int k = 1; k == 1 || (planes.size() == 2 &&
                                   std::pow(std::abs(share), k - 1) > negligible * k * k * k);
             ++k) {
            mirrored.col(2) = 2 * planes[(first + k - 1) % planes.size()] - mirrored.col(2).array();
            const Cloud targets(mirrored, Vectors::Zero(points.rows(), 3));
            images.push_back({std::pow(share, k), k % 2 == 0 ? 1.0 : -1.0,
                              layer_to(targets, mesh, Monopole{}, summation),
                              layer_to(targets, mesh, MonopoleGradient{}, summation)});
        }
    }
    return [images = std::move(images), rows = points.rows()](const Table& charge) {
        Table echo = Table::Zero(rows, 4);
        for (const auto& [strength, sign, potential, gradient] : images) {
            Table part(rows, 4);
            put_columns(part, 0, potential(charge));
            put_columns(part, 1, gradient(charge));
            part.col(3) *= sign;
            echo -= strength / (4 * pi) * part;
        }
        return echo;
    };
}

}  // namespace ferrodrop::detail
