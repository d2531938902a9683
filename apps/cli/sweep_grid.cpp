#include "cli/sweep_grid.hpp"

#include <algorithm>

#include "ferrodrop/io/strings.hpp"

#include "settings/run_settings.hpp"

namespace driver {
namespace {

using ferrodrop::strings::text;

bool takes_list(const OptionSpec& spec) {
    return spec.kind == OptionSpec::Kind::value && spec.name != "checkpoint-every" &&
           spec.placeholder.find_first_of(" ,") == std::string::npos;
}

// Numbers get one spelling, so that 5 and 5.0 name the same folder.
std::vector<std::string> list_of(const Options& options, const std::string& name) {
    std::vector<std::string> values;
    std::size_t numbers = 0;
    for (const std::string& word : options.entries().at(name).words) {
        const std::string closed = word + ',';
        for (std::string_view rest = closed; !rest.empty();) {
            std::string value(
                ferrodrop::strings::trimmed(ferrodrop::strings::take_until(rest, ',')));
            if (const std::optional<double> number = ferrodrop::strings::to_number(value)) {
                value.clear();
                ferrodrop::strings::append_number(value, *number + 0.0);
                ++numbers;
            }
            if (std::ranges::count(values, value) > 0) {
                options.refuse(name, text("lists ", ferrodrop::strings::cited(value), " twice"));
            }
            values.push_back(value);
        }
    }
    if ((numbers > 0 && numbers < values.size()) || std::ranges::count(values, "") > 0) {
        options.refuse(name, "must be a list such as 5,7.5,10");
    }
    return values;
}

}  // namespace

std::vector<OptionSpec> sweep_options() {
    std::vector<OptionSpec> specs = run_options();
    for (OptionSpec& spec : specs) {
        spec.placeholder += takes_list(spec) ? ",..." : "";
        if (spec.name == "resume") {
            spec.help = "Go on with the sweep in DIR, which is the default.";
        } else if (spec.name == "overwrite") {
            spec.help = "Run every case from its start.";
        }
    }
    specs.push_back({"jobs", "N", "Cases at a time (default: one for each thread)."});
    return specs;
}

SweepGrid::SweepGrid(const Options& options) : common_(options) {
    if (!options.flag("overwrite")) {
        common_.set("resume", {{"true"}, "--resume"});
    } else if (options.flag("resume")) {
        options.refuse("overwrite", "cannot be combined with --resume");
    }
    for (const OptionSpec& spec : run_options()) {
        if (!takes_list(spec) || !options.has(spec.name)) {
            continue;
        }
        if (const auto values = list_of(options, spec.name); values.size() > 1) {
            if (size_ * values.size() > 1'000'000) {
                options.refuse(spec.name, "takes the sweep beyond a million cases");
            }
            size_ *= static_cast<int>(values.size());
            names_.push_back(spec.name);
            lists_.push_back(values);
        }
    }
}

SweepCase SweepGrid::operator[](int index) const {
    SweepCase found{names_.empty() ? "case" : "", {}, {}, common_};
    for (std::size_t k = 0, stride = size_; k < names_.size(); ++k) {
        stride /= lists_[k].size();
        const std::string& value = lists_[k][index / stride % lists_[k].size()];
        found.name += text(k > 0 ? "_" : "", names_[k], "=", value);
        found.values.push_back(value);
        found.options.set(names_[k], {{value}, common_.entries().at(names_[k]).origin});
    }
    std::erase(found.name, ' ');
    std::ranges::replace(found.name, '/', '-');
    found.folder = std::filesystem::path(common_.word("out")) / found.name;
    found.options.set("out", {{found.folder.string()}, "--out"});
    return found;
}

}  // namespace driver
