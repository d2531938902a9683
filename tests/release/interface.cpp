// The public interface as released. Programs written like this one must keep working, so add to
// this file and never change it.
#include <doctest/doctest.h>

#include "everything.hpp"

namespace fd = ferrodrop;

namespace released {

struct OwnKernel {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;

    template <fd::Number T>
    fd::Tuple<T, 3> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        const T facing = dot(pair.source_normal, pair.target_normal);
        return (charge[0] * facing * pair.inverse_distance * pair.template inverse_power<1>()) *
               pair.r;
    }
};

struct OwnField {
    fd::Vec3 operator()(const fd::Vec3& /*x*/, double time) const {
        return {0, 0, time < 0.1 ? 0.0 : 1.0};
    }
    double next_switch(double time) const { return time < 0.1 ? 0.1 : 1e9; }
    double frequency() const { return 0; }
};

struct OwnLoad {
    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double /*time*/,
                fd::WarmStarts& /*warm*/) const {
        forcing.load += fd::Scalars::Ones(mesh.size());
        forcing.flow.col(0).array() += 1;
        forcing.energy -= fd::volume(mesh);
    }
};

struct OwnPolicy {
    fd::TriangleMesh operator()(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) const {
        upkeep.reconnected = upkeep.steps == 1 && upkeep.time > 0 && upkeep.origin(0).volume > 0;
        return mesh;
    }
    fd::Vectors steer(const fd::TriangleMesh& mesh, const fd::Vectors& velocity) const {
        return velocity - 0 * fd::tangential(mesh, velocity);
    }
};

struct OwnIntegrator {
    static constexpr int order = 2;

    fd::Step step(const fd::Motion& motion, double limit, fd::StepMemory& memory) const {
        memory = {motion.frequency, motion.curvature[0], motion.spacing[0], motion.normals(0)};
        const fd::Vectors half = motion.positions + limit / 2 * motion.velocity;
        return {.positions =
                    motion.positions + limit * motion.velocity_at(half, motion.time + limit / 2),
                .size = limit};
    }
};

static_assert(fd::Mesh<fd::TriangleMesh> && fd::Mesh<fd::SpectralMesh>);
static_assert(fd::Kernel<OwnKernel> && fd::Kernel<fd::Stokeslet> &&
              fd::Kernel<fd::NormalStokeslet> && fd::Kernel<fd::CapillaryKernel> &&
              fd::Kernel<fd::CurrentKernel> && fd::Kernel<fd::Monopole> &&
              fd::DoubleLayerKernel<fd::Dipole> && fd::DoubleLayerKernel<fd::Stresslet>);
static_assert(fd::Field<OwnField> && fd::Field<fd::ConstantField> && fd::Field<fd::RotatingField> &&
              fd::Field<fd::AveragedField> && fd::Field<fd::StepField> &&
              fd::Field<fd::OscillatingField> && fd::Field<fd::PrecessingField> &&
              fd::Field<fd::GradientField> && fd::Field<fd::DipoleField> &&
              fd::Field<fd::CoilField> && fd::Flow<fd::ShearFlow> && fd::Flow<fd::ExtensionalFlow>);
static_assert(fd::Integrator<OwnIntegrator> && fd::Integrator<fd::Euler<fd::CurvatureStep>> &&
              fd::Integrator<fd::Euler<fd::FixedStep>> && fd::Integrator<fd::BogackiShampine> &&
              fd::Integrator<fd::DormandPrince> && fd::Integrator<fd::Chebyshev> &&
              fd::Integrator<fd::SwitchingRungeKutta>);
static_assert(fd::Summation<fd::DefaultSum> && fd::Summation<fd::ScalarSum> &&
              fd::Summation<fd::SimdSum> && fd::Summation<fd::SymmetricSum> &&
              fd::Summation<fd::StoredSum> && fd::Summation<fd::SingleSum> &&
              fd::Summation<fd::MixedSum> && fd::Summation<fd::FastSum>);
static_assert(fd::LinearSolver<fd::Gmres> && fd::LinearSolver<fd::DenseLu>);
static_assert(fd::Deflation<fd::WielandtDeflation, fd::TriangleMesh> &&
              fd::Deflation<fd::NoDeflation, fd::SpectralMesh>);
