#include "settings/command.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

#include "ferrodrop/io/strings.hpp"

#include "options/settings_file.hpp"
#include "settings/magnetisation_settings.hpp"

namespace driver {

using ferrodrop::strings::text;

Options prepared(const Command& command, const Options& given, Monitor& monitor) {
    Options options = given;
    if (given.has("config")) {
        options = given.over(read_settings(given.word("config"), command.options));
    }
    options = with_curve_read(options, monitor);
    for (const auto& [name, entry] : options.entries()) {
        if (entry.had_decimal_comma) {
            monitor.say(text("warning: ", entry.origin, " is read as ", entry.words.front(),
                             "; a comma makes a list only in a sweep"));
        }
    }
    if (options.has("threads")) {
        [[maybe_unused]] const int threads = options.whole("threads", 1, 4096);
#ifdef _OPENMP
        omp_set_num_threads(threads);
#endif
    }
    return options;
}

}  // namespace driver
