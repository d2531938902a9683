/// How a checkpoint holds the identities of the drops, and the events that made them.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "ferrodrop/core/per_drop.hpp"
#include "ferrodrop/io/formats/archive.hpp"

namespace ferrodrop::detail {

inline int whole(double value) {
    if (!(value >= 0 && value < 2e9) || value != std::floor(value)) {
        throw InputError(text("the checkpoint holds ", value, " where a count belongs"));
    }
    return static_cast<int>(value);
}

/// Reads one column from the top. A list stands there as its length and then its items.
class StoredNumbers {
public:
    /// A table that is not there is empty.
    StoredNumbers(const StoredTables& archive, std::string name) : name_(std::move(name)) {
        if (archive.tables.contains(name_)) {
            values_ = archive.table(name_, -1, 1);
        }
    }

    bool done() const { return next_ == values_.size(); }

    double number() {
        if (done()) {
            throw InputError(text("the checkpoint's table '", name_, "' is too short"));
        }
        return values_(next_++);
    }

    int count() { return whole(number()); }

    std::vector<int> ids() {
        std::vector<int> list;
        for (int left = count(); left > 0; --left) {
            list.push_back(count());
        }
        return list;
    }

private:
    std::string name_;
    Table values_;
    Index next_ = 0;
};

inline void append_ids(std::vector<double>& numbers, const std::vector<int>& ids) {
    numbers.push_back(static_cast<double>(ids.size()));
    numbers.insert(numbers.end(), ids.begin(), ids.end());
}

FERRODROP_API void store_family(StoredTables& archive, const Drops& drops);

/// Null if the `drops` are still those of the start.
FERRODROP_API std::shared_ptr<const Family> stored_family(const StoredTables& archive, int drops);

FERRODROP_API void store_events(StoredTables& archive, const std::vector<Event>& events);

FERRODROP_API std::vector<Event> stored_events(const StoredTables& archive);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop::detail {

FERRODROP_API void store_family(StoredTables& archive, const Drops& drops) {
    if (!drops.family) {
        return;
    }
    std::vector<double> numbers{1.0 * drops.family->founders, 1.0 * drops.family->next_id};
    for (const Identity& drop : drops.family->drops) {
        numbers.push_back(drop.id);
        append_ids(numbers, drop.parents);
        numbers.push_back(static_cast<double>(drop.mixture.size()));
        for (const auto& [founder, share] : drop.mixture) {
            numbers.insert(numbers.end(), {1.0 * founder, share});
        }
    }
    archive.tables["mesh/family"] = Scalars::Map(numbers.data(), std::ssize(numbers));
}

FERRODROP_API std::shared_ptr<const Family> stored_family(const StoredTables& archive, int drops) {
    StoredNumbers numbers(archive, "mesh/family");
    if (numbers.done()) {
        return nullptr;
    }
    Family family{{}, numbers.count(), numbers.count()};
    for (int d = 0; d < drops; ++d) {
        Identity& drop = family.drops.emplace_back(Identity{numbers.count(), numbers.ids()});
        for (int left = numbers.count(); left > 0; --left) {
            const int founder = numbers.count();
            drop.mixture[founder] = numbers.number();
        }
        if (drop.mixture.empty() || drop.mixture.rbegin()->first >= family.founders) {
            throw InputError(
                text("the checkpoint does not say where drop ", drop.id, " came from"));
        }
    }
    return std::make_shared<const Family>(std::move(family));
}

FERRODROP_API void store_events(StoredTables& archive, const std::vector<Event>& events) {
    std::vector<double> numbers;
    for (const Event& event : events) {
        numbers.insert(numbers.end(), {event.time, static_cast<double>(event.kind), event.place.x(),
                                       event.place.y(), event.place.z(), event.width});
        append_ids(numbers, event.before);
        append_ids(numbers, event.after);
        numbers.push_back(event.removed);
        numbers.insert(numbers.end(), event.volumes.begin(), event.volumes.end());
    }
    archive.tables["events"] = Scalars::Map(numbers.data(), std::ssize(numbers));
}

FERRODROP_API std::vector<Event> stored_events(const StoredTables& archive) {
    std::vector<Event> events;
    for (StoredNumbers numbers(archive, "events"); !numbers.done();) {
        // Braces read from left to right.
        Event event{numbers.number(),
                    static_cast<Event::Kind>(
                        std::min(numbers.count(), static_cast<int>(Event::Kind::tear))),
                    Vec3{numbers.number(), numbers.number(), numbers.number()},
                    numbers.number(),
                    numbers.ids(),
                    numbers.ids(),
                    {},
                    numbers.number()};
        while (event.volumes.size() < event.after.size()) {
            event.volumes.push_back(numbers.number());
        }
        events.push_back(std::move(event));
    }
    return events;
}

}  // namespace ferrodrop::detail
#endif
