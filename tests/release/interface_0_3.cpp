// What release 0.3 added to the public interface. Programs written like this one must keep working,
// so add to this file and never change it.
#include <doctest/doctest.h>

#include "everything.hpp"

namespace fd = ferrodrop;

namespace released_in_0_3 {

#define GIVES(type, ...) static_assert(std::convertible_to<decltype(__VA_ARGS__), type>)
#define COMPILES(...) GIVES(void, static_cast<void>((__VA_ARGS__)))

using Rings = fd::AxisymmetricMesh;
using Triangles = fd::TriangleMesh;

struct OwnSharedLoad {
    FERRODROP_DECLARE(is_steady);
    FERRODROP_DECLARE(knows_ranks);
    FERRODROP_DECLARE(needs_closed_surface);

    bool is_off() const { return false; }

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double /*time*/,
                fd::WarmStarts& /*warm*/) const {
        forcing.energy += fd::Context(mesh, forcing).own_integral(forcing.load);
    }
};

struct OwnIntegrator {
    static constexpr int order = 1;

    fd::Advance advance(const fd::Dynamics& now, double limit, fd::StepHistory& /*history*/) const {
        return {.values = now.values + limit * now.rates, .size = limit};
    }
};

static_assert(fd::Load<OwnSharedLoad, Triangles> && fd::Integrator<OwnIntegrator>);
static_assert(fd::Mesh<fd::SpectralDrops> && fd::Mesh<fd::Several<fd::SpectralMesh>>);
static_assert(fd::Kernel<fd::MonopoleGradient> && fd::Kernel<fd::MonopoleHessian> &&
              fd::Kernel<fd::DipoleGradient> && fd::Kernel<fd::StokesletPressure> &&
              fd::Kernel<fd::StokesletStress> && fd::Kernel<fd::StressletPressure> &&
              fd::Kernel<fd::StressletStress>);
static_assert(fd::Field<fd::CylinderMagnet> && fd::Field<fd::BlockMagnet>);
static_assert(fd::Load<fd::DebyeLoad, Triangles>);
static_assert(fd::MaintenancePolicy<fd::TouchWalls, Triangles> &&
              fd::MaintenancePolicy<fd::TouchWalls, Rings>);

void algebra(const fd::Layer& a, const fd::Table& density, const fd::BlockLayer& system,
             const fd::Eigenmode& mode) {
    GIVES(fd::Layer, -a + 0.5 * a - a * a / 2);
    GIVES(fd::Table, a * density);
    GIVES(fd::Index, a.from().rows * a.to().columns);
    COMPILES(fd::Layer(a.from(), a.to(), std::function<fd::Table(const fd::Table&)>()));
    GIVES(fd::Table, fd::Gmres{}.solve(a, density));
    GIVES(fd::Table, fd::DenseLu{}.solve(a, density));
    GIVES(Eigen::MatrixXd, fd::dense(a));
    GIVES(fd::Scalars, fd::MatrixFree(a) * fd::Scalars());
    GIVES(std::vector<fd::Eigenmode>,
          fd::eigenvalues(a, 3, {.which = fd::Extreme::leftmost, .tolerance = 1e-9}));
    COMPILES(mode.value, mode.real, mode.imaginary, fd::Extreme::largest, fd::Extreme::rightmost);
    COMPILES(fd::BlockLayer{{a, a}, {a, {}}});
    GIVES(std::vector<fd::Table>, system.solve(fd::Gmres{}, {density, density}));
    GIVES(std::vector<fd::Table>, system.split_unknowns(system.join_unknowns({density, density})));
    GIVES(std::vector<fd::Table>,
          system.split_equations(system.join_equations({density, density})));
}

void layers(const Triangles& mesh, const fd::Vectors& points, const fd::Table& values) {
    GIVES(fd::Layer, fd::potential(points, mesh, fd::Stokeslet{}));
    GIVES(fd::Layer, fd::potential(mesh, mesh, fd::Adjoint{fd::Dipole{}}));
    GIVES(fd::Layer, fd::adjoint_double_layer(mesh, fd::Stresslet{}));
    COMPILES(fd::KernelSum{1.0, fd::Stokeslet{}, 2.0, fd::Stresslet{}},
             fd::DefaultSum{.single = true});
    GIVES(fd::Layer, fd::identity(mesh, 3) + fd::mean_part(mesh, 3) + fd::surface_gradient(mesh));
    GIVES(fd::Layer, fd::node_factor(values, 3) + fd::node_matrix(values, 3));
    GIVES(fd::Layer, fd::along_vectors(points) * fd::dot_with(points) * fd::cross_with(points));
    GIVES(fd::Layer, fd::rigid_part(mesh) + fd::swelling_part(mesh));
    GIVES(fd::Layer,
          fd::rigid_velocity(mesh) * (fd::rigid_motion(mesh) + fd::force_and_torque(mesh)));
    GIVES(fd::Layer,
          fd::charge_potential(mesh) + fd::charge_normal_field(mesh) + fd::dipole_potential(mesh));
    GIVES(fd::Layer, fd::current_normal_field(mesh) * fd::charge_tangential_field(mesh));
}

