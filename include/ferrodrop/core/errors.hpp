/// The exceptions that the library throws. Each message names the cause.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "ferrodrop/core/text.hpp"

namespace ferrodrop {

/// The base of every exception of the library.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A parameter, array or file that cannot be used.
struct InputError : Error {
    using Error::Error;
};

/// Vertices and faces that are not a closed surface.
struct MeshError : InputError {
    using InputError::InputError;
};

/// A run that cannot go on. The simulation keeps its last good state.
struct RunError : Error {
    using Error::Error;
};

/// An iteration that did not reach its tolerance, or met NaN.
struct ConvergenceError : RunError {
    using RunError::RunError;
};

/// A gap or a neck.
struct NarrowPlace {
    std::array<double, 3> position;
    double width;
};

/// A run that stops at a gap or a neck.
struct NarrowPlaceError : RunError {
    using RunError::RunError;
    NarrowPlaceError(const std::string& message, const NarrowPlace& where)
        : RunError(message), place(where) {}

    /// Empty where it is not known.
    std::optional<NarrowPlace> place;
};

/// Two parts of the surface are about to touch.
struct ContactError : NarrowPlaceError {
    using NarrowPlaceError::NarrowPlaceError;
};

/// A neck or a sheet of the drop is about to break.
struct PinchOffError : NarrowPlaceError {
    using NarrowPlaceError::NarrowPlaceError;
};

/// The shape needs more nodes than the run allows.
struct NodeLimitError : RunError {
    using RunError::RunError;
};

/// A carried field has steepened into a front that the mesh cannot resolve.
struct FrontError : RunError {
    using RunError::RunError;
};

/// A result that could not be written.
struct OutputError : Error {
    using Error::Error;
};

namespace detail {

inline void require_finite(double value, std::string_view name) {
    if (!std::isfinite(value)) {
        throw InputError(text(name, " must be a finite number, but is ", value));
    }
}

inline void require_positive(double value, std::string_view name) {
    require_finite(value, name);
    if (value <= 0) {
        throw InputError(text(name, " must be positive, but is ", value));
    }
}

inline void require_non_negative(double value, std::string_view name) {
    require_finite(value, name);
    if (value < 0) {
        throw InputError(text(name, " must not be negative, but is ", value));
    }
}

}  // namespace detail
}  // namespace ferrodrop
