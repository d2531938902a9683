// What is recorded of one state.
#pragma once

#include <functional>
#include <map>

#include "records/columns.hpp"
#include "records/frames.hpp"

namespace driver {

struct Snapshot {
    double time;
    // Where drops are shared, it has those of this rank.
    Picture picture;
    Row whole;
    // By the drop's id.
    std::map<int, Row> drops;
    // Has the other ranks join in writing the picture.
    std::function<void()> call_for_frame = [] {};
};

}  // namespace driver
