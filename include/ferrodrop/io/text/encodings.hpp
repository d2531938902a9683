/// UTF-8, and the other encodings in which text is saved.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ferrodrop/io/strings.hpp"

namespace ferrodrop::detail {

inline void append_utf8(std::string& out, std::uint32_t code) {
    constexpr std::array<std::uint32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
    const int tail = int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
    out += static_cast<char>(leads[tail] | code >> (6 * tail));
    for (int k = tail - 1; k >= 0; --k) {
        out += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
    }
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

inline std::string narrowed(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto broken = [width](std::size_t byte) {
        return InputError(text("byte ", byte, ": the UTF-", 8 * width,
                               " text is damaged or cut short; save it again as UTF-8"));
    };
    const auto unit = [&](std::size_t first) {
        if (first + width > bytes.size()) {
            throw broken(first);
        }
        std::uint32_t code = 0;
        for (std::size_t k = 0; k < width; ++k) {
            code = code << 8 |
                   static_cast<unsigned char>(bytes[first + (big_endian ? k : width - 1 - k)]);
        }
        return code;
    };
    std::string out;
    for (std::size_t i = 0; i < bytes.size(); i += width) {
        std::uint32_t code = unit(i);
        if (code >> 10 == 0xD800 >> 10 && unit(i + width) >> 10 == 0xDC00 >> 10) {
            i += width;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
        } else if (code > 0x10FFFF || code >> 11 == 0xD800 >> 11) {
            throw broken(i);
        }
        append_utf8(out, code);
    }
    return out;
}

}  // namespace ferrodrop::detail
