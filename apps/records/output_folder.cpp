#include "records/output_folder.hpp"

#include <algorithm>
#include <system_error>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace driver {

namespace fs = std::filesystem;
using ferrodrop::InputError;
using ferrodrop::strings::text;

namespace {

// "_#" stands for a number, and a write that was killed leaves NAME.partialN.
bool is_result(std::string name) {
    constexpr std::string_view decimal = "0123456789";
    constexpr std::string_view partial = ".partial";
    if (const std::string stem = name.substr(0, name.find_last_not_of(decimal) + 1);
        stem.ends_with(partial)) {
        name.resize(stem.size() - partial.size());
    }
    const std::size_t digits = name.rfind('_') + 1;
    const std::size_t end = name.find_first_not_of(decimal, digits);
    if (digits > 0 && end >= digits + (name.starts_with("series_") ? 1 : 5)) {
        name.replace(digits, end - digits, "#");
    }
    const std::vector<std::string_view> ours{
        checkpoint_file,   settings_file, series_file,    "shapes.pvd",       "shape_#.vtu",
        "equilibrium.csv", "modes.csv",   "series_#.csv", "grid_#.vti",       "grids.pvd",
        "fit.csv",         "fit.svg",     "fit.txt",      "correlations.csv", "residuals.csv",
        "drops.csv",       "events.csv",  "rheology.csv", dimensionless_file};
    return std::ranges::find(ours, name) != ours.end();
}

std::string padded(std::size_t number) {
    const std::string digits = std::to_string(number);
    return std::string(5 - std::min<std::size_t>(5, digits.size()), '0') + digits;
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, Monitor& monitor)
    : path_(std::move(path)), lock_(path_, monitor) {}

OutputFolder::~OutputFolder() {
    restore_permissions();
}

void OutputFolder::restore_permissions() const {
    for (auto entry = permissions_.begin(); entry != permissions_.end();) {
        std::error_code absent;
        fs::permissions(entry->first, entry->second, absent);
        entry = absent ? std::next(entry) : permissions_.erase(entry);
    }
}

std::vector<fs::path> OutputFolder::results() const {
    std::vector<fs::path> found;
    for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
        if (is_result(entry.path().filename().string())) {
            found.push_back(entry.path());
        }
    }
    // The checkpoint comes first, so that a removal cut short leaves none without its rows.
    std::ranges::sort(found);
    return found;
}

bool OutputFolder::has_result(const fs::path& file) const {
    return std::ranges::any_of(results(), [&](const fs::path& result) {
        std::error_code absent;
        return fs::equivalent(result, file, absent);
    });
}

void OutputFolder::start_afresh(bool overwrite) const {
    std::vector<fs::path> files = results();
    // Settings alone are no run: a user may keep them there.
    std::erase(files, path_ / settings_file);
    for (const fs::path& file : files) {
        // Nor is a write that was killed.
        if (!overwrite && !file.extension().string().starts_with(".partial")) {
            throw InputError(text(path_.string(), " already holds results (",
                                  file.filename().string(), "); use ",
                                  fs::exists(path_ / series_file) ? "--resume, " : "",
                                  "--overwrite or another folder"));
        }
    }
    for (const fs::path& file : files) {
        if (std::error_code absent; fs::is_regular_file(file, absent)) {
            permissions_[file] = fs::status(file).permissions();
        }
        fs::remove(file);
    }
}

void OutputFolder::write_settings(const std::string& lines,
                                  const std::string& dimensionless) const {
    if (dimensionless != lines) {
        ferrodrop::atomic_write(path_ / dimensionless_file, dimensionless);
    }
    const fs::path file = path_ / settings_file;
    if (fs::exists(file)) {
        // One that a user wrote or annotated is kept.
        const std::string old = ferrodrop::read_bytes(file);
        if (old != lines &&
            (!old.starts_with("version = ") || old.find("\n#") != std::string::npos ||
             old.find(" #") != std::string::npos)) {
            fs::path kept = file;
            while (fs::exists(kept)) {
                kept += ".old";
            }
            fs::copy_file(file, kept);
        }
    }
    ferrodrop::atomic_write(file, lines);
}

std::string frame_name(std::size_t number) {
    return text("shape_", padded(number), ".vtu");
}

std::string grid_name(std::size_t number) {
    return text("grid_", padded(number), ".vti");
}

}  // namespace driver
