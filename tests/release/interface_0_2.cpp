// What release 0.2 added to the public interface. Programs written like this one must keep working,
// so add to this file and never change it.
#include <doctest/doctest.h>

#include "everything.hpp"

namespace fd = ferrodrop;

namespace released_in_0_2 {

#define GIVES(type, ...) static_assert(std::convertible_to<decltype(__VA_ARGS__), type>)
#define COMPILES(...) GIVES(void, static_cast<void>((__VA_ARGS__)))

using Rings = fd::AxisymmetricMesh;
using Triangles = fd::TriangleMesh;

struct OwnDomain {
    std::vector<fd::Wall> walls() const {
        return {{.name = "a lid",
                 .distance = [](const fd::Vec3& x) { return 9 - x.z(); },
                 .grip = fd::Wall::Grip::none}};
    }
    template <fd::Mesh M, fd::Kernel K, fd::Summation S>
    fd::PairSum echo(const fd::Vectors& points, const M& mesh, const K& kernel,
                     const S& sum) const {
        return fd::Unbounded{}.echo(points, mesh, kernel, sum);
    }
};

struct OwnSurfaceLoad {
    static constexpr bool follows_others = true;

    std::vector<fd::CarriedField> carried() const {
        return {{.name = "dye",
                 .start = [](const fd::Vec3& x) { return x.z(); },
                 .rate = [](const fd::Place& here) { return here.time - here["dye"]; },
                 .diffusivity = 0.1,
                 .per_area = false,
                 .scale = 1,
                 .stiffness = 1,
                 .front_limit = 0.1}};
    }
    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double /*time*/,
                fd::WarmStarts& /*warm*/) const {
        fd::Carried& dye = forcing.carried.at("dye");
        dye.source += dye.values;
        fd::add_traction(forcing, mesh, mesh.gradient(dye.values));
        fd::add_tension(forcing, mesh, forcing.tension);
        fd::set_tension(forcing, mesh, fd::Scalars(forcing.tension));
    }
};

struct OwnLastPolicy {
    static constexpr bool comes_last = true;
    static constexpr bool carries_fields = true;

    Triangles operator()(const Triangles& mesh, fd::Upkeep& upkeep) const {
        upkeep.step_share = upkeep.origin(0).leak < 1 && upkeep.walls.empty() ? 1 : 0.5;
        return mesh;
    }
};

static_assert(fd::Domain<OwnDomain, Triangles> && fd::Domain<fd::PlaneWalls, Rings>);
static_assert(fd::Load<OwnSurfaceLoad, Rings> && fd::Carries<OwnSurfaceLoad> &&
              fd::LateLoad<OwnSurfaceLoad> && fd::LastLoad<fd::TipCutoff>);
static_assert(fd::MaintenancePolicy<OwnLastPolicy, Triangles> && fd::LastPolicy<OwnLastPolicy>);
static_assert(fd::Mesh<Rings> && fd::Operable<Rings> && fd::Operable<Triangles>);
static_assert(fd::Integrator<fd::TrBdf2> && fd::Integrator<fd::KennedyCarpenter>);
static_assert(std::derived_from<fd::FrontError, fd::RunError>);

void rings(const Rings& mesh, const fd::Profile& points, const fd::SteadySolver<Rings>& solver,
           const fd::SteadyShape<Rings>& shape, const fd::SteadyBranch<Rings>& branch) {
    GIVES(Rings, fd::axisymmetric_spheroid(2));
    GIVES(Rings, fd::from_profile(points));
    GIVES(Rings, fd::read_profile("meridian.csv"));
    GIVES(Rings, fd::place_on_axis({{.shape = mesh, .z = 0, .radius = 1}}));
    GIVES(fd::Profile, mesh.profiles()[0]);
    GIVES(double, mesh.poles(0).first + mesh.poles().second + mesh.largest_radius(0));
    GIVES(double, fd::length_over_width(mesh, 0) + fd::dimensions(mesh).length +
                      fd::bounds(mesh, {0, 0, 1}).first);
    GIVES(fd::Surface, fd::to_surface(mesh, 3));
    GIVES(Triangles, fd::to_triangles(mesh, 3));
    COMPILES(fd::AxisymmetricScheme{.tolerance = 1e-6, .min_edge = 1e-3, .max_nodes = 1000});
    COMPILES(fd::SpaceRings{.tolerance = 1e-6, .min_edge = 1e-3, .max_nodes = 1000});
    COMPILES(fd::SteadySolver<Rings>(fd::Fluid{}, fd::ConstantField{}, fd::AxisymmetricScheme{},
                                     {.tolerance = 1e-6, .max_step = 0.25, .spin = 0}));
    GIVES(fd::SteadyShape<Rings>, solver.near(mesh, 1));
    GIVES(fd::SteadyShape<Rings>, solver.settled(mesh, 1));
    GIVES(fd::SteadyBranch<Rings>, solver.branch(mesh, 0, 1));
    COMPILES(shape.mesh, shape.bond, shape.solution, branch.points, branch.folds, branch.obstacle,
             branch.leap);
    GIVES(std::complex<double>, fd::fastest_axial_rate(solver, shape));
}

