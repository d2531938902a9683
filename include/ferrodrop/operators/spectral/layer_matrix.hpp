/// A layer as a map between series of harmonics. It stores the integral of each harmonic at each
/// target. On an axisymmetric surface one meridian of targets gives all the others.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/operators/spectral/row_assembler.hpp"

namespace ferrodrop::detail {

/// Entry (i, j) of the turn about z of a scalar (size 1) or a vector (size 3).
inline double turn_entry(int size, int i, int j, double angle) {
    if (size != 3 || i == 2 || j == 2) {
        return i == j ? 1 : 0;
    }
    return i == j ? std::cos(angle) : (i - j) * std::sin(angle);
}

/// Whether turning a pair and its density about z turns the value alike. A kernel does not declare
/// this, so it is tried on skew pairs, from far closer than any point of a rule to far apart.
template <Kernel K>
bool turns_about_z(const K& kernel) {
    constexpr double angle = 1;
    const auto turned = [&]<int N>(const Tuple<double, N>& x) {
        Tuple<double, N> result{};
        for (int entry = 0; entry < N * N; ++entry) {
            result[entry / N] += turn_entry(N, entry / N, entry % N, angle) * x[entry % N];
        }
        return result;
    };
    auto density = Tuple<double, K::inputs>::generate([](int i) { return std::cos(1 + 2 * i); });
    for (int trial = 0; trial < 32; ++trial) {
        const auto unit = [&](double a, double b) {
            const Vec3 u = SphereGrid::direction(a * (trial + 1), b * (trial + 1));
            return Tuple<double, 3>{u[0], u[1], u[2]};
        };
        const double distance = std::ldexp(1.1, trial - 20);
        const Pair<double> pair{distance * unit(1, 2.3), unit(0.7, 1.9), unit(1.3, 3.7),
                                1 / distance};
        const auto expected = turned(kernel(pair, density));
        const auto found = kernel(Pair<double>{turned(pair.r), turned(pair.source_normal),
                                               turned(pair.target_normal), pair.inverse_distance},
                                  turned(density));
        double size = 0;
        double miss = 0;
        for (int o = 0; o < K::outputs; ++o) {
            size += std::abs(expected[o]);
            miss += std::abs(found[o] - expected[o]);
        }
        if (!(miss <= 1e-10 * size)) {
            return false;
        }
    }
    return true;
}

class LayerMatrix {
public:
    template <Kernel K>
    LayerMatrix(const SpectralMesh& mesh, const K& kernel, bool subtracted)
        : inputs_(K::inputs),
          outputs_(K::outputs),
          meridian_(mesh.axisymmetric() && turns_about_z(kernel)) {
        assemble(mesh, RingKernel(kernel), subtracted);
    }

    /// The integral of the kernel's matrix at each stored target.
    const Table& totals() const { return totals_; }

    /// From the series of densities, side by side, to the series of their values.
    Table apply(const SphereGrid& targets, const Table& series) const {
        const Index sets = series.cols() / inputs_;
        Table values(targets.size(), sets * outputs_);
        for (Index set = 0; set < sets; ++set) {
            const Table density = series.middleCols(set * inputs_, inputs_);
            values.middleCols(set * outputs_, outputs_) =
                meridian_ ? around_axis(targets, density) : at_all_targets(density);
        }
        return targets.coefficients(values);
    }

