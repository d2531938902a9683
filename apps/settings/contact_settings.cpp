#include "settings/contact_settings.hpp"

#include "ferrodrop/simulation/schemes/changing_drops.hpp"

namespace driver {

std::vector<OptionSpec> contact_options() {
    return {
        {"pinch", "KIND", "What a thin neck does: stop the run (the default), or split."},
        {"min-radius", "R", "A split leaves no satellite with a smaller radius (default 0.04)."},
        {"contact", "KIND", "What a thin gap does: stop the run (the default), merge, or repel."},
        {"film", "H",
         "The gap at which drops merge or wet a wall (default: --min-edge), or from which they "
         "repel (default "
         "0.12)."},
        {"repulsion", "P",
         "Across a gap h, drops repel with the pressure P (H/h - 1)^2 (default 20)."},
    };
}

ContactSettings::ContactSettings(const Options& options)
    : pinch(options.choice("pinch", {"stop", "split"})),
      contact(options.choice("contact", {"stop", "merge", "repel"})),
      film(options.has("film") || repels() ? options.positive("film", ferrodrop::Repulsion{}.range)
                                           : 0),
      repulsion(options.positive("repulsion", ferrodrop::Repulsion{}.pressure)),
      min_radius(options.non_negative("min-radius", ferrodrop::Split{}.min_radius)) {
    options.refuse_unless(splits(), {"min-radius"}, "to --pinch split");
    options.refuse_unless(contact != "stop" || options.has("contact-angle"), {"film"},
                          "to --contact merge or repel, or with --contact-angle");
    options.refuse_unless(repels(), {"repulsion"}, "to --contact repel");
}

void ContactSettings::add_to(SettingsText& lines) const {
    if (splits()) {
        lines.add("pinch", pinch);
        lines.add("min-radius", min_radius);
    }
    if (contact != "stop") {
        lines.add("contact", contact);
    }
    if (film > 0) {
        lines.add("film", film);
    }
    if (repels()) {
        lines.add("repulsion", repulsion);
    }
}

}  // namespace driver
