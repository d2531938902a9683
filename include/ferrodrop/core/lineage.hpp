/// Who the drops are, once they have split or merged, and the events that made them.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

/// The drops at the start of a run are its founders, with the ids 0, 1, and so on.
struct Identity {
    /// No id is ever used twice.
    int id = 0;
    /// The ids of the drops that it came from. A founder has none.
    std::vector<int> parents{};
    /// The share of its volume that comes from each founder.
    std::map<int, double> mixture{};
};

struct Family {
    /// One for each present drop.
    std::vector<Identity> drops;
    int founders = 0;
    int next_id = 0;
};

/// A change in how the drops are connected to each other, or to a wall.
struct Event {
    enum class Kind : std::uint8_t { split, merge, wet, detach, tear };

    double time = 0;
    Kind kind = Kind::split;
    /// The middle of the neck or the film, and its thickness there.
    Vec3 place = Vec3::Zero();
    double width = 0;
    /// The ids of the drops that took part, and of those that they became. One drop that stays one
    /// drop keeps its id.
    std::vector<int> before{}, after{};
    /// The volume of each drop of `after`. Their sum is that of the drops before.
    std::vector<double> volumes{};
    /// The volume of the threads and satellites that a split has removed, since they were too small
    /// to follow. It is part of `volumes`: the pieces have taken it over.
    double removed = 0;
};

}  // namespace ferrodrop
