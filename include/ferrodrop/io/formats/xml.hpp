/// As much of XML as VTK's files use: tags, attributes and comments.
#pragma once

#include <string_view>

#include "ferrodrop/io/formats/scanner.hpp"

namespace ferrodrop::detail {

/// What stands between < and >. `root` names the element that must still be closed.
inline std::string_view next_xml_tag(Scanner& file, std::string_view root) {
    if (file.rest().find('<') == std::string_view::npos) {
        file.take(file.rest().size(), "");
        file.fail("the file is cut short: expected </", root, ">");
    }
    file.take_through("<");
    if (file.rest().starts_with("!--")) {
        file.take_through("-->");
        return "!--";
    }
    const std::string_view rest = file.rest();
    std::size_t end = 0;
    for (char quote = 0; end < rest.size() && (quote != 0 || rest[end] != '>'); ++end) {
        if (quote == 0 ? rest[end] == '"' || rest[end] == '\'' : rest[end] == quote) {
            quote = quote == 0 ? rest[end] : '\0';
        }
    }
    return file.take(end + 1, ">").substr(0, end);
}

inline std::string_view xml_attribute(std::string_view tag, std::string_view name) {
    for (std::size_t open = 0; (open = tag.find_first_of("\"'")) != std::string_view::npos;) {
        std::string_view key = tag.substr(0, open);
        key = trimmed(take_until(key, '='));
        const char quote = tag[open];
        tag.remove_prefix(open + 1);
        const std::string_view value = take_until(tag, quote);
        if (key.substr(key.find_last_of(" \t\n") + 1) == name) {
            return value;
        }
    }
    return {};
}

}  // namespace ferrodrop::detail
