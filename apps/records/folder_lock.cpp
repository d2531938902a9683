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
    std::filesystem::create_directories(folder, error);
    // The last holder may remove the file between our opening and our locking it.
    while (!error) {
        file_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (file_ < 0) {
            error = {errno, std::generic_category()};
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
    throw InputError(text("cannot write to the folder '", folder.string(), "': ", error.message()));
}

FolderLock::~FolderLock() {
    if (is_still_named()) {
        ::unlink(path_.c_str());
    }
    ::close(file_);
}

bool FolderLock::is_still_named() const {
    struct stat held{};
    struct stat named{};
    return ::fstat(file_, &held) == 0 && ::stat(path_.c_str(), &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

}  // namespace driver
