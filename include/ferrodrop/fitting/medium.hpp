/// The medium around a drop: a plain liquid, a gel or a tissue.
#pragma once

namespace ferrodrop {

/// A Maxwell branch is a spring and a dashpot in series.
enum class MediumKind {
    newtonian,
    kelvin,    ///< A spring beside a dashpot.
    maxwell,   ///< One branch.
    jeffreys,  ///< A branch beside the second dashpot.
    burgers    ///< Two branches, of which the first is the slower.
};

/// In Pa and Pa s. The first viscosity is that of the Specimen.
struct Medium {
    MediumKind kind = MediumKind::newtonian;
    double modulus = 0, modulus_2 = 0, viscosity_2 = 0;
};

constexpr bool is_elastic(MediumKind kind) {
    return kind != MediumKind::newtonian;
}

constexpr bool has_second_viscosity(MediumKind kind) {
    return kind == MediumKind::jeffreys || kind == MediumKind::burgers;
}

}  // namespace ferrodrop
