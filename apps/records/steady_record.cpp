#include "records/steady_record.hpp"

#include <map>
#include <string>

#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/pvd.hpp"

#include "records/grid_frame.hpp"

namespace driver {
namespace {

Columns columns_of(const EquilibriumSettings& settings) {
    const std::optional<Scales>& scales = settings.laboratory.scales();
    Columns columns("bm,a,b,c,lag,energy,max_curvature,degree,fold,length,width,thickness", scales);
    columns.append({scales ? "H_A_per_m" : "", {}});
    columns.append(steady_columns(settings));
    columns.append({settings.branch && settings.vary != "bm" ? settings.vary : "", {}});
    return columns;
}

Row row_of(const SteadyRow& steady, const EquilibriumSettings& settings) {
    Row row = steady.shot.whole;
    row["bm"] = settings.bond;
    row[settings.vary] = steady.share * settings.varied_value();
    if (const std::optional<Scales>& scales = settings.laboratory.scales()) {
        row["H_A_per_m"] = scales->units.field(row["bm"]);
    }
    // By symmetry the angle is 0, and a branch in a flow starts without one.
    row["lag"] = settings.is_plain() && settings.spin() == 0 ? 0 : row["lag"];
    row.insert({{"tilt", 0}, {"shear_stress", 0}});
    return row;
}

std::string line_of(const Columns& columns, const Row& row) {
    const std::vector<double> cells = columns.cells(row);
    return fd::csv_row({cells.begin(), cells.end()});
}

}  // namespace

void write_steady_rows(const OutputFolder& folder, const EquilibriumSettings& settings,
                       const std::vector<SteadyRow>& rows) {
    folder.start_afresh(true);
    folder.write_settings(settings.text(), settings.text(SettingsText()));
    const Columns columns = columns_of(settings);
    const Columns of_drops = steady_drop_columns(settings);
    std::string table = columns.header();
    std::string drops = of_drops.header();
    std::vector<fd::Frame> frames;
    std::vector<fd::Frame> grids;
    for (const SteadyRow& steady : rows) {
        // A frame's time is its row, since the parameter turns back at folds.
        const auto number = static_cast<double>(frames.size());
        const Picture& picture = steady.shot.picture;
        frames.push_back({number, frame_name(frames.size())});
        fd::write_vtu(folder / frames.back().file, picture.surface, picture.data);
        if (settings.grid) {
            grids.push_back({number, grid_name(grids.size())});
            write_grid_frame(folder / grids.back().file, settings.at_share(steady.share), picture,
                             steady.shot.time);
        }
        table += line_of(columns, row_of(steady, settings));
        for (auto [id, row] : steady.shot.drops) {
            row["row"] = number;
            drops += line_of(of_drops, row);
        }
    }
    fd::write_pvd(folder / "shapes.pvd", frames);
    if (settings.grid) {
        fd::write_pvd(folder / "grids.pvd", grids);
    }
    if (!settings.drops.empty() || rows.back().shot.drops.size() > 1) {
        fd::atomic_write(folder / "drops.csv", drops);
    }
    fd::atomic_write(folder / "equilibrium.csv", table);
}

void write_modes(const OutputFolder& folder, const std::vector<fd::Mode>& modes) {
    std::string table = "n,beta,frequency\n";
    std::map<int, std::string> by_number;
    for (const fd::Mode& mode : modes) {
        if (mode.n) {
            by_number.try_emplace(*mode.n,
                                  fd::csv_row({*mode.n, mode.growth_rate, mode.frequency}));
        } else {
            table += fd::csv_row({"", mode.growth_rate, mode.frequency});
        }
    }
    for (const auto& [n, line] : by_number) {
        table += line;
    }
    fd::atomic_write(folder / "modes.csv", table);
}

}  // namespace driver
