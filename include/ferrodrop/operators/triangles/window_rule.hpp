/// The local error of the node sum. In the tangent plane at the target a kernel tends to a leading
/// term K1(rho): even and of degree -1, or odd and of degree -2. Under a round window the integrals
/// of K1 and K1 rho are known, so their node sums show what the full sum gets wrong.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/kernel_growth.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop::detail {

/// The windows of Pack::width consecutive nodes.
struct Windows {
    struct Sample {
        /// The offset along the two tangents.
        Pack x = 1, y = 0;
        /// The node weight times the window.
        Pack weight = 0;
        Pack squared_distance = 1;
    };
    Tuple<Pack, 3> normal{};
    std::array<Tuple<Pack, 3>, 2> tangents{};
    /// How the normal changes along each tangent.
    std::array<Tuple<Pack, 3>, 2> turns{};
    Pack radius = 1;
    Pack own_weight = 0;
    std::vector<Sample> samples;

    /// With s = rho/R the window is (1 - s^2)^4. Where K1 is integrated, the factor 1 + 4 s^2
    /// flattens its middle, and its integral over 0 < s < 1 is then window_integral.
    static Pack window(Pack s2) { return (1 - s2) * (1 - s2) * (1 - s2) * (1 - s2); }
    static constexpr double window_integral = 128.0 / 231;
    /// The radius of the circle that stands for a node's own cell, over the root of its weight.
    static constexpr double own_circle = 0.225;

    /// The node sum of a window of R/h spacings errs by about h (h/R)^4, which is of first order if
    /// R/h is fixed. So on a fine mesh a window that is `wide` grows as (curvature h)^(-1/3), which
    /// leaves that error and the one of the tangent plane, R^3, both of second order.
    static double widening(const TriangleMesh& mesh, Index node) {
        constexpr double from_turn = 0.2, widest = 2.5;
        double turn = 0;
        for (const int other : mesh.topology().within(3, node)) {
            turn = std::max(turn,
                            std::sqrt(squared_curvature(mesh, other) / 2) * mesh.spacing()[node]);
        }
        return std::clamp(std::cbrt(from_turn / (turn + 1e-9)), 1.0, widest);
    }

    void fill(int lane, const TriangleMesh& mesh, Index node, bool wide) {
        const Vec3 origin = at(mesh.positions(), node);
        const auto [u, v, n] = axes_around(at(mesh.normals(), node));
        const Mat3 shape = mesh.patch(node).shape_operator();
        set(normal, lane, n);
        set(tangents[0], lane, u);
        set(tangents[1], lane, v);
        set(turns[0], lane, shape * u);
        set(turns[1], lane, shape * v);

        // The window ends before the fourth ring begins.
        std::span<const int> near = mesh.topology().within(3, node);
        double reach = std::pow(3.5 * mesh.spacing()[node], 2);
        for (const int other : near.subspan(mesh.topology().within(2, node).size())) {
            reach = std::min(reach, 1.7 * (at(mesh.positions(), other) - origin).squaredNorm());
        }
        std::vector<int> wider;
        if (const double growth = wide && mesh.topology().line().empty() ? widening(mesh, node) : 1;
            growth > 1) {
            reach *= growth * growth;
            tree_of(mesh).for_each_near(
                origin, std::sqrt(reach), [&, normal_here = n](int other, const Vec3&) {
                    if (other != node && normal_here.dot(at(mesh.normals(), other)) > 0) {
                        wider.push_back(other);
                    }
                });
            near = wider;
        }
        radius.set(lane, std::sqrt(reach));
        own_weight.set(lane, mesh.weights()[node]);
        std::size_t count = 0;
        for (const int other : near) {
            const Vec3 offset = at(mesh.positions(), other) - origin;
            const double squared = offset.squaredNorm();
            if (squared < reach) {
                if (count == samples.size()) {
                    samples.push_back({});
                }
                samples[count].x.set(lane, offset.dot(u));
                samples[count].y.set(lane, offset.dot(v));
                samples[count].squared_distance.set(lane, squared);
                samples[count++].weight.set(lane, mesh.weights()[other]);
            }
        }
    }

    /// After all lanes are filled: keeps each distance, as Lambert's projection does, which keeps
    /// a sphere's areas, and applies the window.
    void finish() {
        const Pack inverse_square = 1 / (radius * radius);
        for (Sample& s : samples) {
            s.x = if_positive(s.x * s.x + s.y * s.y, s.x, 1);
            const Pack stretch =
                s.squared_distance * inverse_sqrt(s.squared_distance * (s.x * s.x + s.y * s.y));
            s.x *= stretch;
            s.y *= stretch;
            s.weight *= window(s.squared_distance * inverse_square);
        }
    }

    /// The matrix of K between two points of the surface that lie (x, y) apart, times a weight.
    template <Kernel K>
    auto matrix_at(const K& kernel, Pack x, Pack y, Pack weight) const {
        const auto turn = (0.5 * x) * turns[0] + (0.5 * y) * turns[1];
        const Pair<Pack> pair{x * tangents[0] + y * tangents[1], normal + turn, normal - turn,
                              inverse_sqrt(x * x + y * y)};
        return MatrixOf<K>{kernel}(pair, Tuple<Pack, 1>{weight});
    }

    /// That of K1: K(e rho), rescaled, for a small e.
    template <Kernel K>
    auto leading_term(const K& kernel, Pack x, Pack y, Pack weight) const {
        constexpr double e = 1e-5;
        return matrix_at(kernel, e * x, e * y, (StronglySingular<K> ? e * e : e) * weight);
    }

