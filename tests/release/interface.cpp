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
        fd::AddNodes{.threshold = 0.2, .min_edge = 0.01, .max_nodes = 9},
        fd::PassiveStabilization{.tolerance = 1e-3, .max_iterations = 9},
        fd::ActiveStabilization{.every = 100, .max_iterations = 9},
        fd::FlipEdges{.max_sweeps = 9},
        fd::StopAtContact{.min_edge = 0.01},
        fd::TipCutoff{.min_edge = 0.01},
        fd::Magnetostatics{fd::JumpMethod{}, fd::Gmres{}, fd::ScalarSum{}},
        fd::Magnetostatics{fd::RegularizedMethod{}},
        fd::CurvatureFreeTension{}};
}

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
