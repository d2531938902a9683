#include "settings/run_settings.hpp"

#include "ferrodrop/io/strings.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> time_options() {
    return {
        {"t-end", "T", "End time, in units of outer viscosity times R over gamma."},
        {"every", "DT", "Write at 0, DT, 2 DT, ... and at T (default T/100)."},
        {"average-from", "T",
         "The means of a periodic cell begin here (default: half of --t-end)."},
        {"checkpoint-every", "SECONDS", "Wall time between checkpoints (default 10)."},
        {"resume", "", "Continue the run in DIR; --t-end may extend it.", OptionSpec::Kind::flag}};
}

std::vector<OptionSpec> run_options() {
    return problem_options(time_options());
}

RunSettings::RunSettings(const Laboratory& style)
    : ProblemSettings(style, style.options()),
      t_end(style.options().non_negative("t-end")),
      every(style.options().positive("every", t_end > 0 ? t_end / 100 : 1)) {
    if (t_end / every > 1e6) {
        style.options().refuse("every", "asks for more than a million frames");
    }
    style.options().refuse_unless(around.box.has_value(), {"average-from"},
                                  "with --box or --fraction");
    if (style.options().has("average-from")) {
        average_from = style.options().non_negative("average-from");
    }
}

std::string RunSettings::text(SettingsText lines) const {
    add_physics_to(lines);
    lines.add("t-end", t_end);
    lines.add("every", every);
    if (average_from) {
        lines.add("average-from", *average_from);
    }
    add_surface_to(lines);
    if (scheme != "paper" && !accuracy) {
        lines.add("tolerance", tolerance);
    }
    add_rest_to(lines);
    return lines.str();
}

void RunSettings::require_same_run(const RunSettings& saved) const {
    const auto values = [](const RunSettings& settings) {
        return parse_settings(settings.text(), "", run_options());
    };
    const Options now = values(*this);
    const Options then = values(saved);
    const Options both = now.over(then);
    for (const auto& [name, entry] : both.entries()) {
        const auto shown = [&](const Options& options) {
            std::string words;
            for (const std::string& word : options.has(name) ? options.entries().at(name).words
                                                             : std::vector<std::string>{"unset"}) {
                words += (words.empty() ? "" : " ") + word;
            }
            return words;
        };
        if (name != "t-end" && name != "max-nodes" && name != "average-from" &&
            shown(now) != shown(then)) {
            throw fd::InputError(
                fd::strings::text("cannot resume with ", shown_name(name), " ", shown(now),
                                  ", which conflicts with the saved run's ", shown(then),
                                  "; leave it out, or use another folder"));
        }
    }
}

}  // namespace driver