static_assert(fd::Scheme<fd::AccurateScheme, fd::TriangleMesh> &&
              fd::Scheme<fd::PaperScheme, fd::TriangleMesh> &&
              fd::Scheme<fd::SpectralScheme, fd::SpectralMesh>);
static_assert(std::derived_from<fd::MeshError, fd::InputError> &&
              std::derived_from<fd::OutputError, fd::Error> &&
              std::derived_from<fd::ConvergenceError, fd::RunError> &&
              std::derived_from<fd::ContactError, fd::RunError> &&
              std::derived_from<fd::PinchOffError, fd::RunError> &&
              std::derived_from<fd::NodeLimitError, fd::RunError> &&
              std::derived_from<fd::BeyondSpectralError, fd::RunError> &&
              std::derived_from<fd::NoEquilibriumError, fd::RunError>);

// The names and the order of settings are part of the promise.
auto settings() {
    return std::tuple{
        fd::Fluid{.mu = 2, .bond = 1, .lambda = 1, .gamma = 1},
        fd::AccurateScheme{.split = 0.2, .min_edge = 0.01, .max_nodes = 9, .tolerance = 1e-3},
        fd::PaperScheme{.split = 0.2, .min_edge = 0.01, .max_nodes = 9},
        fd::SpectralScheme{.tolerance = 1e-6, .min_degree = 8, .max_degree = 20},
        fd::Gmres{.tolerance = 1e-8, .max_iterations = 9, .restart = 9},
        fd::SwitchingRungeKutta{.tolerance = 1e-3, .max_step = 1},
        fd::Remesh{.split = 0.2, .min_edge = 0.01, .max_nodes = 9},
        fd::AddNodes{.split = 0.2, .min_edge = 0.01, .max_nodes = 9},
        fd::PassiveStabilization{.tolerance = 1e-3, .max_iterations = 9},
        fd::ActiveStabilization{.every = 100, .max_iterations = 9},
        fd::FlipEdges{.max_sweeps = 9},
        fd::StopAtContact{.min_edge = 0.01},
        fd::TipCutoff{.min_edge = 0.01},
        fd::Magnetostatics{fd::JumpMethod{}, fd::Gmres{}, fd::ScalarSum{}},
        fd::Magnetostatics{fd::RegularizedMethod{}},
        fd::CurvatureFreeTension{}};
}

// What follows is never run, and mostly never instantiated: it only has to be well formed.
// `type` is what a program may store the result in.
#define GIVES(type, ...) static_assert(std::convertible_to<decltype(__VA_ARGS__), type>)
#define COMPILES(...) GIVES(void, static_cast<void>((__VA_ARGS__)))

using Numbers = std::vector<double>;
using Words = std::vector<std::string>;

static_assert(std::derived_from<fd::InputError, fd::Error> &&
              std::derived_from<fd::RunError, fd::Error> &&
              std::derived_from<fd::Error, std::runtime_error>);
GIVES(std::string_view, fd::version);

void meshes(const fd::TriangleMesh& mesh, fd::Surface& surface, const fd::Moments& moments,
            const fd::Gap& gap, const fd::StartMesh& start) {
    GIVES(fd::TriangleMesh, fd::icosphere(3, fd::Geometry::flat));
    GIVES(fd::TriangleMesh, fd::ellipsoid({1, 2, 3}, 3));
    GIVES(fd::TriangleMesh, fd::TriangleMesh{surface});
    GIVES(fd::TriangleMesh, mesh.with(fd::Geometry::curved));
    GIVES(fd::TriangleMesh, fd::perturbed(mesh, 5, 0.01));
    GIVES(fd::TriangleMesh, fd::roughened(mesh, 0.01, 1));
    GIVES(fd::TriangleMesh,
          fd::place_drops({{mesh}, {.shape = mesh, .centre = {0, 0, 3}, .radius = 1}}));
    GIVES(fd::Surface, mesh.surface());
    GIVES(fd::Surface, fd::Surface{.positions = fd::Vectors(), .faces = fd::Faces()});
    GIVES(fd::Vec3, fd::at(mesh.positions(), fd::Index{0}));
    GIVES(fd::Scalars, fd::total_curvature(mesh));
    GIVES(double, fd::area(mesh) + fd::quality(mesh) + moments.volume + moments.radius());
    GIVES(fd::Mat3, moments.covariance);
    GIVES(int, mesh.drops().count + mesh.drops().of_node[0]);
    GIVES(std::vector<fd::Gap>, fd::drop_gaps(mesh));
    GIVES(double, gap.width + gap.neighbour);
    GIVES(fd::Index, (*fd::find_self_intersection(surface))[1]);
    COMPILES(fd::require_embedded(surface));
    GIVES(fd::StartMesh, fd::usable_start(surface, 642));
    GIVES(fd::TriangleMesh, start.mesh);
    GIVES(Words, start.changes);
}

