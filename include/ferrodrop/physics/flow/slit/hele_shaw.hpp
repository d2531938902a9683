/// Far from its sources, the flow between the planes z = 0 and z = W is a potential one with a
/// parabolic profile (Liron and Mochon, 1976). With places and forces in the plane as complex
/// numbers, a force f at s and the height h gives at t and the height z
///
///     conj(u) = 12 z (W - z) h (W - h) f/(W^3 (t - s)^2).
///
/// A stresslet's flow follows from the stress of that, by reciprocity.
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <vector>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/physics/flow/slit/wave_rule.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop::detail {

/// The factors of 1/(t - s) and of its first two derivatives by s.
using Poles = std::array<std::complex<double>, 3>;
using PolesOf = Poles (*)(const Vec3& strength, const Vec3& normal, double height, double width);

inline std::complex<double> in_plane(const Vec3& x) {
    return {x.x(), x.y()};
}

inline PolesOf poles_of(Stokeslet /*kind*/) {
    return [](const Vec3& f, const Vec3& /*normal*/, double h, double width) {
        return Poles{0, h * (width - h) * in_plane(f), 0};
    };
}

inline PolesOf poles_of(Stresslet /*kind*/) {
    return [](const Vec3& v, const Vec3& n, double h, double width) {
        return Poles{2 * v.dot(n), (width - 2 * h) * (v.z() * in_plane(n) + n.z() * in_plane(v)),
                     2 * h * (width - h) * in_plane(v) * in_plane(n)};
    };
}

/// At the far targets of a group, by its series in 1/t.
FERRODROP_API Table hele_shaw_flow(const Table& strengths, PolesOf poles, const Cloud& sources,
                                   const Vectors& targets, const SourceGroup& group,
                                   const Slit& slit);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Table hele_shaw_flow(const Table& strengths, PolesOf poles, const Cloud& sources,
                                   const Vectors& targets, const SourceGroup& group,
                                   const Slit& slit) {
    const double width = slit.width();
    const double unit = slit.near_radius(group.radius);
    const int terms =
        6 + static_cast<int>(std::log(slit.tolerance) / std::log(group.radius / unit));
    const auto place = [&](const Vectors& x, Index i) {
        return in_plane(at(x, i) - group.centre) / unit;
    };
    Table flow(targets.rows(), strengths.cols());
    for (Index first = 0; first < strengths.cols(); first += 3) {
        std::vector<std::complex<double>> moments(terms);
        for (Index i = 0; i < sources.size(); ++i) {
            const Poles own =
                poles({strengths(i, first), strengths(i, first + 1), strengths(i, first + 2)},
                      at(sources.normals(), i), sources.positions()(i, 2) - slit.floor, width);
            const std::complex<double> s = place(sources.positions(), i);
            // s^m and its derivatives.
            Poles power{1, 0, 0};
            for (std::complex<double>& moment : moments) {
                moment += own[0] * power[0] + (own[1] * power[1] + own[2] * power[2] / unit) / unit;
                power = {s * power[0], s * power[1] + power[0], s * power[2] + 2.0 * power[1]};
            }
        }
        for (Index i = 0; i < targets.rows(); ++i) {
            const std::complex<double> inverse = 1.0 / place(targets, i);
            std::complex<double> sum = 0;
            for (int m = terms - 1; m >= 0; --m) {
                sum = (sum + moments[m]) * inverse;
            }
            const double z = targets(i, 2) - slit.floor;
            sum *= 12 * z * (width - z) / (unit * std::pow(width, 3));
            put(flow, i, Vec3(sum.real(), -sum.imag(), 0), first);
        }
    }
    return flow;
}

}  // namespace ferrodrop::detail
#endif