void parts(const fd::Context<Triangles>& context, const fd::Dynamics& now, const fd::Upkeep& upkeep,
           fd::Simulation<Triangles>& drop) {
    COMPILES(context.walls(), context.wall_gaps(), context.neighbours(0.1), context.team());
    GIVES(bool, context.owns(0) && context.owns_drop(0));
    GIVES(fd::Vec3, context.centroid());
    GIVES(fd::Table, now.blocks["positions"].of(now.rates_at(now.values, now.time)));
    COMPILES(now.normals, now.curvature, now.sizes(now.rates), now.spacing, now.timing,
             now.ripple_speed, now.turning_rate, now.turning(), now.at_cutoff, now.in_contact,
             now.horizon, now.longest, now.drop_size, now.field_rate, now.relaxation(1));
    COMPILES(upkeep.solved, upkeep.holds_films, upkeep.mesh_before<Triangles>(), upkeep.step,
             upkeep.tries);
    COMPILES(drop.step_towards(1, fd::Every{1}), fd::EachDrop{fd::KeepVolume{}},
             fd::SpectralDropsScheme{{.tolerance = 1e-6}});
    GIVES(
        fd::SpectralDrops,
        fd::place_spectral({{.shape = fd::spectral_sphere(8), .centre = {0, 0, 3}, .radius = 1}}));
}

void steady_states(const fd::SteadySearch<Triangles>& search, const fd::State<Triangles>& start,
                   const fd::SteadyState<Triangles>& steady,
                   const fd::SteadyCurve<Triangles>& curve,
                   const fd::Spectrum<Triangles>& spectrum) {
    COMPILES(fd::SteadySearch<Rings>(fd::Fluid{}, fd::ConstantField{}, fd::AxisymmetricScheme{},
                                     {.tolerance = 1e-6, .max_step = 0.25, .spin = 0, .unit = 1}));
    GIVES(fd::SteadyState<Triangles>, search.settled(start, 1));
    GIVES(fd::State<Triangles>, search.near(start, 1));
    GIVES(fd::SteadyCurve<Triangles>,
          search.branch(start, 0, 1, {.folds = true, .leaps = false, .longest_retreat = 0.1}));
    GIVES(fd::Spectrum<Triangles>, search.modes(steady, {.max_n = 6}));
    COMPILES(steady.parameter, steady.is_fold, curve.points, curve.obstacle, curve.leap,
             spectrum.mesh, spectrum.modes[0].growth_rate, spectrum.converged);
}

void magnets(const fd::AnyField& field, const fd::Solution& solution) {
    COMPILES(
        fd::CylinderMagnet(
            {.radius = 2, .length = 3, .centre = {0, 0, -4}, .axis = {0, 0, 1}, .inner_radius = 1},
            {0, 0, 1}),
        fd::BlockMagnet({1, 2, 3}, {0, 0, -4}, {0, 0, 1}));
    GIVES(fd::AnyField, fd::moving(fd::DipoleField{}, {1, 0, 0}));
    GIVES(fd::AnyField, fd::scheduled(field, {{0, 0}, {1, 2, true}}));
    GIVES(fd::AnyField, fd::about_axis(fd::RotatingField{1}, {1, 0, 0}));
    COMPILES(fd::DebyeLoad{.mu = 3, .bond = 1, .relaxation_time = 1, .field = field, .omega = 1},
             fd::PlaneWalls{.floor = -2, .outer_mu = 2}, fd::Units::Drop{.outer_mu = 2},
             fd::SaturationModel::exact, fd::SaturationModel::mean,
             fd::read_magnetisation("curve.csv").curve);
    GIVES(fd::Vec3, solution.moment);
}