void spectral_meshes(const fd::SpectralMesh& mesh, const fd::TriangleMesh& triangles) {
    GIVES(fd::SpectralMesh, fd::spectral_sphere(12, fd::Symmetry::axial));
    GIVES(fd::SpectralMesh, fd::spectral_ellipsoid({1, 2, 3}, 12, fd::Symmetry::none));
    GIVES(fd::SpectralMesh, fd::SpectralMesh{mesh.resolution(), mesh.coefficients()});
    GIVES(fd::SpectralMesh, mesh.with({.degree = 8, .quadrature = 12, .order = 8}));
    GIVES(fd::SpectralMesh, fd::to_spectral(triangles, 16));
    GIVES(fd::Vec3, mesh.position(0.5, 1));
    GIVES(double, fd::spectral_tail(mesh) + mesh.degree());
    GIVES(fd::TriangleMesh, fd::to_triangles(mesh, 4));
    GIVES(fd::Table, fd::sample_on_triangles(mesh, mesh.weights(), 4));
}

template <fd::Number T>
T every_function(const fd::Pair<T>& pair) {
    const T x = pair.template over_power<5>(2);
    return fd::sqrt(x) + fd::inverse_sqrt(x) + fd::exp(x) + fd::log(x) + fd::abs(x) +
           fd::min(x, x) + fd::max(x, x) + fd::if_positive(x, x, x) + fd::pow(x, 1.5) + fd::erf(x) +
           fd::erfc(x) + fd::sin(x) + fd::cos(x) + fd::tanh(x) + fd::atan(x) +
           cross(pair.r, pair.source_normal)[0];
}
template double every_function(const fd::Pair<double>&);
template fd::Pack every_function(const fd::Pair<fd::Pack>&);

void operators(const fd::TriangleMesh& mesh, const fd::SpectralMesh& smooth, const fd::Vectors& x,
               const fd::Table& density) {
    GIVES(fd::Layer, fd::single_layer(mesh, fd::Stokeslet{}, fd::DefaultSum{.tolerance = 0}));
    GIVES(fd::Layer,
          fd::subtracted_layer(mesh, fd::CurrentKernel{}, fd::FastSum{.tolerance = 1e-4}));
    GIVES(fd::Layer, fd::double_layer(mesh, fd::Stresslet{}, fd::StoredSum{.max_bytes = 1e9}));
    GIVES(fd::Layer, fd::adjoint_double_layer(mesh, fd::Dipole{}, fd::SimdSum{}));
    GIVES(fd::Layer, fd::single_layer(smooth, fd::Monopole{}));
    GIVES(fd::Layer, fd::subtracted_layer(smooth, fd::CurrentKernel{}));
    GIVES(fd::Layer, fd::double_layer(smooth, fd::Stresslet{}));
    GIVES(fd::Layer, fd::adjoint_double_layer(smooth, fd::Dipole{}));
    GIVES(fd::Table, fd::layer_at(x, mesh, fd::Monopole{}, density));
    GIVES(fd::Table, fd::Gmres{}.solve(fd::LinearMap{}, density, density));
    GIVES(bool, fd::CurrentKernel::strongly_singular);
    GIVES(double, fd::Stresslet::closed_surface_integral);
}

