// A newcomer's mistakes, which must not compile. The script beside it looks for each remedy.
#ifdef FERRODROP_MISTAKES
#include <ferrodrop/ferrodrop.hpp>

namespace fd = ferrodrop;

using Drop = fd::Simulation<fd::TriangleMesh>;

struct NoOrder {
    fd::Step step(const fd::Motion& motion, double limit, fd::StepMemory& memory) const;
};

struct ReturnsNothing {
    void operator()(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) const;
};

struct ChangingSteer : fd::KeepVolume {
    fd::Vectors steer(const fd::TriangleMesh& mesh, const fd::Vectors& velocity);
};

struct ChangingSwitch : fd::ConstantField {
    double next_switch(double time);
};

struct MisspeltProperty : fd::KeepVolume {
    // says: comes_lats
    FERRODROP_DECLARE(comes_lats);
};

struct MisspeltTiming : fd::ConstantField {
    FERRODROP_DECLARE(timing);
    fd::Timing timeing(double time) const;
};

struct MisspeltSteer : fd::KeepVolume {
    FERRODROP_DECLARE(steer);
    fd::Vectors stear(const fd::TriangleMesh& mesh, const fd::Vectors& velocity) const;
};

struct MisspeltFields : fd::SurfaceTension {
    FERRODROP_DECLARE(carried);
    std::vector<fd::CarriedField> carries() const;
};

void mistakes(const fd::TriangleMesh& mesh) {
    const fd::Model model{fd::StokesFlow{1}};
    // says: must have `static constexpr int order`
    Drop{mesh, model, NoOrder{}};
    // says: each policy must have
    Drop{mesh, model, fd::Euler{}, fd::Maintenance{ReturnsNothing{}}};
    // says: steer must be const
    Drop{mesh, model, fd::Euler{}, ChangingSteer{}};
    // says: a Model whose loads each have
    Drop{mesh, model.with([](double time) { return time; }), fd::Euler{}};
    // says: a field needs `Vec3 operator()(double time) const`
    fd::AnyField{[](double /*time*/, const fd::Vec3& x) { return x; }};
    // says: declares timing must have `Timing timing(double) const`
    fd::AnyField{MisspeltTiming{}};
    // says: declares steer must have
    Drop{mesh, model, fd::Euler{}, MisspeltSteer{}};
    // says: declares carried must have
    model.with(MisspeltFields{}).solve(mesh);
    // says: const ChangingSwitch
    fd::AnyField{ChangingSwitch{}};
}
#endif
