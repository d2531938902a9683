// Feeds bytes to one reader, and checks what it accepts.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "ferrodrop/io/formats/archive.hpp"
#include "ferrodrop/io/read_measurements.hpp"
#include "ferrodrop/io/read_mesh.hpp"

#include "options/settings_file.hpp"

namespace fuzz {

namespace io = ferrodrop::detail;

// Runs `read`, and tells whether it accepted its input.
template <std::invocable Read>
bool accepts(const Read& read) try {
    read();
    return true;
} catch (const ferrodrop::InputError&) {
    return false;
}

inline void require(bool holds, const char* fault) {
    if (!holds) {
        throw std::logic_error(fault);
    }
}

// ".csv" is a table of points, "@" and a table of faces. An accepted surface passes again as it is.
inline bool read_surface(std::string_view format, std::string_view bytes) {
    ferrodrop::Surface surface;
    const bool accepted = accepts([&] {
        if (format == ".csv") {
            auto points = io::csv_points(io::parse_table(io::take_until(bytes, '@')));
            surface = io::csv_mesh(std::move(points), io::parse_table(bytes)).surface;
        } else {
            surface = io::entry_check(io::parse_mesh(format, bytes)).surface;
        }
    });
    require(!accepted || io::entry_check(io::parse_obj(io::format_obj(surface))).changes.empty(),
            "the entry check changed its own result");
    return accepted;
}

// With an option of each kind. Any accepted word can be recorded and read back.
inline bool read_settings(std::string_view bytes) {
    using Kind = driver::OptionSpec::Kind;
    const std::vector<driver::OptionSpec> known{{"mu", "M", ""},
                                                {"bm", "B,...", ""},
                                                {"axes", "A B C", ""},
                                                {"mesh", "FILE", "", Kind::path},
                                                {"resume", "", "", Kind::flag},
                                                {"drop.centre", "X Y Z", "", Kind::table_key}};
    driver::Options options;
    const bool accepted = accepts(
        [&] { options = driver::parse_settings(ferrodrop::decode_text(bytes), "", known); });
    for (const auto& [name, entry] : options.entries()) {
        // A run records its paths in full, and no path holds a zero byte.
        const std::string path = "/" + entry.words.at(0).substr(0, entry.words[0].find('\0'));
        driver::SettingsText lines;
        lines.add("mesh", path);
        require(driver::parse_settings(lines.str(), "", known).word("mesh") == path,
                "a recorded word reads back as another");
    }
    return accepted;
}

// The checksum is added here, or no changed input would get past it.
inline bool read_archive(std::string_view body) {
    std::string bytes(body);
    for (std::uint64_t sum = io::Archive::checksum(body); bytes.size() < body.size() + 8;
         sum >>= 8) {
        bytes += static_cast<char>(sum);
    }
    std::string again;
    const bool accepted = accepts([&] { again = io::Archive::decode(bytes).encode(); });
    require(!accepted || io::Archive::decode(again).encode() == again,
            "an archive changes when it is written and read");
    return accepted;
}

// `format` is a file's extension. Returns whether the bytes were accepted. Any exception that
// escapes is a fault.
inline bool read_any(std::string_view format, std::string_view bytes) {
    if (format == ".toml") {
        return read_settings(bytes);
    }
    if (format == ".txt") {
        return accepts([&] { io::measurements_in(bytes, {}); });
    }
    return format == ".bin" ? read_archive(bytes) : read_surface(format, bytes);
}

}  // namespace fuzz
