/// UTF-8, and the other encodings in which text is saved.
#pragma once

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <boost/locale/utf.hpp>
#include <concepts>
#include <cstring>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/linkage.hpp"
#include "ferrodrop/io/strings.hpp"

namespace ferrodrop::detail {

inline void append_utf8(std::string& out, boost::locale::utf::code_point code) {
    boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(out));
}

/// Keeps what is UTF-8, and reads every other byte as Windows-1252.
inline std::string with_legacy_bytes_decoded(std::string_view bytes) {
    // From 0xA0 on, the code page is Unicode.
    constexpr std::u16string_view from_0x80 = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::string out;
    out.reserve(bytes.size());
    while (!bytes.empty()) {
        const std::size_t length = utf8_length(bytes);
        if (const auto code = static_cast<unsigned char>(bytes[0]); length == 0) {
            append_utf8(out, code < 0xA0 ? from_0x80[code - 0x80] : code);
        }
        out += bytes.substr(0, length);
        bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return out;
}

/// UTF-16 (width 2) or UTF-32 (width 4).
struct WideEncoding {
    std::size_t width;
    bool big_endian;
};

inline std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return WideEncoding{4, bytes[0] == 0};
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return WideEncoding{2, bytes[0] == '\xFE'};
    }
    // Without a mark, UTF-16 shows by a zero in every other byte.
    if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
        (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0)) {
        return WideEncoding{2, bytes[0] == 0};
    }
    return std::nullopt;
}

/// @throws InputError, with its place, at the first unit that belongs to no character.
template <class Unit>
    requires std::same_as<Unit, char16_t> || std::same_as<Unit, char32_t>
std::string narrowed(std::string_view bytes, bool big_endian) {
    namespace utf = boost::locale::utf;
    std::vector<Unit> units(bytes.size() / sizeof(Unit));
    for (std::size_t k = 0; k < units.size(); ++k) {
        std::memcpy(&units[k], &bytes[k * sizeof(Unit)], sizeof(Unit));
        units[k] = big_endian ? boost::endian::big_to_native(units[k])
                              : boost::endian::little_to_native(units[k]);
    }
    std::string out;
    for (auto next = units.begin();;) {
        const std::size_t byte = (next - units.begin()) * sizeof(Unit);
        if (byte == bytes.size()) {
            return out;
        }
        const utf::code_point code = utf::utf_traits<Unit>::decode(next, units.end());
        if (code == utf::illegal || code == utf::incomplete) {
            throw InputError(text("byte ", byte, ": the UTF-", 8 * sizeof(Unit),
                                  " text is damaged or cut short; save it again as UTF-8"));
        }
        append_utf8(out, code);
    }
}

FERRODROP_API std::string narrowed(std::string_view bytes, const WideEncoding& wide);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop::detail {

FERRODROP_API std::string narrowed(std::string_view bytes, const WideEncoding& wide) {
    return wide.width == 2 ? narrowed<char16_t>(bytes, wide.big_endian)
                           : narrowed<char32_t>(bytes, wide.big_endian);
}

}  // namespace ferrodrop::detail
#endif
