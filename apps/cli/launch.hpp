// Joins the ranks that a launcher has started for one `ferrodrop run`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/core/team.hpp"

namespace driver {

// How many processes mpirun or srun has started, if it tells.
std::optional<int> launched_processes();

// Ranks that were given different commands or folders are separate runs, and form no team.
class Launch {
public:
    explicit Launch(const std::vector<std::string>& words);
    Launch(const Launch&) = delete;
    Launch& operator=(const Launch&) = delete;
    ~Launch();

    const ferrodrop::Team* team() const { return team_ ? &*team_ : nullptr; }

private:
    std::optional<ferrodrop::Team> team_;
};

}  // namespace driver