void fields(const fd::AnyField& a, const fd::Vec3& x, const fd::Mat3& matrix) {
    GIVES(fd::AnyField, fd::ConstantField{.value = x});
    GIVES(fd::AnyField, fd::RotatingField{.omega = 1});
    GIVES(fd::AnyField, fd::OscillatingField{.omega = 1, .amplitude = x});
    GIVES(fd::AnyField, fd::PrecessingField{.omega = 1, .angle = 0.5});
    GIVES(fd::AnyField, fd::StepField({{.time = 0, .strength = 1}, {2, 3}}, x));
    GIVES(fd::AnyField, fd::GradientField(x, matrix));
    GIVES(fd::AnyField, fd::GradientField(1, 0.1));
    GIVES(fd::AnyField, fd::DipoleField{.centre = x, .moment = x});
    GIVES(fd::AnyField, fd::CoilField(5, x, 1, x));
    GIVES(fd::AnyField, a + fd::ConstantField{} - 2 * a);
    GIVES(fd::AnyField, fd::stepped(a, {{0, 1}, {2, 3}}));
    GIVES(fd::Vec3, fd::AveragedField{}.phases()[1](0));
    GIVES(double, fd::DipoleField{}.source_distance(x) + fd::RotatingField{}.frequency());
    GIVES(fd::Vec3, fd::ShearFlow{.rate = 1}(x, 0) + fd::ExtensionalFlow{.rate = 1}(x, 0));
}

void physics(const fd::TriangleMesh& mesh, const fd::Fluid& fluid, const fd::AnyField& field,
             const fd::Solution& solution, const fd::Probe& probe) {
    GIVES(fd::Solution, fd::AccurateScheme{}
                            .model(fluid, field)
                            .with(fd::Buoyancy{.bond = {1, 2}, .down = {0, 0, -1}},
                                  fd::AmbientFlow{fd::ShearFlow{}})
                            .solve(mesh, 0));
    COMPILES(fd::StokesFlow{fluid.lambda, fd::NoDeflation{}, fd::DenseLu{}, fd::MixedSum{}});
    COMPILES(
        fd::MagneticLoad{fluid.mu, fluid.bond, field, fd::Magnetostatics{fd::AdjointMethod{}}});
    COMPILES(fd::SurfaceTension{.gamma = fluid.gamma});
    GIVES(fd::Table, fd::Magnetostatics{}.solve(mesh, fluid.mu, field).normal);
    GIVES(fd::Table, fd::Magnetostatics{}.solve(mesh, fluid.mu, field).tangential);
    GIVES(fd::Scalars, solution.load);
    GIVES(fd::Probe, fd::Probe{mesh, mesh.positions()});
    GIVES(fd::Vectors, probe.velocity(solution, fluid.lambda, fd::ShearFlow{}, 0));
    GIVES(fd::Table, probe.field(fluid.mu, field, 0));
    GIVES(bool, probe.inside()[0]);
}

void simulations(fd::Simulation<fd::TriangleMesh>& drop, const fd::State<fd::TriangleMesh>& now,
                 const fd::Fluid& fluid, const fd::AnyField& field) {
    const fd::PaperScheme scheme;
    using Run = fd::Simulation<fd::TriangleMesh>;
    GIVES(Run, fd::Simulation{now, fluid});
    GIVES(Run, fd::Simulation{fd::Resume{now}, fluid, field, scheme});
    GIVES(Run, fd::Simulation{scheme.prepare(now.mesh), scheme.model(fluid, field),
                              scheme.integrator(), scheme.maintenance()});
    COMPILES(drop.step(), drop.step(1), drop.run_until(1), drop.run_until(1, [](const auto&) {}));
    COMPILES(drop.on_tip([](double /*time*/) {}));
    GIVES(double, now.time + now.evaluations + *now.tip_time + fd::Every{.interval = 1}.interval);
    COMPILES(fd::Euler{fd::FixedStep{.size = 0.01}}, fd::Euler{fd::CurvatureStep{}});
    COMPILES(fd::BogackiShampine{.tolerance = 1e-3, .max_step = 1},
             fd::DormandPrince{.tolerance = 1e-3, .max_step = 1},
             fd::Chebyshev{.tolerance = 1e-3, .max_step = 1});
    COMPILES(
        fd::Maintenance{fd::Reparametrize{.tolerance = 1e-6},
                        fd::AdaptDegree{.tolerance = 1e-6, .min_degree = 8, .max_degree = 20}});
}