    /// What the node sum leaves out of K - K1, such as the -1/l of exp(-r/l)/r: the node's weight w
    /// times its mean on a circle. On a hexagonal lattice `own_circle` is right both
    /// for a constant and for a term in r.
    template <Kernel K>
    auto own_remainder(const K& kernel) const {
        const Pack circle = own_circle * sqrt(own_weight);
        Tuple<Pack, K::inputs * K::outputs> sum{};
        for (int ray = 0; ray < rays; ++ray) {
            const Pack x = std::cos(2 * pi * ray / rays) * circle;
            const Pack y = std::sin(2 * pi * ray / rays) * circle;
            sum = sum + matrix_at(kernel, x, y, own_weight / rays) -
                  leading_term(kernel, x, y, own_weight / rays);
        }
        return sum;
    }

    /// Calls term(x, y, weight) for the polar rule of the windowed integral, which is exact for
    /// degree -1, and with negative weights for the node sum.
    template <std::invocable<Pack, Pack, Pack> Term>
    void for_each_difference(bool with_integral, const Term& term) const {
        for (int ray = 0; with_integral && ray < rays; ++ray) {
            const double angle = 2 * pi * ray / rays;
            term(std::cos(angle), std::sin(angle), 2 * pi / rays * window_integral * radius);
        }
        const Pack inverse_square = 1 / (radius * radius);
        for (const Sample& sample : samples) {
            const Pack s2 = sample.squared_distance * inverse_square;
            term(sample.x, sample.y, -sample.weight * (with_integral ? 1 + 4 * s2 : Pack(1)));
        }
    }

private:
    static constexpr int rays = 8;

    static void set(Tuple<Pack, 3>& packs, int lane, const Vec3& value) {
        for (int c = 0; c < 3; ++c) {
            packs[c].set(lane, value[c]);
        }
    }
};

/// Calls visit(block, windows) for each pack of own nodes, on threads. Windows are too large to
/// keep.
inline void for_each_window(const TriangleMesh& mesh, bool wide,
                            const std::function<void(Index, const Windows&)>& visit) {
    constexpr Index chunk = 16;
    const Index blocks = (counted_nodes(mesh) + Pack::width - 1) / Pack::width;
    parallel_for((blocks + chunk - 1) / chunk, 1, [&](Index c) {
        Windows windows;
        windows.samples.reserve(48);
        for (Index block = c * chunk; block < std::min(blocks, (c + 1) * chunk); ++block) {
            windows.samples.clear();
            for (int lane = 0; lane < Pack::width; ++lane) {
                windows.fill(lane, mesh, std::min(block * Pack::width + lane, mesh.size() - 1),
                             wide);
            }
            windows.finish();
            visit(block, windows);
        }
    });
}

template <int N>
    requires(N > 0)
void store_lanes(Table& table, Index block, Index first_column, const Tuple<Pack, N>& values) {
    const Index first = block * Pack::width;
    for (int c = 0; c < N; ++c) {
        for (int lane = 0; lane < Pack::width && first + lane < table.rows(); ++lane) {
            table(first + lane, first_column + c) = values[c][lane];
        }
    }
}

/// What the node sum misses of a constant density, as a diagonal block.
template <Kernel K>
void store_self_blocks(Table& blocks, Index block, const Windows& windows, const K& kernel) {
    auto missed = windows.own_remainder(kernel);
    windows.for_each_difference(true, [&](Pack x, Pack y, Pack weight) {
        missed = missed + windows.leading_term(kernel, x, y, weight);
    });
    store_lanes(blocks, block, 0, missed);
}

/// What the node sum misses of a density's gradient: three diagonal blocks, for its x, y and z.
/// For a weakly singular kernel K1 rho is odd, and its integral vanishes.
template <Kernel K>
[[gnu::flatten]] void store_slope_blocks(Table& blocks, Index block, const Windows& windows,
                                         const K& kernel) {
    constexpr int entries = K::inputs * K::outputs;
    Tuple<Pack, entries> along_x{};
    Tuple<Pack, entries> along_y{};
    windows.for_each_difference(StronglySingular<K>, [&](Pack x, Pack y, Pack weight) {
        const auto term = windows.leading_term(kernel, x, y, weight);
        along_x = along_x + x * term;
        along_y = along_y + y * term;
    });
    for (int c = 0; c < 3; ++c) {
        store_lanes(blocks, block, c * entries,
                    windows.tangents[0][c] * along_x + windows.tangents[1][c] * along_y);
    }
}

/// Adds the slope blocks times the gradient of the density.
FERRODROP_API void add_slopes(Table& values, const Table& blocks, const TriangleMesh& mesh,
                              const Table& density, int inputs);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API void add_slopes(Table& values, const Table& blocks, const TriangleMesh& mesh,
                              const Table& density, int inputs) {
    const Index entries = blocks.cols() / 3;
    const Index outputs = entries / inputs;
    parallel_for(mesh.size(), 512, [&](Index i) {
        for (Index column = 0, first = 0; column < density.cols(); first += outputs) {
            for (Index entry = 0; entry < entries; ++column) {
                const Vec3 slope = mesh.fits().gradient(mesh.topology(), i, &density(0, column));
                for (Index o = 0; o < outputs; ++o, ++entry) {
                    values(i, first + o) += slope[0] * blocks(i, entry) +
                                            slope[1] * blocks(i, entries + entry) +
                                            slope[2] * blocks(i, 2 * entries + entry);
                }
            }
        }
    });
}

}  // namespace ferrodrop::detail
#endif