void steps(fd::CheckedSimulation<Triangles>& checked, const fd::Accuracy<Triangles>& accuracy,
           const fd::Motion& motion, const fd::State<Triangles>& now, fd::MeshEditor& editor) {
    GIVES(double, checked.error() + now.leak());
    COMPILES(fd::CheckedSimulation{accuracy, fd::Fluid{}, fd::ConstantField{}});
    COMPILES(fd::Accuracy<Rings>(1e-6).scheme(), fd::Accuracy<fd::SpectralMesh>(1e-6).scheme(),
             accuracy.ellipsoid({1, 1, 2}));
    COMPILES(fd::TrBdf2{.tolerance = 1e-3, .max_step = 1}, fd::FollowShape{},
             fd::KennedyCarpenter{.tolerance = 1e-6, .max_step = 1});
    COMPILES(motion.timing, motion.ripple_speed, motion.turning_rate, motion.turning(),
             motion.at_cutoff, motion.in_contact, motion.relaxation(1)(motion.velocity),
             motion.field_rate, fd::Timing::of_sine(1, true));
    COMPILES(fd::MeshEditor(now.mesh), editor.split(0, 1, fd::Vec3()), editor.flip(0, 1),
             editor.collapse(0, 1, fd::Vec3()), editor.move(0, fd::Vec3()));
    GIVES(Triangles, now.mesh.reconnected(editor.surface()));
    GIVES(fd::Vec3, fd::point_on_surface(now.mesh, fd::Vec3(), 0));
    GIVES(fd::State<Triangles>, fd::decode_checkpoint(fd::encode_checkpoint(now)));
    GIVES(bool, fd::stop_requested().load());
}

void ranks(const fd::Team& team, const fd::State<Triangles>& now,
           const fd::State<fd::SpreadMesh>& spread, const fd::AccurateScheme& scheme) {
    COMPILES(fd::SpreadMesh(team, now.mesh), fd::Spread{scheme.maintenance()});
    GIVES(fd::State<fd::SpreadMesh>, fd::spread_state(team, now));
    GIVES(fd::State<Triangles>, fd::whole_state(spread));
    GIVES(std::optional<fd::State<Triangles>>, fd::gathered_state(spread));
}

void changing_drops(fd::Simulation<Triangles>& drop, const fd::Event& event,
                    const fd::AccurateScheme& scheme) {
    COMPILES(scheme.maintenance().with(fd::Split{.min_edge = 0.02, .min_radius = 0.04},
                                       fd::Merge{.film = 0.05, .min_edge = 0.02}));
    COMPILES(fd::Repulsion{.range = 0.1, .pressure = 10});
    COMPILES(drop.on_event(std::function<void(const fd::Event&)>()));
    GIVES(std::vector<fd::Event>, drop.now().events);
    GIVES(bool, event.kind == fd::Event::Kind::split || event.kind == fd::Event::Kind::merge);
    GIVES(double, event.time + event.place.x() + event.width + event.volumes[0] + event.removed);
    GIVES(int, event.before[0] + event.after[0] + drop.now().mesh.drops().id(0));
    const fd::Identity identity = drop.now().mesh.drops().identity(0);
    GIVES(double, identity.id + identity.parents[0] + identity.mixture.at(0));
}

void real_fluids(const fd::State<Triangles>& now, const fd::AccurateScheme& scheme,
                 const fd::Fluid& fluid, const fd::DropFit& fit) {
    const fd::PlaneWalls walls{.floor = -2, .ceiling = 2};
    COMPILES(scheme.model(fluid, fd::ConstantField{}).in(walls), fd::StokesFlow{1}.in(OwnDomain{}),
             fd::Probe{now.mesh, now.mesh.positions(), walls}, fd::CouetteFlow{0.1, -2});
    COMPILES(fd::Fluid{.mu = 3, .magnetisation = fd::Magnetisation::langevin(10)}.at_bond(2),
             fd::Magnetisation::measured({1, 2}, {1, 1.5}),
             fd::Magnetisation(std::function<double(double)>(), 10));
    COMPILES(fd::FieldTension{.field = fd::ConstantField{}, .change = {}});
    COMPILES(fd::DropFitOptions{.saturates = true, .ms = 1e4, .max_field = 1e3}, fit.ms.error,
             fd::Specimen{.ms = 1e4}, fd::MeasurementLayout{.averaged = true});
    GIVES(double, fd::theory::effective_mu(3, 10, 0.3) +
                      fd::theory::SaturatingSpheroid(3, 100).aspects(10)[0]);
}

void surface_physics(const fd::State<Triangles>& now, const fd::Place& here,
                     const fd::DropStress& stress) {
    const fd::Solution& solution = now.solution;
    COMPILES(fd::Surfactant{.elasticity = 0.2, .coverage = 0.5, .peclet = 10, .front_limit = 0.2},
             fd::Tension{std::function<double(const fd::Place&)>()});
    COMPILES(fd::LeakyDielectric{.permittivity = 2,
                                 .conductivity = {0.5, 2},
                                 .capillary = 0.1,
                                 .charge_time = 1,
                                 .field = fd::RotatingField{1},
                                 .front_limit = 0.02});
    COMPILES(here.position, here.normal, here.time, here.drop, here.curvature, here.field,
             here.tension, here.velocity, stress.stresslet, stress.magnetic, stress.torque);
    GIVES(fd::Scalars, solution.carried.at(fd::Surfactant::name).values);
    GIVES(fd::Scalars, fd::divergence(now.mesh, solution.traction));
    GIVES(fd::Scalars, fd::laplacian(now.mesh, solution.tension));
    GIVES(fd::Scalars, fd::drop_integrals(now.mesh, fd::drop_means(now.mesh, solution.load)));
    GIVES(fd::Vectors, fd::total_traction(solution, now.mesh) - solution.maxwell_stress);
    GIVES(std::vector<fd::DropStress>, fd::drop_stresses(now.mesh, solution, 1));
}

#undef GIVES
#undef COMPILES

}  // namespace released_in_0_2

TEST_CASE("the names of the library's carried fields") {
    CHECK(std::string(fd::Surfactant::name) == "surfactant");
    CHECK(std::string(fd::LeakyDielectric::name) == "charge");
}
