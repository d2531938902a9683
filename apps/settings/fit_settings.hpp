#pragma once
// The checked settings of `ferrodrop fit`.

#include <vector>

#include "ferrodrop/fitting/drop_fit.hpp"
#include "ferrodrop/io/read_measurements.hpp"

#include "options/options.hpp"

namespace driver {

std::vector<OptionSpec> fit_options();

ferrodrop::MeasurementLayout layout_of(const Options& options);

// The monitor hears of each solution of the full equations, and must outlive the result.
ferrodrop::DropFitOptions fit_settings(const Options& options, bool steady, Monitor& monitor);

}  // namespace driver