    /// The transpose of `apply`, for a scalar kernel.
    Table apply_transposed(const SphereGrid& targets, const Table& series) const {
        const Table weighted = targets.weights().asDiagonal() * targets.values(series);
        if (!meridian_) {
            return overlaps(rows_.topRows(count_), weighted);
        }
        const Harmonics& harmonics = targets.harmonics();
        Table result = Table::Zero(series.rows(), series.cols());
        for (Index c = 0; c < series.cols(); ++c) {
            const Table amplitudes = overlaps(
                Eigen::Map<const Table>(&weighted(0, c), targets.longitudes(), targets.rings()),
                targets.waves());
            for_each_link(harmonics, [&](int stored, int from, int to, double sign) {
                const Index count = harmonics.count(from);
                result.col(c).segment(harmonics.first(from), count) +=
                    sign * overlaps(rows_.block(0, harmonics.first(stored), count_, count),
                                    amplitudes.col(to));
            });
        }
        return result;
    }

private:
    void assemble(const SpectralMesh& mesh, const RingKernel& kernel, bool subtracted) {
        const SphereGrid& targets = mesh.basis().targets;
        const Index harmonics = targets.harmonics().size();
        const Index step = meridian_ ? targets.longitudes() : 1;
        count_ = targets.size() / step;
        const Index packs = (count_ + Pack::width - 1) / Pack::width;
        padded_ = packs * Pack::width;
        rows_.resize(padded_ * outputs_, harmonics * inputs_);
        Table totals(padded_, inputs_ * outputs_);
        // Each task sets up buffers, so there is one for each thread. No sum spans two packs.
        const Index tasks = std::min<Index>(packs, thread_count());
        parallel_for(tasks, 1, [&](Index task) {
            RowAssembler assembler(mesh, kernel);
            for (Index pack = task * packs / tasks; pack < (task + 1) * packs / tasks; ++pack) {
                const Index first = pack * Pack::width;
                Pack theta = 0;
                Pack phi = 0;
                for (int lane = 0; lane < Pack::width; ++lane) {
                    const Index target = std::min(first + lane, count_ - 1) * step;
                    theta.set(lane, targets.theta(target));
                    phi.set(lane, targets.phi(target));
                }
                assembler.assemble(theta, phi, subtracted, [&](Index h, const Pack* integrals) {
                    for (int i = 0; i < inputs_; ++i) {
                        for (int o = 0; o < outputs_; ++o) {
                            (integrals++)->store(&rows_(o * padded_ + first, i * harmonics + h));
                        }
                    }
                });
                for (int entry = 0; entry < inputs_ * outputs_; ++entry) {
                    assembler.totals()[entry].store(&totals(first, entry));
                }
            }
        });
        totals_ = totals.topRows(count_);
    }

    Table at_all_targets(const Table& density) const {
        const Table values =
            product(rows_, Eigen::Map<const Table>(density.data(), density.size(), 1));
        return Eigen::Map<const Table>(values.data(), padded_, outputs_).topRows(count_);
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
    Table convolved(const SphereGrid& targets, int input, const Scalars& series) const {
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

    /// Vectors are turned into the frame of each target's meridian, and the values back.
    Table around_axis(const SphereGrid& targets, const Table& density) const {
        const int longitudes = targets.longitudes();
        const auto turn = [&](int size, int i, int j) {
            Scalars entries(longitudes);
            for (int k = 0; k < longitudes; ++k) {
                entries[k] = turn_entry(size, i, j, targets.phi(k));
            }
            return entries;
        };
        Table local = Table::Zero(longitudes, rows_.rows());
        for (int entry = 0; entry < inputs_ * inputs_; ++entry) {
            const int i = entry / inputs_;
            if (const Scalars share = turn(inputs_, i, entry % inputs_); !share.isZero(0)) {
                local += share.asDiagonal() * convolved(targets, entry % inputs_, density.col(i));
            }
        }
        Table values = Table::Zero(targets.size(), outputs_);
        for (int entry = 0; entry < outputs_ * outputs_; ++entry) {
            const int o = entry / outputs_;
            Eigen::Map<Table>(&values(0, o), longitudes, count_) +=
                turn(outputs_, o, entry % outputs_).asDiagonal() *
                local.middleCols(entry % outputs_ * padded_, count_);
        }
        return values;
    }

    int inputs_;
    int outputs_;
    bool meridian_;
    Index count_ = 0;
    Index padded_ = 0;
    /// A row for each output and target, and a column for each input and harmonic.
    Table rows_;
    Table totals_;
};

}  // namespace ferrodrop::detail
