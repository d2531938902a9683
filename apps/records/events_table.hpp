// The splits and merges of a run, as a table and in words.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/core/lineage.hpp"

#include "records/columns.hpp"

namespace driver {

// The columns of events.csv. A Row holds only numbers, so it has 0 for the kind and the ids.
Columns event_columns(const std::optional<Scales>& scales);
Row event_row(const ferrodrop::Event& event);
std::string kind_of(const ferrodrop::Event& event);

// The whole of events.csv.
std::string events_table(const std::vector<ferrodrop::Event>& events,
                         const std::optional<Scales>& scales);

// Such as "at t = 7.3, drop 0 split into 1 and 2".
std::string in_words(const ferrodrop::Event& event);

}  // namespace driver
