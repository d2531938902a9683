// The options of one command, from the command line or a settings file, with where each came from.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace driver {

struct OptionSpec {
    // A table key such as "drop.mu" can stand only in a settings file, under [[drop]].
    enum class Kind { value, path, flag, positional, table_key };

    std::string name;
    // Shown in the help for the value, such as "T" or "A B C". Each word stands for one value,
    // which may be left out if it is in brackets.
    std::string placeholder;
    std::string help;
    Kind kind = Kind::value;

    bool is_path() const { return kind == Kind::path || kind == Kind::positional; }
};

// Getters throw ferrodrop::InputError with the option's origin.
class Options {
public:
    struct Entry {
        std::vector<std::string> words;
        // Such as "--mu" or "run.toml, line 3: mu".
        std::string origin;
        bool had_decimal_comma = false;
    };

    void set(const std::string& name, Entry entry) { entries_[name] = std::move(entry); }
    void erase(const std::string& name) { entries_.erase(name); }
    // Applies `with_home` to a path.
    void expand_home(const std::string& name);
    // What a message asks for if the option is missing.
    void call_it(const std::string& name, const std::string& other) { called_[name] = other; }
    const std::map<std::string, Entry>& entries() const { return entries_; }
    // These options, with those of `fallback` where they have none.
    Options over(const Options& fallback) const;

    bool has(const std::string& name) const { return entries_.contains(name); }
    bool flag(const std::string& name) const;
    // Without a fallback, the option is required.
    std::string word(const std::string& name,
                     const std::optional<std::string>& fallback = {}) const;
    // The first choice is the default.
    std::string choice(const std::string& name, const std::vector<std::string>& choices) const;
    double number(const std::string& name, std::optional<double> fallback = {}) const;
    double positive(const std::string& name, std::optional<double> fallback = {}) const;
    double non_negative(const std::string& name, std::optional<double> fallback = {}) const;
    int whole(const std::string& name, int least, int most, std::optional<int> fallback = {}) const;
    std::vector<double> numbers(const std::string& name, std::size_t count) const;

    // Three positive numbers.
    std::vector<double> semi_axes(const std::string& name) const;
    // Absolute. After a symbolic link, ".." is the parent of the link's target. Other links are
    // kept.
    std::filesystem::path path(const std::string& name) const;

    // An option that would be ignored is more likely a mistake than a wish.
    void refuse_unless(bool applies, const std::vector<std::string>& names,
                       const std::string& where) const;
    [[noreturn]] void refuse(const std::string& name, const std::string& complaint) const;

private:
    const Entry& entry(const std::string& name, std::size_t count) const;

    std::map<std::string, Entry> entries_;
    std::map<std::string, std::string> called_;
};

// Puts the home folder for a leading ~ or ~user, as a shell does. Throws ferrodrop::InputError,
// without the option's name, if there is none for ~.
std::string with_home(const std::string& path);

// The options that every command has.
std::vector<OptionSpec> common_options();

}  // namespace driver
