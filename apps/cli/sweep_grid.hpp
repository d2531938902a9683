// The cases of a sweep: every combination of the values in its lists.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "options/options.hpp"

namespace driver {

// Those of `run`, with a list allowed wherever it takes one value.
std::vector<OptionSpec> sweep_options();

struct SweepCase {
    // Such as mu=10_bm=5.
    std::string name;
    std::filesystem::path folder;
    // One for each of the grid's names.
    std::vector<std::string> values;
    // For `run`, which starts or resumes the case with them.
    Options options;
};

class SweepGrid {
public:
    // Throws ferrodrop::InputError for a malformed list.
    explicit SweepGrid(const Options& options);

    int size() const { return size_; }
    // The options that have several values. The last varies fastest.
    const std::vector<std::string>& names() const { return names_; }
    SweepCase operator[](int index) const;

private:
    Options common_;
    std::vector<std::string> names_;
    std::vector<std::vector<std::string>> lists_;
    int size_ = 1;
};

}  // namespace driver
