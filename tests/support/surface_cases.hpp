// Leaky dielectrics and a surfactant from a sphere, solved by an independent axisymmetric code.
#pragma once

#include <Eigen/QR>

#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"

#include "support/checks.hpp"
#include "support/runs.hpp"

namespace surface_cases {

// The time, the ratio of the second moments' axes along and across z, and the value at a pole.
inline const reference::Rows<3> prolate{{0.25, 1.0234661, 2.0281071}, {1, 1.0844988, 2.1007001},
                                        {2, 1.1480877, 2.1754751},    {4, 1.2333496, 2.2740767},
                                        {8, 1.3147123, 2.3657986},    {16, 1.3571911, 2.4124342},
                                        {32, 1.3646986, 2.4205665}};
inline const reference::Rows<3> oblate{
    {0.25, 0.99828449, -0.48239066}, {1, 0.96314403, -1.2638306}, {2, 0.89780943, -1.5946708},
    {4, 0.80012871, -1.7129945},     {8, 0.72051046, -1.7514423}, {16, 0.69101892, -1.7699814},
    {32, 0.68803106, -1.7721476}};
inline const reference::Rows<3> covered{{0.25, 1.0451159, 0.985846}, {1, 1.1700315, 0.95539418},
                                        {2, 1.3155188, 0.93292794},  {4, 1.5518865, 0.91365931},
                                        {8, 1.8839937, 0.8996129},   {16, 2.2501531, 0.88755705},
                                        {40, 2.5427609, 0.87951426}};

// A run that may have all the kinds of surface physics, so that one type serves every test.
struct Extras {
    static constexpr bool follows_others = true;

    std::vector<fd::LeakyDielectric> electric{};
    std::vector<fd::Surfactant> surfactant{};
    std::vector<fd::CarriedField> fields{};

    std::vector<fd::CarriedField> carried() const {
        std::vector<fd::CarriedField> all = fields;
        const auto list = [&](const auto& load) {
            std::ranges::copy(load.carried(), std::back_inserter(all));
        };
        std::ranges::for_each(electric, list);
        std::ranges::for_each(surfactant, list);
        return all;
    }

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double time, fd::WarmStarts& warm) const {
        const auto add = [&](const auto& load) { load.add_to(forcing, mesh, time, warm); };
        std::ranges::for_each(electric, add);
        std::ranges::for_each(surfactant, add);
    }
};

template <fd::Mesh M, fd::Scheme<M> S = typename fd::DefaultScheme<M>::Type>
fd::Simulation<M> start(const M& mesh, const fd::Fluid& fluid, const Extras& extras,
                        const S& scheme = {}) {
    return {mesh, scheme.model(fluid, fd::ConstantField{}).with(extras), scheme.integrator(),
            scheme.maintenance()};
}

// From a polynomial in the tilt of the normal, fitted around the upper pole.
template <fd::Mesh M>
double at_pole(const M& mesh, const fd::Scalars& values) {
    constexpr int terms = 4;
    fd::Table powers = fd::Table::Zero(mesh.size(), terms);
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const double tilt = 1 - mesh.normals()(i, 2);
        for (int k = 0; k < terms && tilt < 0.2; ++k) {
            powers(i, k) = std::pow(tilt, k);
        }
    }
    const fd::Scalars weights = (-30 * powers.col(1)).array().exp();
    const fd::Table weighted = weights.asDiagonal() * powers;
    return fd::Scalars(weighted.householderQr().solve(weights.cwiseProduct(values)))[0];
}

template <fd::Mesh M>
void check_run(fd::Simulation<M> run, const reference::Rows<3>& rows, const char* name,
               double of_shape, double of_pole) {
    for (const auto& [time, aspect, pole] : rows) {
        run.run_until(time);
        const M& mesh = run.now().mesh;
        const fd::Mat3 second = fd::moments(mesh).covariance;
        INFO(std::string(name), " at t = ", time);
        CHECK(std::sqrt(2 * second(2, 2) / (second(0, 0) + second(1, 1))) ==
              near(aspect, of_shape));
        CHECK(at_pole(mesh, run.now().solution.carried.at(name).values) == near(pole, of_pole));
    }
}

template <fd::Mesh M>
void check_references(const M& sphere, double of_shape, double of_pole) {
    check_run(start(sphere, {}, {.electric = {{2, 10, 0.25}}}), prolate, "charge", of_shape,
              of_pole);
    check_run(start(sphere, {.lambda = 2}, {.electric = {{2, 0.5, 0.4, 0.5}}}), oblate, "charge",
              of_shape, of_pole);
    check_run(start(sphere, {10, 8}, {.surfactant = {{0.2, 0.5, 10}}}), covered, "surfactant",
              of_shape, of_pole);
}

// On the unit sphere x z has the Laplacian -6 x z, and z^2 has 2 - 6 z^2.
template <fd::Mesh M>
double calculus_error(const M& sphere) {
    const fd::Vectors& x = sphere.positions();
    const fd::Scalars f = x.col(2).cwiseProduct(x.col(0) + x.col(2));
    const fd::Scalars exact = 2 - 6 * f.array();
    const fd::Scalars by_parts =
        fd::divergence(sphere, fd::Vectors(sphere.gradient(f) + x)).array() - 2;
    return std::max((laplacian(sphere, f) - exact).cwiseAbs().maxCoeff(),
                    (by_parts - exact).cwiseAbs().maxCoeff());
}

// A mode of degree 2 on a sphere at rest decays at 6 times the diffusivity, however large that is.
template <fd::Mesh M>
void check_stiff_diffusion(const M& sphere, double tolerance) {
    const auto mode = [](const fd::Vec3& x) { return 1 + (3 * x.z() * x.z() - 1) / 2; };
    auto run = start(sphere, {}, {.fields = {{.name = "dye", .start = mode, .diffusivity = 1e4}}});
    const auto pole = [&] {
        return at_pole(run.now().mesh, run.now().solution.carried.at("dye").values);
    };
    run.run_until(1 / 6e4);
    CHECK(pole() == near(1 + std::exp(-1), tolerance));
    run.run_until(10);
    CHECK(pole() == near(1, tolerance));
    // Explicit steps would be ten million.
    CHECK(run.now().steps < 200);
}

}  // namespace surface_cases
