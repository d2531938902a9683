/// Which blocks of points meet, and the threaded run through them. The order of every addition is
/// fixed by the schedule, so the bits do not depend on the threads.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/summation/blocks/pair_loops.hpp"

namespace ferrodrop::detail {

/// One thread's work at a time: a block of targets and the blocks of sources that it meets.
struct Task {
    Span home;
    std::vector<Span> partners;
};

struct Schedule {
    std::vector<Task> tasks;
    /// If set, sources and targets are the same distinct points and each meeting serves both
    /// directions. If not, no two tasks may have the same home.
    bool mutual = false;

    /// Deals the tasks out to `parts` parts, each to the one with the fewest pairs so far, and
    /// keeps those of one part.
    void keep_share(int part, int parts) {
        std::vector<Index> loads(parts);
        std::vector<Task> kept;
        for (Task& task : tasks) {
            const auto least = std::min_element(loads.begin(), loads.end());
            for (const Span partner : task.partners) {
                const bool half = mutual && partner.first == task.home.first;
                *least += task.home.count * partner.count / (half ? 2 : 1);
            }
            if (least - loads.begin() == part) {
                kept.push_back(std::move(task));
            }
        }
        tasks = std::move(kept);
    }
};

/// The values at the targets that the meetings of a schedule add up to.
class ScheduleRun {
public:
    ScheduleRun(const BlockKernel& kernel, const Interleaved& sources, const Interleaved& strengths,
                const Interleaved& targets)
        : ScheduleRun(kernel, sources, strengths, targets, {targets.rows(), kernel.outputs}) {}

    /// It adds to these values.
    ScheduleRun(const BlockKernel& kernel, const Interleaved& sources, const Interleaved& strengths,
                const Interleaved& targets, Interleaved values)
        : kernel_(kernel),
          sources_(sources),
          strengths_(strengths),
          targets_(targets),
          values_(std::move(values)) {}

    Interleaved operator()(const Schedule& schedule) && {
        if (schedule.mutual) {
            run_mutual(schedule.tasks);
        } else {
            parallel_for(std::ssize(schedule.tasks), 1,
                         [&](Index task) { run_one_way(schedule.tasks[task]); });
        }
        return std::move(values_);
    }

private:
    static constexpr int width = Pack::width;
    /// So many points, with strengths and values, stay in the first-level cache.
    Index cached_rows() const { return Index{kernel_.one_way.narrow != nullptr ? 64 : 32} * width; }

    /// Mutual tasks write to private rows, and run in waves that need about so many. The size of a
    /// wave does not change the order of the additions.
    static Index rows_per_wave() { return Index{16384} * thread_count(); }

    /// The private values from the pack `first` on belong to `span`.
    struct Slot {
        Span span;
        Index first;
    };

    Index packs_of(Span span) const { return padded(span.count) / width * kernel_.outputs; }

    Block<double> block(Span span, Pack* values = nullptr) const {
        return {sources_.group(span.first), strengths_.group(span.first), values, span.count};
    }

    /// At most `count` rows of a block, from `first` on.
    Block<double> part(Block<double> whole, Index first, Index count) const {
        const Index group = first / width;
        return {whole.points + group * point_columns<double>,
                whole.strengths + group * kernel_.inputs, whole.values + group * kernel_.outputs,
                std::min(count, whole.count - first)};
    }

    void run_one_way(const Task& task) {
        const auto [first, count] = task.home;
        const Block<double> home{targets_.group(first), nullptr, values_.group(first), count};
        for (const Span partner : task.partners) {
            for (Index done = 0; done < partner.count; done += cached_rows()) {
                const Span span{partner.first + done,
                                std::min(cached_rows(), partner.count - done)};
                kernel_.add(block(span), home, false);
            }
        }
    }

    void meet(Block<double> a, Block<double> b) const {
        for (Index done = 0; done < b.count; done += cached_rows()) {
            kernel_.add(a, part(b, done, cached_rows()), true);
        }
    }

    /// Halves meet each other; only the small blocks on the diagonal hold pairs to leave out.
    void meet_itself(Block<double> whole) const {
        if (whole.count <= 4 * width) {
            kernel_.add(whole, whole, false);
            return;
        }
        const Index half = padded(whole.count / 2);
        meet_itself(part(whole, 0, half));
        meet_itself(part(whole, half, whole.count));
        meet(part(whole, half, whole.count), part(whole, 0, half));
    }

    /// `slots` has one entry for the home and then one for each other partner.
    void run_mutual(const Task& task, const Slot* slots, Pack* scratch) const {
        const auto open = [&](Slot slot) {
            std::fill_n(scratch + slot.first, packs_of(slot.span), Pack(0));
            return block(slot.span, scratch + slot.first);
        };
        const Block<double> home = open(*slots);
        for (const Span partner : task.partners) {
            if (partner.first == task.home.first) {
                meet_itself(home);
            } else if (const Block<double> other = open(*++slots); other.count < home.count) {
                meet(other, home);
            } else {
                meet(home, other);
            }
        }
    }

    /// Adds the private rows to the values; each thread takes a stripe of the values.
    void deliver(const std::vector<Slot>& slots, const Pack* scratch, Index rows) {
        const Index stripes = std::min<Index>(thread_count(), 1 + rows / 2048);
        parallel_for(stripes, 1, [&](Index stripe) {
            for (const auto& [span, first] : slots) {
                if (span.first * stripes / values_.rows() == stripe) {
                    Pack* to = values_.group(span.first);
                    std::transform(to, to + packs_of(span), scratch + first, to, std::plus{});
                }
            }
        });
    }

    void run_mutual(const std::vector<Task>& tasks) {
        const Index wave_rows = rows_per_wave();
        // Each task clears its own part, so that no other thread has to touch it first.
        std::unique_ptr<Pack[]> scratch;
        Index room = 0;
        std::vector<Slot> slots;
        std::vector<Index> first_slots;
        for (Index done = 0; done < std::ssize(tasks); done += std::ssize(first_slots)) {
            slots.clear();
            first_slots.clear();
            Index rows = 0;
            const auto reserve = [&](Span span) {
                slots.push_back({span, rows / width * kernel_.outputs});
                rows += padded(span.count);
            };
            for (Index t = done; t < std::ssize(tasks) && rows < wave_rows; ++t) {
                first_slots.push_back(std::ssize(slots));
                reserve(tasks[t].home);
                for (const Span partner : tasks[t].partners) {
                    if (partner.first != tasks[t].home.first) {
                        reserve(partner);
                    }
                }
            }
            if (room < rows) {
                room = rows < wave_rows ? rows : rows + rows / 8;
                scratch.reset(new Pack[room / width * kernel_.outputs]);
            }
            parallel_for(std::ssize(first_slots), 1, [&](Index t) {
                run_mutual(tasks[done + t], &slots[first_slots[t]], scratch.get());
            });
            deliver(slots, scratch.get(), rows);
        }
    }

    const BlockKernel& kernel_;
    const Interleaved& sources_;
    const Interleaved& strengths_;
    const Interleaved& targets_;
    Interleaved values_;
};

}  // namespace ferrodrop::detail
