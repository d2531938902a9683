/// Integrates a kernel against every harmonic, for one pack of targets: rotate the surface so that
/// the target is its pole, sample it on the rule, transform the kernel's values, and rotate back.
/// That is p^3 work for a target, where sampling each harmonic would be p^4.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/operators/spectral/pole_rule.hpp"

namespace ferrodrop::detail {

/// One ring of the rule. Each point has x - y, dx/dtheta and dx/dphi.
struct RuleRing {
    static constexpr int fields = 9;
    const Pack* geometry;
    int points;
    double weight;
    Tuple<Pack, 3> target_normal;
};

/// A kernel whose type is erased outside the loop over a ring. It writes its matrix, times the
/// area, at each point.
struct RingKernel {
    template <Kernel K>
    explicit RingKernel(const K& kernel)
        : inputs(K::inputs),
          outputs(K::outputs),
          evaluate([kernel](const RuleRing& ring, Pack* out) { on_ring(kernel, ring, out); }) {}

    int inputs;
    int outputs;
    std::function<void(const RuleRing&, Pack*)> evaluate;

private:
    template <Kernel K>
    [[gnu::flatten]] static void on_ring(const K& kernel, const RuleRing& ring, Pack* out) {
        const Pack* g = ring.geometry;
        for (int j = 0; j < ring.points; ++j, g += RuleRing::fields) {
            Tuple<Pack, 3> r{g[0], g[1], g[2]};
            auto area = cross<Pack>({g[3], g[4], g[5]}, {g[6], g[7], g[8]});
            const Pack square = dot(area, area);
            const Pack inverse = inverse_sqrt(square);
            Pair<Pack> pair{r, inverse * area, ring.target_normal, inverse_sqrt(dot(r, r))};
            auto matrix = MatrixOf<K>{kernel}(pair, Tuple<Pack, 1>{ring.weight * square * inverse});
#pragma GCC unroll 16
            for (int entry = 0; entry < K::inputs * K::outputs; ++entry) {
                *out++ = matrix[entry];
            }
        }
    }
};

class RowAssembler {
public:
    RowAssembler(const SpectralMesh& mesh, const RingKernel& kernel)
        : mesh_(mesh),
          kernel_(kernel),
          rule_(mesh.basis().memo.get([&] { return PoleRule(mesh.resolution()); })),
          entries_(kernel.inputs * kernel.outputs),
          slots_(2 * (rule_.degree + 1)),
          shape_(rule_.degree, 3),
          spare_shape_(rule_.degree, 3),
          rows_(rule_.degree, entries_),
          spare_rows_(rule_.degree, entries_),
          totals_(entries_),
          shape_waves_(PoleRule::band * slots_ * RuleRing::fields, Pack(0)),
          kernel_waves_(PoleRule::band * slots_ * entries_),
          geometry_(rule_.points() * RuleRing::fields),
          values_(rule_.points() * entries_) {}

    /// The integrals of K(x, y) (Y(x) - Y(y)) if `subtracted`, else those of K(x, y) Y(x).
    void assemble(Pack theta, Pack phi, bool subtracted) {
        for (const auto& [i, l, m, sine] : mesh_.basis().harmonics.all()) {
            for (int c = 0; c < 3; ++c) {
                shape_.at(l, m, sine)[c] = mesh_.coefficients()(i, c);
            }
        }
        rule_.rotation.to_pole(shape_, spare_shape_, theta, phi);
        std::ranges::fill(totals_, Pack(0));
        const Tuple<Pack, 3> normal = normal_at_pole();
        for (int first = 0; first < rule_.rings; first += PoleRule::band) {
            add_band(first, normal);
        }
        for (int l = 0; l <= rule_.degree && !subtracted; ++l) {
            for (int entry = 0; entry < entries_; ++entry) {
                rows_.at(l, 0, false)[entry] += rule_.at_pole[l] * totals_[entry];
            }
        }
        rule_.rotation.from_pole(rows_, spare_rows_, theta, phi);
    }

