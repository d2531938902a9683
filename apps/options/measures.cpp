#include "options/measures.hpp"

#include <cmath>

#include "ferrodrop/core/units.hpp"
#include "ferrodrop/io/strings.hpp"

#include "options/unit_text.hpp"

namespace driver {
namespace {

// In SI, or none if the unit is unknown or of another kind.
std::optional<double> size_as(const Measure& measure, const std::string& spelled) {
    const std::optional<PhysicalUnit> unit = parse_unit(spelled);
    const auto is = [&](const std::string& other) {
        return unit && unit->powers == parse_unit(other).value_or(PhysicalUnit{}).powers;
    };
    if (is(std::string(measure.si))) {
        return unit->size;
    }
    if (measure.takes_tesla && is("T m A-1 " + std::string(measure.si))) {
        return unit->size / ferrodrop::vacuum_permeability;
    }
    return std::nullopt;
}

}  // namespace

std::vector<double> values_in(double unit, const Options& options, const std::string& name,
                              const Measure& measure) {
    using ferrodrop::strings::cited;
    using ferrodrop::strings::text;
    std::vector<double> values;
    for (const std::string& word : options.entries().at(name).words) {
        const auto refuse = [&](const std::string& cause) {
            options.refuse(name, text("is ", cited(word), ", ", cause, "; it must be ",
                                      measure.kind, " such as \"", measure.example, "\""));
        };
        const NumberAndUnit given = number_and_unit(word).value_or(NumberAndUnit{NAN, ""});
        const std::optional<double> size = size_as(measure, given.unit);
        if (std::isnan(given.number)) {
            refuse("which does not start with a number");
        } else if (given.unit.empty() ? given.number == 0 : given.unit == measure.own) {
            values.push_back(given.number);
        } else if (given.unit.empty()) {
            refuse("which has no unit");
        } else if (!size) {
            refuse(parse_unit(given.unit) ? "whose unit is of another kind"
                                          : "whose unit is unknown");
        } else if (measure.kind == measures::magnetisation.kind &&
                   (given.unit.ends_with('G') || given.unit.ends_with("Oe"))) {
            refuse("which may mean M or 4 pi M");
        } else {
            values.push_back(given.number * *size / unit);
        }
    }
    return values;
}

}  // namespace driver
