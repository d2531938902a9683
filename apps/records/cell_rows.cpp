#include "records/cell_rows.hpp"

#include <algorithm>
#include <cmath>

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"

#include "records/rows.hpp"

namespace driver {
namespace {

// Each centroid comes to lie in the upright box, and has the velocity that its image has there.
void move_into_cell(Picture& picture, const fd::TriangleMesh& mesh) {
    const fd::Lattice& lattice = *mesh.lattice();
    std::vector<fd::Vec3> shifts;
    for (const fd::Moments& drop : drop_moments(mesh)) {
        fd::Vec3& shift = shifts.emplace_back(0, 0, 0);
        for (const int axis : {2, 1, 0}) {
            const fd::Vec3 edge = lattice.edge(axis);
            shift -= std::round((drop.centroid[axis] + shift[axis]) / edge[axis]) * edge;
        }
    }
    fd::Table& velocity = std::ranges::find(picture.data, "velocity", &fd::NodeData::name)->values;
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3& shift = shifts[mesh.drops().of_node[i]];
        picture.surface.positions.row(i) += shift;
        velocity.row(i) += lattice.gradient().lazyProduct(shift);
    }
}

fd::Moments mean_shape(const std::vector<fd::Moments>& drops) {
    fd::Moments mean;
    for (const fd::Moments& drop : drops) {
        mean.volume += drop.volume;
        mean.centroid += drop.volume * drop.centroid;
        mean.covariance += drop.volume * drop.covariance;
    }
    return {mean.volume, mean.centroid / mean.volume, mean.covariance / mean.volume};
}

void add_chains(Snapshot& shot, const fd::TriangleMesh& mesh, double gap, double count) {
    const std::vector<fd::Chain> all = fd::chains(mesh, gap);
    Row& row = shot.whole;
    row.insert({{"chain_mean", count / static_cast<double>(all.size())},
                {"chain_max", 0},
                {"chain_endless", 0}});
    for (const auto& [drops, is_endless] : all) {
        const auto length = static_cast<double>(drops.size());
        row["chain_max"] = std::max(row["chain_max"], length);
        row["chain_endless"] += is_endless ? length / count : 0;
        for (const int id : drops) {
            if (shot.drops.contains(id)) {
                shot.drops[id]["chain"] = length;
            }
        }
    }
}

}  // namespace

std::string cell_columns(const ProblemSettings& settings) {
    const bool flows = settings.around.shear != 0 || settings.around.extension != 0;
    return fd::strings::text(flows ? "viscosity," : "", "n1,n2",
                             settings.physics.conductivity ? "" : ",bx,by,bz",
                             ",chain_mean,chain_max,chain_endless");
}

std::optional<CellMeasuring> CellMeasuring::of(const ProblemSettings& settings) {
    const std::optional<fd::PeriodicCell> cell = settings.around.cell();
    if (!cell || !settings.around.box) {
        return std::nullopt;
    }
    const fd::Fluid fluid = settings.fluid();
    const bool is_magnetic =
        std::ranges::any_of(fluid.mu.values(), [](double mu) { return mu != 1; });
    // Laboratory settings without a field have none to measure.
    const bool is_dark = settings.laboratory.scales() && settings.bond == 0;
    return CellMeasuring{
        *cell, fluid, settings.field.applied(),
        is_magnetic && !is_dark && settings.bond * settings.field_share == 0,
        settings.around.box->chain_gap.value_or(std::max(0.15, 1.25 * settings.contacts.film))};
}

void CellMeasuring::add_to(Snapshot& shot, const fd::State<fd::TriangleMesh>& now,
                           const std::vector<fd::Moments>& drops) const {
    const fd::TriangleMesh& mesh = now.mesh;
    move_into_cell(shot.picture, mesh);
    const fd::Moments shape = mean_shape(drops);
    Row& row = shot.whole;
    add_shape(row, shape, field, now.time);
    add_chains(shot, mesh, chain_gap, static_cast<double>(drops.size()));

    const fd::BulkStress stress = fd::bulk_stress(mesh, now.solution, fluid.lambda);
    row["n1"] = stress.n1();
    row["n2"] = stress.n2();
    row["tilt"] = fd::tilt(shape);
    row["shear_stress"] = stress.added(0, 1) * mesh.lattice()->volume();
    // A rate that oscillates passes through zero, so the stress is then over its amplitude.
    row["viscosity"] = cell.omega == 0
                           ? stress.viscosity(mesh.lattice()->gradient())
                           : (mesh.lattice()->gradient()(0, 1) + stress.added(0, 1)) / cell.shear;

    fd::Forcing magnetized(lacks_field ? mesh.size() : 0);
    if (lacks_field) {
        fd::WarmStarts none;
        fd::MagneticLoad{fluid.mu, 1, field, {}, fluid.magnetisation}.add_to(magnetized, mesh,
                                                                             now.time, none);
        magnetized.moment =
            fd::Vec3(fd::Context(mesh)
                         .team()
                         .totals({magnetized.moment.begin(), magnetized.moment.end()})
                         .data());
    }
    const fd::Vec3 induction = fd::mean_induction(
        mesh, lacks_field ? magnetized : static_cast<const fd::Forcing&>(now.solution),
        field.phases()[0]({0, 0, 0}, now.time));
    row.insert({{"bx", induction.x()}, {"by", induction.y()}, {"bz", induction.z()}});
}

}  // namespace driver