void equilibria(const fd::SteadyProblem& problem, const fd::Equilibrium& point,
                const fd::Branch& branch, const fd::Stability& found, const fd::Mode& mode) {
    const auto model_at = [](double bond) {
        return fd::SpectralScheme{}.model({.bond = bond}, fd::ConstantField{});
    };
    const fd::EquilibriumOptions options{
        .tolerance = 1e-6, .min_degree = 8, .max_degree = 20, .max_step = 0.1};
    COMPILES(fd::SteadyProblem{fd::Fluid{}, fd::ConstantField{}},
             fd::SteadyProblem{fd::Fluid{}, fd::AveragedField{}},
             fd::SteadyProblem{fd::Fluid{}, fd::RotatingField{}},
             fd::SteadyProblem{model_at, 5, fd::Symmetry::none, 0.1});
    GIVES(fd::Equilibrium, fd::find_equilibrium(problem, options));
    GIVES(fd::Equilibrium, fd::find_equilibrium(problem, point.mesh, options));
    GIVES(double, point.bond + point.solution.energy);
    GIVES(fd::Branch, fd::trace_branch(problem, options));
    GIVES(fd::Equilibrium, branch.points[0]);
    GIVES(fd::Equilibrium, branch.folds[0]);
    GIVES(std::string, branch.obstacle);
    GIVES(fd::Stability, fd::stability(problem, point, {.max_n = 6}));
    GIVES(fd::Mode, found.modes[0]);
    GIVES(fd::Mode, found.mode(2));
    GIVES(fd::SpectralMesh, found.mesh);
    GIVES(double, mode.growth_rate + mode.frequency + *mode.n + mode.displacement[0]);
}

void units(const fd::Units& unit) {
    COMPILES(
        fd::Units({.radius = 1, .viscosity = 1, .gamma = 1, .system = fd::UnitSystem::gaussian}));
    GIVES(fd::UnitSystem, fd::UnitSystem::si);
    GIVES(double, unit.bond(1) + unit.field(1) + unit.omega(1) + unit.hertz(1) + unit.lambda(1) +
                      unit.inner_viscosity(1));
    GIVES(double, unit.length() + unit.time() + unit.velocity() + unit.pressure() + unit.force() +
                      unit.energy());
}

void closed_forms(const fd::Vec3& axes, const Numbers& series) {
    using namespace fd::theory;
    GIVES(fd::Vec3,
          demagnetizing_factors(axes) + spheroid_axes(2) + interior_field(axes, 10, axes));
    GIVES(double, ellipsoid_area(axes) + ellipsoid_energy(axes, 10, 5) +
                      ellipsoid_energy(axes, 10, 5, axes));
    GIVES(double, relaxation_time(1) + shear_deformation(1, 0.1) + hadamard_rybczynski_speed(1, 1) +
                      weak_field_elongation(10, 1));
    const WeakRotatingField weak{.mu = 10, .bond = 1, .lambda = 1, .omega = 1};
    GIVES(SmallDeformation, weak.at(1, {.epsilon1 = 0, .epsilon2 = 0, .lag = 0}));
    GIVES(fd::Vec3, weak.steady().semi_axes());
    GIVES(double, spheroidal_bond(10, 2) + spheroidal_aspects(10, 5)[0]);
    GIVES(std::optional<Hysteresis>, spheroidal_folds(30));
    COMPILES(Hysteresis{.jump_up = Fold{.bond = 1, .aspect = 2}, .jump_down = {}});
    GIVES(double, virial_rate(30, 4, 10, 2));
    GIVES(double, virial_bottleneck(30).slope(10, 0.01) + virial_bottleneck(30).time(10, 0.01));
    COMPILES(Bottleneck{.fold = {}, .a_over_d = 1, .b_over_d = 1});
    GIVES(fd::Vec3,
          fast_field_oblate(10, 5) + fast_field_prolate(10, 5) + fast_field_ellipsoid(10, 5));
    GIVES(std::optional<OblateInstability>, oblate_instability(10));
    COMPILES(OblateInstability{.onset = 1, .reentry = 2});
    const SpheroidModel model{.mu = 10, .lambda = 1};
    GIVES(double, model.rate(5, 2) + model.advance(5, 2, 1) + model.aspects(series, series, 1)[0]);
}

