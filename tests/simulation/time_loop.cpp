#ifdef _OPENMP
#include <omp.h>
#endif

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/simulation/schemes/paper_scheme.hpp"

#include "support/meshes.hpp"
#include "support/runs.hpp"
#include "support/scratch.hpp"

namespace {

using TriangleState = fd::State<fd::TriangleMesh>;

// Every number that a checkpoint holds.
std::string bits(const TriangleState& state) {
    return fd::detail::archived(state).encode();
}

}  // namespace

TEST_CASE("observers see the start, each multiple of the interval and the end, exactly") {
    fd::Simulation drop{fd::icosphere(2), fd::Fluid{10, 5, 1}, fd::ConstantField{},
                        fd::AccurateScheme{.split = 0}};
    std::vector<double> times;
    const auto note = [&](const TriangleState& now) { times.push_back(now.time); };
    drop.run_until(0.3, fd::Every{0.1}, note);
    drop.run_until(0.55, fd::Every{0.1}, note);
    CHECK(times == std::vector{0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.55});
    CHECK(fd::Every{0.1}.next(0.2, 1) == 0.3);
    CHECK(fd::Every{1}.next(1 - 1e-8, 5) == 1);
    CHECK_REFUSED(drop.run_until(0.1), "before", fd::InputError);
}

TEST_CASE("steps land on a switch of the field, and see no field from beyond it") {
    const fd::AccurateScheme scheme{.split = 0, .tolerance = 1e-5};
    fd::Simulation late{fd::icosphere(2), fd::Fluid{10, 5, 1}, fd::StepField({{1.234, 1}}), scheme};
    while (late.now().time < 1.234) {
        late.step();
    }
    CHECK(late.now().time == 1.234);
    CHECK(support::aspect(late.now().mesh) == near(1, 1e-9));
    late.run_until(2.234);
    fd::Simulation prompt{fd::icosphere(2), fd::Fluid{10, 5, 1}, fd::ConstantField{}, scheme};
    prompt.run_until(1);
    CHECK(support::aspect(late.now().mesh) == near(support::aspect(prompt.now().mesh), 1e-5));
}

TEST_CASE("a step that fails leaves the state as it was") {
    const auto field = [](double t) { return fd::Vec3{0, 0, t > 0.5 ? std::nan("") : 1}; };
    fd::Simulation drop{fd::icosphere(2), fd::Fluid{10, 5, 2}, field,
                        fd::AccurateScheme{.split = 0}};
    CHECK_REFUSED(drop.run_until(1), "NaN", fd::ConvergenceError);
    CHECK(drop.now().time == near(0.5, 1e-5));
    drop.run_until(0.5);
    const std::string before = bits(drop.now());
    CHECK_REFUSED(drop.step(), "NaN", fd::ConvergenceError);
    CHECK((bits(drop.now()) == before));
}

TEST_CASE_TEMPLATE("a run from a checkpoint, on other threads, has the same bits", Scheme,
                   fd::PaperScheme, fd::AccurateScheme) {
    const fd::Fluid fluid{10, 15, 2};
    const double end = std::same_as<Scheme, fd::PaperScheme> ? 1 : 12;
    fd::Simulation unbroken{fd::ellipsoid({1.4, 1, 0.7}, 2), fluid, fd::RotatingField{0.1},
                            Scheme{.split = 0.3}};
    unbroken.run_until(end / 2);
    const io_test::Scratch scratch;
    fd::write_checkpoint(scratch / "state", unbroken.now(), {{"who", "me"}});
    const fd::Index nodes = unbroken.now().mesh.size();
    unbroken.run_until(end);
    CHECK(unbroken.now().mesh.size() != nodes);
#ifdef _OPENMP
    const int threads = omp_get_max_threads();
    omp_set_num_threads(threads == 1 ? 2 : 1);
#endif
    fd::Simulation resumed{fd::Resume{fd::read_checkpoint(scratch / "state")}, fluid,
                           fd::RotatingField{0.1}, Scheme{.split = 0.3}};
    resumed.run_until(end);
#ifdef _OPENMP
    omp_set_num_threads(threads);
#endif
    CHECK((bits(resumed.now()) == bits(unbroken.now())));
    CHECK(fd::read_checkpoint_notes(scratch / "state") == fd::Notes{{"who", "me"}});
}

