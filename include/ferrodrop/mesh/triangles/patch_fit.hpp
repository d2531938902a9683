/// Weighted least-squares fits of a Patch to each node's neighbours, one node in each SIMD lane.
/// The same factorisation gives the stencils of the surface gradient and Laplacian.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/linear/packed_system.hpp"
#include "ferrodrop/mesh/triangles/patch.hpp"
#include "ferrodrop/mesh/triangles/topology.hpp"

namespace ferrodrop::detail {

/// Degree 2 is the paper's paraboloid on the neighbours, degree 4 a quartic on two rings.
template <int Degree>
    requires(Degree == 2 || Degree == 4)
class PatchFitter {
public:
    static Fits fit(const Vectors& positions, const Topology& topology,
                    bool with_laplacian = false) {
        const Index nodes = positions.rows();
        Fits fits{std::vector<Patch>(nodes), std::vector<Index>(nodes + 1), {}};
        for (Index i = 0; i < nodes; ++i) {
            fits.first[i + 1] = fits.first[i] + std::ssize(support(topology, i));
        }
        fits.stencil.resize(fits.first.back());
        fits.laplacian.resize(with_laplacian ? fits.first.back() : 0);
        constexpr Index chunk = 16 * Pack::width;
        parallel_for((nodes + chunk - 1) / chunk, 1, [&](Index c) {
            PatchFitter fitter(positions, topology, fits);
            for (Index i = c * chunk; i < std::min(nodes, (c + 1) * chunk); i += Pack::width) {
                fitter.fit_lanes(i);
            }
        });
        return fits;
    }

private:
    static constexpr int terms = Degree == 2 ? 5 : 14;
    using Column = std::array<Pack, terms>;
    struct Sample {
        Pack x = 1, y = 0, z = 0, weight = 0;
    };

    PatchFitter(const Vectors& positions, const Topology& topology, Fits& fits)
        : positions_(positions), topology_(topology), fits_(fits) {
        samples_.reserve(32);
    }

    static std::span<const int> support(const Topology& topology, Index node) {
        const bool ring_suffices = Degree == 2 && std::ssize(topology.ring(node)) >= terms;
        return ring_suffices ? topology.ring(node) : topology.support(node);
    }

    /// Face normals weighted as by Max (1999), which is exact for nodes on a sphere.
    void start_patch(Index node) {
        Patch& patch = fits_.patches[node];
        patch.origin = at(positions_, node);
        const auto ring = topology_.ring(node);
        Vec3 normal = Vec3::Zero();
        double squares = 0;
        Vec3 previous = at(positions_, ring.back()) - patch.origin;
        previous = topology_.on_line(node) ? Vec3(0, 0, 0) : previous / previous.squaredNorm();
        for (const int other : ring) {
            const Vec3 edge = at(positions_, other) - patch.origin;
            const Vec3 inverted = edge / edge.squaredNorm();
            normal += previous.cross(inverted);
            squares += edge.squaredNorm();
            previous = inverted;
        }
        patch.axes = axes_around(normal.normalized());
        patch.scale = std::sqrt(squares / std::ssize(ring));
    }

    void fit_lanes(Index first) {
        const int lanes = static_cast<int>(std::min<Index>(Pack::width, positions_.rows() - first));
        for (int lane = 0; lane < lanes; ++lane) {
            start_patch(first + lane);
        }
        // The paraboloid's axis is iterated onto its own normal. The quartic needs no such care.
        for (int round = Degree == 2 ? 3 : 1; round > 0; --round) {
            gather(first, lanes);
            factor();
            fit_heights(first, lanes);
            for (int lane = 0; round > 1 && lane < lanes; ++lane) {
                Patch& patch = fits_.patches[first + lane];
                patch.axes = axes_around(patch.normal());
            }
        }
        if (!fits_.laplacian.empty()) {
            store_laplacians(first, lanes);
        }
        store_stencils(first, lanes);
    }

