// Joins the ranks that a launcher has started for one `ferrodrop run`.
#pragma once

#include <optional>
#include <string>

#include "ferrodrop/core/team.hpp"

#include "cli/roll_call.hpp"

namespace driver {

#ifdef FERRODROP_MPI
// Whether all ranks of a running MPI have this command.
bool same_on_all_ranks(const std::string& command);
#endif

// Ranks that were given different commands or folders are separate runs, and form no team.
class Launch {
public:
    explicit Launch(RollCall& roll);
    Launch(const Launch&) = delete;
    Launch& operator=(const Launch&) = delete;
    ~Launch();

    const ferrodrop::Team* team() const { return team_ ? &*team_ : nullptr; }

private:
    std::optional<ferrodrop::Team> team_;
};

}  // namespace driver
