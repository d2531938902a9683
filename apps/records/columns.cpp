#include "records/columns.hpp"

#include <algorithm>
#include <cmath>

#include "ferrodrop/io/strings.hpp"

namespace driver {

Cells cells_of(std::string_view line) {
    Cells cells;
    while (!line.empty()) {
        cells.push_back(ferrodrop::strings::trimmed(ferrodrop::strings::take_until(line, ',')));
    }
    return cells;
}

Columns::Columns(std::string_view names, const std::optional<Scales>& scales) {
    for (const std::string_view name : cells_of(names)) {
        columns_.push_back({std::string(name), std::string(name), 1});
    }
    if (!scales) {
        return;
    }
    struct Kind {
        std::string_view columns, suffix;
        double unit;
    };
    const ferrodrop::Units& units = scales->units;
    const std::vector<Kind> kinds{
        {"t", "s", units.time()},
        {"a,b,c,x,y,z,gap,length,width,thickness,bottom,top", "m", units.length()},
        {"wetted_area", "m2", std::pow(units.length(), 2)},
        {"volume,removed", "m3", std::pow(units.length(), 3)},
        {"max_curvature", "per_m", 1 / units.length()},
        {"vx,vy,vz", "m_per_s", units.velocity()},
        {"fx,fy,fz", "N", units.force()},
        {"energy,sxx,sxy,sxz,syy,syz,mxx,mxy,mxz,myy,myz,shear_stress", "J", units.energy()},
        {"moment_x,moment_y,moment_z", "A_m2", scales->field * std::pow(units.length(), 3)},
        {"viscosity", "Pa_s", units.pressure() * units.time()},
        {"n1,n2", "Pa", units.pressure()},
        {"bx,by,bz", "T", scales->field * ferrodrop::vacuum_permeability * units.outer_mu()},
        {"tx,ty,tz", "N_m", units.energy()}};
    for (const std::string_view name : cells_of(names)) {
        for (const Kind& kind : kinds) {
            if (std::ranges::count(cells_of(kind.columns), name) > 0) {
                columns_.push_back({ferrodrop::strings::text(name, "_", kind.suffix),
                                    std::string(name), kind.unit});
            }
        }
    }
}

std::string Columns::header() const {
    std::string line;
    for (const Column& column : columns_) {
        line += column.name + (&column == &columns_.back() ? "\n" : ",");
    }
    return line;
}

std::vector<double> Columns::cells(const Row& row) const {
    std::vector<double> values;
    values.reserve(columns_.size());
    for (const Column& column : columns_) {
        values.push_back(row.at(column.source) * column.unit);
    }
    return values;
}

Row Columns::named(const Row& row) const {
    Row all;
    for (const Column& column : columns_) {
        all[column.name] = row.at(column.source) * column.unit;
    }
    return all;
}

}  // namespace driver
