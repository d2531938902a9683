#include "records/folder_lock.hpp"

#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>

#include "ferrodrop/core/errors.hpp"

namespace driver {

using ferrodrop::InputError;
using ferrodrop::strings::text;

FolderLock::FolderLock(const std::filesystem::path& folder, Monitor& monitor)
    : path_(folder / ".ferrodrop.lock") {
    std::error_code error;
    for (std::filesystem::path above = folder;
         !above.empty() && !std::filesystem::exists(above, error) && !error;
         above = above.parent_path()) {
        new_folders_.push_back(above);
    }
    // Another process may remove a new folder or the file, between our finding and our using it.
    for (int tries = 0; tries < 100; ++tries) {
        std::filesystem::create_directories(folder, error);
        file_ = error ? -1 : ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (file_ < 0) {
            error = error ? error : std::error_code(errno, std::generic_category());
            if (error != std::errc::no_such_file_or_directory) {
                break;
            }
        } else if (::flock(file_, LOCK_EX | LOCK_NB) == 0) {
            if (is_still_named()) {
                return;
            }
            ::close(file_);
        } else if (errno == EWOULDBLOCK) {
            ::close(file_);
            throw InputError(text("another ferrodrop is writing to ", folder.string()));
        } else {
            monitor.say(text("warning: ", folder.string(), " cannot be locked (",
                             std::generic_category().message(errno),
                             "); let no other run write to it"));
            return;
        }
    }
    remove_new_folders();
    throw InputError(text("cannot write to the folder '", folder.string(), "': ", error.message()));
}

FolderLock::~FolderLock() {
    if (is_still_named()) {
        ::unlink(path_.c_str());
    }
    ::close(file_);
    remove_new_folders();
}

void FolderLock::remove_new_folders() const {
    for (const std::filesystem::path& folder : new_folders_) {
        ::rmdir(folder.c_str());
    }
}

bool FolderLock::is_still_named() const {
    struct stat held{};
    struct stat named{};
    return ::fstat(file_, &held) == 0 && ::stat(path_.c_str(), &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

}  // namespace driver
