/// From an outline that was traced in an image to the smooth meridian of a drop of revolution.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"

namespace ferrodrop {

struct TidyProfile {
    /// As `from_profile` takes them.
    Profile points;
    /// A sentence for each thing that was done to the table. Show them with any result.
    std::vector<std::string> changes{};
};

/// Whether points r, z go all the way round a drop, and not just from pole to pole.
FERRODROP_API bool is_whole_outline(const Profile& points);

/// Keeps a smooth table from pole to pole as it is. The stairs of pixels and other noise are
/// smoothed. A whole outline is folded about its axis, which runs about along z through its middle.
/// @throws MeshError if the points follow no smooth meridian.
FERRODROP_API TidyProfile tidy_profile(const Profile& points);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
#include <algorithm>
#include <cmath>

#include "ferrodrop/analysis/meridian_series.hpp"

namespace ferrodrop {
namespace detail {

inline Trace trace_of(const Profile& table) {
    if (!all_finite(table)) {
        throw MeshError("the profile has a value that is not a finite number");
    }
    Trace points;
    for (Index k = 0; k < table.rows(); ++k) {
        points.emplace_back(table(k, 0), table(k, 1));
    }
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
}

/// Whether the curvature zigzags from point to point. That of a smooth shape has few extremes.
inline bool is_jagged(const Trace& points) {
    constexpr double least_angle = 0.04;
    std::vector<double> bends;
    std::vector<double> steps;
    for (std::size_t k = 1; k + 1 < points.size(); ++k) {
        const TracePoint before = points[k] - points[k - 1];
        const TracePoint after = points[k + 1] - points[k];
        steps.push_back((std::abs(before) + std::abs(after)) / 2);
        bends.push_back(std::arg(after / before) / steps.back());
    }
    std::size_t extremes = 0;
    for (std::size_t k = 1; k + 1 < bends.size(); ++k) {
        const auto [low, high] = std::minmax(bends[k - 1], bends[k + 1]);
        extremes += std::max(bends[k] - high, low - bends[k]) * steps[k] > least_angle ? 1 : 0;
    }
    return extremes >= 6 && 6 * extremes >= points.size();
}

/// Of the area within a closed polygon.
struct OutlineMoments {
    double area = 0;
    TracePoint centre;
    /// From z to the nearest principal axis, towards -r.
    double tilt = 0;

