#include "settings/field_settings.hpp"

#include <algorithm>
#include <span>

#include "ferrodrop/field/coil_field.hpp"
#include "ferrodrop/field/field_sums.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

// By halves, since each sum holds copies of its terms and calls them in turn.
fd::AnyField sum_of(std::span<const fd::AnyField> fields) {
    const std::size_t half = fields.size() / 2;
    return half == 0 ? fields.front() : sum_of(fields.first(half)) + sum_of(fields.subspan(half));
}

}  // namespace

std::vector<OptionSpec> field_options() {
    constexpr auto key = OptionSpec::Kind::table_key;
    return {
        {"field", "KIND",
         "constant (the default) or oscillating, along z; rotating or averaged, in the x-y plane; "
         "precessing about z; or none."},
        {"omega", "W", "Angular frequency of a rotating, oscillating or precessing field."},
        {"cone-angle", "DEGREES", "Angle between a precessing field and z."},
        {"bias", "X Y Z", "Add this constant field."},
        {"gradient", "G", "Add the field G (-x/2, -y/2, z)."},
        {"dipole.centre", "X Y Z", "Add a point dipole here.", key},
        {"dipole.moment", "X Y Z", "Its field is (3 (m.r) r/r^2 - m)/r^3.", key},
        {"coil.radius", "A", "Add a thin circular coil.", key},
        {"coil.centre", "X Y Z", "Default: the origin.", key},
        {"coil.axis", "X Y Z", "Default: z.", key},
        {"coil.strength", "H", "The field at its centre (default 1).", key},
        {"step.time", "T", "From this time on, the whole field is multiplied", key},
        {"step.strength", "H", "by this. Before the first step it is 0.", key},
    };
}

FieldSettings::FieldSettings(const Options& options)
    : kind_(options.choice(
          "field", {"constant", "rotating", "averaged", "oscillating", "precessing", "none"})),
      bias_(vector_of(options, "bias")),
      gradient_(options.number("gradient", 0)) {
    if (periodic()) {
        omega_ = options.number("omega");
    } else if (options.number("omega", 0) != 0) {
        options.refuse("omega", "applies only to --field rotating, oscillating or precessing");
    }
    if (kind_ == "precessing") {
        cone_angle_ = options.non_negative("cone-angle");
        if (cone_angle_ > 180) {
            options.refuse("cone-angle", "must be 0 to 180 degrees");
        }
    } else if (options.has("cone-angle")) {
        options.refuse("cone-angle", "applies only to --field precessing");
    }
    for (const Options& table : tables_of(options, "dipole", {"centre", "moment"})) {
        dipoles_.push_back({vector_of(table, "centre"), vector_of(table, "moment")});
    }
    for (const Options& table : tables_of(options, "coil", {"radius"})) {
        coils_.push_back({vector_of(table, "centre"), vector_of(table, "axis", fd::Vec3::UnitZ()),
                          table.positive("radius"), table.number("strength", 1)});
        if (coils_.back().axis.isZero(0)) {
            table.refuse("axis", "must not be zero");
        }
    }
    for (const Options& table : tables_of(options, "step", {"time", "strength"})) {
        if (!steps_.empty() && table.number("time") <= steps_.back().time) {
            table.refuse("time", "must be later than that of the step before");
        }
        steps_.push_back({table.number("time"), table.number("strength")});
    }
}

void FieldSettings::add_values_to(SettingsText& lines) const {
    lines.add("field", kind_);
    if (periodic()) {
        lines.add("omega", omega_);
    }
    if (kind_ == "precessing") {
        lines.add("cone-angle", cone_angle_);
    }
    if (!bias_.isZero(0)) {
        lines.add_vector("bias", bias_);
    }
    if (gradient_ != 0) {
        lines.add("gradient", gradient_);
    }
}

void FieldSettings::add_tables_to(SettingsText& lines) const {
    for (const fd::DipoleField& dipole : dipoles_) {
        lines.begin_table("dipole");
        lines.add_vector("centre", dipole.centre);
        lines.add_vector("moment", dipole.moment);
    }
    for (const Coil& coil : coils_) {
        lines.begin_table("coil");
        lines.add("radius", coil.radius);
        lines.add_vector("centre", coil.centre);
        lines.add_vector("axis", coil.axis);
        lines.add("strength", coil.strength);
    }
    for (const auto& [time, strength] : steps_) {
        lines.begin_table("step");
        lines.add("time", time);
        lines.add("strength", strength);
    }
}

fd::AnyField FieldSettings::applied() const {
    fd::AnyField field = uniform_part();
    if (!bias_.isZero(0) || gradient_ != 0) {
        field = field + fd::ConstantField{bias_} + fd::GradientField(0, gradient_);
    }
    std::vector<fd::AnyField> sources(dipoles_.begin(), dipoles_.end());
    for (const Coil& coil : coils_) {
        sources.emplace_back(fd::CoilField(coil.radius, coil.centre, coil.strength, coil.axis));
    }
    if (!sources.empty()) {
        field = field + sum_of(sources);
    }
    return steps_.empty() ? field : fd::stepped(field, steps_);
}

bool FieldSettings::is_uniform() const {
    return !supplied_ && gradient_ == 0 && dipoles_.empty() && coils_.empty();
}

bool FieldSettings::along_z() const {
    return (kind_ == "constant" || kind_ == "oscillating" || kind_ == "none") &&
           bias_.head<2>().isZero(0) && is_uniform();
}

bool FieldSettings::may_be_axisymmetric() const {
    // Sources that act from the start are judged there, by their field on the drop.
    const auto leaves_axis = [](const fd::Vec3& centre, const fd::Vec3& axis) {
        return !centre.head<2>().isZero(1e-12) || !axis.normalized().head<2>().isZero(1e-12);
    };
    const bool stray_source =
        std::ranges::any_of(dipoles_,
                            [&](const auto& d) { return leaves_axis(d.centre, d.moment); }) ||
        std::ranges::any_of(coils_, [&](const Coil& c) { return leaves_axis(c.centre, c.axis); });
    return kind_ != "rotating" &&
           (kind_ != "precessing" || cone_angle_ == 0 || cone_angle_ == 180) &&
           bias_.head<2>().isZero(0) && (steps_.empty() || !stray_source);
}

bool FieldSettings::periodic() const {
    return kind_ == "rotating" || kind_ == "oscillating" || kind_ == "precessing";
}

fd::AnyField FieldSettings::uniform_part() const {
    if (supplied_) {
        return *supplied_;
    }
    if (kind_ == "rotating") {
        return fd::RotatingField{omega_};
    }
    if (kind_ == "oscillating") {
        return fd::OscillatingField{omega_};
    }
    if (kind_ == "precessing") {
        return fd::PrecessingField{omega_, cone_angle_ * fd::pi / 180};
    }
    if (kind_ == "averaged") {
        return fd::AveragedField{};
    }
    return fd::ConstantField{{0, 0, kind_ == "none" ? 0.0 : 1.0}};
}

}  // namespace driver
