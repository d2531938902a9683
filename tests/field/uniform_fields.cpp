#include "ferrodrop/field/uniform_fields.hpp"

#include "support/checks.hpp"

TEST_CASE("a step field holds each strength from its time on") {
    const fd::AnyField field = fd::StepField({{1, 2}, {3, 0.5}}, {0, 4, 0});
    const auto strength = [&](double t) { return field.phases()[0](fd::Vec3::Zero(), t).y(); };
    CHECK(std::array{strength(0.9), strength(1), strength(2.9), strength(3)} ==
          std::array{0.0, 2.0, 2.0, 0.5});
    CHECK(field.timing(0).next_switch == 1);
    CHECK(field.timing(1).next_switch == 3);
    CHECK(std::isinf(field.timing(3).next_switch));
    CHECK_REFUSED(fd::StepField({{1, 2}, {1, 3}}), "increase", fd::InputError);
}

TEST_CASE("any callable is a field") {
    static_assert(!fd::Field<double> && fd::Field<fd::AveragedField>);
    const auto dangling = [](double t) { return 2 * fd::Vec3{t, 0, 0}; };
    static_assert(!fd::Field<decltype(dangling)>);
    const fd::AnyField uniform = [](double t) { return fd::Vec3{t, 0, 0}; };
    const fd::AnyField varying = [](const fd::Vec3& x, double t) -> fd::Vec3 { return t * x; };
    CHECK(uniform.phases()[0]({1, 1, 1}, 2) == fd::Vec3{2, 0, 0});
    CHECK(varying.phases()[0]({1, 1, 1}, 2) == fd::Vec3{2, 2, 2});
    CHECK(fd::AnyField(fd::RotatingField{-3}).timing(0).frequency == 3);
}