    void gather(Index first, int lanes) {
        samples_.clear();
        tilt_ = one_sided_ = 0;
        for (int lane = 0; lane < lanes; ++lane) {
            const Patch& patch = fits_.patches[first + lane];
            const auto near = support(topology_, first + lane);
            const Index valence = std::ssize(topology_.ring(first + lane));
            const Index inner = std::ssize(topology_.within(2, first + lane));
            one_sided_.set(lane, topology_.on_line(first + lane)        ? 1
                                 : topology_.near_line(first + lane, 1) ? 1e-3
                                                                        : 0);
            samples_.resize(std::max(samples_.size(), near.size()));
            double heights = 0;
            for (Index k = 0; k < std::ssize(near); ++k) {
                const Vec3 p = patch.local(at(positions_, near[k]));
                samples_[k].x.set(lane, p.x());
                samples_[k].y.set(lane, p.y());
                samples_[k].z.set(lane, p.z());
                samples_[k].weight.set(lane,
                                       k < valence ? 1 : (k < inner ? outer_weight : third_weight));
                heights += k < valence ? p.z() * p.z() : 0;
            }
            tilt_.set(lane, heights / valence);
        }
        for (Sample& s : samples_) {
            const Pack inverse = 1 / (s.x * s.x + s.y * s.y + s.z * s.z);
            if constexpr (Degree == 2) {
                s.weight *= inverse;
            } else {
                // Past a quarter turn, where z^2/r^2 = 1/2, the surface is no longer a height.
                const Pack turn = 2 * s.z * s.z * inverse;
                const Pack fade = 1 - turn * turn;
                s.weight *= if_positive(fade, fade * fade, 0) + 1e-3;
            }
        }
    }

    static Column basis(const Sample& s) {
        Column values;
        values[0] = s.x;
        values[1] = s.y;
        for (int degree = 2, row = 0, next = 2; degree <= Degree; row += degree++) {
            for (int k = 0; k < degree; ++k) {
                values[next++] = values[row + k] * s.x;
            }
            values[next++] = values[row + degree - 1] * s.y;
        }
        return values;
    }

    void factor() {
        // The normal matrix holds only the moments of x^a y^b.
        std::array<std::array<Pack, 2 * Degree + 1>, 2 * Degree + 1> moments{};
        for (const Sample& s : samples_) {
            Pack power_of_x = s.weight;
            for (int a = 0; a <= 2 * Degree; ++a, power_of_x *= s.x) {
                Pack power = power_of_x;
                for (int b = 0; a + b <= 2 * Degree; ++b, power *= s.y) {
                    moments[a][b] += power;
                }
            }
        }
        // Where an edge spans nearly a radian, a ridge fades the quartic into a paraboloid.
        const Pack unresolved = tilt_ * tilt_ * (1 / (0.16 * 0.16));
        const Pack ridge = ridge_floor + unresolved * unresolved;
        for (int i = 0; i < terms; ++i) {
            for (int j = 0; j <= i; ++j) {
                system_.rows[i][j] =
                    moments[monomials[i][0] + monomials[j][0]][monomials[i][1] + monomials[j][1]];
            }
            system_.rows[i][i] +=
                (i < 5 ? Pack(1e-10) : (i < 9 ? ridge : ridge + one_sided_)) * (1.0 / binomial[i]);
        }
        system_.factor();
    }

    void fit_heights(Index first, int lanes) {
        // The fits of z, and of x z, y z and z^2.
        Column fitted{};
        std::array<Column, Degree == 4 ? 3 : 0> products{};
        for (const Sample& s : samples_) {
            const Column values = basis(s);
            const std::array factors{s.x, s.y, s.z};
            for (int m = 0; m < terms; ++m) {
                const Pack term = s.weight * s.z * values[m];
                fitted[m] += term;
                for (std::size_t k = 0; k < products.size(); ++k) {
                    products[k][m] += term * factors[k];
                }
            }
        }
        fitted = system_.solve(fitted);
        std::array<Pack, 3> bend{};
        if constexpr (Degree == 4) {
            for (Column& product : products) {
                product = system_.solve(product);
            }
            bend = bend_round(fitted, products);
        }
        for (int lane = 0; lane < lanes; ++lane) {
            Patch& patch = fits_.patches[first + lane];
            patch.bend = {bend[0][lane], bend[1][lane], bend[2][lane]};
            for (int m = 0; m < terms; ++m) {
                patch.coefficients[m] = fitted[m][lane];
            }
        }
    }

