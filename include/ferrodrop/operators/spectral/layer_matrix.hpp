/// A layer as a map between series of harmonics. It stores the integral of each harmonic at each
/// target. On an axisymmetric surface one meridian of targets gives all the others, and on one
/// with mirrors a half, a quarter or an eighth of them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/spectral/mirrors.hpp"
#include "ferrodrop/operators/kernel_symmetry.hpp"
#include "ferrodrop/operators/spectral/row_assembler.hpp"

namespace ferrodrop::detail {

class LayerMatrix {
public:
    template <Kernel K>
    LayerMatrix(const SpectralMesh& mesh, const K& kernel, bool subtracted)
        : inputs_(K::inputs),
          outputs_(K::outputs),
          meridian_(mesh.axisymmetric() && has_symmetry(kernel, 1)) {
        std::vector<Mirror> mirrors(1);
        for (const Mirror mirror : mesh.mirrors()) {
            if (!meridian_ && has_symmetry(kernel, 0, mirror.flips)) {
                mirrors.push_back(mirror);
            }
        }
        assemble(mesh, RingKernel(kernel), subtracted, mirrors);
    }

    /// The integral of the kernel's matrix at each stored target.
    const Table& totals() const { return totals_; }

    /// From the series of densities, side by side, to the series of their values.
    FERRODROP_API Table apply(const SphereGrid& targets, const Table& series) const;

    /// The transpose of `apply`.
    FERRODROP_API Table apply_transposed(const SphereGrid& targets, const Table& series) const;

private:
    /// `mirrors` begins with the identity.
    FERRODROP_API void assemble(const SpectralMesh& mesh, const RingKernel& kernel, bool subtracted,
                                const std::vector<Mirror>& mirrors);

    Table at_all_targets(const Table& density) const {
        const Table values =
            product(rows_, Eigen::Map<const Table>(density.data(), density.size(), 1));
        return Eigen::Map<const Table>(values.data(), count_, outputs_);
    }

    /// Turning a wave by the target's phi makes the stored integrals of wave `stored` carry the
    /// density's wave `from` to the value's wave `to`.
    template <std::invocable<int, int, int, double> Visit>
    static void for_each_link(const Harmonics& harmonics, const Visit& visit) {
        visit(0, 0, 0, 1);
        for (int cosine = 1, sine = 2; sine < harmonics.waves(); cosine += 2, sine += 2) {
            visit(cosine, cosine, cosine, 1);
            visit(cosine, sine, sine, 1);
            visit(sine, sine, cosine, 1);
            visit(sine, cosine, sine, -1);
        }
    }

    /// The response to one scalar series in one input, with a row for each longitude.
    FERRODROP_API Table convolved(const SphereGrid& targets, int input,
                                  const Scalars& series) const;

    /// Vectors are turned into the frame of each target's meridian, and the values back.
    FERRODROP_API Table around_axis(const SphereGrid& targets, const Table& density) const;
    FERRODROP_API Table around_axis_transposed(const SphereGrid& targets,
                                               const Table& values) const;

