#include "settings/wetting_settings.hpp"

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/physics/flow/line_laws.hpp"

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> wetting_options() {
    using Kind = OptionSpec::Kind;
    return {
        {"contact-angle", "DEGREES",
         "Drops wet the walls at this angle, through the drop; the start is that cap on the "
         "floor."},
        {"advancing", "DEGREES",
         "The line advances only above this angle (default: --contact-angle),"},
        {"receding", "DEGREES", "and recedes only below this one."},
        {"pinned", "", "The contact line never moves.", Kind::flag},
        {"slip-length", "L", "That of Cox's law for the speed of the line (default 1e-5)."},
        {"bridge", "", "The start joins the floor and the ceiling.", Kind::flag},
    };
}

std::optional<WettingSettings> WettingSettings::of(const Options& options) {
    options.refuse_unless(options.has("contact-angle"),
                          {"advancing", "receding", "pinned", "slip-length", "bridge"},
                          "with --contact-angle");
    if (!options.has("contact-angle")) {
        return std::nullopt;
    }
    const auto degrees = [&](const char* name, double least, double most, double usual) {
        const double value = options.number(name, usual);
        if (!(value >= least && value <= most)) {
            options.refuse(name, fd::strings::text("must lie between ", least, " and ", most,
                                                   " degrees, but is ", value));
        }
        return value;
    };
    const double angle =
        degrees("contact-angle", fd::least_contact_angle, fd::largest_contact_angle, 0);
    const WettingSettings given{angle,
                                degrees("receding", fd::least_contact_angle, angle, angle),
                                degrees("advancing", angle, fd::largest_contact_angle, angle),
                                options.positive("slip-length", fd::default_slip_length),
                                options.flag("pinned"),
                                options.flag("bridge")};
    options.refuse_unless(!given.pinned, {"advancing", "receding", "slip-length"},
                          "without --pinned");
    if (given.bridge && !(options.has("floor") && options.has("ceiling"))) {
        options.refuse("bridge", "needs --floor and --ceiling");
    }
    return given;
}

void WettingSettings::add_to(SettingsText& lines) const {
    lines.add("contact-angle", angle);
    if (pinned) {
        lines.add_flag("pinned");
    } else {
        lines.add("advancing", advancing);
        lines.add("receding", receding);
        lines.add("slip-length", slip_length);
    }
    if (bridge) {
        lines.add_flag("bridge");
    }
}

fd::Wetting WettingSettings::law() const {
    constexpr double degree = fd::pi / 180;
    return pinned
               ? fd::pinned_line(angle * degree)
               : fd::cox_line(angle * degree, slip_length, receding * degree, advancing * degree);
}

}  // namespace driver