TEST_CASE("a model without a cut-off still reports tips that its mesh cannot follow") {
    const fd::Model bare{fd::StokesFlow{1}, fd::SurfaceTension{}};
    const auto tip_time = [&](const auto& policy) {
        const auto all = fd::Maintenance{fd::KeepVolume{}}.with(policy);
        // The tips have a mean curvature of 4.3/radius, and a cut-off h acts from 0.35/h of that.
        return fd::Simulation{fd::ellipsoid({3, 1, 1}, 3), bare, fd::Euler{}, all}.now().tip_time;
    };
    CHECK(tip_time(fd::Remesh{.min_edge = 0.1}) == 0);
    CHECK(tip_time(fd::AddNodes{.min_edge = 0.1}) == 0);
    CHECK_FALSE(tip_time(fd::Remesh{.min_edge = 0.065}));
    CHECK_FALSE(tip_time(fd::AddNodes{.min_edge = 0.065}));
}

TEST_CASE("a state that goes on with other parameters is solved again") {
    fd::Simulation on{fd::icosphere(2), fd::Fluid{10, 5, 1}, fd::ConstantField{},
                      fd::PaperScheme{.split = 0}};
    on.run_until(0.5);
    const fd::Simulation off{on.now(), fd::Fluid{}, fd::ConstantField{},
                             fd::PaperScheme{.split = 0}};
    CHECK(off.now().time == 0.5);
    CHECK(off.now().solution.energy == near(fd::area(on.now().mesh), 1e-14));
}

TEST_CASE("a damaged, foreign or newer checkpoint is refused") {
    const io_test::Scratch scratch;
    const std::string good = bits(fd::Simulation{fd::icosphere(0), fd::Fluid{}, fd::ConstantField{},
                                                 fd::AccurateScheme{.split = 0}}
                                      .now());
    for (std::size_t place = 16; place < good.size(); place += 97) {
        std::string flipped = good;
        flipped[place] ^= 4;
        CHECK_REFUSED(fd::read_checkpoint(scratch.file("state", flipped)), "checksum",
                      fd::InputError);
        CHECK_THROWS_AS(fd::read_checkpoint(scratch.file("state", good.substr(0, place))),
                        fd::InputError);
    }
    // With a checksum that matches, so that the entry itself is judged.
    const auto with_word = [&](std::size_t place, char value) {
        std::string bytes = good.substr(0, good.size() - 8);
        bytes[place] = value;
        for (std::uint64_t sum = fd::detail::Archive::checksum(bytes); bytes.size() < good.size();
             sum >>= 8) {
            bytes += static_cast<char>(sum);
        }
        return scratch.file("state", bytes);
    };
    CHECK_REFUSED(fd::read_checkpoint(with_word(16, 99)), "format 99", fd::InputError);
    CHECK_REFUSED(fd::read_checkpoint(with_word(38, 1)), "larger than", fd::InputError);
    CHECK_REFUSED(fd::read_checkpoint<fd::SpectralMesh>(scratch.file("state", good)), "spectral",
                  fd::InputError);
}

TEST_CASE("a mesh that gains no nodes reports the tips that outgrow it") {
    auto drop = support::start(reference::case_d, fd::AccurateScheme{.split = 0});
    support::Worst worst;
    drop.run_until(80, worst);
    CHECK(drop.now().tip_time.value_or(0) > 50);
    CHECK(worst.quality > 0.5);
    CHECK(worst.nodes == 642);
}

TEST_CASE("contact, pinch-off and the node limit end a run with a good last shape") {
    const auto check_last_shape = [](const fd::Simulation<fd::TriangleMesh>& drop) {
        CHECK(drop.now().steps > 0);
        CHECK(fd::quality(drop.now().mesh) > 0.5);
        CHECK_FALSE(fd::find_self_intersection(drop.now().mesh.surface()));
    };
    const fd::AccurateScheme coarse{.split = 0.35, .min_edge = 0.06};
    fd::Simulation pair{support::two_spheres(2, 2.4), fd::Fluid{5, 8, 1}, fd::ConstantField{},
                        coarse};
    CHECK_REFUSED(pair.run_until(100), "contact", fd::ContactError);
    check_last_shape(pair);
    fd::Simulation dumbbell{support::peanut(3, 0.16), fd::Fluid{}, fd::ConstantField{},
                            fd::AccurateScheme{.split = 0.35, .min_edge = 0.04}};
    CHECK_REFUSED(dumbbell.run_until(100), "pinch", fd::PinchOffError);
    check_last_shape(dumbbell);
    fd::Simulation limited{fd::icosphere(3), fd::Fluid{10, 10, 1}, fd::ConstantField{},
                           fd::AccurateScheme{.max_nodes = 700}};
    CHECK_REFUSED(limited.run_until(100), "700 nodes", fd::NodeLimitError);
    check_last_shape(limited);
    CHECK(limited.now().mesh.size() <= 700);
}
