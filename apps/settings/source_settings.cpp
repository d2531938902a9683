#include "settings/source_settings.hpp"

#include <algorithm>

#include "ferrodrop/field/coil_field.hpp"
#include "ferrodrop/field/field_sums.hpp"
#include "ferrodrop/field/magnets.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

namespace {

std::vector<double> listed(const fd::Vec3& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

bool is_along_z(const fd::Vec3& vector) {
    return std::hypot(vector.x(), vector.y()) <= 1e-12 * vector.norm();
}

bool lies_on_z(const fd::Vec3& centre) {
    return std::hypot(centre.x(), centre.y()) <= 1e-12;
}

fd::Vec3 axis_of(const Options& table) {
    fd::Vec3 axis = vector_of(table, "axis", {0, 0, 1});
    if (axis.isZero(0)) {
        table.refuse("axis", "must not be zero");
    }
    return axis;
}

SourceSettings dipole_of(const Options& table, const fd::Vec3& centre) {
    const fd::Vec3 moment = vector_of(table, "moment");
    return {.field = fd::DipoleField{centre, moment},
            .values = {{"centre", listed(centre)}, {"moment", listed(moment)}},
            .strength = moment.norm(),
            .is_axial = is_along_z(moment)};
}

SourceSettings coil_of(const Options& table, const fd::Vec3& centre) {
    const double radius = table.positive("radius");
    const double strength = table.number("strength", 1);
    const fd::Vec3 axis = axis_of(table);
    return {.field = fd::CoilField(radius, centre, strength, axis),
            .values = {{"radius", {radius}},
                       {"centre", listed(centre)},
                       {"axis", listed(axis)},
                       {"strength", {strength}}},
            .strength = strength,
            .is_axial = is_along_z(axis)};
}

SourceSettings cylinder_of(const Options& table, const fd::Vec3& centre) {
    const fd::CylinderMagnet::Shape shape{table.positive("radius"), table.positive("length"),
                                          centre, axis_of(table),
                                          table.non_negative("inner-radius", 0)};
    if (shape.inner_radius >= shape.radius) {
        table.refuse("inner-radius", "must be less than the radius");
    }
    const fd::Vec3 magnetisation = vector_of(table, "magnetisation");
    return {.field = fd::CylinderMagnet(shape, magnetisation),
            .values = {{"radius", {shape.radius}},
                       {"length", {shape.length}},
                       {"centre", listed(centre)},
                       {"axis", listed(shape.axis)},
                       {"magnetisation", listed(magnetisation)},
                       {"inner-radius", {shape.inner_radius}}},
            .strength = magnetisation.norm(),
            .is_axial = is_along_z(shape.axis) && is_along_z(magnetisation)};
}

SourceSettings block_of(const Options& table, const fd::Vec3& centre) {
    const fd::Vec3 size = vector_of(table, "size");
    if (!(size.minCoeff() > 0)) {
        table.refuse("size", "must be three positive lengths");
    }
    const fd::Vec3 magnetisation = vector_of(table, "magnetisation");
    return {.field = fd::BlockMagnet(size, centre, magnetisation),
            .values = {{"size", listed(size)},
                       {"centre", listed(centre)},
                       {"magnetisation", listed(magnetisation)}},
            .strength = magnetisation.norm(),
            .is_axial = false};
}

struct SourceKind {
    std::string name;
    std::vector<std::string> required;
    SourceSettings (*read)(const Options& table, const fd::Vec3& centre);
};

std::vector<SourceKind> source_kinds() {
    return {{"dipole", {"centre", "moment"}, dipole_of},
            {"coil", {"radius"}, coil_of},
            {"cylinder", {"radius", "length", "magnetisation"}, cylinder_of},
            {"block", {"size", "magnetisation"}, block_of}};
}

}  // namespace

std::vector<OptionSpec> source_options() {
    constexpr auto key = OptionSpec::Kind::table_key;
    const char* const moves = "It moves at this velocity, from its centre at t = 0.";
    const char* const magnetised = "As a vector, in units of H0.";
    return {
        {"dipole.centre", "X Y Z", "Add a point dipole here.", key},
        {"dipole.moment", "X Y Z", "Its field is (3 (m.r) r/r^2 - m)/r^3.", key},
        {"dipole.velocity", "X Y Z", moves, key},
        {"coil.radius", "A", "Add a thin circular coil.", key},
        {"coil.centre", "X Y Z", "Default: the origin.", key},
        {"coil.axis", "X Y Z", "Default: z.", key},
        {"coil.strength", "H", "The field at its centre (default 1).", key},
        {"coil.velocity", "X Y Z", moves, key},
        {"cylinder.radius", "A", "Add a cylindrical magnet.", key},
        {"cylinder.length", "L", "Its whole length.", key},
        {"cylinder.centre", "X Y Z", "Default: the origin.", key},
        {"cylinder.axis", "X Y Z", "Default: z.", key},
        {"cylinder.magnetisation", "X Y Z", magnetised, key},
        {"cylinder.inner-radius", "A", "That of the hole of a ring (default 0).", key},
        {"cylinder.velocity", "X Y Z", moves, key},
        {"block.size", "X Y Z", "Add a magnet with these sides along x, y and z.", key},
        {"block.centre", "X Y Z", "Default: the origin.", key},
        {"block.magnetisation", "X Y Z", magnetised, key},
        {"block.velocity", "X Y Z", moves, key},
    };
}

std::vector<SourceSettings> sources_of(const Options& options) {
    std::vector<SourceSettings> sources;
    for (const auto& [kind, required, read] : source_kinds()) {
        for (int number = 0; const Options& table : tables_of(options, kind, required)) {
            const fd::Vec3 centre = vector_of(table, "centre");
            SourceSettings& source = sources.emplace_back(read(table, centre));
            source.kind = kind;
            source.name = fd::strings::text(kind, ".", number++);
            source.velocity = vector_of(table, "velocity");
            source.is_axial = source.is_axial && lies_on_z(centre) && is_along_z(source.velocity);
        }
    }
    return sources;
}

void SourceSettings::add_to(SettingsText& lines) const {
    lines.begin_table(kind);
    for (const auto& [key, numbers] : values) {
        if (numbers.size() == 1) {
            lines.add(key, numbers[0]);
        } else {
            lines.add(key, numbers);
        }
    }
    if (moves()) {
        lines.add_vector("velocity", velocity);
    }
}

fd::AnyField SourceSettings::applied() const {
    return fd::moving(share == 1 ? field : share * field, velocity);
}

}  // namespace driver
