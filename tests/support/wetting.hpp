// Drops on a floor that they wet, on either surface.
#pragma once

#include <array>

#include "ferrodrop/analysis/wetting.hpp"
#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"
#include "ferrodrop/simulation/steady/steady_search.hpp"

#include "support/checks.hpp"

namespace wetting {

inline constexpr double degree = fd::pi / 180;

template <fd::Mesh M>
struct SettingOn {
    fd::Wetting law;
    fd::Fluid fluid{};
    double gravity = 0;
    fd::AnyField field = fd::ConstantField{};
    std::optional<double> ceiling{};
    typename fd::DefaultScheme<M>::Type scheme{};
    double film = 0;

    fd::PlaneWalls walls() const { return {.floor = 0, .ceiling = ceiling, .wetting = law}; }
    auto model() const {
        return scheme.model(fluid, field).in(walls()).with(fd::Buoyancy{gravity});
    }
    auto policy() const {
        return scheme.maintenance().with(fd::TouchWalls{film}, fd::Split{}, fd::Merge{film});
    }

    fd::Simulation<M> run(const typename fd::Simulation<M>::Start& start) const {
        return {start, model(), scheme.integrator(), policy()};
    }
    fd::SteadySearch<M> search() const {
        return {[*this](double /*parameter*/) { return model(); }, scheme.integrator(), policy()};
    }
};

template <fd::Mesh M>
double centroid(const M& mesh) {
    return fd::moments(mesh).centroid.z();
}

// From an independent solver. `error` is what the rings are held to.
struct Sessile {
    double angle, gravity, mu, bond, depth, height, base, centroid, energy, error;

    template <fd::Mesh M>
    SettingOn<M> setting() const {
        SettingOn<M> all{fd::cox_line(angle * degree), {mu, bond}, gravity};
        if (depth > 0) {
            all.field = fd::DipoleField{{0, 0, -depth}, {0, 0, std::pow(depth, 3) / 2}};
        }
        return all;
    }
};

inline constexpr std::array sessile_drops{
    Sessile{60, 2, 1, 0, 0, 0.669316889, 1.80442193, 0.245944806, 9.11679058, 2e-5},
    Sessile{150, 1, 1, 0, 0, 1.40015991, 0.881605546, 0.591757717, 15.4270192, 3e-5},
    Sessile{150, 0, 3, 40, 4, 1.70106978, 0.730616431, 0.742670369, 9.72840642, 1e-4},
    Sessile{90, 0, 3, 20, 0, 1.59603534, 1.13865845, 0.591070696, 6.41821534, 1e-3},
    Sessile{60, 0.5, 5, 15, 0, 1.10249162, 1.53918528, 0.369642408, 4.5000096, 1e-3},
    Sessile{140, 0.5, 10, 6, 0, 1.84139008, 0.784470233, 0.763940998, 11.8225075, 1e-3},
    Sessile{45, 0, 2.5, 60, 0, 1.4320561, 1.49914419, 0.445264921, -2.89390543, 1e-3}};

// On a hemisphere of the radius a, P2 has no slope at the line, and decays at the rate 6 D/a^2.
template <fd::Mesh M>
void check_diffusion(const M& hemisphere, double tolerance) {
    const double square = std::cbrt(4);
    const auto wave = [=](const fd::Vec3& x) { return 1.5 * x.z() * x.z() / square - 0.5; };
    const SettingOn<M> setting{fd::pinned_line(90 * degree)};
    const fd::CarriedField dye{.name = "dye",
                               .start = [=](const fd::Vec3& x) { return 1 + wave(x) / 2; },
                               .diffusivity = 0.3};
    fd::Simulation<M> run{hemisphere, setting.model().with(dye), setting.scheme.integrator(),
                          setting.policy()};
    run.run_until(1);
    const M& mesh = run.now().mesh;
    const fd::Scalars exact = fd::Scalars::NullaryExpr(mesh.size(), [&](fd::Index i) {
        return 1 + wave(fd::at(mesh.positions(), i)) / 2 * std::exp(-6 * dye.diffusivity / square);
    });
    CHECK((run.now().solution.carried.at("dye").values - exact).cwiseAbs().maxCoeff() < tolerance);
}

}  // namespace wetting
