/// Reads a file, and decodes text as editors and spreadsheets save it.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

#include "ferrodrop/io/text/encodings.hpp"

namespace ferrodrop {
namespace detail {

/// The largest file that is read, in bytes.
inline constexpr std::size_t max_file_size = std::size_t{1} << 30;

}  // namespace detail

/// Calls `read`, and puts the file's name in front of any complaint.
template <std::invocable Read>
auto naming_file(const std::filesystem::path& path, const Read& read) {
    try {
        return read();
    } catch (const MeshError& error) {
        throw MeshError(strings::text(path.string(), ": ", error.what()));
    } catch (const InputError& error) {
        throw InputError(strings::text(path.string(), ": ", error.what()));
    }
}

/// The whole of a file or a pipe. Throws InputError for the pointer that Git LFS leaves in a file's
/// place.
inline std::string read_bytes(const std::filesystem::path& path) {
    const auto unreadable = [] {
        return InputError("cannot be read: " + std::generic_category().message(errno));
    };
    const auto require_small = [](std::uintmax_t size) {
        if (size > detail::max_file_size) {
            throw InputError(
                strings::text("is larger than the limit of ", detail::max_file_size >> 20, " MiB"));
        }
    };
    const auto close = [](std::FILE* file) { std::fclose(file); };
    const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
    if (!file) {
        throw unreadable();
    }
    std::string bytes;
    std::error_code unknown;
    if (const auto size = std::filesystem::file_size(path, unknown); !unknown) {
        require_small(size);
        bytes.reserve(size);
    }
    std::array<char, 16384> block{};
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        require_small(bytes.size() + count);
        bytes.append(block.data(), count);
    }
    if (std::ferror(file.get()) != 0) {
        throw unreadable();
    }
    if (bytes.starts_with("version https://git-lfs.github.com/spec/")) {
        throw InputError(
            "is a Git LFS pointer, not the file itself; fetch that with `git lfs pull`");
    }
    return bytes;
}

/// Text as UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 with
/// any line ends. The bytes of a legacy code page pass unchanged. Throws InputError on binary data.
inline std::string decode_text(std::string_view bytes) {
    const auto wide = detail::wide_encoding(bytes);
    std::string out = wide ? detail::narrowed(bytes, *wide) : std::string(bytes);
    std::size_t from = 0;
    while (out.compare(from, 3, "\xEF\xBB\xBF") == 0) {
        from += 3;
    }
    if (out.ends_with('\x1A')) {  // the end-of-file mark of DOS
        out.pop_back();
    }
    std::size_t to = 0;
    for (; from < out.size(); ++from) {
        if (out[from] == 0) {
            throw InputError(detail::text("line ", 1 + std::count(&out[0], &out[to], '\n'),
                                          ": holds a zero byte, so this is not a text file"));
        }
        if (out[from] != '\r') {
            out[to++] = out[from];
        } else if (out[from + 1] != '\n') {
            out[to++] = '\n';
        }
    }
    out.resize(to);
    return out;
}

/// The decoded text of a file. Throws InputError with the file's name.
inline std::string read_text(const std::filesystem::path& path) {
    return naming_file(path, [&] { return decode_text(read_bytes(path)); });
}

}  // namespace ferrodrop
