// Settings files: lines of `name = value` with the names of the options, then any tables such as
// [[drop]]. They are TOML.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

#include "options/options.hpp"

namespace driver {

// Paths are taken relative to the file. Throws ferrodrop::InputError with the file and the line.
Options read_settings(const std::filesystem::path& path, const std::vector<OptionSpec>& known);
// The same for a text that came from `path`.
Options parse_settings(std::string_view lines, const std::filesystem::path& path,
                       const std::vector<OptionSpec>& known);

// A setting under another name, in other words. Without words it is left out.
struct Respelled {
    std::string name;
    std::vector<std::string> words;
};

// Builds the text that read_settings reads back with all digits.
class SettingsText {
public:
    // Is asked about all numbers, with keys such as "drop.2.radius".
    using Respelling =
        std::function<std::optional<Respelled>(const std::string&, const std::vector<double>&)>;

    explicit SettingsText(Respelling respelling = {});
    void add(std::string_view name, double value);
    void add(std::string_view name, const std::vector<double>& values);
    void add(std::string_view name, std::string_view word);
    void add_flag(std::string_view name);
    void add_vector(std::string_view name, const ferrodrop::Vec3& vector);
    // What is added from now on belongs to this table.
    void begin_table(std::string_view kind);
    const std::string& str() const { return lines_; }

private:
    bool add_respelled(std::string_view name, const std::vector<double>& values);

    Respelling respelling_;
    std::string lines_;
    // Such as "drop.2.", or empty before the first table.
    std::string table_;
    std::map<std::string, int> tables_;
};

}  // namespace driver