    /// Entries are laid out as by MatrixOf.
    const Pack* integrals(const Harmonic& h) { return rows_.at(h.l, h.m, h.sine); }
    /// The integral of K itself.
    const std::vector<Pack>& totals() const { return totals_; }

private:
    /// Only order 1 has a slope at the pole.
    Tuple<Pack, 3> normal_at_pole() {
        const auto tangent = [&](bool sine) {
            Tuple<Pack, 3> sum{0, 0, 0};
            for (int l = 1; l <= rule_.degree; ++l) {
                const Pack* c = shape_.at(l, 1, sine);
                const Pack slope = std::sqrt(l * (l + 1.0)) * rule_.at_pole[l];
                sum = sum + slope * Tuple<Pack, 3>{c[0], c[1], c[2]};
            }
            return sum;
        };
        const Tuple<Pack, 3> area = cross(tangent(false), tangent(true));
        return inverse_sqrt(dot(area, area)) * area;
    }

    void add_band(int first, const Tuple<Pack, 3>& normal) {
        constexpr int fields = RuleRing::fields;
        for_each_wave([&](int wave, int m, bool sine, int slot) {
            Pack* const out = &shape_waves_[slot * fields];
            const Strip in = shape_.degrees(m, sine);
            combine(rule_.band_of(rule_.legendre, wave, first), in, {out, slots_ * fields}, 3);
            combine(rule_.band_of(rule_.slopes, wave, first), in, {out + 3, slots_ * fields}, 3);
        });
        for (int k = 0; k < std::min(PoleRule::band, rule_.rings - first); ++k) {
            Pack* const waves = &shape_waves_[k * slots_ * fields];
            differentiate(waves);
            rule_.to_points(waves, geometry_.data(), fields);
            kernel_.evaluate({geometry_.data(), rule_.points(), rule_.weights[first + k], normal},
                             values_.data());
            Pack* const amplitudes = &kernel_waves_[k * slots_ * entries_];
            rule_.to_waves(values_.data(), amplitudes, entries_);
            for (int entry = 0; entry < entries_; ++entry) {
                totals_[entry] += amplitudes[entry];
            }
        }
        for_each_wave([&](int wave, int m, bool sine, int slot) {
            combine(rule_.band_of(rule_.legendre, wave, first).transposed(),
                    {&kernel_waves_[slot * entries_], slots_ * entries_}, rows_.degrees(m, sine),
                    entries_, first == 0 ? Store::overwrite : Store::add);
        });
    }

    /// Fills in the amplitudes of dx/dphi from those of x.
    void differentiate(Pack* waves) const {
        for (int m = 1; m <= rule_.degree; ++m) {
            Pack* const cosine = waves + 2 * m * RuleRing::fields;
            Pack* const sine = cosine + RuleRing::fields;
            for (int c = 0; c < 3; ++c) {
                cosine[6 + c] = m * sine[c];
                sine[6 + c] = -m * cosine[c];
            }
        }
    }

    template <std::invocable<int, int, bool, int> Visit>
    void for_each_wave(const Visit& visit) const {
        visit(0, 0, false, 0);
        for (int wave = 1; wave < rule_.harmonics.waves(); ++wave) {
            visit(wave, Harmonics::order_of(wave), wave % 2 == 0, wave + 1);
        }
    }

    const SpectralMesh& mesh_;
    const RingKernel& kernel_;
    const PoleRule& rule_;
    int entries_;
    Index slots_;
    PackedSeries shape_;
    PackedSeries spare_shape_;
    PackedSeries rows_;
    PackedSeries spare_rows_;
    std::vector<Pack> totals_;
    std::vector<Pack> shape_waves_;
    std::vector<Pack> kernel_waves_;
    std::vector<Pack> geometry_;
    std::vector<Pack> values_;
};

}  // namespace ferrodrop::detail
