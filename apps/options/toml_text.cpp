#include "options/toml_text.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "ferrodrop/io/strings.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::cited;
using ferrodrop::strings::text;
using ferrodrop::strings::trimmed;

// U+EF80 to U+EFFF.
bool starts_with_private_byte(std::string_view text) {
    return text.size() >= 3 && (text.starts_with("\xEE\xBE") || text.starts_with("\xEE\xBF"));
}

// Removes a quoted word from the front. Only "..." knows the escapes \" \\ and \n.
std::string take_quoted(std::string_view& rest) {
    const char quote = rest.front();
    std::string word;
    for (std::size_t i = 1; i < rest.size(); ++i) {
        if (rest[i] == quote) {
            rest.remove_prefix(i + 1);
            return word;
        }
        const bool escape = quote == '"' && rest[i] == '\\' && i + 1 < rest.size() &&
                            std::string_view("\"\\n").find(rest[i + 1]) != std::string_view::npos;
        i += escape ? 1 : 0;
        word += escape && rest[i] == 'n' ? '\n' : rest[i];
    }
    throw InputError("has a quote that is not closed");
}

// Outside brackets a comma stays in its word: only the option knows whether it is a decimal mark.
std::string words_as_array(std::string_view rest) {
    const std::string_view separators = trimmed(rest).starts_with('[') ? " \t[];," : " \t[];";
    std::string array = "[";
    while (!rest.empty() && rest.front() != '#') {
        if (rest.front() == '"' || rest.front() == '\'') {
            array += toml_string(take_quoted(rest)) + ',';
        } else if (separators.find(rest.front()) != std::string_view::npos) {
            rest.remove_prefix(1);
        } else {
            const std::size_t end =
                std::min({rest.find_first_of(separators), rest.find('#'), rest.size()});
            array += toml_string(rest.substr(0, end)) + ',';
            rest.remove_prefix(end);
        }
    }
    return array + ']';
}

// Text pasted from a document has no-break spaces. Between quotes they may be meant.
std::string with_plain_spaces(std::string_view line) {
    std::string plain(line);
    bool quoted = false;
    for (std::size_t i = 0; i < plain.size(); ++i) {
        quoted = quoted != (plain[i] == '"');
        if (!quoted && plain.compare(i, 2, "\xC2\xA0") == 0) {
            plain.replace(i, 2, " ");
        }
    }
    return plain;
}

}  // namespace

std::string toml_string(std::string_view bytes) {
    constexpr std::string_view hex = "0123456789ABCDEF";
    std::string quoted = "\"";
    while (!bytes.empty()) {
        const std::size_t length =
            starts_with_private_byte(bytes) ? 0 : ferrodrop::strings::utf8_length(bytes);
        const auto first = static_cast<unsigned char>(bytes[0]);
        if (length == 0 || first < ' ' || first == 0x7F) {
            quoted += length == 0 ? "\\uEF" : "\\u00";
            quoted += {hex[first / 16], hex[first % 16]};
        } else {
            quoted += first == '"' || first == '\\' ? "\\" : "";
            quoted += bytes.substr(0, length);
        }
        bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return quoted + '"';
}

std::string bytes_of(std::string_view value) {
    std::string bytes;
    while (!value.empty()) {
        const bool stands_in = starts_with_private_byte(value);
        bytes += stands_in ? static_cast<char>((value[1] & 3) << 6 | (value[2] & 0x3F)) : value[0];
        value.remove_prefix(stands_in ? 3 : 1);
    }
    return bytes;
}

std::string loose_line_as_toml(std::string_view given) {
    const std::string plain = with_plain_spaces(given);
    const std::string_view line = trimmed(plain);
    if (line.empty() || line.front() == '#' || line.front() == ';') {
        return "";
    }
    if (line.front() == '[') {
        return std::string(line.substr(0, line.find('#')));
    }
    const std::size_t equals = line.find_first_of("=:");
    if (equals == std::string_view::npos) {
        throw InputError(
            text("expected name = value, but found ", cited(line), "; a comment starts with #"));
    }
    const std::string name = option_name(trimmed(line.substr(0, equals)));
    try {
        return text(toml_string(name), " = ", words_as_array(line.substr(equals + 1)));
    } catch (const InputError& error) {
        throw InputError(text(name, " ", error.what()));
    }
}

std::string option_name(std::string_view key) {
    std::string name(key.substr(std::min(key.size(), key.find_first_not_of('-'))));
    std::erase(name, '"');
    for (char& c : name) {
        c = c == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    }
    return name == "center" ? "centre" : name;
}

}  // namespace driver
