/// Chooses the cheapest multipole method that meets a tolerance.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "ferrodrop/summation/fast/multipole.hpp"

namespace ferrodrop::detail {

/// Whether other normals change the values between a few points of the clouds.
inline bool reads_normals(const PairLoops& loops, const Cloud& sources, const Cloud& targets) {
    constexpr Index count = 16;
    const Table normals = probe_table(count + 1, 3);
    const Table strengths = probe_table(count, loops.single.inputs);
    const auto values = [&](double length) {
        const auto few = [&](const Cloud& cloud) {
            return Cloud(
                tabulate(count,
                         [&](Index i) { return at(cloud.positions(), i * cloud.size() / count); }),
                tabulate(count, [&](Index i) {
                    return length * Vec3(normals(i, 0), normals(i, 1), normals(i, 2));
                }));
        };
        return DirectSum(loops, few(sources), few(targets), false)(strengths);
    };
    const Table one = values(1);
    return !std::equal(one.data(), one.data() + one.size(), values(-0.5).data());
}

inline bool has_finite_points(const Cloud& cloud) {
    double squares = 0;
    for (Index i = 0; i < cloud.size(); ++i) {
        squares += at(cloud.positions(), i).squaredNorm() + at(cloud.normals(), i).squaredNorm();
    }
    return cloud.size() > 0 && std::isfinite(squares);
}

/// The cheapest Multipole whose measured error is a quarter of the tolerance, which leaves room for
/// the luck of the sample. Null, if there is none that is clearly cheaper than the direct sum.
inline std::shared_ptr<const Multipole> find_multipole(PairLoops loops, const Cloud& sources,
                                                       const Cloud& targets, double tolerance) {
    if (tolerance == 0 || !has_finite_points(sources) || !has_finite_points(targets)) {
        return nullptr;
    }
    // The rounding of floats would pass for an error that no rung removes.
    if (tolerance < 1e-4) {
        for (BlockKernel* kernel : {&loops.single, &loops.fused}) {
            kernel->one_way.narrow = kernel->both_ways.narrow = nullptr;
        }
    }
    // The stresslet on a smooth surface has an error of 2e-3 on the lowest rung, and each further
    // one divides it by four. That is only the first guess. Between small bodies it is ten times
    // more.
    const auto rungs_to_gain = [tolerance](double error) {
        return std::ceil(std::log(6 * error / tolerance) / std::log(4.0));
    };
    const bool with_normals = reads_normals(loops, sources, targets);
    double last_error = std::numeric_limits<double>::infinity();
    for (double rung = std::max(0.0, rungs_to_gain(is_crowd(sources) ? 2e-2 : 2e-3));
         rung <= last_rung;) {
        auto multipole = std::make_shared<const Multipole>(loops, sources, targets,
                                                           static_cast<int>(rung), with_normals);
        if (multipole->share_of_pairs() > 0.8) {
            break;
        }
        const double error = multipole->measure_error();
        if (error <= tolerance / 4) {
            return multipole;
        }
        // Noise in the normals stalls the error until the skeletons are fine enough to see it, so
        // the finest ones get a try. The direct sum of a large cloud would cost far more.
        rung = error < last_error / 2 ? rung + rungs_to_gain(error)
                                      : std::max<double>(rung + 1, last_rung);
        last_error = error;
    }
    return nullptr;
}

}  // namespace ferrodrop::detail
