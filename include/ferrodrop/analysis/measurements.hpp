/// What an experiment records of a drop along a uniform field, in SI units.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

struct Measurements {
    /// In s, ascending. Without times, each row is an equilibrium.
    std::vector<double> times{};
    /// H in A/m, in force from its row until the next.
    std::vector<double> fields{};
    /// The length along the field over the width.
    std::vector<double> aspects{};
    /// The standard error of each aspect ratio. Without them, the relative errors are taken equal.
    std::vector<double> errors{};
    /// Whether the drop is at rest in a fast rotating field. Each shape then has two rows with the
    /// same field, whose `aspects` are the longer and the shorter semi-axis in its plane, over R.
    bool averaged = false;

    Index size() const { return std::ssize(aspects); }
    bool steady() const { return times.empty(); }
};

namespace detail {

inline void require_valid_row(const Measurements& data, Index i) {
    require_finite(data.fields[i], "the field");
    require_finite(data.aspects[i], "the aspect ratio");
    // Scatter may take a sphere a little below 1.
    if (data.averaged) {
        const double area = data.aspects[i] * data.aspects[i ^ 1];
        if (!(data.aspects[i] > 0 && area > 0.7 && area < 1e3)) {
            throw InputError(text("the semi-axes are ", data.aspects[i], " and ",
                                  data.aspects[i ^ 1],
                                  ", but must be in units of the drop's radius"));
        }
        if (i % 2 == 1 && data.aspects[i] > 1.15 * data.aspects[i - 1]) {
            throw InputError("the second semi-axis is the longer one, but must be the shorter");
        }
    } else if (data.aspects[i] < 0.8) {
        throw InputError(text("the aspect ratio is ", data.aspects[i],
                              ", but must be the length along the field over the width, about 1 "
                              "or more"));
    }
    if (!data.errors.empty()) {
        require_positive(data.errors[i], "the error of the aspect ratio");
    }
    if (!data.steady()) {
        require_finite(data.times[i], "the time");
        if (i > 0 && data.times[i] < data.times[i - 1]) {
            throw InputError(text("the time goes back from ", data.times[i - 1], " s to ",
                                  data.times[i], " s; the rows must be one recording, in order"));
        }
    }
}

/// `lines` are those of a file, if the rows came from one.
inline void require_valid(const Measurements& data, const std::vector<Index>& lines = {}) {
    const auto fits = [&data](const std::vector<double>& column) {
        return column.empty() || std::ssize(column) == data.size();
    };
    if (data.fields.empty() || !fits(data.fields) || !fits(data.times) || !fits(data.errors)) {
        throw InputError(
            "measurements need one field for each aspect ratio, and one time and one "
            "error for each or for none");
    }
    for (Index i = 0; data.averaged && i < data.size(); i += 2) {
        if (!data.steady() || i + 1 == data.size() || data.fields[i] != data.fields[i + 1]) {
            throw InputError(
                "in an averaged field each shape needs two rows with one field, and no time");
        }
    }
    for (Index i = 0; i < data.size(); ++i) {
        try {
            require_valid_row(data, i);
        } catch (const InputError& error) {
            throw InputError(lines.empty() ? text("row ", i + 1, ": ", error.what())
                                           : text("line ", lines[i], ": ", error.what()));
        }
    }
    if (!data.steady() && data.times.front() == data.times.back()) {
        throw InputError("all rows have the same time; give equilibria without times");
    }
}

}  // namespace detail
}  // namespace ferrodrop
