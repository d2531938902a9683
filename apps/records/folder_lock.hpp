// Keeps two processes from writing to one folder, also from different nodes of a cluster.
#pragma once

#include <filesystem>
#include <vector>

#include "settings/monitor.hpp"

namespace driver {

// The lock is on a regular file, since NFS and Lustre share no lock on a directory. The file is
// removed at the end; one that a killed process leaves behind holds no lock.
class FolderLock {
public:
    // Creates the folder, which goes again if it stays empty. Throws ferrodrop::InputError if it
    // cannot be written to or is in use.
    FolderLock(const std::filesystem::path& folder, Monitor& monitor);
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock();

private:
    bool is_still_named() const;
    void remove_new_folders() const;

    std::filesystem::path path_;
    // Those that did not exist, the innermost first.
    std::vector<std::filesystem::path> new_folders_;
    int file_ = -1;
};

}  // namespace driver
