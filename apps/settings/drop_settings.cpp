#include "settings/drop_settings.hpp"

#include <algorithm>

#include "options/settings_tables.hpp"

namespace driver {

std::vector<OptionSpec> drop_options() {
    constexpr auto key = OptionSpec::Kind::table_key;
    return {
        {"drop.centre", "X Y Z", "Place a copy of the start shape here (default: the origin).",
         key},
        {"drop.radius", "R", "Its equal-volume radius (default 1).", key},
        {"drop.mu", "M", "Default: --mu.", key},
        {"drop.lambda", "L", "Default: --lambda.", key},
        {"drop.gamma", "G", "Its surface tension over the one in --bm (default 1).", key},
        {"drop.gravity", "BO", "Default: --gravity.", key},
        {"drop.saturation", "S", "Default: --saturation.", key},
    };
}

DropSettings::DropSettings(const Options& table)
    : centre(vector_of(table, "centre")), radius(table.positive("radius", 1)) {
    for (const auto& [name, read] : {std::pair{"mu", &Options::positive},
                                     {"lambda", &Options::non_negative},
                                     {"gamma", &Options::positive},
                                     {"saturation", &Options::positive},
                                     {"gravity", &Options::number}}) {
        if (table.has(name)) {
            material[name] = (table.*read)(name, {});
        }
    }
}

void DropSettings::add_to(SettingsText& lines) const {
    lines.begin_table("drop");
    lines.add_vector("centre", centre);
    lines.add("radius", radius);
    for (const auto& [name, value] : material) {
        lines.add(name, value);
    }
}

ferrodrop::PerDrop per_drop(const std::vector<DropSettings>& drops, const std::string& name,
                            double common) {
    std::vector<double> values(std::max<std::size_t>(1, drops.size()), common);
    for (std::size_t d = 0; d < drops.size(); ++d) {
        if (drops[d].material.contains(name)) {
            values[d] = drops[d].material.at(name);
        }
    }
    return values;
}

bool all_give(const std::vector<DropSettings>& drops, const std::string& name) {
    return !drops.empty() && std::ranges::all_of(drops, [&](const DropSettings& drop) {
        return drop.material.contains(name);
    });
}

}  // namespace driver
