// A subcommand, with the options that it takes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "options/options.hpp"
#include "settings/monitor.hpp"

namespace driver {

// Every one also takes --threads and --config, which main handles.
struct Command {
    std::string name;
    std::string help;
    std::vector<OptionSpec> options;
    std::function<int(const Options&, Monitor&)> execute;
};

// Applies --threads, and returns the options with those of --config and --magnetisation filled in.
Options prepared(const Command& command, const Options& given, Monitor& monitor);

}  // namespace driver
