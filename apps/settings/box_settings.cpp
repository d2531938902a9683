#include "settings/box_settings.hpp"

#include <algorithm>

#include "ferrodrop/physics/flow/periodic_cell.hpp"

namespace driver {

std::vector<OptionSpec> box_options() {
    return {
        {"box", "LX [LY LZ]",
         "A periodic cell about the origin; --shear and the uniform field are then its means."},
        {"fraction", "PHI", "A periodic cube, of which the drops fill this share, up to 0.5."},
        {"count", "N", "So many drops at random places in the cell (default: one, at the origin)."},
        {"chain-gap", "H",
         "Drops in a cell count as a chain where their gap is below this (default 0.15, or 1.25 "
         "times --film)."},
    };
}

std::optional<BoxSettings> BoxSettings::of(const Options& options) {
    const bool is_periodic = options.has("box") || options.has("fraction");
    options.refuse_unless(is_periodic, {"count", "chain-gap"}, "with --box or --fraction");
    if (!is_periodic) {
        return std::nullopt;
    }
    options.refuse_unless(!options.has("box"), {"fraction"}, "without --box, whose size it sets");
    options.refuse_unless(!options.has("drop.0") && !options.has("keep-coordinates"),
                          {"fraction", "count"},
                          "without [[drop]] tables and --keep-coordinates; give those a --box");
    options.refuse_unless(false, {"floor", "ceiling", "couette", "contact-angle", "grid"},
                          "outside a periodic cell");
    BoxSettings box{{}, {}, options.whole("count", 1, 1'000'000, 1), {}};
    if (options.has("chain-gap")) {
        box.chain_gap = options.positive("chain-gap");
    }
    if (options.has("fraction")) {
        box.fraction = options.positive("fraction");
        if (box.fraction > 0.5) {
            options.refuse("fraction", "must be at most 0.5; for a denser lattice give --box");
        }
        box.size = ferrodrop::PeriodicCell::cube(*box.fraction, box.count).size;
    } else if (options.entries().at("box").words.size() == 1) {
        box.size.setConstant(options.positive("box"));
    } else {
        box.size = ferrodrop::Vec3(options.semi_axes("box").data());
    }
    // The grid of the sums has a few points along the shortest edge, and so very many along the
    // others.
    constexpr double longest = 1e6, flattest = 1000;
    if (box.size.maxCoeff() > std::min(longest, flattest * box.size.minCoeff())) {
        options.refuse(
            box.fraction ? "fraction" : "box",
            "gives an edge of over a million radii, or of over a thousand times another");
    }
    return box;
}

void BoxSettings::add_to(SettingsText& lines) const {
    if (fraction) {
        lines.add("fraction", *fraction);
    } else {
        lines.add_vector("box", size);
    }
    if (count > 1) {
        lines.add("count", count);
    }
    if (chain_gap) {
        lines.add("chain-gap", *chain_gap);
    }
}

}  // namespace driver
