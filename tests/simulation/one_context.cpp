// What loads, policies, domains and integrators of a user get from the library.
#include <optional>

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/checks.hpp"

namespace one_context {

// The plane z = 0 bounds a body of infinite permeability, in which each charge has its opposite.
struct OverIron : fd::Unbounded {
    template <fd::Mesh M, fd::Summation S>
    fd::PairSum field_echo(const fd::Vectors& points, const M& mesh, const S& /*sum*/) const {
        return [points, mesh](const fd::Table& charge) {
            fd::Table echo = fd::Table::Zero(points.rows(), 4);
            for (fd::Index i = 0; i < points.rows(); ++i) {
                for (fd::Index j = 0; j < mesh.size(); ++j) {
                    const fd::Vec3 r = fd::at(points, i) -
                                       fd::at(mesh.positions(), j).cwiseProduct(fd::Vec3(1, 1, -1));
                    const double potential =
                        mesh.weights()[j] * charge(j, 0) / (4 * fd::pi * r.norm());
                    echo(i, 0) += potential;
                    for (int c = 0; c < 3; ++c) {
                        echo(i, 1 + c) -= potential * r[c] / r.squaredNorm();
                    }
                }
            }
            return echo;
        };
    }
};

// Pulls each node to the nearest wall, by what its Context tells.
struct Sticky {
    static constexpr bool knows_ranks = true;

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& mesh, double /*time*/,
                fd::WarmStarts& /*warm*/) const {
        const fd::Context context(mesh, forcing);
        const fd::Scalars pull = (-context.wall_gaps()).array().exp();
        forcing.load += pull;
        forcing.energy -= context.own_integral(pull);
    }
};

struct Midpoint {
    static constexpr int order = 2;
    double size = 0.02;

    fd::Advance advance(const fd::Dynamics& now, double limit, fd::StepHistory& /*past*/) const {
        const double h = std::min(size, limit);
        return {now.values + h * now.rates_at(now.values + h / 2 * now.rates, now.time + h / 2), h};
    }
};

TEST_CASE("a domain's echo of the field acts as the mirror drop does") {
    const fd::TriangleMesh ball = fd::icosphere(2);
    const fd::Model model{fd::StokesFlow{1}, fd::MagneticLoad{10, 5, fd::ConstantField{}}};
    const fd::TriangleMesh one = fd::place_drops({{ball, {0, 0, 1.4}}});
    const fd::Vectors twins =
        model.solve(fd::place_drops({{ball, {0, 0, 1.4}}, {ball, {0, 0, -1.4}}}))
            .field.topRows(one.size());
    CHECK((model.in(OverIron{}).solve(one).field - twins).norm() < 1e-3 * twins.norm());
    CHECK((model.solve(one).field - twins).norm() > 3e-2 * twins.norm());
}

TEST_CASE("a load finds the walls in its context, and may be left out") {
    const fd::TriangleMesh ball = fd::normalized(fd::icosphere(3));
    const auto energy = [&](const std::optional<Sticky>& load) {
        return fd::Model{fd::StokesFlow{1}, load}.in(fd::PlaneWalls{-2}).solve(ball).energy;
    };
    CHECK(energy(Sticky{}) == near(-4 * fd::pi * std::sinh(1) * std::exp(-2), 1e-3));
    CHECK(energy(std::nullopt) == 0);
}

TEST_CASE("an integrator of named blocks advances carried fields at its order") {
    const fd::CarriedField decaying{.name = "dye",
                                    .start = [](const fd::Vec3&) { return 1.0; },
                                    .rate = [](const fd::Place& place) { return -place["dye"]; },
                                    .per_area = false};
    const auto error = [&](double size) {
        fd::Simulation run{fd::normalized(fd::icosphere(1)), fd::Model{fd::StokesFlow{1}, decaying},
                           Midpoint{size}, fd::Maintenance{}};
        run.run_until(1);
        return run.now().solution.carried.at("dye").values.mean() - std::exp(-1);
    };
    CHECK(error(0.1) / error(0.05) == near(4, 0.05));
}

}  // namespace one_context
