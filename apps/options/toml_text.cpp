#include "options/toml_text.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "ferrodrop/io/strings.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::cited;
using ferrodrop::strings::is_one_of;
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
std::vector<std::string> words_in(std::string_view rest) {
    const std::string_view separators = trimmed(rest).starts_with('[') ? " \t[];," : " \t[];";
    std::vector<std::string> words;
    for (rest = trimmed(rest); !rest.empty() && rest.front() != '#';) {
        const auto ends_word = [&](char c) { return c == '#' || is_one_of(c, separators); };
        if (rest.front() == '"' || rest.front() == '\'') {
            words.push_back(take_quoted(rest));
        } else if (ends_word(rest.front())) {
            rest.remove_prefix(1);
        } else {
            words.emplace_back(rest.begin(), std::ranges::find_if(rest, ends_word));
            rest.remove_prefix(words.back().size());
        }
    }
    return words;
}

// Text pasted from a document has no-break spaces. Between quotes they may be meant.
std::string with_plain_spaces(std::string_view line) {
    std::string plain;
    for (bool quoted = false; !line.empty();) {
        quoted = quoted != (line.front() == '"');
        const bool replaced = !quoted && line.starts_with(no_break_space);
        plain += replaced ? ' ' : line.front();
        line.remove_prefix(replaced ? no_break_space.size() : 1);
    }
    return plain;
}

}  // namespace

std::string escaped_byte(char byte) {
    constexpr std::string_view hex = "0123456789ABCDEF";
    const auto code = static_cast<unsigned char>(byte);
    return std::string(code < 0x80 ? "\\u00" : "\\uEF") + hex[code / 16] + hex[code % 16];
}

std::string toml_string(std::string_view bytes) {
    std::string quoted = "\"";
    while (!bytes.empty()) {
        const std::size_t length =
            starts_with_private_byte(bytes) ? 0 : ferrodrop::strings::utf8_length(bytes);
        const auto first = static_cast<unsigned char>(bytes[0]);
        if (length == 0 || first < ' ' || first == 0x7F) {
            quoted += escaped_byte(bytes[0]);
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

LooseLine read_loose_line(std::string_view given) {
    const std::string plain = with_plain_spaces(given);
    const std::string_view line = trimmed(plain);
    const std::size_t equals = line.find_first_of("=:");
    if (equals == std::string_view::npos) {
        throw InputError(
            text("expected name = value, but found ", cited(line), "; a comment starts with #"));
    }
    const std::string name = option_name(trimmed(line.substr(0, equals)));
    try {
        return {name, words_in(line.substr(equals + 1))};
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
