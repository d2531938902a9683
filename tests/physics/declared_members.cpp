#include "ferrodrop/ferrodrop.hpp"

#include "support/checks.hpp"

namespace {

// Doubles what the other loads have added.
struct Doubling {
    FERRODROP_DECLARE(comes_last);
    FERRODROP_DECLARE(is_steady);

    template <fd::Mesh M>
    void add_to(fd::Forcing& forcing, const M& /*mesh*/, double /*time*/,
                fd::WarmStarts& /*warm*/) const {
        forcing.load *= 2;
    }
};

struct PulsedDoubling : Doubling {
    FERRODROP_DECLARE(timing);

    fd::Timing timing(double /*time*/) const { return fd::Timing::of_sine(3, false); }
};

static_assert(fd::LastLoad<PulsedDoubling> && !fd::LateLoad<Doubling> && !fd::KnowsRanks<Doubling>);

}  // namespace

TEST_CASE("a load has the properties and the members that it or its base declares") {
    const fd::TriangleMesh sphere = fd::icosphere(2);
    const fd::Model steady{fd::StokesFlow{1}, Doubling{}, fd::SurfaceTension{}};
    CHECK(steady.solve(sphere).load.mean() == near(-4, 1e-2));
    CHECK(!steady.timing(0).irregular);
    CHECK(steady.with(PulsedDoubling{}).timing(0).frequency == 3);
}
