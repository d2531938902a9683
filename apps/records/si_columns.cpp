#include "records/si_columns.hpp"

#include <algorithm>
#include <cmath>

#include "ferrodrop/io/strings.hpp"

#include "records/series_table.hpp"

namespace driver {

SiColumns::SiColumns(const std::string& header, const std::optional<Scales>& scales)
    : header_(header), dimensionless_(cells_of(header).size()) {
    if (!scales) {
        return;
    }
    struct Kind {
        std::string_view columns, suffix;
        double unit;
    };
    const ferrodrop::Units& units = scales->units;
    const std::vector<Kind> kinds{{"t", "s", units.time()},
                                  {"a,b,c,x,y,z,gap,width", "m", units.length()},
                                  {"volume,removed", "m3", std::pow(units.length(), 3)},
                                  {"max_curvature", "per_m", 1 / units.length()},
                                  {"vx,vy,vz", "m_per_s", units.velocity()},
                                  {"fx,fy,fz", "N", units.force()},
                                  {"energy", "J", units.energy()}};
    const Cells names = cells_of(header);
    for (std::size_t place = 0; place < names.size(); ++place) {
        for (const Kind& kind : kinds) {
            if (std::ranges::count(cells_of(kind.columns), names[place]) > 0) {
                header_.insert(header_.size() - 1,
                               ferrodrop::strings::text(",", names[place], "_", kind.suffix));
                sources_.emplace_back(place, kind.unit);
            }
        }
    }
}

std::vector<double> SiColumns::extended(std::vector<double> row) const {
    row.resize(dimensionless_);
    for (const auto& [place, unit] : sources_) {
        row.push_back(row[place] * unit);
    }
    return row;
}

}  // namespace driver
