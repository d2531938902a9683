#pragma once
// The columns in SI units that follow the dimensionless ones of a run described physically.

#include <optional>
#include <string>
#include <vector>

#include "settings/laboratory.hpp"

namespace driver {

class SiColumns {
public:
    // `header` is a whole line. Without scales nothing is added.
    SiColumns(const std::string& header, const std::optional<Scales>& scales);

    const std::string& header() const { return header_; }

    // The row's cells for the dimensionless columns, and then those in SI units.
    std::vector<double> extended(std::vector<double> row) const;

private:
    std::string header_;
    std::size_t dimensionless_;
    // The place of each dimensionless column, and what 1 stands for there.
    std::vector<std::pair<std::size_t, double>> sources_;
};

}  // namespace driver