    int inputs_;
    int outputs_;
    bool meridian_;
    Index count_ = 0;
    /// A row for each output and target, and a column for each input and harmonic.
    Table rows_;
    Table totals_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API Table LayerMatrix::convolved(const SphereGrid& targets, int input,
                                           const Scalars& series) const {
    const Harmonics& harmonics = targets.harmonics();
    Table amplitudes = Table::Zero(rows_.rows(), harmonics.waves());
    for_each_link(harmonics, [&](int stored, int from, int to, double sign) {
        const Index count = harmonics.count(from);
        amplitudes.col(to).noalias() +=
            sign * rows_.middleCols(input * harmonics.size() + harmonics.first(stored), count) *
            series.segment(harmonics.first(from), count);
    });
    return product(targets.waves(), Table(amplitudes.transpose()));
}

/// Entry (i, j) of the turn to each longitude.
inline Scalars turns(const SphereGrid& targets, int size, int i, int j) {
    return tabulate(targets.longitudes(),
                    [&](Index k) { return turn_entry(size, i, j, targets.phi(k)); });
}

FERRODROP_API Table LayerMatrix::around_axis_transposed(const SphereGrid& targets,
                                                        const Table& values) const {
    const Harmonics& harmonics = targets.harmonics();
    const int longitudes = targets.longitudes();
    Table local = Table::Zero(longitudes, rows_.rows());
    for (int entry = 0; entry < outputs_ * outputs_; ++entry) {
        const int o = entry / outputs_;
        local.middleCols(entry % outputs_ * count_, count_) +=
            scaled(turns(targets, outputs_, o, entry % outputs_),
                   Table(Table::Map(&values(0, o), longitudes, count_)));
    }
    Table series = Table::Zero(harmonics.size(), inputs_);
    for (int entry = 0; entry < inputs_ * inputs_; ++entry) {
        const Scalars share = turns(targets, inputs_, entry / inputs_, entry % inputs_);
        if (share.isZero(0)) {
            continue;
        }
        const Table amplitudes = overlaps(scaled(share, local), targets.waves());
        const Index first = entry % inputs_ * harmonics.size();
        for_each_link(harmonics, [&](int stored, int from, int to, double sign) {
            const Index count = harmonics.count(from);
            series.col(entry / inputs_).segment(harmonics.first(from), count) +=
                sign * overlaps(rows_.middleCols(first + harmonics.first(stored), count),
                                amplitudes.col(to));
        });
    }
    return series;
}

FERRODROP_API Table LayerMatrix::apply_transposed(const SphereGrid& targets,
                                                  const Table& series) const {
    const Table weighted = scaled(targets.weights(), targets.values(series));
    Table result(series.rows(), series.cols() / outputs_ * inputs_);
    for (Index set = 0; set < series.cols() / outputs_; ++set) {
        const Table values = columns_of(weighted, set * outputs_, outputs_);
        const Table found = meridian_ ? around_axis_transposed(targets, values)
                                      : overlaps(rows_, flattened(values));
        std::copy_n(found.data(), found.size(), &result(0, set * inputs_));
    }
    return result;
}

FERRODROP_API Table LayerMatrix::around_axis(const SphereGrid& targets,
                                             const Table& density) const {
    const int longitudes = targets.longitudes();
    Table local = Table::Zero(longitudes, rows_.rows());
    for (int entry = 0; entry < inputs_ * inputs_; ++entry) {
        const int i = entry / inputs_;
        if (const Scalars share = turns(targets, inputs_, i, entry % inputs_); !share.isZero(0)) {
            local += share.asDiagonal() * convolved(targets, entry % inputs_, density.col(i));
        }
    }
    Table values = Table::Zero(targets.size(), outputs_);
    for (int entry = 0; entry < outputs_ * outputs_; ++entry) {
        const int o = entry / outputs_;
        Eigen::Map<Table>(&values(0, o), longitudes, count_) +=
            turns(targets, outputs_, o, entry % outputs_).asDiagonal() *
            local.middleCols(entry % outputs_ * count_, count_);
    }
    return values;
}

FERRODROP_API Table LayerMatrix::apply(const SphereGrid& targets, const Table& series) const {
    const Index sets = series.cols() / inputs_;
    Table values(targets.size(), sets * outputs_);
    for (Index set = 0; set < sets; ++set) {
        const Table density = series.middleCols(set * inputs_, inputs_);
        values.middleCols(set * outputs_, outputs_) =
            meridian_ ? around_axis(targets, density) : at_all_targets(density);
    }
    return targets.coefficients(values);
}

FERRODROP_API void LayerMatrix::assemble(const SpectralMesh& mesh, const RingKernel& kernel,
                                         bool subtracted, const std::vector<Mirror>& mirrors) {
    const SphereGrid& targets = mesh.basis().targets;
    const Index step = meridian_ ? targets.longitudes() : 1;
    count_ = targets.size() / step;
    rows_.resize(count_ * outputs_, targets.harmonics().size() * inputs_);
    totals_.resize(count_, inputs_ * outputs_);
    std::vector<Index> firsts;
    for (Index target = 0; target < targets.size(); target += step) {
        if (std::ranges::none_of(mirrors,
                                 [&](Mirror m) { return m.image(targets, target) < target; })) {
            firsts.push_back(target);
        }
    }
    // Each task sets up buffers, so there is one for each thread. No sum spans two packs.
    const Index packs = (std::ssize(firsts) + Pack::width - 1) / Pack::width;
    const Index tasks = std::min<Index>(packs, thread_count());
    parallel_for(tasks, 1, [&](Index task) {
        RowAssembler assembler(mesh, kernel);
        for (Index pack = task * packs / tasks; pack < (task + 1) * packs / tasks; ++pack) {
            Pack theta = 0;
            Pack phi = 0;
            std::vector<std::array<Index, Pack::width>> rows(mirrors.size());
            for (int lane = 0; lane < Pack::width; ++lane) {
                const Index target =
                    firsts[std::min(pack * Pack::width + lane, std::ssize(firsts) - 1)];
                theta.set(lane, targets.theta(target));
                phi.set(lane, targets.phi(target));
                for (std::size_t k = 0; k < mirrors.size(); ++k) {
                    rows[k][lane] = mirrors[k].image(targets, target) / step;
                }
            }
            // place(i, o) is the column of the targets for that entry of the kernel's matrix.
            const auto store = [&](const Harmonic& h, const Pack* integrals, const auto& place) {
                for (int entry = 0; entry < inputs_ * outputs_; ++entry) {
                    const int i = entry / outputs_;
                    const int o = entry % outputs_;
                    for (std::size_t k = 0; k < mirrors.size(); ++k) {
                        const Mirror m = mirrors[k];
                        const double sign = m.parity(h) * m.sign(inputs_, i) * m.sign(outputs_, o);
                        for (int lane = 0; lane < Pack::width; ++lane) {
                            place(i, o)[rows[k][lane]] = sign * integrals[entry][lane];
                        }
                    }
                }
            };
            const std::vector<Harmonic>& all = targets.harmonics().all();
            assembler.assemble(theta, phi, subtracted, [&](Index h, const Pack* integrals) {
                store(all[h], integrals,
                      [&](int i, int o) { return &rows_(o * count_, i * std::ssize(all) + h); });
            });
            store(all[0], assembler.totals(),
                  [&](int i, int o) { return &totals_(0, i * outputs_ + o); });
        }
    });
}

}  // namespace ferrodrop::detail
#endif
