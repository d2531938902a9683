#include "ferrodrop/field/magnets.hpp"

#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/ferrodrop.hpp"

#include "support/meshes.hpp"

namespace magnets {

// The sum of the dipoles at Gauss points of the cube from -1 to 1. place(u) gives a point of the
// magnet and the volume that the cube's has there.
template <std::invocable<fd::Vec3> Place>
fd::Vec3 summed(const fd::Vec3& x, const fd::Vec3& magnetisation, const Place& place) {
    constexpr int order = 48;
    const fd::detail::GaussRule rule(order);
    fd::Vec3 sum(0, 0, 0);
    for (int k = 0; k < order * order * order; ++k) {
        const std::array at{k % order, k / order % order, k / order / order};
        const auto [point, volume] =
            place({rule.points[at[0]], rule.points[at[1]], rule.points[at[2]]});
        const double weight =
            volume * rule.weights[at[0]] * rule.weights[at[1]] * rule.weights[at[2]];
        sum += fd::DipoleField{point, weight / (4 * fd::pi) * magnetisation}(x, 0);
    }
    return sum;
}

TEST_CASE("magnets have the fields that magpylib gives") {
    const fd::Vec3 x(0.3, 0.2, 0.9);
    const auto miss = [&](const auto& magnet, const fd::Vec3& exact) {
        return (magnet(x, 0) - exact).norm();
    };
    CHECK(miss(fd::CylinderMagnet({0.5, 1}, {0, 0, 1}),
               {0.056222522359, 0.037481681573, 0.115758126160}) < 1e-11);
    CHECK(miss(fd::CylinderMagnet({0.5, 1}, {1, 0, 0}),
               {-0.053797545393, 0.009795642450, 0.056222522359}) < 1e-11);
    CHECK(miss(fd::BlockMagnet({1, 1, 1}, {0, 0, 0}, {0, 0, 1}),
               {0.058075049407, 0.036900718784, 0.135704386940}) < 1e-11);
}

TEST_CASE(
    "a magnet's field is that of its dipoles: on its axis, in line with its edges, and far away") {
    const fd::Mat3 turn = support::random_rotation(2);
    const fd::Vec3 centre(1, -2, 0.5);
    const fd::Vec3 m(0.3, -1, 0.7);
    const fd::CylinderMagnet ring({1, 0.8, centre, 3 * turn.col(2), 0.5}, m);
    const fd::BlockMagnet block({2, 1, 0.8}, centre, m);
    for (const double far : {1.0, 30.0, 80.0, 100.0, 1e4, 1e9}) {
        for (const fd::Vec3& r : {fd::Vec3(0, 0, 2), fd::Vec3(1e-7, 0, -2), fd::Vec3(0.08, 0, 2),
                                  fd::Vec3(1 / far, 0, 2), fd::Vec3(1 / far, 0.5 / far, -2),
                                  fd::Vec3(-2.5, 0.3, 0.4 / far), fd::Vec3(1.5, -1.5, 1)}) {
            const fd::Vec3 x = centre + far * turn * r;
            const fd::Vec3 of_ring = summed(x, m, [&](const fd::Vec3& u) {
                const double p = 0.75 + 0.25 * u[0];
                const fd::Vec3 own(p * std::cos(fd::pi * u[1]), p * std::sin(fd::pi * u[1]),
                                   0.4 * u[2]);
                return std::pair{fd::Vec3(centre + turn * own), 0.1 * fd::pi * p};
            });
            CHECK((ring(x, 0) - of_ring).norm() < 3e-8 * of_ring.norm());
            const fd::Vec3 of_block = summed(centre + far * r, m, [&](const fd::Vec3& u) {
                return std::pair{fd::Vec3(centre + u.cwiseProduct(fd::Vec3(1, 0.5, 0.4))), 0.2};
            });
            CHECK((block(centre + far * r, 0) - of_block).norm() < 3e-8 * of_block.norm());
        }
    }
}

TEST_CASE(
    "inside a magnet the demagnetising factors add up to 1, and its edges give finite fields") {
    const fd::Vec3 x(0.3, -0.2, 0.1);
    double cylinder = 0;
    double block = 0;
    for (int k = 0; k < 3; ++k) {
        cylinder += fd::CylinderMagnet({1, 1}, fd::Vec3::Unit(k))(x, 0)[k];
        block += fd::BlockMagnet({2, 1, 1}, {0, 0, 0}, fd::Vec3::Unit(k))(x, 0)[k];
    }
    CHECK(cylinder == near(-1, 1e-13));
    CHECK(block == near(-1, 1e-13));
    const fd::CylinderMagnet ring({1, 1, {0, 0, 0}, {0, 0, 1}, 0.5}, {1, 1, 1});
    const fd::BlockMagnet cube({2, 2, 1}, {0, 0, 0}, {1, 1, 1});
    for (const fd::Vec3& edge :
         {fd::Vec3(1, 0, 0.5), fd::Vec3(1, 1, 0.5), fd::Vec3(0.5, 0, 0), fd::Vec3(0, 0, 0)}) {
        CHECK(ring(edge, 0).allFinite());
        CHECK(cube(edge, 0).allFinite());
    }
    CHECK(ring.source_distance({0, 0, 0}) == near(0.5, 1e-15));
    CHECK(ring.source_distance({4, 0, -4.5}) == near(5, 1e-15));
    CHECK(cube.source_distance({-4, 0.5, 4.5}) == near(5, 1e-15));
    CHECK(cube.source_distance(x) == 0);
    CHECK_REFUSED(fd::CylinderMagnet({1, 1, x, x, 1}, x), "inner radius", fd::InputError);
    CHECK_REFUSED(fd::BlockMagnet({1, 0, 1}, x, x), "each side", fd::InputError);
}

TEST_CASE("a field may ramp, turn to another axis and move") {
    const auto value = [](const fd::AnyField& field, double time, const fd::Vec3& x = {0, 0, 0}) {
        return field.phases()[0](x, time);
    };
    const fd::AnyField ramps =
        fd::scheduled(fd::OscillatingField{0}, {{2, 1, true}, {3, 4}, {5, 0, true}});
    for (const auto& [time, strength] :
         {std::pair{0.0, 0.0}, {1, 0.5}, {2.5, 1}, {3, 4}, {4.5, 1}, {6, 0}}) {
        CHECK(value(ramps, time).z() == strength);
    }
    const fd::AnyField turning = fd::scheduled(fd::RotatingField{3}, {{2, 1, true}});
    CHECK(turning.timing(1).harmonics == 0);
    CHECK(turning.timing(1).next_switch == 2);
    CHECK((turning.timing(2).harmonics == 1 && turning.timing(2).alternates));

    for (const fd::Vec3& axis : {fd::Vec3(1, -2, 2), fd::Vec3(0, 0, -3), fd::Vec3(3, 0, 0)}) {
        CHECK((value(fd::about_axis(fd::ConstantField{}, axis), 0) - axis / 3).norm() < 1e-15);
        const fd::AnyField about = fd::about_axis(fd::RotatingField{fd::pi / 2}, axis);
        CHECK((value(about, 0).cross(value(about, 1)) - axis / 3).norm() < 1e-15);
    }

    const fd::DipoleField dipole{{0, 0, -4}, {0, 1, 2}};
    const fd::AnyField passing = fd::ConstantField{{0, 0, 0}} + 2 * fd::moving(dipole, {0.5, 0, 0});
    CHECK((value(passing, 6, {3, 1, 0}) - 2 * dipole({0, 1, 0}, 0)).norm() < 1e-15);
    CHECK(passing.source_distance({0, 0, 0}, 6) == 5);
}

struct CountedGradient {
    std::shared_ptr<int> calls = std::make_shared<int>();

    fd::Vec3 operator()(const fd::Vec3& x, double time) const {
        return fd::GradientField(1, 0.2)(x, time);
    }
    fd::Vectors at_points(const fd::Vectors& x, double /*time*/) const {
        ++*calls;
        return (x * fd::Vec3(-0.1, -0.1, 0.2).asDiagonal()).rowwise() +
               fd::Vec3(0, 0, 1).transpose();
    }
};

TEST_CASE("a field that takes all points at once is called twice, also within a formula") {
    const CountedGradient counted;
    const auto applied = [](const fd::AnyField& own) {
        const fd::AnyField all =
            fd::stepped(fd::moving(own, {0, 1, 0}) + fd::DipoleField{{0, 0, 3}}, {{0, 2}});
        return fd::applied_field(fd::icosphere(2), all, 1).potential;
    };
    CHECK(support::largest(applied(counted) - applied(fd::GradientField(1, 0.2))) < 1e-14);
    CHECK(*counted.calls == 2);
}

}  // namespace magnets
