#include "records/grid_frame.hpp"

#include <algorithm>

#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

namespace driver {

void write_grid_frame(const std::filesystem::path& path, const ProblemSettings& settings,
                      const Picture& picture, double time) {
    // The picture has triangles for either kind of surface.
    const fd::TriangleMesh mesh = (settings.around.wetting ? fd::wetting_mesh(picture.surface)
                                                           : fd::TriangleMesh(picture.surface))
                                      .with_family(picture.drops.family);
    const auto shown = [&](const std::string& name) {
        const auto found = std::ranges::find(picture.data, name, &fd::NodeData::name);
        return found != picture.data.end() ? found->values : fd::Table(0, 1);
    };
    const auto ambient = settings.ambient();
    const fd::Vec3 origin = ambient.centred ? fd::moments(mesh).centroid : fd::Vec3::Zero();
    const auto flow = [&](const fd::Vec3& x, double t) { return ambient.flow(x - origin, t); };
    fd::Solution solution{fd::Forcing(mesh.size()), shown("velocity")};
    solution.load = shown("load");
    if (shown("traction").size() > 0) {
        solution.traction = shown("traction");
    }
    solution.walls = settings.around.walls.walls();
    fd::WarmStarts none;
    ambient.add_to(solution, mesh, time, none);

    const fd::Grid grid = settings.grid->grid();
    const fd::Probe probe(mesh, grid.points(), settings.around.walls);
    const fd::Fluid fluid = settings.fluid();
    fd::Table inside(grid.size(), 1);
    std::ranges::copy(probe.inside(), inside.data());
    std::vector<fd::NodeData> data{{"velocity", probe.velocity(solution, fluid.lambda, flow, time)},
                                   {"inside", inside}};
    if (settings.bond > 0) {
        // A charge that follows the field at once acts as a change of the permittivity.
        const SurfaceSettings& physics = settings.physics;
        const bool instant = physics.conductivity && physics.charge_time == 0;
        data.push_back({"field", probe
                                     .field(instant ? *physics.conductivity : fluid.mu,
                                            settings.field.applied(), time, fluid.magnetisation,
                                            instant ? fd::Table(0, 1) : shown("charge"))
                                     .leftCols(3)});
    }
    fd::write_vti(path, grid, data);
}

}  // namespace driver
