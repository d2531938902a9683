// What the paper's examples share: settings with a quick and a full value, files, and checks.
#pragma once

#include <algorithm>
#include <cmath>
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/io/csv_row.hpp>
#include <ferrodrop/io/pvd.hpp>
#include <ferrodrop/io/vtu.hpp>
#include <ferrodrop/simulation/schemes/axisymmetric_scheme.hpp>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace fd = ferrodrop;

namespace paper {

using Numbers = std::vector<double>;

template <class T>
concept Printable = requires(std::ostream& out, const T& value) { out << value; };

template <Printable... Words>
std::string words(const Words&... parts) {
    std::ostringstream joined;
    (joined << ... << parts);
    return joined.str();
}

// a/b of a drop that is round about its long axis, from its second moments.
template <fd::Mesh M>
double axis_ratio(const M& mesh) {
    const fd::Vec3 axes = fd::semi_axes(mesh);
    return axes[0] / std::sqrt(axes[1] * axes[2]);
}

// Rows reach the disk at once, so a run that is stopped keeps what it has.
class Csv {
public:
    Csv(const std::filesystem::path& path, const std::string& header) : path_(path), file_(path) {
        write(header + '\n');
    }
    void row(const std::vector<fd::CsvCell>& cells) { write(fd::csv_row(cells)); }

private:
    void write(const std::string& line) {
        if (!(file_ << line << std::flush)) {
            throw fd::OutputError("cannot write " + path_.string());
        }
    }

    std::filesystem::path path_;
    std::ofstream file_;
};

struct Example {
    const Numbers& numbers(const std::string& name) const { return settings.at(name); }
    double number(const std::string& name) const {
        if (numbers(name).size() != 1) {
            throw fd::InputError(name + " takes one number");
        }
        return numbers(name).front();
    }
    int whole(const std::string& name) const {
        if (number(name) != std::round(number(name)) || std::abs(number(name)) > 1e9) {
            throw fd::InputError(name + " takes a whole number");
        }
        return static_cast<int>(number(name));
    }

    Csv table(const std::string& name, const std::string& header) const {
        return {folder / (name + ".csv"), header};
    }

    // Adds a frame to NAME.pvd.
    template <fd::Mesh M>
    void frame(const std::string& name, const fd::State<M>& now) {
        std::vector<fd::Frame>& list = frames[name];
        list.push_back({now.time, words(name, '_', list.size(), ".vtu")});
        if constexpr (requires { now.mesh.surface(); }) {
            fd::write_vtu(folder / list.back().file, now.mesh.surface());
        } else {
            fd::write_vtu(folder / list.back().file, to_surface(now.mesh));
        }
        fd::write_pvd(folder / (name + ".pvd"), list);
    }

    void expect(bool holds, const std::string& claim) {
        std::cout << (holds ? "ok      " : "FAILED  ") << claim << '\n' << std::flush;
        failed = failed || !holds;
    }
    void compare(const std::string& what, double ours, double expected, double allowed) {
        expect(std::abs(ours - expected) <= allowed,
               words(what, ": ", ours, " against ", expected, ", off by ", ours - expected,
                     " (allowed: ", allowed, ')'));
    }

    std::filesystem::path folder = "results";
    std::map<std::string, Numbers> settings;
    std::map<std::string, std::vector<fd::Frame>> frames;
    bool failed = false;
};

struct Setting {
    std::string name;
    Numbers quick;
    // If empty, as in the quick form.
    Numbers full{};
};

struct Part {
    std::string name;
    void (*run)(Example&);
};

inline Numbers parse_numbers(const std::string& list) {
    Numbers values;
    std::istringstream cells(list + ',');
    for (std::string cell; std::getline(cells, cell, ',');) {
        std::istringstream digits(cell);
        if (!(digits >> values.emplace_back()) || !digits.eof()) {
            throw fd::InputError("'" + list + "' is not a list of numbers, such as 1,2.5");
        }
    }
    return values;
}

// Takes [--full] [--out DIR] [--only PART] [SETTING=X,Y,...]..., and returns the exit status:
// 1 if a check fails or a run cannot go on, and 2 for bad input.
inline int run(int argc, char** argv, std::vector<Part> parts,
               const std::vector<Setting>& settings) try {
    const std::vector<std::string> given(argv + 1, argv + argc);
    const bool full = std::ranges::count(given, "--full") > 0;
    Example example;
    std::string choices = "--full, --out DIR";
    for (const Part& part : parts) {
        choices += ", --only " + part.name;
    }
    for (const Setting& setting : settings) {
        example.settings[setting.name] =
            full && !setting.full.empty() ? setting.full : setting.quick;
        choices += ", " + setting.name + "=";
    }
    for (auto word = given.begin(); word != given.end(); ++word) {
        const std::string name = word->substr(0, word->find('='));
        const std::string next = word + 1 == given.end() ? "" : word[1];
        if (*word == "--out" && !next.empty()) {
            example.folder = *++word;
        } else if (*word == "--only" && std::ranges::count(parts, next, &Part::name) > 0) {
            std::erase_if(parts, [&](const Part& part) { return part.name != next; });
            ++word;
        } else if (name != *word && example.settings.contains(name)) {
            example.settings[name] = parse_numbers(word->substr(name.size() + 1));
        } else if (*word != "--full") {
            throw fd::InputError(words("cannot use '", *word, "'; this example takes ", choices));
        }
    }
    std::filesystem::create_directories(example.folder);
    for (const Part& part : parts) {
        part.run(example);
    }
    return example.failed ? 1 : 0;
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return dynamic_cast<const fd::InputError*>(&error) != nullptr ? 2 : 1;
}

}  // namespace paper
