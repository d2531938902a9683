// drops.csv and events.csv, which follow drops that may split or merge.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/core/lineage.hpp"

#include "records/frames.hpp"
#include "records/si_columns.hpp"

namespace driver {

// Those of drop_header, with the id, and with the most wanted first.
std::string all_drops_header();

// From a row with the columns of drop_header.
Row all_drops_row(int id, const Row& own);

// The whole of events.csv.
std::string events_table(const std::vector<fd::Event>& events, const std::optional<Scales>& scales);

// Such as "at t = 7.3, drop 0 split into 1 and 2".
std::string in_words(const fd::Event& event);

}  // namespace driver
