/// The smooth part of a periodic sum. Points spread their sources on a grid through a window, and
/// gather the field through the same one. Each member keeps only the rows along x that its own
/// points touch.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/kernel/functions.hpp"
#include "ferrodrop/summation/periodic/wave_grid.hpp"

namespace ferrodrop::detail {

class WaveSum {
public:
    /// The members of the team make it together, each for its own points.
    WaveSum(const Vectors& points, const Lattice& lattice, const EwaldSplit& split,
            const Team& team)
        : team_(team),
          window_(split.window()),
          grid_(lattice, split, window_, team),
          width_(split.window_width()),
          lanes_((width_ + Pack::width - 1) / Pack::width * Pack::width),
          stride_(grid_.size(0) + lanes_),
          corners_(points.rows()),
          weights_(3 * lanes_, points.rows()),
          from_plane_(grid_.size(2)),
          slots_(grid_.size(1) * grid_.size(2), -1) {
        parallel_for(points.rows(), 1024, [&](Index i) { place(i, at(points, i), lattice); });
        std::vector<bool> is_corner(slots_.size());
        for (int i = 0; i < points.rows(); ++i) {
            from_plane_[corners_[i][2]].push_back(i);
            is_corner[row(corners_[i][1], corners_[i][2])] = true;
        }
        for (Index r = 0; r < std::ssize(slots_); ++r) {
            for (int k = 0; k < width_ * width_ && is_corner[r]; ++k) {
                slots_[row(r % grid_.size(1) + k % width_, r / grid_.size(1) + k / width_)] = 0;
            }
        }
        std::vector<Packet> rows(team.size);
        for (int rank = 0; rank < team.size; ++rank) {
            for (Index r = grid_.first_of(rank) * grid_.size(1);
                 r < grid_.first_of(rank + 1) * grid_.size(1); ++r) {
                if (slots_[r] == 0) {
                    slots_[r] = static_cast<int>(rows[rank].size());
                    rows[rank].push_back(static_cast<double>(r));
                }
            }
            own_rows_.push_back(std::ssize(rows[rank]));
        }
        their_rows_ = team.send(std::move(rows));
    }

    /// Both have a column for each point.
    Table field(const Table& sources, const WaveMap& map) const {
        std::vector<Packet> given = team_.send(spread(sources));
        std::vector<Packet> found;
        for (const Packet& rows : their_rows_) {
            found.emplace_back(rows.size() * map.fields * stride_);
        }
        grid_.solve(
            map,
            [&](Index z, Table& plane) {
                for_each_number(given, z, map.sources, [&](double number, Index x, Index column) {
                    plane(x, column) += number;
                });
            },
            [&](Index z, const Table& plane) {
                for_each_number(found, z, map.fields, [&](double& number, Index x, Index column) {
                    number = plane(x, column);
                });
            });
        given.clear();
        return gathered(team_.send(std::move(found)), map.fields);
    }

private:
    Index row(Index y, Index z) const {
        return z % grid_.size(2) * grid_.size(1) + y % grid_.size(1);
    }

    void place(Index i, const Vec3& point, const Lattice& lattice) {
        Pack lane = 0;
        for (int k = 0; k < Pack::width; ++k) {
            lane.set(k, k);
        }
        for (int axis = 0; axis < 3; ++axis) {
            const double share = lattice.reciprocal(axis).dot(point);
            const double x = (share - std::floor(share) + width_) * grid_.size(axis);
            const double first = std::ceil(x - width_ / 2.0);
            corners_[i][axis] = static_cast<int>(static_cast<Index>(first) % grid_.size(axis));
            for (int k = 0; k < lanes_; k += Pack::width) {
                const Pack s = (lane + (first + k - x)) * (2.0 / width_);
                if_positive(width_ - k - lane, window_.shape()(s * s), 0)
                    .store(&weights_(axis * lanes_ + k, i));
            }
        }
    }

    /// Where the rows begin, in the packets for the owners of their planes. A row has one component
    /// after another, and each runs on past its end.
    std::vector<double*> starts_in(std::vector<Packet>& packets, Index components) const {
        std::vector<double*> starts;
        for (int rank = 0; rank < team_.size; ++rank) {
            for (Index z = grid_.first_of(rank); z < grid_.first_of(rank + 1); ++z) {
                // The window of a point runs on past the last y too.
                for (Index y = 0; y < grid_.size(1) + width_; ++y) {
                    const int slot = slots_[row(y, z)];
                    starts.push_back(slot < 0 ? nullptr
                                              : &packets[rank][slot * components * stride_]);
                }
            }
        }
        return starts;
    }