void wetting(const fd::State<Triangles>& now, const fd::LinePlace& place, const Rings& rings) {
    COMPILES(fd::PlaneWalls{.floor = 0, .wetting = fd::pinned_line(1)}, fd::TouchWalls{},
             fd::Wetting{.angle = 1,
                         .speed = std::function<double(const fd::LinePlace&)>(),
                         .slip_length = 1e-3});
    GIVES(fd::Wetting, fd::cox_line(1));
    GIVES(fd::Wetting, fd::cox_line(1, 1e-5, 0.9, 1.1));
    GIVES(double, place.position.x() + place.time + place.drop + place.angle + place.distance +
                      place.lambda + place.tension);
    GIVES(Triangles, fd::together(std::vector{fd::triangle_cap(1), now.mesh}));
    GIVES(Triangles, fd::wetting_mesh(now.mesh.surface()));
    GIVES(Rings, fd::axisymmetric_cap(1));
    GIVES(bool, fd::wets(now.mesh) && fd::wets(rings));
    GIVES(double, fd::wetted_area(now.mesh).area + fd::wetted_area(rings).least_angle +
                      fd::wetted_area(now.mesh, now.solution).largest_angle);
    COMPILES(fd::contact_line(now.mesh), fd::closed(now.mesh), fd::Event::Kind::wet,
             fd::Event::Kind::detach, fd::Event::Kind::tear);
}

void emulsions(const fd::State<Triangles>& now, const fd::PeriodicCell& cell,
               const fd::BulkStress& stress, const std::vector<double>& series) {
    COMPILES(fd::PeriodicCell{.size = {4, 4, 4}, .shear = 0.1, .omega = 1, .extension = 0});
    GIVES(fd::PeriodicCell, fd::PeriodicCell::cube(0.3, 27));
    COMPILES(fd::AccurateScheme{}.model(fd::Fluid{}, fd::ConstantField{}).in(cell));
    GIVES(Triangles, now.mesh.in(cell.lattice(0)));
    GIVES(std::vector<fd::Vec3>, fd::random_centres(cell.size, 27, 1));
    GIVES(fd::BulkStress, fd::bulk_stress(now.mesh, now.solution, 1));
    GIVES(double, stress.added(0, 1) + stress.viscosity(now.mesh.lattice()->gradient()) +
                      stress.n1() + stress.n2());
    GIVES(fd::Vec3, fd::mean_induction(now.mesh, now.solution, {0, 1, 0}));
    COMPILES(fd::chains(now.mesh, 0.15)[0].drops, fd::chains(now.mesh, 0.15)[0].is_endless);
    GIVES(double, fd::shear_stress(now.mesh, now.solution, 1) + fd::tilt(fd::moments(now.mesh)));
    GIVES(double, fd::time_mean(series).value + fd::moduli(series, series, 1, 1).storage.error +
                      fd::moduli(series, series, 1, 1).loss.independent);
}

void ranks(const fd::Team& team, const fd::State<Triangles>& now,
           const std::function<fd::Placement(int)>& place) {
    GIVES(Triangles, fd::share_drops({.team = team, .reach = 0.2}, 8, place, now.mesh.lattice()));
    GIVES(fd::State<Triangles>, fd::share_state({team}, now));
    GIVES(fd::Gap, fd::gaps_by_id(now.mesh).at(0));
    GIVES(fd::State<Triangles>, fd::read_shared_checkpoint({team}, "drops.bin"));
    COMPILES(fd::write_shared_checkpoint("drops.bin", now),
             fd::write_shared_vtu("drops.vtu", now.mesh.drops(), now.mesh.surface()));
}

void probes(const fd::DropFit& fit) {
    using Kind = fd::MediumKind;
    COMPILES(fd::DropFitOptions{.outer_mu = 1,
                                .saturation_model = fd::SaturationModel::mean,
                                .medium = Kind::burgers,
                                .drop_viscosity = 1},
             fd::Specimen{.medium = {.kind = Kind::jeffreys, .modulus = 1, .viscosity_2 = 1}},
             Kind::newtonian, Kind::kelvin, Kind::maxwell);
    GIVES(double, fit.viscosity.value + fit.modulus.value + fit.modulus_2.value +
                      fit.viscosity_2.error + fit.strain);
    GIVES(double, fit.correlations(fd::DropFit::Unknown::gamma, fd::DropFit::Unknown::modulus));
}

#undef GIVES
#undef COMPILES

}  // namespace released_in_0_3
