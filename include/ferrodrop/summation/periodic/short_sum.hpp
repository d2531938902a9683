/// The short part of a periodic sum: each small group of targets meets the sources within range.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/core/team.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/summation/cloud.hpp"
#include "ferrodrop/summation/periodic/forms.hpp"

namespace ferrodrop::detail {

class ShortSum {
public:
    /// The members of the team make it together, each for its own points.
    ShortSum(const Cloud& own, const Lattice& lattice, EwaldSplit split, Team team)
        : own_(own), split_(std::move(split)), team_(std::move(team)), order_(own.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        const auto body = [&](int i) { return own.bodies().empty() ? 0 : own.bodies()[i]; };
        std::ranges::sort(order_, {}, [&](int i) { return std::pair{body(i), i}; });
        Packet balls;
        for (auto first = order_.begin(); first != order_.end();) {
            const auto end =
                std::find_if(first, order_.end(), [&](int i) { return body(i) != body(*first); });
            const Bounds bounds = bounds_of({first, end});
            double radius = 0;
            for (const int i : std::span(first, end)) {
                radius = std::max(radius, distance(at(own.positions(), i), bounds.centre()));
            }
            balls.insert(balls.end(),
                         {bounds.centre()[0], bounds.centre()[1], bounds.centre()[2], radius});
            add_groups({first, end});
            first = end;
        }
        find_lent(lattice, balls);
        Table points(own.size(), 6);
        put_columns(points, 0, wrapped(lattice, own.positions()));
        put_columns(points, 3, own.normals());
        sources_ = with_borrowed(points);
        const PointTree tree(
            tabulate(sources_.cols(), [&](Index j) { return Vec3(&sources_(0, j)); }));
        parallel_for(std::ssize(groups_), 16,
                     [&](Index g) { find_partners(groups_[g], tree, lattice); });
    }

    /// Adds to the values. A point does not act on itself, so that loses what the waves give it.
    template <Kernel K>
    void add_to(Table& values, const Table& strengths) const {
        const Table all = with_borrowed(strengths);
        const Index sets = strengths.cols() / K::inputs;
        parallel_for(std::ssize(groups_), 8, [&](Index g) {
            Index set = 0;
            for (; set + 2 <= sets; set += 2) {
                add_group<K, 2>(values, groups_[g], all, set);
            }
            if (set < sets) {
                add_group<K, 1>(values, groups_[g], all, set);
            }
        });
    }

private:
    static constexpr int group_size = 16;

    struct Group {
        std::span<const int> targets;
        /// The partners up to `end` act from this image of the cell.
        struct Run {
            Vec3 shift;
            std::size_t end;
        };
        std::vector<Run> runs{};
        std::vector<int> partners{};
    };

    Bounds bounds_of(std::span<const int> points) const {
        Bounds bounds;
        for (const int i : points) {
            bounds.add(at(own_.positions(), i));
        }
        return bounds;
    }

    void add_groups(std::span<int> points) {
        if (points.size() <= group_size) {
            return groups_.push_back({points});
        }
        const Index cut = (std::ssize(points) + group_size - 1) / group_size / 2 * group_size;
        const double* const along = &own_.positions()(0, bounds_of(points).longest_side());
        std::ranges::nth_element(points, points.begin() + cut, {}, [&](int i) { return along[i]; });
        add_groups(points.first(cut));
        add_groups(points.subspan(cut));
    }

    /// The own points that are within range of the bodies of each other member.
    void find_lent(const Lattice& lattice, const Packet& balls) {
        lent_.resize(team_.size);
        if (team_.size == 1) {
            return;
        }
        const std::vector<Packet> all = team_.gather(balls);
        const PointTree tree(own_.positions(), &lattice);
        for (int rank = 0; rank < team_.size; ++rank) {
            std::vector<int>& lent = lent_[rank];
            for (std::size_t k = 0; k < all[rank].size() && rank != team_.rank; k += 4) {
                tree.for_each_near(Vec3(&all[rank][k]), all[rank][k + 3] + split_.range(),
                                   [&](int i, const Vec3& /*offset*/) { lent.push_back(i); });
            }
            std::ranges::sort(lent);
            lent.erase(std::unique(lent.begin(), lent.end()), lent.end());
        }
    }

