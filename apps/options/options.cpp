#include "options/options.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <pwd.h>

#include "ferrodrop/io/strings.hpp"

namespace driver {

using ferrodrop::strings::cited;
using ferrodrop::strings::text;

Options Options::over(const Options& fallback) const {
    Options merged = *this;
    merged.entries_.insert(fallback.entries_.begin(), fallback.entries_.end());
    return merged;
}

void Options::expand_home(const std::string& name) try {
    for (std::string& word : entries_.at(name).words) {
        word = with_home(word);
    }
} catch (const ferrodrop::InputError& error) {
    refuse(name, error.what());
}

std::filesystem::path Options::path(const std::string& name) const {
    std::filesystem::path path;
    for (const std::filesystem::path& part : std::filesystem::absolute(word(name))) {
        std::error_code absent;
        if (part == ".." && std::filesystem::is_symlink(path, absent)) {
            path = std::filesystem::weakly_canonical(path, absent);
        }
        path = part == ".." ? path.parent_path() : (part == "." ? path : path / part);
    }
    return path;
}

std::vector<double> Options::semi_axes(const std::string& name) const {
    std::vector<double> axes = numbers(name, 3);
    if (std::ranges::min(axes) <= 0) {
        refuse(name, "must all be positive");
    }
    return axes;
}

void Options::refuse_unless(bool applies, const std::vector<std::string>& names,
                            const std::string& where) const {
    for (const std::string& name : names) {
        if (!applies && has(name)) {
            refuse(name, "applies only " + where);
        }
    }
}

void Options::refuse(const std::string& name, const std::string& complaint) const {
    throw ferrodrop::InputError(
        text(has(name) ? entries_.at(name).origin
                       : "--" + (called_.contains(name) ? called_.at(name) : name),
             " ", complaint));
}

const Options::Entry& Options::entry(const std::string& name, std::size_t count) const {
    if (!has(name)) {
        refuse(name, "is required; see --help");
    }
    const Entry& found = entries_.at(name);
    if (found.words.size() != count) {
        refuse(name,
               text("takes ", count, count == 1 ? " value" : " values", ", but has ",
                    found.words.size(), count == 1 ? "; only ferrodrop sweep takes a list" : ""));
    }
    return found;
}

bool Options::flag(const std::string& name) const {
    return choice(name, {"false", "true"}) == "true";
}

std::string Options::word(const std::string& name,
                          const std::optional<std::string>& fallback) const {
    return fallback && !has(name) ? *fallback : entry(name, 1).words[0];
}

std::string Options::choice(const std::string& name,
                            const std::vector<std::string>& choices) const {
    const std::string given = word(name, choices.front());
    std::string list;
    for (const std::string& candidate : choices) {
        if (ferrodrop::strings::same_word(given, candidate)) {
            return candidate;
        }
        list += (list.empty() ? "" : ", ") + candidate;
    }
    refuse(name, text("must be one of ", list, ", but is ", cited(given)));
}

std::vector<double> Options::numbers(const std::string& name, std::size_t count) const {
    std::vector<double> values;
    for (const std::string& given : entry(name, count).words) {
        const std::optional<double> value = ferrodrop::strings::to_number(given);
        // A comma on the command line is a list; the settings reader has resolved its own.
        if (!value || !std::isfinite(*value) || given.find(',') != std::string::npos) {
            refuse(name, text("must be a finite number such as 1.5, but is ", cited(given),
                              given.find(',') == std::string::npos
                                  ? ""
                                  : "; only ferrodrop sweep takes a list"));
        }
        values.push_back(*value);
    }
    return values;
}

double Options::number(const std::string& name, std::optional<double> fallback) const {
    return fallback && !has(name) ? *fallback : numbers(name, 1)[0];
}

double Options::positive(const std::string& name, std::optional<double> fallback) const {
    const double value = number(name, fallback);
    if (value <= 0) {
        refuse(name, text("must be positive, but is ", value));
    }
    return value;
}

double Options::non_negative(const std::string& name, std::optional<double> fallback) const {
    const double value = number(name, fallback);
    if (value < 0) {
        refuse(name, text("must not be negative, but is ", value));
    }
    return value;
}

int Options::whole(const std::string& name, int least, int most,
                   std::optional<int> fallback) const {
    const double value = number(name, fallback);
    if (value < least || value > most || value != std::floor(value)) {
        refuse(name, text("must be a whole number from ", least, " to ", most, ", but is ", value));
    }
    return static_cast<int>(value);
}

std::string with_home(const std::string& path) {
    const std::string first = path.substr(0, path.find('/'));
    if (first == "~") {
        const char* const home = std::getenv("HOME");
        if (home == nullptr || *home == '\0') {
            throw ferrodrop::InputError("starts with ~, but HOME is not set");
        }
        return home + path.substr(1);
    }
    const passwd* const user = first.starts_with('~') ? ::getpwnam(first.c_str() + 1) : nullptr;
    return user != nullptr ? user->pw_dir + path.substr(first.size()) : path;
}

std::vector<OptionSpec> common_options() {
    return {
        {"threads", "N", "Threads to use (default: all cores). The results do not depend on it."},
        {"config", "FILE", "Read options from a settings file; the command line wins.",
         OptionSpec::Kind::path}};
}

}  // namespace driver
