/// The sum over all pairs of points and all their images on a lattice, in O(N log N), by the
/// spectral Ewald method (Lindbo and Tornberg, 2010).
#pragma once

#include "ferrodrop/summation/periodic/short_sum.hpp"
#include "ferrodrop/summation/periodic/wave_sum.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop::detail {

class EwaldSum {
public:
    /// The members of the team make and apply it together, each for its own points. `arms` lead to
    /// them from the centroids of their drops.
    EwaldSum(const Cloud& own, Vectors arms, const Lattice& lattice, double tolerance,
             const Team& team = {})
        : EwaldSum(
              own, std::move(arms), lattice,
              EwaldSplit(tolerance, team.total(static_cast<double>(own.size())) / lattice.volume()),
              team) {}

    template <Kernel K>
    Table operator()(const K& /*kernel*/, const Table& strengths) const {
        using Form = PeriodicForm<K>;
        using Source = decltype(Form::source(Numbers<3>{}, Numbers<K::inputs>{}));
        using Field = decltype(Form::wave(PlaneWave{}, Source{}));
        constexpr int spread = sizeof(Source) / sizeof(double);
        constexpr int gathered = sizeof(Field) / sizeof(double);
        const Index count = own_.size();
        const Index sets = count_densities(strengths, count, K::inputs);
        const auto normal = [&](Index i) { return row_tuple<double, 3>(own_.normals(), i); };

        Table sources(sets * spread, count);
        Packet means(sets * gathered);
        for (Index set = 0; set < sets; ++set) {
            Field mean{};
            for (Index i = 0; i < count; ++i) {
                const auto density = row_tuple<double, K::inputs>(strengths, i, set * K::inputs);
                std::ranges::copy(Form::source(normal(i), density).items,
                                  &sources(set * spread, i));
                if constexpr (requires { Form::mean; }) {
                    mean = mean + Form::mean(row_tuple<double, 3>(arms_, i), normal(i), density);
                }
            }
            std::ranges::copy((1 / volume_ * mean).items, &means[set * gathered]);
        }
        means = team_.totals(means);
        const auto answer = [sets](const PlaneWave& wave, const double* from, double* to) {
            for (Index set = 0; set < sets; ++set) {
                const auto given = Source::generate([&](int c) { return from[set * spread + c]; });
                std::ranges::copy(Form::wave(wave, given).items, to + set * gathered);
            }
        };
        const Table field =
            waves_.field(sources, {sets * spread, sets * gathered, Form::is_odd, answer});

        Table values(count, sets * K::outputs);
        parallel_for(count, 4096, [&](Index i) {
            for (Index set = 0; set < sets; ++set) {
                const auto value =
                    Form::value(normal(i), Field::generate([&](int c) {
                                    return field(set * gathered + c, i) + means[set * gathered + c];
                                }));
                for (int o = 0; o < K::outputs; ++o) {
                    values(i, set * K::outputs + o) = value[o];
                }
            }
        });
        short_.add_to<K>(values, strengths);
        return values;
    }

private:
    EwaldSum(const Cloud& own, Vectors arms, const Lattice& lattice, const EwaldSplit& split,
             const Team& team)
        : own_(own),
          arms_(std::move(arms)),
          volume_(lattice.volume()),
          team_(team),
          short_(own, lattice, split, team),
          waves_(own.positions(), lattice, split, team) {}

    Cloud own_;
    Vectors arms_;
    double volume_;
    Team team_;
    ShortSum short_;
    WaveSum waves_;
};

}  // namespace ferrodrop::detail