    /// A column for each own row, and then for each that the other members lend.
    Table with_borrowed(const Table& own) const {
        std::vector<Packet> parts;
        for (const std::vector<int>& rows : lent_) {
            parts.push_back(packed(own, rows));
        }
        parts = team_.send(std::move(parts));
        Index count = own.rows();
        for (const Packet& part : parts) {
            count += std::ssize(part) / own.cols();
        }
        Table all(own.cols(), count);
        all.leftCols(own.rows()) = own.transpose();
        double* next = all.data() + own.size();
        for (const Packet& part : parts) {
            next = std::ranges::copy(part, next).out;
        }
        return all;
    }

    void find_partners(Group& group, const PointTree& tree, const Lattice& lattice) const {
        const Bounds bounds = bounds_of(group.targets);
        const Vec3 half = bounds.high - bounds.centre();
        double radius = 0;
        for (const int i : group.targets) {
            radius = std::max(radius, distance(at(own_.positions(), i), bounds.centre()));
        }
        const double range = split_.range();
        lattice.for_each_cell(bounds.centre(), radius + range, [&](const Vec3& shift) {
            tree.for_each_near(
                bounds.centre() - shift, radius + range, [&](int j, const Vec3& offset) {
                    const Vec3 beyond = from_entries<Vec3>(
                        [&](int c) { return std::max(0.0, std::abs(offset[c]) - half[c]); });
                    if (beyond.squaredNorm() < range * range) {
                        group.partners.push_back(j);
                    }
                });
            group.runs.push_back({shift, group.partners.size()});
        });
        group.partners.shrink_to_fit();
    }

    template <Kernel K, int Sets>
    [[gnu::flatten]] void add_group(Table& values, const Group& group, const Table& strengths,
                                    Index set) const {
        const Pack per_area = 1 / (split_.range() * split_.range());
        const Index count = std::ssize(group.targets);
        for (Index first = 0; first < count; first += Pack::width) {
            Packs<3> position{};
            Packs<3> normal{};
            for (int lane = 0; lane < Pack::width; ++lane) {
                const int i = group.targets[std::min(first + lane, count - 1)];
                for (int c = 0; c < 3; ++c) {
                    position[c].set(lane, own_.positions()(i, c));
                    normal[c].set(lane, own_.normals()(i, c));
                }
            }
            Packs<Sets * K::outputs> sum{};
            std::size_t k = 0;
            for (const auto& [shift, end] : group.runs) {
                auto target = position - Packs<3>{shift[0], shift[1], shift[2]};
                for (; k < end; ++k) {
                    const double* const source = &sources_(0, group.partners[k]);
                    const double* const strength = &strengths(set * K::inputs, group.partners[k]);
                    auto pair = short_pair(spread<3>(source) - target, per_area);
                    pair.source_normal = spread<3>(source + 3);
                    pair.target_normal = normal;
                    sum = sum + concatenate<Sets>([&](int s) {
                              return PeriodicForm<K>::near(
                                  pair, spread<K::inputs>(strength + s * K::inputs));
                          });
                }
            }
            for (int lane = 0; lane < Pack::width && first + lane < count; ++lane) {
                for (int o = 0; o < Sets * K::outputs; ++o) {
                    values(group.targets[first + lane], set * K::outputs + o) += sum[o][lane];
                }
            }
        }
    }

    template <int N>
        requires(N > 0)
    static Packs<N> spread(const double* numbers) {
        return Packs<N>::generate([&](int c) { return Pack(numbers[c]); });
    }

    ShortPair short_pair(const Packs<3>& r, Pack per_area) const {
        const Pack squared = dot(r, r);
        const Pack t = squared * per_area;
        // A point that is shifted into the cell and back is itself only to rounding.
        const Pack inverse = if_positive(t - 1e-18, inverse_sqrt(squared), 0);
        const auto within = [&](Pack singular, int n) {
            return if_positive(1 - t, singular - split_.smooth(n)(t), 0);
        };
        return {r,
                {},
                {},
                squared,
                within(inverse, 0),
                within(-power<3>(inverse), 1),
                within(3 * power<5>(inverse), 2)};
    }

    Cloud own_;
    EwaldSplit split_;
    Team team_;
    std::vector<int> order_;
    std::vector<Group> groups_;
    std::vector<std::vector<int>> lent_;
    /// A column for each: its image in the cell, and its normal.
    Table sources_;
};

}  // namespace ferrodrop::detail