    explicit OutlineMoments(const Trace& points) {
        // The integrals of 1, w and w^2, with w = r + i z, over a fan of triangles.
        TracePoint first;
        TracePoint second;
        for (std::size_t k = 1; k + 1 < points.size(); ++k) {
            const TracePoint a = points[k] - points[0];
            const TracePoint b = points[k + 1] - points[0];
            const double part = (std::conj(a) * b).imag() / 2;
            area += part;
            first += part * (a + b) / 3.0;
            second += part * (a * a + a * b + b * b) / 6.0;
        }
        centre = points[0] + first / area;
        tilt = std::remainder(std::arg(second - first * first / area) / 2, pi / 2);
    }
};

/// Fits both sides of an outline at once, about an axis through its centre.
inline MeridianSeries folded_outline(Trace points, TracePoint centre, double tilt) {
    for (TracePoint& point : points) {
        point = (point - centre) * std::polar(1.0, -tilt);
    }
    // The poles are the lowest and the highest crossing of the axis.
    const std::size_t count = points.size();
    std::vector<std::pair<double, std::size_t>> crossings;
    for (std::size_t k = 0; k < count; ++k) {
        const TracePoint a = points[k];
        const TracePoint b = points[(k + 1) % count];
        if ((a.real() < 0) != (b.real() < 0)) {
            crossings.emplace_back(std::lerp(a.imag(), b.imag(), a.real() / (a - b).real()), k);
        }
    }
    if (crossings.empty()) {
        throw MeshError("the outline crosses itself; list its points in their order");
    }
    const auto [lower, upper] = std::ranges::minmax(crossings);
    std::vector<Trace> sides(2);
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t at = (lower.second + 1 + k) % count;
        sides[k < (upper.second + count - lower.second) % count ? 0 : 1].emplace_back(
            std::abs(points[at].real()), points[at].imag());
    }
    std::ranges::reverse(sides[1]);
    return {sides, lower.first, upper.first};
}

/// `step` is the mean distance between the points if they are jagged, and else 0.
inline void require_close(const MeridianSeries& series, double step, std::string_view remedy) {
    const double size = series.length() / pi;
    if (!(series.misfit() <= 0.025 * size + std::min(0.3 * step, 0.04 * size))) {
        throw MeshError(
            text("the points follow no smooth shape of revolution about z; list them "
                 "in their order along the outline",
                 remedy));
    }
}

inline TidyProfile from_whole_outline(const Trace& points, double step) {
    const OutlineMoments whole(points);
    if (!(std::abs(whole.area) > 0)) {
        throw MeshError("the outline encloses no area; list its points in their order");
    }
    MeridianSeries series = folded_outline(points, whole.centre, 0);
    std::string tilted;
    // A nearly round outline has principal axes that mean nothing.
    if (std::abs(whole.tilt) > 1e-4) {
        if (MeridianSeries other = folded_outline(points, whole.centre, whole.tilt);
            other.misfit() < 0.9 * series.misfit()) {
            series = std::move(other);
            tilted =
                text(" and is tilted by ", std::round(1800 * whole.tilt / pi) / 10, " degrees");
        }
    }
    require_close(series, step, ", and name the column along the axis z and the other r");
    TidyProfile tidy{series.sampled()};
    tidy.points.col(1).array() += whole.centre.imag();
    tidy.changes.push_back(text(
        "Folded the whole outline about its axis, which lies at r = ", whole.centre.real(), tilted,
        ", and smoothed it; its points lie ", series.misfit(), " off the result (rms)."));
    return tidy;
}

/// The first pixel of a flat pole may lie a few steps from the axis.
inline bool starts_at_axis(TracePoint end, TracePoint next, double width) {
    return std::abs(end.real()) <= std::min(2.5 * std::abs(next - end), width / 4);
}

}  // namespace detail

FERRODROP_API bool is_whole_outline(const Profile& points) {
    const detail::Trace trace = detail::trace_of(points);
    if (trace.size() < 8) {
        return false;
    }
    double longest = 0;
    double reach = 0;
    bool off_axis = true;
    for (std::size_t k = 1; k < trace.size(); ++k) {
        longest = std::max(longest, std::abs(trace[k] - trace[k - 1]));
        reach = std::max(reach, std::abs(trace[k] - trace[0]));
        off_axis = off_axis && (trace[k].real() > 0 || k + 1 == trace.size());
    }
    const double gap = std::abs(trace.back() - trace[0]);
    // The poles of a dimpled drop may be as close as neighbouring points.
    const bool meridian = off_axis && gap > 1e-6 * reach &&
                          std::abs(trace[0].real()) + std::abs(trace.back().real()) <= 2e-3 * reach;
    return !meridian && gap <= 2 * longest && gap < 0.6 * reach;
}

FERRODROP_API TidyProfile tidy_profile(const Profile& points) {
    detail::Trace trace = detail::trace_of(points);
    const bool jagged = detail::is_jagged(trace);
    const double step = jagged ? detail::arc_lengths(trace).back() / std::ssize(trace) : 0;
    if (is_whole_outline(points)) {
        return detail::from_whole_outline(trace, step);
    }
    const double width = jagged ? points.col(0).maxCoeff() : 0;
    // What does not run from pole to pole is left for from_profile to refuse.
    if (!jagged || points.col(0).minCoeff() < -step ||
        !detail::starts_at_axis(trace[0], trace[1], width) ||
        !detail::starts_at_axis(trace.back(), trace[trace.size() - 2], width)) {
        return {points};
    }
    const detail::MeridianSeries series({trace}, trace[0].imag(), trace.back().imag());
    detail::require_close(series, step, "");
    return {series.sampled(),
            {detail::text("Smoothed the stairs or the noise of ", trace.size(),
                          " points, which lie ", series.misfit(), " off the result (rms).")}};
}

}  // namespace ferrodrop
#endif