    std::vector<Packet> spread(const Table& sources) const {
        const Index components = sources.rows();
        std::vector<Packet> packets;
        for (const Index rows : own_rows_) {
            packets.emplace_back(rows * components * stride_);
        }
        const std::vector<double*> starts = starts_in(packets, components);
        const Index planes = grid_.size(2);
        parallel_for(planes, 1, [&](Index z) {
            for (int dz = 0; dz < width_; ++dz) {
                for (const int i : from_plane_[(z + (planes - 1) * dz) % planes]) {
                    const double* const weights = &weights_(0, i);
                    double* const* const rows =
                        &starts[z * (grid_.size(1) + width_) + corners_[i][1]];
                    for (int k = 0; k < lanes_; k += Pack::width) {
                        const Pack along = weights[2 * lanes_ + dz] * Pack::load(weights + k);
                        for (Index c = 0; c < components; ++c) {
                            const Pack amount = sources(c, i) * along;
                            const Index place = c * stride_ + corners_[i][0] + k;
                            for (int dy = 0; dy < width_; ++dy) {
                                double* const to = rows[dy] + place;
                                (Pack::load(to) + weights[lanes_ + dy] * amount).store(to);
                            }
                        }
                    }
                }
            }
        });
        return packets;
    }

    Table gathered(std::vector<Packet> packets, Index components) const {
        const std::vector<double*> starts = starts_in(packets, components);
        Table field(components, std::ssize(corners_));
        parallel_for(field.cols(), 256, [&](Index i) {
            const double* const weights = &weights_(0, i);
            for (Index c = 0; c < components; ++c) {
                Pack sum = 0;
                for (int dz = 0, z = corners_[i][2]; dz < width_;
                     ++dz, z = z + 1 < grid_.size(2) ? z + 1 : 0) {
                    double* const* const rows =
                        &starts[z * (grid_.size(1) + width_) + corners_[i][1]];
                    for (int k = 0; k < lanes_; k += Pack::width) {
                        Pack in_plane = 0;
                        for (int dy = 0; dy < width_; ++dy) {
                            in_plane += weights[lanes_ + dy] *
                                        Pack::load(rows[dy] + c * stride_ + corners_[i][0] + k);
                        }
                        sum += weights[2 * lanes_ + dz] * Pack::load(weights + k) * in_plane;
                    }
                }
                field(c, i) = sum.sum();
            }
        });
        return field;
    }

    /// Calls visit(number, x, column of the plane) for what all members have in an own plane.
    template <std::invocable<double&, Index, Index> Visit>
    void for_each_number(std::vector<Packet>& packets, Index z, Index components,
                         const Visit& visit) const {
        const Index first = z * grid_.size(1);
        for (int rank = 0; rank < team_.size; ++rank) {
            const Packet& rows = their_rows_[rank];
            for (auto r = std::ranges::lower_bound(rows, first);
                 r != rows.end() && *r < first + grid_.size(1); ++r) {
                double* next = &packets[rank][(r - rows.begin()) * components * stride_];
                for (Index c = 0; c < components; ++c) {
                    const Index column = (static_cast<Index>(*r) - first) * components + c;
                    for (Index done = 0; done < stride_; done += grid_.size(0)) {
                        for (Index x = 0; x < std::min(grid_.size(0), stride_ - done); ++x) {
                            visit(*next++, x, column);
                        }
                    }
                }
            }
        }
    }

    Team team_;
    Bump window_;
    WaveGrid grid_;
    int width_, lanes_;
    Index stride_;
    /// For each point: the first grid point under its window, and the window along each axis.
    std::vector<std::array<int, 3>> corners_;
    Table weights_;
    /// The points whose windows begin in each plane.
    std::vector<std::vector<int>> from_plane_;
    /// The place of each row in its packet, or -1.
    std::vector<int> slots_;
    /// How many rows each member gets from this one, and which this one gets from each.
    std::vector<Index> own_rows_;
    std::vector<Packet> their_rows_;
};

}  // namespace ferrodrop::detail