void curve_fits(const Numbers& t, const Numbers& y, const fd::LeastSquaresFit& fit) {
    const fd::Estimate some{.value = 1, .error = 0};
    GIVES(double, fd::shanks_limit(y));
    GIVES(Numbers, fd::unwrap_orientation(y, 1));
    GIVES(fd::ExponentialFit, fd::fit_exponential(t, y, fd::Limit::fitted));
    GIVES(fd::ExponentialFit, fd::fit_exponential(t, y, fd::Limit::zero));
    GIVES(fd::TangentFit, fd::fit_tangent(t, y, 2));
    GIVES(fd::PowerLawFit, fd::fit_power_law(t, y));
    COMPILES(fd::ExponentialFit{.amplitude = some, .rate = some, .limit = some},
             fd::TangentFit{.slope = some, .time = some},
             fd::PowerLawFit{.prefactor = some, .exponent = some});
    GIVES(fd::LeastSquaresFit, fd::least_squares(fd::Residuals{}, fit.parameters,
                                                 {.tolerance = 1e-8,
                                                  .step = 1e-5,
                                                  .max_evaluations = 9,
                                                  .known_errors = true,
                                                  .names = {"a"}}));
    GIVES(double, fit.estimate(0).value + fit.covariance(0, 1) + fit.correlation(0, 1) +
                      fit.residuals[0] + fit.evaluations);
}

template <fd::SmoothMesh M>
void measurements(const M& mesh, const fd::Solution& solution, const fd::Vec3& x) {
    const fd::Ellipsoid shape{.centre = x, .semi_axes = x, .axes = fd::Mat3::Identity()};
    GIVES(fd::Vec3, fd::semi_axes(mesh));
    GIVES(fd::Ellipsoid, fd::inertia_ellipsoid(fd::moments(mesh)));
    GIVES(fd::Ellipsoid, fd::best_fit_ellipsoid(mesh));
    GIVES(double, fd::lag(shape, x) + fd::orientation(shape) + fd::misfit(mesh, shape));
    GIVES(fd::Dimensions, fd::dimensions(mesh));
    GIVES(double, fd::Dimensions{.length = 3, .width = 2, .thickness = 1}.aspect());
    GIVES(double, fd::extent(mesh, x) + fd::taylor_deformation(2, 1));
    GIVES(fd::Outline, fd::outline(mesh, 64, x, x));
    GIVES(std::complex<double>, fd::Outline{.radii = {}, .points = {}}.mode(2));
    GIVES(fd::SurfaceSpin, fd::surface_spin(mesh, solution.velocity));
    COMPILES(fd::SurfaceSpin{.mean = 0, .magnitude = 0});
    GIVES(fd::Vec3, fd::magnetic_moment(mesh, 10, solution.field) + fd::magnetic_torque(x, 5, x));
    GIVES(double, fd::magnetic_energy(x, 5, x));
    GIVES(std::vector<fd::DropMeasures>, fd::measure_drops(mesh, solution));
    COMPILES(fd::DropMeasures{
        .moments = {}, .velocity = x, .force = x, .area = 1, .max_curvature = 1, .nodes = 9});
}
template void measurements(const fd::TriangleMesh&, const fd::Solution&, const fd::Vec3&);
template void measurements(const fd::SpectralMesh&, const fd::Solution&, const fd::Vec3&);

void fits_of_drops(const Numbers& column, const fd::MeasurementFile& file, const fd::DropFit& fit) {
    const fd::Measurements data{
        .times = column, .fields = column, .aspects = column, .errors = column};
    const fd::ElongationAccuracy accuracy{.tolerance = 1e-5, .max_degree = 48};
    const fd::Specimen specimen{
        .radius = 1, .viscosity = 1, .mu = 2, .gamma = 1, .lambda = 1, .start_aspect = 1};
    GIVES(fd::Scalars, fd::full_elongation(specimen, data, accuracy));
    GIVES(fd::Scalars, fd::spheroid_elongation(specimen, data));
    GIVES(fd::DropFit, fd::fit_drop(data, {.radius = 1,
                                           .viscosity = 1,
                                           .mu = 2,
                                           .gamma = 1,
                                           .lambda = 1,
                                           .start_aspect = 1,
                                           .max_aspect = 7,
                                           .full_equations = true,
                                           .accuracy = accuracy,
                                           .observer = [](const fd::Specimen&) {}}));
    GIVES(double, fit.mu.value + fit.gamma.value + fit.lambda.value + fit.start_aspect.error);
    GIVES(double, fit.correlation(0, 1) + fit.aspects[0] + fit.errors[0] + fit.chi_square +
                      fit.degrees_of_freedom);
    GIVES(Words, fit.warnings);
    GIVES(fd::MeasurementFile, fd::read_measurements("a.csv", {.time = "t",
                                                               .field = "H",
                                                               .aspect = "3",
                                                               .error = "4",
                                                               .time_unit = "ms",
                                                               .field_unit = "Oe",
                                                               .equilibria = false}));
    GIVES(fd::Measurements, file.data);
    GIVES(std::string, file.description);
}