    /// Chooses a and b to shrink the cubic terms of P, then c to shrink the quartic ones. On a
    /// quadric both vanish, and elsewhere the higher terms, which P lacks, shrink with them.
    /// The damping, in proportion to what is to be removed, keeps |a|, |b| and |c| below 1/2.
    static std::array<Pack, 3> bend_round(Column& fitted, const std::array<Column, 3>& products) {
        const auto inner = [](int degree, const Column& p, const Column& q) {
            Pack sum = 0;
            for (int m = degree == 3 ? 5 : 9; m < (degree == 3 ? 9 : terms); ++m) {
                sum += p[m] * q[m] * (1.0 / binomial[m]);
            }
            return sum;
        };
        const auto& [xz, yz, zz] = products;
        const Pack damping = inner(3, fitted, fitted) + 1e-14;
        const Pack xx = inner(3, xz, xz) + damping;
        const Pack xy = inner(3, xz, yz);
        const Pack yy = inner(3, yz, yz) + damping;
        const Pack inverse = 1 / (xx * yy - xy * xy);
        const Pack a = (xy * inner(3, yz, fitted) - yy * inner(3, xz, fitted)) * inverse;
        const Pack b = (xy * inner(3, xz, fitted) - xx * inner(3, yz, fitted)) * inverse;
        for (int m = 0; m < terms; ++m) {
            fitted[m] += a * xz[m] + b * yz[m];
        }
        const Pack c =
            -inner(4, zz, fitted) / (inner(4, zz, zz) + inner(4, fitted, fitted) + 1e-14);
        for (int m = 0; m < terms; ++m) {
            fitted[m] += c * zz[m];
        }
        return {a, b, c};
    }

    /// By the chain rule, with the Laplacian -(k1 + k2) n of the position.
    void store_laplacians(Index first, int lanes) {
        Column wanted{};
        for (int lane = 0; lane < lanes; ++lane) {
            const Patch& patch = fits_.patches[first + lane];
            const auto [gx, gy] = patch.coordinate_gradients();
            const Vec3 bend = -2 * patch.mean_and_spread()[0] / patch.scale * patch.normal();
            const std::array values{bend.dot(patch.axes[0]), bend.dot(patch.axes[1]),
                                    2 * gx.dot(gx), 2 * gx.dot(gy), 2 * gy.dot(gy)};
            for (std::size_t m = 0; m < values.size(); ++m) {
                wanted[m].set(lane, values[m]);
            }
        }
        wanted = system_.solve(wanted);
        for (Index k = 0; k < std::ssize(samples_); ++k) {
            const Column values = basis(samples_[k]);
            Pack share = 0;
            for (int m = 0; m < terms; ++m) {
                share += samples_[k].weight * wanted[m] * values[m];
            }
            for (int lane = 0; lane < lanes; ++lane) {
                if (const Index at = fits_.first[first + lane] + k;
                    at < fits_.first[first + lane + 1]) {
                    fits_.laplacian[at] = share[lane];
                }
            }
        }
    }

    void store_stencils(Index first, int lanes) {
        const Column for_x = system_.solve({1});
        const Column for_y = system_.solve({0, 1});
        for (Sample& s : samples_) {
            const Column values = basis(s);
            s.x = s.y = 0;
            for (int m = 0; m < terms; ++m) {
                s.x += for_x[m] * values[m];
                s.y += for_y[m] * values[m];
            }
        }
        for (int lane = 0; lane < lanes; ++lane) {
            const auto [gx, gy] = fits_.patches[first + lane].coordinate_gradients();
            const Index begin = fits_.first[first + lane];
            for (Index k = 0; begin + k < fits_.first[first + lane + 1]; ++k) {
                const Sample& s = samples_[k];
                fits_.stencil[begin + k] = s.weight[lane] * (s.x[lane] * gx + s.y[lane] * gy);
            }
        }
    }

    /// Squared coefficients over these give a norm that does not depend on the choice of x axis.
    static constexpr std::array binomial{1, 1, 1, 2, 1, 1, 3, 3, 1, 1, 4, 6, 4, 1};
    static constexpr double outer_weight = 0.15, third_weight = 0.01;
    static constexpr double ridge_floor = 1e-5;

    const Vectors& positions_;
    const Topology& topology_;
    Fits& fits_;
    std::vector<Sample> samples_;
    /// The mean squared height of the first ring.
    Pack tilt_ = 0;
    /// A ridge on the quartic terms, which the few rows beside a contact line do not fix.
    Pack one_sided_ = 0;
    PackedSystem<terms> system_{};
};

}  // namespace ferrodrop::detail
