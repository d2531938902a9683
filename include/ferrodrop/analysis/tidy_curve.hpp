/// From the rows of a magnetometer to a curve that `Magnetisation::measured` takes.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/analysis/curve_smoother.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/linkage.hpp"

namespace ferrodrop {

/// Keeps rows that rise from the origin as they are. Any others, in the order of their measuring,
/// are smoothed along each direction of the sweep, and folded into one odd curve that never falls.
/// @throws InputError if they follow no such curve.
FERRODROP_API TidyCurve tidy_curve(const std::vector<double>& fields,
                                   const std::vector<double>& values);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop {

FERRODROP_API TidyCurve tidy_curve(const std::vector<double>& fields,
                                   const std::vector<double>& values) {
    if (fields.size() != values.size() || fields.size() < 2) {
        throw InputError(
            "a magnetisation curve needs at least two rows, each with a field and a magnetisation");
    }
    detail::CurveRows rows;
    for (std::size_t k = 0; k < fields.size(); ++k) {
        detail::require_finite(fields[k] + values[k], "each row of a magnetisation curve");
        rows.push_back({fields[k], values[k]});
    }
    if (detail::rises_from_origin(rows)) {
        return {fields, values};
    }
    detail::CurveRows sorted = rows;
    std::ranges::sort(sorted, {}, &detail::CurveRow::field);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    if (!detail::rises_from_origin(sorted)) {
        return detail::CurveSmoother(std::move(rows)).result();
    }
    TidyCurve curve{{}, {}, {"Sorted the rows by their field, and took repeated ones once."}};
    for (const auto& [field, value] : sorted) {
        curve.fields.push_back(field);
        curve.values.push_back(value);
    }
    return curve;
}

}  // namespace ferrodrop
#endif
