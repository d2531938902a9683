#include "settings/field_settings.hpp"

#include <algorithm>
#include <span>

#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/simulation/steady/frame.hpp"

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
    std::vector<OptionSpec> specs{
        {"field", "KIND",
         "constant (the default) or oscillating, along z; rotating or averaged, in the x-y plane; "
         "precessing about z; or none."},
        {"omega", "W", "Angular frequency of a rotating, oscillating or precessing field."},
        {"cone-angle", "DEGREES", "Angle between a precessing field and z."},
        {"field-axis", "X Y Z", "The direction that takes the place of z in that field."},
        {"bias", "X Y Z", "Add this constant field."},
        {"gradient", "G", "Add the field G (-x/2, -y/2, z)."},
    };
    std::ranges::copy(source_options(), std::back_inserter(specs));
    specs.insert(
        specs.end(),
        {{"step.time", "T", "From this time on, the whole field is multiplied", key},
         {"step.strength", "H", "by this. Before the first step it is 0.", key},
         {"step.ramp", "BOOL", "If true, the strength changes linearly up to that time.", key}});
    return specs;
}

FieldSettings::FieldSettings(const Options& options)
    : kind_(options.choice(
          "field", {"constant", "rotating", "averaged", "oscillating", "precessing", "none"})),
      lags_(options.has("relaxation-time")),
      axis_(vector_of(options, "field-axis", {0, 0, 1})),
      bias_(vector_of(options, "bias")),
      gradient_(options.number("gradient", 0)),
      sources_(sources_of(options)) {
    options.refuse_unless(kind_ != "none", {"field-axis"},
                          "to a uniform field, not to --field none");
    if (axis_.isZero(0)) {
        options.refuse("field-axis", "must not be zero");
    }
    if (has_omega()) {
        omega_ = options.number("omega");
    } else if (options.number("omega", 0) != 0) {
        options.refuse("omega",
                       "applies only to --field rotating, oscillating or precessing, or averaged "
                       "with --relaxation-time");
    }
    if (kind_ == "precessing") {
        cone_angle_ = options.non_negative("cone-angle");
        if (cone_angle_ > 180) {
            options.refuse("cone-angle", "must be 0 to 180 degrees");
        }
    } else if (options.has("cone-angle")) {
        options.refuse("cone-angle", "applies only to --field precessing");
    }
    for (const Options& table : tables_of(options, "step", {"time", "strength"})) {
        if (!steps_.empty() && table.number("time") <= steps_.back().time) {
            table.refuse("time", "must be later than that of the step before");
        }
        if (steps_.empty() && table.flag("ramp") && table.number("time") <= 0) {
            table.refuse("time", "must be positive, since a first ramp rises from 0 at t = 0");
        }
        steps_.push_back({table.number("time"), table.number("strength"), table.flag("ramp")});
    }
    options.refuse_unless(steps_.empty() && std::ranges::none_of(sources_, &SourceSettings::moves),
                          {"relaxation-time"},
                          "to a field that repeats, without steps or moving sources");
}

void FieldSettings::add_values_to(SettingsText& lines) const {
    lines.add("field", kind_);
    if (has_omega()) {
        lines.add("omega", omega_);
    }
    if (kind_ == "precessing") {
        lines.add("cone-angle", cone_angle_);
    }
    if (axis_ != fd::Vec3(0, 0, 1)) {
        lines.add_vector("field-axis", axis_);
    }
    if (!bias_.isZero(0)) {
        lines.add_vector("bias", bias_);
    }
    if (gradient_ != 0) {
        lines.add("gradient", gradient_);
    }
}

void FieldSettings::add_tables_to(SettingsText& lines) const {
    for (const SourceSettings& source : sources_) {
        source.add_to(lines);
    }
    for (const auto& [time, strength, ramp] : steps_) {
        lines.begin_table("step");
        lines.add("time", time);
        lines.add("strength", strength);
        if (ramp) {
            lines.add_flag("ramp");
        }
    }
}

fd::AnyField FieldSettings::without_steps() const {
    fd::AnyField field =
        axis_ == fd::Vec3(0, 0, 1) ? uniform_part() : fd::about_axis(uniform_part(), axis_);
    if (!bias_.isZero(0) || gradient_ != 0) {
        field = field + fd::ConstantField{bias_} + fd::GradientField(0, gradient_);
    }
    std::vector<fd::AnyField> sources;
    std::ranges::transform(sources_, std::back_inserter(sources), &SourceSettings::applied);
    if (!sources.empty()) {
        field = field + sum_of(sources);
    }
    return field;
}

fd::AnyField FieldSettings::applied() const {
    return steps_.empty() ? without_steps() : fd::scheduled(without_steps(), steps_);
}

double FieldSettings::spin() const {
    if (std::ranges::any_of(sources_, &SourceSettings::moves)) {
        throw fd::InputError("a source that moves leaves no shape steady; follow it in time");
    }
    const bool turns = kind_ == "rotating" || kind_ == "precessing";
    return fd::spin_of(without_steps(), turns ? (axis_.z() < 0 ? -omega_ : omega_) : 0);
}

std::optional<double> FieldSettings::strength_of(const std::string& name) const {
    if (const auto source = std::ranges::find(sources_, name, &SourceSettings::name);
        source != sources_.end()) {
        return source->share * source->strength;
    }
    return name == "gradient" ? std::optional(gradient_) : std::nullopt;
}

void FieldSettings::scale(const std::string& name, double factor) {
    for (SourceSettings& source : sources_) {
        source.share *= source.name == name ? factor : 1;
    }
    gradient_ *= name == "gradient" ? factor : 1;
}

bool FieldSettings::is_uniform() const {
    return !supplied_ && gradient_ == 0 && sources_.empty();
}

bool FieldSettings::along_z() const {
    return (kind_ == "constant" || kind_ == "oscillating" || kind_ == "none") && !is_tilted() &&
           bias_.head<2>().isZero(0) && is_uniform();
}

bool FieldSettings::has_stray_source() const {
    return !std::ranges::all_of(sources_, &SourceSettings::is_axial);
}

bool FieldSettings::is_axial() const {
    return may_be_axisymmetric() && !has_stray_source() && !supplied_;
}

bool FieldSettings::may_be_axisymmetric() const {
    // Sources that act from the start and stand still are judged there, by their field on the drop.
    const bool changes = has_steps() || std::ranges::any_of(sources_, &SourceSettings::moves);
    return kind_ != "rotating" && !is_tilted() &&
           (kind_ != "precessing" || cone_angle_ == 0 || cone_angle_ == 180) &&
           bias_.head<2>().isZero(0) && !(changes && has_stray_source());
}

bool FieldSettings::has_omega() const {
    return kind_ == "rotating" || kind_ == "oscillating" || kind_ == "precessing" ||
           (kind_ == "averaged" && lags_);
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
