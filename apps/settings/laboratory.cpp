#include "settings/laboratory.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ferrodrop/io/strings.hpp"

#include "options/measures.hpp"
#include "options/unit_text.hpp"
#include "settings/conversions.hpp"

namespace driver {
namespace {

using ferrodrop::strings::text;

constexpr double standard_gravity = 9.80665;

// The options that only set the scales.
const std::vector<OptionSpec>& scale_options() {
    static const std::vector<OptionSpec> specs{
        {"radius", "R",
         "The drop's radius, such as \"12 um\". With it, every value that has a unit states it."},
        {"tension", "G", "The surface tension, such as \"0.01 mN/m\"."},
        {"outer-viscosity", "ETA", "The viscosity of the outer fluid, such as \"1.5 mPa s\"."},
        {"outer-density", "RHO", "The density of the outer fluid, such as \"1 g/cm^3\"."},
        {"outer-mu", "M", "The relative permeability of the outer fluid; --mu stays the ratio."}};
    return specs;
}

// "drop.2.radius" is "drop.radius".
std::string without_number(const std::string& key) {
    const std::size_t first = key.find('.');
    return first == key.rfind('.') ? key : key.substr(0, first) + key.substr(key.rfind('.'));
}

// The key beside this one that has the last part of `name`.
std::string renamed(const std::string& key, const std::string& name) {
    return key.substr(0, key.rfind('.') + 1) + name.substr(name.rfind('.') + 1);
}

const Conversion* conversion_of(const std::string& key, std::string Conversion::* by) {
    const auto found = std::ranges::find(conversions(), without_number(key), by);
    return found == conversions().end() ? nullptr : &*found;
}

// Of a dimensionless option. Where it has several names in laboratory units, the one that is given.
const Conversion* conversion_for(const std::string& key, const Options& given) {
    const auto found = std::ranges::find_if(conversions(), [&](const Conversion& one) {
        return one.option == without_number(key) && given.has(renamed(key, one.name));
    });
    return found != conversions().end() ? &*found : conversion_of(key, &Conversion::option);
}

bool sets_a_scale(const std::string& key) {
    return std::ranges::count(scale_options(), key, &OptionSpec::name) > 0;
}

double unit_of(const Measure& measure, const Scales& scales) {
    namespace m = measures;
    const ferrodrop::Units& units = scales.units;
    const double radius = units.length();
    return std::map<const Measure*, double>{
        {&m::length, radius},
        {&m::time, units.time()},
        {&m::rate, 1 / units.time()},
        {&m::frequency, 1 / units.time()},
        {&m::tension, units.pressure() * radius},
        {&m::pressure, units.pressure()},
        {&m::viscosity, units.inner_viscosity(1)},
        {&m::density, units.pressure() / (standard_gravity * radius)},
        {&m::field, scales.field},
        {&m::magnetisation, scales.field},
        {&m::remanence, scales.field},
        {&m::velocity, units.velocity()},
        {&m::gradient, scales.field / radius},
        {&m::moment, 4 * std::numbers::pi * scales.field * std::pow(radius, 3)}}
        .at(&measure);
}

// In SI units.
double scale(const Options& given, const std::string& name, const Measure& measure,
             std::optional<double> fallback = {}) {
    if (fallback && !given.has(name)) {
        return *fallback;
    }
    if (!given.has(name)) {
        given.refuse("radius", text("starts a physical description, which also needs `", name,
                                    "`, such as \"", measure.example, "\""));
    }
    const std::string word = given.word(name);
    const double value = values_in(
        1, given, name, {measure.kind, measure.example, measure.si, "", measure.takes_tesla})[0];
    if (value < 0 || (value == 0 && name != "strength")) {
        given.refuse(name, text("must be positive, but is ", word));
    }
    return value;
}

double outer_mu_of(const Options& given) {
    const double mu = given.positive("outer-mu", 1);
    const auto refuse_with = [&](const std::string& option, const char* cause) {
        const bool is_given = std::ranges::any_of(given.entries(), [&](const auto& entry) {
            return entry.first == option || entry.first.starts_with(option + ".") ||
                   without_number(entry.first) == "drop." + option;
        });
        if (mu != 1 && is_given) {
            given.refuse("outer-mu", text("cannot be combined with `", option, "`: ", cause));
        }
    };
    if (given.has("floor") || given.has("ceiling")) {
        refuse_with("coil", "a wall would bend its field");
    }
    for (const char* magnet : {"dipole", "cylinder", "block"}) {
        refuse_with(magnet, "the field of a magnet then depends on the vessel");
    }
    for (const char* law : {"saturation", "magnetisation", "curve", "relaxation-time"}) {
        refuse_with(law, "both fluids must follow the linear law");
    }
    return mu;
}

Scales scales_of(const Options& given, bool timed) {
    const auto unless = [](bool needed, double fallback) {
        return needed ? std::nullopt : std::optional(fallback);
    };
    const auto gives = [&](const std::string& name) {
        return std::ranges::any_of(given.entries(), [&](const auto& entry) {
            return entry.first.substr(entry.first.rfind('.') + 1) == name;
        });
    };
    const bool uniform = !ferrodrop::strings::same_word(given.word("field", ""), "none");
    const bool sources = gives("bias") || gives("gradient") || given.has("dipole.0") ||
                         given.has("coil.0") || given.has("cylinder.0") || given.has("block.0");
    const bool has_a_rate = std::ranges::any_of(
        std::array{"frequency", "viscosity", "drop-viscosity", "shear", "extension", "couette",
                   "time", "velocity", "relaxation-time"},
        gives);
    constexpr double millitesla = 1e-3 / ferrodrop::vacuum_permeability;
    constexpr double water = 1000;
    const Scales scales{
        ferrodrop::Units(
            {scale(given, "radius", measures::length),
             scale(given, "outer-viscosity", measures::viscosity, unless(timed || has_a_rate, 1)),
             scale(given, "tension", measures::tension), ferrodrop::UnitSystem::si,
             outer_mu_of(given)}),
        scale(given, "strength", measures::field, unless(uniform, sources ? millitesla : 0)),
        scale(given, "outer-density", measures::density, unless(gives("density"), water))};
    if (scales.field == 0 && sources) {
        given.refuse("strength", "is 0; for other fields alone, say field = \"none\" instead");
    }
    return scales;
}

void refuse_units(const Options& given) {
    for (const auto& [key, entry] : given.entries()) {
        const Conversion* const conversion = conversion_of(key, &Conversion::name);
        const auto has_unit = [](const std::string& word) {
            const std::optional<NumberAndUnit> value = number_and_unit(word);
            return value && !value->unit.empty() && parse_unit(value->unit);
        };
        if (sets_a_scale(key) ||
            (conversion != nullptr && (conversion->option != conversion->name ||
                                       std::ranges::any_of(entry.words, has_unit)))) {
            given.refuse(key,
                         "is in laboratory units, but the other settings are dimensionless; a "
                         "physical description starts with the drop's `radius`");
        }
    }
}

Options::Entry entry_of(const std::vector<double>& values, const std::string& origin) {
    Options::Entry entry{{}, origin};
    for (const double value : values) {
        ferrodrop::strings::append_number(entry.words.emplace_back(), value);
    }
    return entry;
}

Options dimensionless(const Options& given, Scales scales) {
    if (given.has("viscosity") && given.has("drop-viscosity")) {
        given.refuse("viscosity", "is an older name of `drop-viscosity`; give only one of them");
    }
    Options options;
    options.set("bm", entry_of({scales.units.bond(scales.field)}, "the Bond number"));
    // Without a field, its unit does not matter.
    scales.field += scales.field == 0 ? 1 : 0;
    for (const auto& [key, entry] : given.entries()) {
        if (const Conversion* const other = conversion_for(key, given);
            other != nullptr && other->name != other->option &&
            (!other->is_ratio || given.has(renamed(key, other->name)))) {
            given.refuse(key, text("is dimensionless, but the other settings are in laboratory "
                                   "units; give only `",
                                   renamed("", other->name), "`"));
        }
        const Conversion* const conversion = conversion_of(key, &Conversion::name);
        if (conversion == nullptr) {
            options.set(key, entry);
        } else if (key != "strength") {
            const double unit = unit_of(*conversion->measure, scales);
            std::vector<double> values = values_in(unit, given, key, *conversion->measure);
            if (conversion->measure == &measures::density) {
                if (values[0] < 0) {
                    given.refuse(key, "must not be negative");
                }
                values[0] -= scales.outer_density / unit;
            }
            options.set(renamed(key, conversion->option), entry_of(values, entry.origin));
        }
    }
    for (const Conversion& conversion : conversions()) {
        options.call_it(conversion.option, conversion.name);
    }
    return options;
}

}  // namespace

std::vector<OptionSpec> laboratory_options(const std::vector<OptionSpec>& dimensionless) {
    std::vector<OptionSpec> specs = scale_options();
    for (const Conversion& conversion : conversions()) {
        const auto twin = std::ranges::find(dimensionless, conversion.option, &OptionSpec::name);
        if (twin != dimensionless.end() && conversion.name != conversion.option) {
            specs.push_back({conversion.name, "VALUE", conversion.help, twin->kind});
        }
    }
    return specs;
}

Laboratory::Laboratory(const Options& given, bool timed) : given_(given), options_(given) {
    if (given.has("radius")) {
        scales_ = scales_of(given, timed);
        options_ = dimensionless(given, *scales_);
    } else {
        refuse_units(given);
    }
}

SettingsText Laboratory::new_text() const {
    if (!scales_) {
        return SettingsText();
    }
    SettingsText lines([this](const std::string& key, const std::vector<double>& values) {
        const Conversion* const conversion = conversion_for(key, given_);
        if (conversion == nullptr) {
            return std::optional<Respelled>();
        }
        const std::string name = renamed(key, conversion->name);
        if (given_.has(name) || conversion->is_ratio) {
            return given_.has(name) ? std::optional(Respelled{renamed("", name),
                                                              given_.entries().at(name).words})
                                    : std::nullopt;
        }
        // A default keeps all its bits in the model's own unit.
        Respelled own{renamed("", name), entry_of(values, "").words};
        own.words.resize(name == key ? own.words.size() : 0);
        for (std::string& word : own.words) {
            word += text(" ", conversion->measure->own);
        }
        return std::optional(own);
    });
    for (const OptionSpec& spec : scale_options()) {
        if (given_.has(spec.name)) {
            lines.add(spec.name, given_.word(spec.name));
        }
    }
    return lines;
}

}  // namespace driver