void files(const std::filesystem::path& path, const fd::MeshFile& file,
           const fd::NumberTable& table, const fd::State<fd::SpectralMesh>& state) {
    GIVES(fd::MeshFile, fd::read_mesh(path));
    GIVES(fd::MeshFile, fd::read_mesh(path, path));
    GIVES(Words, file.changes);
    GIVES(fd::NumberTable, fd::read_table(path));
    GIVES(double, table.values(0, *table.column("t")) + table.lines[0]);
    GIVES(std::string, table.names[0] + table.units[0] + table.text_columns[0]);
    GIVES(std::string, fd::read_text(path) + fd::decode_text("bytes"));
    GIVES(std::string, fd::csv_row({"mu", 10.3, fd::CsvCell(2)}));
    const fd::Grid grid{.origin = {0, 0, 0}, .spacing = {1, 1, 1}, .counts = {2, 1, 2}};
    COMPILES(fd::write_mesh(path, file.surface), fd::atomic_write(path, "bytes"));
    COMPILES(
        fd::write_vtu(path, file.surface, {fd::NodeData{.name = "a", .values = table.values}}));
    COMPILES(fd::write_pvd(path, {fd::Frame{.time = 0, .file = "a.vtu"}}));
    COMPILES(fd::write_vti(path, grid, {{"x", grid.points()}}));
    COMPILES(fd::write_checkpoint(path, state, {{"name", "note"}}));
    GIVES(fd::Notes, fd::read_checkpoint_notes(path));
    GIVES(fd::State<fd::TriangleMesh>, fd::read_checkpoint(path));
    GIVES(fd::State<fd::SpectralMesh>, fd::read_checkpoint<fd::SpectralMesh>(path));
}

#undef GIVES
#undef COMPILES

}  // namespace released

TEST_CASE("a solver of one's own parts carries a drop with a uniform flow") {
    const fd::Model model{fd::StokesFlow{2, fd::WielandtDeflation{}, fd::Gmres{.tolerance = 1e-6}},
                          fd::SurfaceTension{}, fd::MagneticLoad{1, 5, released::OwnField{}},
                          released::OwnLoad{}};
    fd::Simulation drop{fd::normalized(fd::icosphere(1, fd::Geometry::curved)), model,
                        released::OwnIntegrator{},
                        fd::Maintenance{released::OwnPolicy{}, fd::KeepVolume{}}};
    drop.run_until(0.2, fd::Every{1},
                   [](const fd::State<fd::TriangleMesh>& now) { CHECK_FALSE(now.tip_time); });
    const auto& now = drop.now();
    CHECK(now.steps == 2);
    CHECK(fd::moments(now.mesh).centroid.x() == doctest::Approx(0.2).epsilon(1e-3));
    CHECK(now.solution.velocity(0, 0) == doctest::Approx(1).epsilon(1e-2));
    CHECK(now.solution.energy == doctest::Approx(8 * fd::pi / 3).epsilon(1e-2));
    CHECK(now.solution.field(0, 2) == doctest::Approx(1).epsilon(1e-2));
    CHECK(fd::semi_axes(now.mesh)[0] == doctest::Approx(1).epsilon(1e-2));
}

TEST_CASE("operators apply to Eigen arrays") {
    const fd::TriangleMesh sphere{fd::icosphere(2).positions(), fd::icosphere(2).faces()};
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(sphere.size());
    const Eigen::MatrixXd potential =
        fd::single_layer(sphere, fd::Monopole{}, fd::ScalarSum{}) * ones;
    CHECK(potential(0) == doctest::Approx(4 * fd::pi).epsilon(1e-2));
    CHECK((fd::double_layer(sphere, fd::Dipole{}) * ones)(0) == doctest::Approx(-2 * fd::pi));
    CHECK((fd::subtracted_layer(sphere, released::OwnKernel{}) * ones).norm() < 1e-12);
    CHECK(fd::theory::relaxation_time(1) == doctest::Approx(35.0 / 16));
}
