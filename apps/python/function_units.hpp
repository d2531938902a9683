// A Python field or load is dimensionless, which a run in laboratory units must point out.
#pragma once

#include <filesystem>

#include "ferrodrop/io/strings.hpp"

#include "options/settings_tables.hpp"
#include "records/output_folder.hpp"
#include "settings/run_settings.hpp"

namespace driver {

// A resumed run may leave its laboratory units to its folder.
inline Options with_saved_settings(const Options& options) {
    if (options.flag("resume")) {
        const auto file = std::filesystem::path(options.word("out")) / settings_file;
        if (std::filesystem::exists(file)) {
            return over_with_tables(options, read_settings(file, run_options()));
        }
    }
    return options;
}

inline void warn_of_function_units(const Options& options, Monitor& monitor) {
    using ferrodrop::strings::text;
    const Supplied& given = *monitor.supplied();
    if (!given.field && !given.load) {
        return;
    }
    const Laboratory laboratory(with_saved_settings(options));
    if (!laboratory.scales()) {
        return;
    }
    const Scales& scales = *laboratory.scales();
    const auto warn = [&](const char* function, const std::string& result) {
        monitor.say(text("warning: the ", function,
                         " function is dimensionless, although the run has laboratory units: it "
                         "gets the time in units of tau = ",
                         scales.units.time(),
                         " s and positions in units of R = ", scales.units.length(),
                         " m, and gives the ", function, " in units of ", result));
    };
    if (given.field) {
        warn("field", text("H0 = ", scales.field, " A/m, the strength"));
    }
    if (given.load) {
        warn("load", text("gamma/R = ", scales.units.pressure(), " Pa"));
    }
}

}  // namespace driver
