/// What two planes add to a layer beyond the first image in each. It is smooth, so a few horizontal
/// waves hold it, and each of those costs one pass over the sources and one over the targets.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/physics/flow/slit/wave_rule.hpp"
#include "ferrodrop/physics/flow/slit/waves.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop::detail {

/// Rows in packs. Those that fill the last pack are zero.
template <int N>
    requires(N > 0)
std::vector<Tuple<Pack, N>> packed_rows(const Eigen::Ref<const Table>& values) {
    std::vector<Tuple<Pack, N>> packs((values.rows() + Pack::width - 1) / Pack::width,
                                      Tuple<Pack, N>::generate([](int) { return Pack(0); }));
    for (Index i = 0; i < values.rows(); ++i) {
        for (int c = 0; c < N; ++c) {
            packs[i / Pack::width][c].set(static_cast<int>(i % Pack::width), values(i, c));
        }
    }
    return packs;
}

template <Kernel Source>
class LaterImages {
public:
    /// The sources have this order of symmetry about z.
    LaterImages(const Cloud& sources, const Vectors& targets, const Slit& slit, int symmetry)
        : waves_(sources.positions(), targets, slit),
          symmetry_(symmetry),
          width_(slit.width()),
          rows_(targets.rows()),
          sources_(packed_rows<3>(sources.positions().rowwise() - waves_.origin.transpose())),
          normals_(packed_rows<3>(sources.normals())),
          targets_(packed_rows<3>(targets.rowwise() - waves_.origin.transpose())) {}

    Table operator()(const Table& strengths) const {
        Table values(rows_, strengths.cols());
        for (Index first = 0; first < strengths.cols(); first += 3) {
            const Packs packed = packed_rows<3>(strengths.middleCols(first, 3));
            std::vector<std::vector<Wave>> all(waves_.circles.size());
            parallel_for(std::ssize(all), 1,
                         [&](Index n) { all[n] = given_off(waves_.circles[n], packed); });
            parallel_for(std::ssize(targets_), 16, [&](Index block) {
                const Tuple<Pack, 3> flow = flow_at(targets_[block], all);
                for (Index row = block * Pack::width;
                     row < std::min(rows_, (block + 1) * Pack::width); ++row) {
                    const int lane = static_cast<int>(row % Pack::width);
                    put(values, row, Vec3(flow[0][lane], flow[1][lane], flow[2][lane]), first);
                }
            });
        }
        return values;
    }

private:
    using Packs = std::vector<Tuple<Pack, 3>>;

    /// What the floor and the ceiling give off in one direction, times its weight in the rule.
    struct Wave {
        double cosine, sine;
        std::array<WallWave, 2> amplitude{}, slope{};
    };

    /// k times the distance to the floor (wall 0) or the ceiling.
    Pack depth(const Tuple<Pack, 3>& x, double k, int wall) const {
        return k * (wall == 0 ? x[2] : width_ - x[2]);
    }

    /// The directions cover half of the circle, since the flow is real.
    [[gnu::flatten]] std::vector<Wave> given_off(const WaveRule::Circle& circle,
                                                 const Packs& strengths) const {
        const double k = circle.k;
        const int count = (circle.order / 2 / symmetry_ + 1) * symmetry_;
        std::vector<std::array<Pack, 2>> decays;
        decays.reserve(sources_.size());
        for (const Tuple<Pack, 3>& x : sources_) {
            decays.push_back({exp(-depth(x, k, 0)), exp(-depth(x, k, 1))});
        }
        std::vector<Wave> waves;
        for (int n = 0; n < count; ++n) {
            Wave wave{std::cos(pi * n / count), std::sin(pi * n / count)};
            const auto turned = [&](const Tuple<Pack, 3>& v) {
                return Tuple<Pack, 3>{wave.cosine * v[0] + wave.sine * v[1],
                                      wave.cosine * v[1] - wave.sine * v[0], v[2]};
            };
            const WaveAmplitude zero{{0, 0, 0}, {0, 0, 0}};
            std::array<WaveAmplitude, 2> sums{zero, zero};
            for (std::size_t p = 0; p < sources_.size(); ++p) {
                const auto [c, s] = cosine_and_sine(k * turned(sources_[p])[0]);
                for (int wall = 0; wall < 2; ++wall) {
                    const auto [real, imaginary] =
                        wave_of(Source{}, turned(strengths[p]), turned(normals_[p]), k,
                                depth(sources_[p], k, wall), 2 * wall - 1);
                    const Pack even = decays[p][wall] * c;
                    const Pack odd = decays[p][wall] * s;
                    sums[wall] = {sums[wall].real + even * real + odd * imaginary,
                                  sums[wall].imaginary + even * imaginary - odd * real};
                }
            }
            for (int entry = 0; entry < 6; ++entry) {
                const WaveAmplitude& sum = sums[entry / 3];
                wave.amplitude[entry / 3][entry % 3] =
                    circle.weight / count *
                    std::complex(sum.real[entry % 3].sum(), sum.imaginary[entry % 3].sum());
            }
            wave.amplitude = later_images(wave.amplitude, k * width_);
            wave.slope = {growth(wave.amplitude[0], 1), growth(wave.amplitude[1], -1)};
            waves.push_back(wave);
        }
        return waves;
    }

    [[gnu::flatten]] Tuple<Pack, 3> flow_at(const Tuple<Pack, 3>& x,
                                            const std::vector<std::vector<Wave>>& all) const {
        Tuple<Pack, 3> flow{0, 0, 0};
        for (std::size_t n = 0; n < all.size(); ++n) {
            const double k = waves_.circles[n].k;
            const std::array decays{exp(-depth(x, k, 0)), exp(-depth(x, k, 1))};
            const std::array rises{decays[0] * depth(x, k, 0), decays[1] * depth(x, k, 1)};
            for (const Wave& wave : all[n]) {
                const std::array phase =
                    cosine_and_sine(k * (wave.cosine * x[0] + wave.sine * x[1]));
                const auto u = Tuple<Pack, 3>::generate([&](int c) {
                    Pack real = 0;
                    Pack imaginary = 0;
                    for (int wall = 0; wall < 2; ++wall) {
                        real += decays[wall] * wave.amplitude[wall][c].real() +
                                rises[wall] * wave.slope[wall][c].real();
                        imaginary += decays[wall] * wave.amplitude[wall][c].imag() +
                                     rises[wall] * wave.slope[wall][c].imag();
                    }
                    return real * phase[0] - imaginary * phase[1];
                });
                flow = flow + Tuple<Pack, 3>{wave.cosine * u[0] - wave.sine * u[1],
                                             wave.sine * u[0] + wave.cosine * u[1], u[2]};
            }
        }
        return flow;
    }

    WaveRule waves_;
    int symmetry_;
    double width_;
    Index rows_;
    Packs sources_, normals_, targets_;
};

}  // namespace ferrodrop::detail
