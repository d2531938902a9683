#include "records/rows.hpp"

#include <cmath>

namespace driver {
namespace {

Columns with_surface_columns(std::string names, const ProblemSettings& settings) {
    // A drop on a wall has no net force or stress of its own.
    if (constexpr std::string_view force = ",fx,fy,fz"; !settings.around.wetting) {
        names += ",sxx,sxy,sxz,syy,syz,mxx,mxy,mxz,myy,myz,tx,ty,tz";
    } else if (const std::size_t first = names.find(force); first != std::string::npos) {
        names.erase(first, force.size());
    }
    for (const std::string& name : settings.physics.names()) {
        names += fd::strings::text(",", name, "_total,", name, "_min,", name, "_max");
    }
    return {names, settings.laboratory.scales()};
}

void add_field_column(Columns& columns, const ProblemSettings& settings) {
    if (settings.bond > 0 && (!settings.field.is_uniform() || settings.field.has_only_sources())) {
        columns.append({"applied_field", {}});
    }
}

void add_surroundings_columns(Columns& columns, const ProblemSettings& settings) {
    if (settings.around.wetting) {
        columns.append({"wetted_area,angle_min,angle_max", settings.laboratory.scales()});
    }
    if (settings.around.shear != 0 || settings.around.couette != 0) {
        columns.append(
            {settings.around.wetting ? "tilt" : "tilt,shear_stress", settings.laboratory.scales()});
    }
    if (settings.around.box) {
        columns.append({cell_columns(settings), settings.laboratory.scales()});
    }
}

}  // namespace

Measuring::Measuring(const ProblemSettings& settings)
    : field(settings.field.applied()),
      lambda(settings.fluid().lambda),
      level(settings.level.value_or(4)),
      flows(settings.around.flow()),
      cell(CellMeasuring::of(settings)) {}

Columns series_columns(const ProblemSettings& settings) {
    Columns columns = with_surface_columns(
        fd::strings::text(
            "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations,cutoff,x,y,z",
            settings.accuracy ? ",error" : "", ",length,width,thickness,bottom,top"),
        settings);
    add_surroundings_columns(columns, settings);
    if (settings.bond > 0 && !settings.physics.conductivity) {
        columns.append({"moment_x,moment_y,moment_z", settings.laboratory.scales()});
    }
    add_field_column(columns, settings);
    return columns;
}

Columns steady_columns(const ProblemSettings& settings) {
    Columns columns = with_surface_columns(
        fd::strings::text("x,y,z,bottom,top,nodes,evaluations", settings.accuracy ? ",error" : ""),
        settings);
    add_surroundings_columns(columns, settings);
    add_field_column(columns, settings);
    return columns;
}

Columns steady_drop_columns(const ProblemSettings& settings) {
    return with_surface_columns(
        "row,id,volume,x,y,z,a,b,c,max_curvature,nodes,vx,vy,vz,fx,fy,fz,gap,neighbour", settings);
}

Columns drop_columns(const ProblemSettings& settings, int drops) {
    return with_surface_columns(
        fd::strings::text("t,a,b,c,lag,volume,max_curvature,nodes,x,y,z,vx,vy,vz,fx,fy,fz",
                          drops > 1 || settings.around.box ? ",gap,neighbour" : ""),
        settings);
}

Columns all_drops_columns(const ProblemSettings& settings) {
    return with_surface_columns(
        fd::strings::text(
            "t,id,volume,x,y,z,a,b,c,lag,max_curvature,nodes,vx,vy,vz,fx,fy,fz,gap,neighbour",
            settings.around.box ? ",chain" : ""),
        settings);
}

void add_shape(Row& row, const fd::Moments& moments, const fd::AnyField& field, double time) {
    const fd::Ellipsoid shape = fd::inertia_ellipsoid(moments);
    row["t"] = time;
    row["volume"] = moments.volume;
    const fd::Vec3 applied = field.phases()[0](shape.centre, time);
    row["applied_field"] = applied.norm();
    // An averaged field has no direction to lag behind.
    row["lag"] = field.phases().size() == 1 ? fd::lag(shape, applied) : 0;
    for (int k = 0; k < 3; ++k) {
        row[std::string{"abc"[k]}] = shape.semi_axes[k];
        row[std::string{"xyz"[k]}] = shape.centre[k];
    }
}

void add_stress(Row& row, const fd::DropStress& stress) {
    for (int i = 0; i < 3; ++i) {
        row[std::string{'t', "xyz"[i]}] = stress.torque[i];
        for (int j = i; j < 3; ++j) {
            row[std::string{'s', "xyz"[i], "xyz"[j]}] = stress.stresslet(i, j);
            row[std::string{'m', "xyz"[i], "xyz"[j]}] = stress.magnetic(i, j);
        }
    }
}

std::vector<fd::Moments> all_moments(const fd::Team& team, const std::vector<fd::Moments>& own) {
    fd::Packet packet;
    for (const auto& [volume, centroid, covariance] : own) {
        packet.insert(packet.end(), {volume, centroid.x(), centroid.y(), centroid.z()});
        packet.insert(packet.end(), covariance.data(), covariance.data() + covariance.size());
    }
    packet = team.joined(std::move(packet));
    std::vector<fd::Moments> all;
    for (std::size_t k = 0; k < packet.size(); k += 13) {
        all.push_back({packet[k], fd::Vec3(&packet[k + 1]), fd::Mat3(&packet[k + 4])});
    }
    return all;
}

void add_up_drops(Snapshot& shot, const fd::Team& team) {
    std::vector<fd::Packet> packets(team.size);
    for (const auto& [id, row] : shot.drops) {
        for (const auto& [name, value] : row) {
            packets[0].insert(packets[0].end(), team.rank == 0 ? 0 : 1, value);
        }
    }
    // Rank 0 always has a drop, whose row tells the names.
    for (const fd::Packet& packet : team.send(std::move(packets))) {
        for (auto next = packet.begin(); next != packet.end();) {
            Row row = shot.drops.begin()->second;
            for (auto& [name, value] : row) {
                value = *next++;
            }
            shot.drops[static_cast<int>(row["id"])] = row;
        }
    }
    const Cells sums = cells_of("nodes,sxx,sxy,sxz,syy,syz,szz,mxx,mxy,mxz,myy,myz,mzz,tx,ty,tz");
    for (const auto& [id, row] : shot.drops) {
        for (const auto& [name, value] : row) {
            if (name.ends_with("_total") || std::ranges::count(sums, name) > 0) {
                shot.whole[name] += value;
            } else if (name.ends_with("_min") || name.ends_with("_max") ||
                       name == "max_curvature") {
                double& known = shot.whole.try_emplace(name, value).first->second;
                known = name.ends_with("_min") ? std::min(known, value) : std::max(known, value);
            }
        }
    }
}

std::optional<std::string> coarse_gap_warning(const Snapshot& shot, const fd::PlaneWalls& walls) {
    using fd::strings::text;
    const auto radius = [](const Row& row) { return fd::Moments{row.at("volume")}.radius(); };
    for (const auto& [id, own] : shot.drops) {
        // The gap to each neighbour, and the radius of the sphere that has the same film on a
        // plane.
        std::map<std::string, std::pair<double, double>> films;
        if (const auto other = shot.drops.find(static_cast<int>(own.at("neighbour")));
            other != shot.drops.end()) {
            films[text("drop ", other->first)] = {
                own.at("gap"), 1 / (1 / radius(own) + 1 / radius(other->second))};
        }
        if (walls.floor) {
            films["the floor"] = {shot.whole.at("bottom") - *walls.floor, radius(own)};
        }
        if (walls.ceiling) {
            films["the ceiling"] = {*walls.ceiling - shot.whole.at("top"), radius(own)};
        }
        const double edge = radius(own) * std::sqrt(8 * fd::pi / (std::sqrt(3) * own.at("nodes")));
        for (const auto& [name, film] : films) {
            if (std::sqrt(film.first * (film.first + 2 * film.second)) < 2 * edge) {
                return text("warning: at t = ", shot.time, " the mesh of drop ", id,
                            " is too coarse for its gap to ", name,
                            "; --scheme paper and --split 0 add no nodes for a neighbour");
            }
        }
    }
    return std::nullopt;
}

void add_carried(Row& row, const std::string& name, double value, double area) {
    row[name + "_total"] += value * area;
    double& least = row.try_emplace(name + "_min", value).first->second;
    double& most = row.try_emplace(name + "_max", value).first->second;
    least = std::min(least, value);
    most = std::max(most, value);
}

}  // namespace driver
