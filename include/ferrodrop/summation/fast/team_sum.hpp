/// The sum over the points of all members of a Team, at each member's own. Each builds the tree and
/// the skeletons of its own points only, and shows the others the rows that stand for them.
#pragma once

#include <cstring>
#include <memory>
#include <vector>

#include "ferrodrop/core/team.hpp"
#include "ferrodrop/summation/fast/find_multipole.hpp"

namespace ferrodrop::detail {

class TeamSum {
public:
    TeamSum(const PairLoops& loops, const Cloud& own, double tolerance, Team team)
        : loops_(loops), team_(std::move(team)), own_(find_multipole(loops, own, own, tolerance)) {
        if (!own_ && own.size() > 0) {
            own_ = std::make_shared<const Multipole>(loops, own, own, bare_rung, false);
        }
        // A member without points only takes part in the exchanges.
        const std::vector<Packet> layouts = team_.gather(own_ ? packet_of(layout()) : Packet{});
        const std::vector<Packet> points =
            team_.gather(own_ ? packet_of(own_->hierarchy().points()) : Packet{});
        for (int rank = 0; rank < team_.size; ++rank) {
            if (own_ && rank != team_.rank && !layouts[rank].empty()) {
                others_.push_back({rank, rows_in(points[rank], point_columns<double>),
                                   schedule_from(layouts[rank], layout())});
            }
        }
    }

    Table operator()(const Table& strengths) const {
        if (!own_) {
            return sum_in_passes(
                loops_, strengths, 0, 0,
                [&](const BlockKernel&, const double*, double*) { team_.gather({}); });
        }
        const Hierarchy& hierarchy = own_->hierarchy();
        const auto pass = [&](const BlockKernel& kernel, const double* in, double* out) {
            const Interleaved own = hierarchy.upward(in, kernel.inputs);
            const std::vector<Packet> all = team_.gather(packet_of(own));
            Interleaved values = own_->across(kernel, own);
            for (const auto& [rank, points, schedule] : others_) {
                values = ScheduleRun(kernel, points, rows_in(all[rank], kernel.inputs),
                                     hierarchy.points(), std::move(values))(schedule);
            }
            hierarchy.downward(std::move(values), out);
        };
        return sum_in_passes(loops_, strengths, hierarchy.size(), hierarchy.size(), pass);
    }

private:
    struct Other {
        int rank;
        Interleaved points;
        Schedule schedule;
    };

    Layout layout() const { return Layout::of(own_->hierarchy()); }

    static Packet packet_of(const Interleaved& rows) {
        const std::size_t count = rows.rows() * rows.columns();
        Packet packet;
        // The exchange appends a number.
        packet.reserve(count + 1);
        packet.resize(count);
        std::memcpy(packet.data(), rows.group(0), count * sizeof(double));
        return packet;
    }

    static Interleaved rows_in(const Packet& packet, int columns) {
        Interleaved rows(std::ssize(packet) / columns, columns);
        std::memcpy(static_cast<void*>(rows.group(0)), packet.data(),
                    packet.size() * sizeof(double));
        return rows;
    }

    static Packet packet_of(Layout layout) {
        Packet packet;
        for (std::size_t id = 0; id < layout.clusters.size(); ++id) {
            const Cluster& own = layout.clusters[id];
            packet.insert(packet.end(), {own.centre[0], own.centre[1], own.centre[2], own.radius,
                                         own.reach, 1.0 * own.height, 1.0 * layout.spans[id].first,
                                         1.0 * layout.spans[id].count, 1.0 * own.children.size()});
            packet.insert(packet.end(), own.children.begin(), own.children.end());
        }
        return packet;
    }

    static Schedule schedule_from(const Packet& packet, Layout targets) {
        std::vector<Cluster> clusters;
        std::vector<Span> spans;
        for (auto next = packet.begin(); next != packet.end();) {
            const auto whole = [&](int k) { return static_cast<Index>(next[k]); };
            const auto end = next + 9 + whole(8);
            clusters.push_back({.centre = {next[0], next[1], next[2]},
                                .radius = next[3],
                                .reach = next[4],
                                .height = static_cast<int>(next[5]),
                                .children = {next + 9, end}});
            spans.push_back({whole(6), whole(7)});
            next = end;
        }
        return Meetings({clusters, spans}, targets).schedule(false);
    }

    PairLoops loops_;
    Team team_;
    std::shared_ptr<const Multipole> own_;
    std::vector<Other> others_;
};

}  // namespace ferrodrop::detail
