// A folder of results, held by one process at a time and never overwritten unasked.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "records/folder_lock.hpp"

namespace driver {

inline constexpr std::string_view checkpoint_file = "checkpoint.bin";
inline constexpr std::string_view settings_file = "settings.toml";
inline constexpr std::string_view dimensionless_file = "dimensionless.toml";
inline constexpr std::string_view series_file = "series.csv";

class OutputFolder {
public:
    // Creates and locks it. Throws ferrodrop::InputError if that fails.
    OutputFolder(std::filesystem::path path, Monitor& monitor);
    OutputFolder(const OutputFolder&) = delete;
    OutputFolder& operator=(const OutputFolder&) = delete;
    ~OutputFolder();

    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

    // The files in it that some command of the driver writes.
    std::vector<std::filesystem::path> results() const;
    // Whether this file, by any name, is one of them.
    bool has_result(const std::filesystem::path& file) const;
    // Removes earlier results if asked to, and throws ferrodrop::InputError if there are any left.
    void start_afresh(bool overwrite) const;
    // Writes settings.toml. A user's own file of that name stays, as settings.toml.old.
    // If they are in laboratory units, the `dimensionless` ones go into a file beside them.
    void write_settings(const std::string& lines, const std::string& dimensionless) const;
    // Gives the new results the permissions of those that they replace, as the destructor does.
    void restore_permissions() const;

private:
    std::filesystem::path path_;
    FolderLock lock_;
    // Those of the results that were removed, until their successors have them.
    mutable std::map<std::filesystem::path, std::filesystem::perms> permissions_;
};

// Such as shape_00012.vtu.
std::string frame_name(std::size_t number);
// Such as grid_00012.vti.
std::string grid_name(std::size_t number);

}  // namespace driver
