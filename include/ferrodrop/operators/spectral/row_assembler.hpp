/// Integrates a kernel against every harmonic, for one pack of targets: rotate the surface so that
/// the target is its pole, sample it on the rule, transform the kernel's values, and rotate back.
/// That is p^3 work for a target, where sampling each harmonic would be p^4.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/spectral/spectral_mesh.hpp"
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
    /// Takes the integrals of one harmonic, laid out as by MatrixOf.
    using Sink = std::function<void(Index harmonic, const Pack* integrals)>;

    RowAssembler(const SpectralMesh& mesh, const RingKernel& kernel)
        : mesh_(mesh),
          kernel_(kernel),
          rule_(mesh.basis().memo.get([&] { return PoleRule(mesh.resolution()); })),
          entries_(kernel.inputs * kernel.outputs),
          slots_(2 * (rule_.degree + 1)) {
        // One block, which the allocator can hand out again without asking the system.
        const std::array<std::pair<Pack**, Index>, 9> parts{
            {{&shape_, rule_.harmonics.size() * 3},
             {&rows_, rule_.harmonics.size() * entries_},
             {&items_, slots_ * std::max(3, entries_)},
             {&spare_, slots_ * std::max(3, entries_)},
             {&totals_, entries_},
             {&shape_waves_, PoleRule::band * slots_ * RuleRing::fields},
             {&kernel_waves_, PoleRule::band * slots_ * entries_},
             {&geometry_, rule_.points() * RuleRing::fields},
             {&values_, rule_.points() * entries_}}};
        Index size = 0;
        for (const auto& [start, length] : parts) {
            size += length;
        }
        storage_.resize(size);
        for (const auto& [start, length] : parts) {
            *start = &storage_[size -= length];
        }
    }
    RowAssembler(const RowAssembler&) = delete;
    RowAssembler& operator=(const RowAssembler&) = delete;

    /// The integrals of K(x, y) (Y(x) - Y(y)) if `subtracted`, else those of K(x, y) Y(x).
    void assemble(Pack theta, Pack phi, bool subtracted, const Sink& sink) {
        const Harmonics& harmonics = mesh_.basis().harmonics;
        const PoleRotation rotation(rule_.quarter_turns, harmonics.order(), theta, phi);
        for (int l = 0; l <= rule_.degree; ++l) {
            for_each_order(harmonics, l, [&](Index i, int slot) {
                std::copy_n(at(mesh_.coefficients(), i).data(), 3, items_ + slot * 3);
            });
            rotation.to_pole(l, items_, spare_, 3);
            for_each_order(rule_.harmonics, l, [&](Index i, int slot) {
                std::copy_n(items_ + slot * 3, 3, shape_ + i * 3);
            });
        }
        std::fill_n(totals_, entries_, Pack(0));
        const Tuple<Pack, 3> normal = normal_at_pole();
        for (int first = 0; first < rule_.rings; first += PoleRule::band) {
            add_band(first, normal);
        }
        for (int l = 0; l <= rule_.degree; ++l) {
            for_each_order(rule_.harmonics, l, [&](Index i, int slot) {
                std::copy_n(rows_ + i * entries_, entries_, items_ + slot * entries_);
            });
            for (int entry = 0; entry < entries_ && !subtracted; ++entry) {
                items_[entry] += rule_.at_pole[l] * totals_[entry];
            }
            rotation.from_pole(l, items_, spare_, entries_);
            for_each_order(harmonics, l,
                           [&](Index i, int slot) { sink(i, items_ + slot * entries_); });
        }
    }

    /// The integral of K itself.
    const Pack* totals() const { return totals_; }

private:
    /// Only order 1 has a slope at the pole.
    Tuple<Pack, 3> normal_at_pole() const {
        const auto tangent = [&](bool sine) {
            Tuple<Pack, 3> sum{0, 0, 0};
            for (int l = 1; l <= rule_.degree; ++l) {
                const Pack* c = shape_ + 3 * rule_.harmonics.index(l, 1, sine);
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
        for (int wave = 0; wave < rule_.harmonics.waves(); ++wave) {
            Pack* const out = shape_waves_ + slot_of(wave) * fields;
            const Strip in{shape_ + rule_.harmonics.first(wave) * 3, 3};
            combine(rule_.band_of(rule_.legendre, wave, first), in, {out, slots_ * fields}, 3);
            combine(rule_.band_of(rule_.slopes, wave, first), in, {out + 3, slots_ * fields}, 3);
        }
        for (int k = 0; k < std::min(PoleRule::band, rule_.rings - first); ++k) {
            Pack* const waves = shape_waves_ + k * slots_ * fields;
            differentiate(waves);
            rule_.to_points(waves, geometry_, fields);
            kernel_.evaluate({geometry_, rule_.points(), rule_.weights[first + k], normal},
                             values_);
            Pack* const amplitudes = kernel_waves_ + k * slots_ * entries_;
            rule_.to_waves(values_, amplitudes, entries_);
            for (int entry = 0; entry < entries_; ++entry) {
                totals_[entry] += amplitudes[entry];
            }
        }
        for (int wave = 0; wave < rule_.harmonics.waves(); ++wave) {
            combine(rule_.band_of(rule_.legendre, wave, first).transposed(),
                    {kernel_waves_ + slot_of(wave) * entries_, slots_ * entries_},
                    {rows_ + rule_.harmonics.first(wave) * entries_, entries_}, entries_,
                    first == 0 ? Store::overwrite : Store::add);
        }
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

    static int slot_of(int wave) { return wave == 0 ? 0 : wave + 1; }

    /// Calls visit(index, slot) for each harmonic of one degree.
    template <std::invocable<Index, int> Visit>
    static void for_each_order(const Harmonics& harmonics, int l, const Visit& visit) {
        for (int wave = 0; wave <= 2 * std::min(l, harmonics.order()); ++wave) {
            visit(harmonics.first(wave) + l - Harmonics::order_of(wave), slot_of(wave));
        }
    }

    const SpectralMesh& mesh_;
    const RingKernel& kernel_;
    const PoleRule& rule_;
    int entries_;
    Index slots_;
    std::vector<Pack> storage_;
    Pack* shape_ = nullptr;
    Pack* rows_ = nullptr;
    Pack* items_ = nullptr;
    Pack* spare_ = nullptr;
    Pack* totals_ = nullptr;
    Pack* shape_waves_ = nullptr;
    Pack* kernel_waves_ = nullptr;
    Pack* geometry_ = nullptr;
    Pack* values_ = nullptr;
};

}  // namespace ferrodrop::detail
