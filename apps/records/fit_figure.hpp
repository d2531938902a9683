// The figure of a fit: data and fit above, residuals below.
#pragma once

#include <string>

#include "ferrodrop/fitting/fit_drop.hpp"

namespace driver {

// The text of an SVG file. The title must hold no markup.
std::string fit_figure(const ferrodrop::Measurements& data, const ferrodrop::DropFit& fit,
                       const std::string& title);

}  // namespace driver
