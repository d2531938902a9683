#pragma once
// The files of a fit, and its results in words.

#include "ferrodrop/fitting/drop_fit.hpp"
#include "ferrodrop/io/read_measurements.hpp"

#include "records/output_folder.hpp"

namespace driver {

void write_fit(const OutputFolder& folder, const ferrodrop::MeasurementFile& file,
               const ferrodrop::DropFitOptions& asked, const ferrodrop::DropFit& fit,
               Monitor& monitor);

}  // namespace driver
