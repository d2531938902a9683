/// The walk down two trees that covers each pair of points once, by the largest clusters that lie
/// beyond each other's reach.
#pragma once

#include <span>
#include <vector>

#include "ferrodrop/summation/blocks/schedule.hpp"
#include "ferrodrop/summation/fast/hierarchy.hpp"

namespace ferrodrop::detail {

/// The clusters of a tree, and the rows of the points that stand for each.
struct Layout {
    const std::vector<Cluster>& clusters;
    const std::vector<Span>& spans;

    static Layout of(const Hierarchy& hierarchy) {
        return {hierarchy.tree().clusters, hierarchy.spans()};
    }
};

class Meetings {
public:
    Meetings(Layout sources, Layout targets)
        : sources_(sources), targets_(targets), partners_(targets.clusters.size()) {
        walk(std::ssize(sources.clusters) - 1, std::ssize(targets.clusters) - 1);
    }

    /// The task of one cluster of targets. If it is mutual, each pair of clusters goes to just one
    /// of the two.
    Task task(Index target, bool mutual) const {
        Task task{targets_.spans[target], {}};
        for (const Index source : partners_[target]) {
            if (!mutual || source <= target) {
                task.partners.push_back(sources_.spans[source]);
            }
        }
        return task;
    }

    Schedule schedule(bool mutual) const {
        Schedule schedule{{}, mutual};
        for (Index target = 0; target < std::ssize(partners_); ++target) {
            if (Task next = task(target, mutual); !next.partners.empty()) {
                schedule.tasks.push_back(std::move(next));
            }
        }
        return schedule;
    }

private:
    /// The rule is the same for (a, b) and (b, a), which mutual tasks rely on.
    void walk(Index source, Index target) {
        const Cluster& a = sources_.clusters[source];
        const Cluster& b = targets_.clusters[target];
        const double distance = (a.centre - b.centre).norm();
        const auto serves = [distance](const Cluster& own, Span span, const Cluster& other) {
            return own.height == 0 || (span.count > 0 && distance - other.radius > own.reach);
        };
        const bool a_serves = serves(a, sources_.spans[source], b);
        const bool b_serves = serves(b, targets_.spans[target], a);
        if (a_serves && b_serves) {
            partners_[target].push_back(source);
            return;
        }
        const bool open_a = !a_serves && (b_serves || a.radius >= b.radius);
        const bool open_b = !b_serves && (a_serves || b.radius >= a.radius);
        for (const Index s : open_a ? std::span(a.children) : std::span<const Index>(&source, 1)) {
            for (const Index t :
                 open_b ? std::span(b.children) : std::span<const Index>(&target, 1)) {
                walk(s, t);
            }
        }
    }

    Layout sources_;
    Layout targets_;
    std::vector<std::vector<Index>> partners_;
};

}  // namespace ferrodrop::detail
