#include "options/settings_tables.hpp"

#include <algorithm>

#include "ferrodrop/core/errors.hpp"

namespace driver {

using ferrodrop::strings::text;

std::vector<Options> tables_of(const Options& options, const std::string& kind,
                               const std::vector<std::string>& required) {
    std::vector<Options> tables;
    while (options.has(text(kind, ".", tables.size()))) {
        const std::string name = text(kind, ".", tables.size());
        Options& table = tables.emplace_back();
        for (auto entry = options.entries().lower_bound(name + ".");
             entry != options.entries().end() && entry->first.starts_with(name + "."); ++entry) {
            table.set(entry->first.substr(name.size() + 1), entry->second);
        }
        for (const std::string& key : required) {
            if (!table.has(key)) {
                options.refuse(name, "needs a value for " + key);
            }
        }
    }
    return tables;
}

Options over_with_tables(const Options& options, const Options& fallback) {
    Options kept;
    for (const auto& [name, entry] : fallback.entries()) {
        const std::size_t dot = name.find('.');
        if (dot == std::string::npos || !options.has(name.substr(0, dot) + ".0")) {
            kept.set(name, entry);
        }
    }
    return options.over(kept);
}

std::string shown_name(const std::string& name) {
    const std::size_t dot = name.find('.');
    if (dot == std::string::npos) {
        return "--" + name;
    }
    std::string rest = name.substr(dot);
    std::ranges::replace(rest, '.', ' ');
    return text("[[", name.substr(0, dot), "]]", rest);
}

ferrodrop::Vec3 vector_of(const Options& options, const std::string& name,
                          const ferrodrop::Vec3& fallback) {
    return options.has(name) ? ferrodrop::Vec3(options.numbers(name, 3).data()) : fallback;
}

}  // namespace driver
