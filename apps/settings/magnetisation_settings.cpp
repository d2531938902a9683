#include "settings/magnetisation_settings.hpp"

#include "ferrodrop/io/read_magnetisation.hpp"
#include "ferrodrop/io/strings.hpp"

#include "options/settings_tables.hpp"
#include "options/toml_statements.hpp"
#include "options/unit_text.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

// The file's own unit stays, unless only tables spell it so, as they do "oersted".
std::string with_unit(double value, const fd::StatedUnit& unit) {
    const bool converted = unit.size && !parse_unit(unit.name);
    std::string word;
    fd::strings::append_number(word, converted ? value * *unit.size : value);
    return unit.name.empty() ? word : word + " " + (converted ? "A/m" : unit.name);
}

}  // namespace

OptionSpec permeability_option() {
    return {"mu", "M", "Permeability of the drop over that of the outer fluid."};
}

OptionSpec bond_option() {
    return {"bm", "B", "Magnetic Bond number, 4 pi mu0 R H0^2/gamma; 0 for no field."};
}

OptionSpec saturation_model_option() {
    return {"saturation-model", "KIND",
            "exact (the default) solves for the field inside; mean gives a drop one permeability."};
}

fd::SaturationModel saturation_model_of(const Options& options) {
    return options.choice("saturation-model", {"exact", "mean"}) == "mean"
               ? fd::SaturationModel::mean
               : fd::SaturationModel::exact;
}

std::vector<OptionSpec> magnetisation_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"saturation", "S", "Langevin's law with Ms/H0 = S; --mu is the initial permeability."},
        {"magnetisation", "FILE",
         "A measured curve in place of --mu: a table with the columns H and M.", Kind::path},
        saturation_model_option(),
        {"relaxation-time", "TAU",
         "The magnetisation lags by Debye's law; an averaged field then takes --omega too."},
        {"curve.field", "H", "One row of such a curve: the field inside the fluid,",
         Kind::table_key},
        {"curve.magnetisation", "M", "and the magnetisation there.", Kind::table_key},
    };
}

Options with_curve_read(const Options& options, Monitor& monitor) {
    using fd::strings::text;
    if (!options.has("magnetisation")) {
        return options;
    }
    options.refuse_unless(!options.has("curve.0"), {"magnetisation"}, "without [[curve]] tables");
    const std::filesystem::path path = options.word("magnetisation");
    const fd::MagnetisationFile file = fd::read_magnetisation(path);
    // Each row is a table of the recorded settings, which must be read again to resume.
    if (constexpr std::size_t most = max_tables / 2; file.curve.fields.size() > most) {
        options.refuse("magnetisation", text("has more than the limit of ", most, " rows"));
    }
    const std::string name = path.filename().string() + ": ";
    monitor.say(name + file.description);
    for (const std::string& change : file.curve.changes) {
        monitor.say(name + change);
    }
    for (const std::string& warning : file.curve.warnings) {
        monitor.say(text("warning: ", name, warning));
    }
    Options all;
    for (const auto& [key, entry] : options.entries()) {
        if (key != "magnetisation") {
            all.set(key, entry);
        }
    }
    const std::string place = path.string() + ": the ";
    for (std::size_t i = 0; i < file.curve.fields.size(); ++i) {
        all.set(text("curve.", i), {{"present"}, place + "curve"});
        all.set(text("curve.", i, ".field"),
                {{with_unit(file.curve.fields[i], file.field_unit)}, place + "field"});
        all.set(text("curve.", i, ".magnetisation"),
                {{with_unit(file.curve.values[i], file.unit)}, place + "magnetisation"});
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
    options.refuse_unless(!law_.is_linear(), {"saturation-model"},
                          "with --saturation or a measured curve");
    law_ = law_.by_model(saturation_model_of(options));
    if (options.has("relaxation-time")) {
        relaxation_time_ = options.non_negative("relaxation-time");
        options.refuse_unless(law_.is_linear() && !options.has("conductivity"), {"relaxation-time"},
                              "to a magnetic drop far from saturation, where Debye's law holds");
        options.refuse_unless(false, {"grid"},
                              "without --relaxation-time, since a grid's field has no lag");
    }
}

std::optional<fd::CurveDoubts> MagnetisationSettings::doubts() const {
    return is_measured() ? std::optional(fd::CurveDoubts(fields_, values_)) : std::nullopt;
}

void MagnetisationSettings::add_values_to(SettingsText& lines) const {
    if (saturation_) {
        lines.add("saturation", *saturation_);
    }
    if (!law_.is_linear()) {
        lines.add("saturation-model", law_.model() == fd::SaturationModel::mean ? "mean" : "exact");
    }
    if (relaxation_time_) {
        lines.add("relaxation-time", *relaxation_time_);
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
