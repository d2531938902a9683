/// A kernel-independent fast multipole method. Far clusters meet through skeletons, a few of their
/// own points, so it needs nothing of a kernel but its values.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "ferrodrop/summation/fast/multipole.hpp"

namespace ferrodrop {
namespace detail {

inline void require_tolerance(double tolerance) {
    if (!(tolerance >= 0 && tolerance < 1)) {
        throw InputError(text(
            "the tolerance of a summation must be at least 0 and below 1, but is ", tolerance));
    }
}

/// Whether other normals change the values between a few points of the clouds.
inline bool reads_normals(const PairLoops<double>& loops, const Cloud& sources,
                          const Cloud& targets) {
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
inline std::shared_ptr<const Multipole> find_multipole(const PairLoops<double>& loops,
                                                       const Cloud& sources, const Cloud& targets,
                                                       double tolerance) {
    if (tolerance == 0 || !has_finite_points(sources) || !has_finite_points(targets)) {
        return nullptr;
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

inline PairSum fast_sum(const PairLoops<double>& loops, const Cloud& sources, const Cloud& targets,
                        double tolerance) {
    if (const auto multipole = find_multipole(loops, sources, targets, tolerance)) {
        return [multipole](const Table& strengths) { return (*multipole)(strengths); };
    }
    return DirectSum(loops, sources, targets, true);
}

}  // namespace detail

/// Costs O(N), and is linear in the strengths to rounding error, so GMRES converges beyond the
/// tolerance. `prepare` measures the error against the direct sum at a sample of targets, and
/// sums directly if the tolerance cannot be met, as for a kernel with a cut-off radius.
struct FastSum {
    /// The error in the 2-norm over all targets, relative to the sum of strengths that do not
    /// cancel by design.
    double tolerance = 1e-6;

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        detail::require_tolerance(tolerance);
        return detail::fast_sum(detail::pair_loops<double>(kernel), sources, targets, tolerance);
    }
};

}  // namespace ferrodrop
