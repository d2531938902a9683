/// Replaces a file in one step, so that a crash or a full disk leaves the old one whole.
#pragma once

#include <cerrno>
#include <cstdio>
#include <fcntl.h>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>

#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {
namespace detail {

[[noreturn]] inline void cannot_write(const std::filesystem::path& path, std::string_view cause) {
    throw OutputError(text("cannot write ", path.string(), ": ", cause));
}

/// Returns 0 or the system's error number.
inline int fill(int file, std::string_view bytes) {
    while (!bytes.empty()) {
        if (const auto count = ::write(file, bytes.data(), bytes.size()); count >= 0) {
            bytes.remove_prefix(count);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

/// The same, and then it syncs and closes the file.
inline int fill_and_close(int file, std::string_view bytes) {
    int error = fill(file, bytes);
    // Some file systems cannot sync, and say so with EINVAL.
    while (error == 0 && ::fsync(file) != 0 && errno != EINVAL) {
        error = errno == EINTR ? 0 : errno;
    }
    if (::close(file) != 0 && error == 0 && errno != EINTR) {
        error = errno;
    }
    return error;
}

/// Where a shell would write: at the end of any symbolic links, even if nothing is there yet.
inline std::filesystem::path through_links(const std::filesystem::path& path) {
    constexpr int most_links = 40;
    std::filesystem::path target = path;
    for (int links = 0; links <= most_links; ++links) {
        std::error_code no_link;
        const std::filesystem::path next = std::filesystem::read_symlink(target, no_link);
        if (no_link) {
            return target;
        }
        target = target.parent_path() / next;
    }
    cannot_write(path, std::generic_category().message(ELOOP));
}

using ByteSink = std::function<void(std::string_view)>;

/// As `atomic_write`, for a file that `produce` gives piece by piece.
inline void atomic_stream(const std::filesystem::path& path,
                          const std::function<void(const ByteSink&)>& produce) {
    namespace fs = std::filesystem;
    const fs::path target = through_links(path);
    struct stat old{};
    const bool replaces = ::stat(target.c_str(), &old) == 0;
    if (replaces && !S_ISREG(old.st_mode)) {
        cannot_write(path, "it exists and is not a regular file");
    }
    std::string partial;
    int file = -1;
    for (int attempt = 0; file < 0; ++attempt) {
        partial = text(target.string(), ".partial", attempt);
        file = ::open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                      replaces ? 0600 : 0666);
        if (file < 0 && errno != EEXIST && errno != EINTR) {
            cannot_write(path, std::generic_category().message(errno));
        }
    }
    if (replaces) {
        // Only root may give a file away, and some file systems have no permissions.
        [[maybe_unused]] const bool kept =
            ::fchown(file, old.st_uid, old.st_gid) == 0 || ::fchown(file, -1, old.st_gid) == 0;
        ::fchmod(file, old.st_mode & 0777);
    }
    try {
        produce([&](std::string_view bytes) {
            if (const int error = fill(file, bytes); error != 0) {
                cannot_write(path, std::generic_category().message(error));
            }
        });
    } catch (...) {
        ::close(file);
        ::unlink(partial.c_str());
        throw;
    }
    int error = fill_and_close(file, {});
    if (error == 0 && std::rename(partial.c_str(), target.c_str()) != 0) {
        error = errno;
    }
    if (error != 0) {
        ::unlink(partial.c_str());
        cannot_write(path, std::generic_category().message(error));
    }
    // The new name survives a power cut once the folder is synced. The file is whole either way.
    const fs::path folder = target.has_parent_path() ? target.parent_path() : ".";
    if (const int entry = ::open(folder.c_str(), O_RDONLY | O_CLOEXEC); entry >= 0) {
        fill_and_close(entry, {});
    }
}

}  // namespace detail

/// Writes `bytes` to NAME.partialN beside `path`, syncs it and renames it to `path`. A link stays
/// a link, and a file keeps its permissions. Throws OutputError with the system's reason.
inline void atomic_write(const std::filesystem::path& path, std::string_view bytes) {
    detail::atomic_stream(path, [&](const detail::ByteSink& write) { write(bytes); });
}

/// Appends to a file and syncs it. If that fails it restores the file and throws OutputError.
inline void append_whole(const std::filesystem::path& path, std::string_view bytes) {
    std::error_code ignored;
    const std::uintmax_t before = std::filesystem::file_size(path, ignored);
    const int file = ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (const int error = file < 0 ? errno : detail::fill_and_close(file, bytes); error != 0) {
        std::filesystem::resize_file(path, before, ignored);
        detail::cannot_write(path, std::generic_category().message(error));
    }
}

}  // namespace ferrodrop
