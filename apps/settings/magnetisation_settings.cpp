#include "settings/magnetisation_settings.hpp"

#include "ferrodrop/io/read_table.hpp"
#include "ferrodrop/io/strings.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

OptionSpec permeability_option() {
    return {"mu", "M", "Permeability of the drop over that of the outer fluid."};
}

OptionSpec bond_option() {
    return {"bm", "B", "Magnetic Bond number, 4 pi mu0 R H0^2/gamma; 0 for no field."};
}

std::vector<OptionSpec> magnetisation_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"saturation", "S", "Langevin's law with Ms/H0 = S; --mu is the initial permeability."},
        {"magnetisation", "FILE",
         "A measured curve in place of --mu: a table with the columns H and M.", Kind::path},
        {"curve.field", "H", "One row of such a curve: the field inside the fluid,",
         Kind::table_key},
        {"curve.magnetisation", "M", "and the magnetisation there.", Kind::table_key},
    };
}

Options with_curve_read(const Options& options) {
    using fd::strings::text;
    if (!options.has("magnetisation")) {
        return options;
    }
    options.refuse_unless(!options.has("curve.0"), {"magnetisation"}, "without [[curve]] tables");
    const std::string file = options.word("magnetisation");
    const fd::NumberTable table = fd::read_table(file);
    const auto column = [&](const std::vector<std::string>& names, fd::Index usual) {
        for (const std::string& name : names) {
            if (const std::optional<fd::Index> found = table.column(name)) {
                return *found;
            }
        }
        if (!table.names.empty() || table.values.cols() != 2) {
            throw fd::InputError(text(file, " has no column named ", names[0],
                                      "; a magnetisation curve has the columns H and M"));
        }
        return usual;
    };
    const std::array columns{
        std::pair{"field", column({"H", "field", "B"}, 0)},
        std::pair{"magnetisation", column({"M", "magnetisation", "magnetization"}, 1)}};
    Options all;
    for (const auto& [name, entry] : options.entries()) {
        if (name != "magnetisation") {
            all.set(name, entry);
        }
    }
    for (fd::Index i = 0; i < table.values.rows(); ++i) {
        const std::string place = text(file, ", line ", table.lines[i], ": the ");
        all.set(text("curve.", i), {{"present"}, place + "curve"});
        for (const auto& [key, j] : columns) {
            std::string word;
            fd::strings::append_number(word, table.values(i, j));
            word += table.units.empty() || table.units[j].empty() ? "" : " " + table.units[j];
            all.set(text("curve.", i, ".", key), {{word}, place + key});
        }
    }
    return all;
}

MagnetisationSettings::MagnetisationSettings(const Options& options,
                                             const std::vector<DropSettings>& drops) {
    for (const Options& row : tables_of(options, "curve", {"field", "magnetisation"})) {
        fields_.push_back(row.non_negative("field"));
        values_.push_back(row.non_negative("magnetisation"));
    }
    const bool some_saturate = std::ranges::any_of(
        drops, [](const DropSettings& drop) { return drop.material.contains("saturation"); });
    if (is_measured()) {
        const std::string where =
            "without a measured curve of the magnetisation, which replaces it";
        options.refuse_unless(false, {"mu", "saturation"}, where);
        for (const Options& drop : tables_of(options, "drop")) {
            drop.refuse_unless(false, {"mu", "saturation"}, where);
        }
        law_ = fd::Magnetisation::measured(fields_, values_);
    } else if (options.has("saturation") || some_saturate) {
        if (options.has("saturation") || !all_give(drops, "saturation")) {
            saturation_ = options.positive("saturation");
        }
        law_ = fd::Magnetisation::langevin(per_drop(drops, "saturation", saturation_.value_or(1)));
    }
}

void MagnetisationSettings::add_values_to(SettingsText& lines) const {
    if (saturation_) {
        lines.add("saturation", *saturation_);
    }
}

void MagnetisationSettings::add_tables_to(SettingsText& lines) const {
    for (std::size_t k = 0; k < fields_.size(); ++k) {
        lines.begin_table("curve");
        lines.add("field", fields_[k]);
        lines.add("magnetisation", values_[k]);
    }
}

}  // namespace driver
