#include <csignal>
#include <locale>
#include <sys/resource.h>

#include "ferrodrop/io/csv_row.hpp"
#include "ferrodrop/io/pvd.hpp"
#include "ferrodrop/io/vti.hpp"
#include "ferrodrop/io/write_mesh.hpp"

#include "support/scratch.hpp"

using namespace io_test;

namespace {

void check_round_trips() {
    const Scratch scratch;
    fd::Surface surface = unit_sphere(3);
    surface.positions = 1e-5 * surface.positions + 1e-8 * support::random_table(642, 3, 1);
    for (const char* name : {"a.vtu", "a.obj", "a.PLY"}) {
        fd::write_mesh(scratch / name, surface);
        CHECK(same(fd::read_mesh(scratch / name).surface, surface));
    }
    // STL numbers the vertices anew.
    fd::write_mesh(scratch / "a.stl", surface);
    const fd::Surface welded = fd::read_mesh(scratch / "a.stl").surface;
    CHECK(welded.positions.rows() == 642);
    CHECK(fd::detail::format_stl(welded) == fd::detail::format_stl(surface));
}

struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
};

}  // namespace

TEST_CASE("every written mesh reads back to the last bit") {
    check_round_trips();
}

// CTest also runs this with a real German locale, which reaches the C library too.
TEST_CASE("the host's decimal comma changes nothing") {
    const char* name = std::getenv("FERRODROP_TEST_LOCALE");
    const std::locale before = std::locale::global(
        name != nullptr ? std::locale(name)
                        : std::locale(std::locale::classic(), new DecimalComma));
    CHECK(std::to_string(0.5) == (name != nullptr ? "0,500000" : "0.500000"));
    check_round_trips();
    CHECK(fd::csv_row({1234.5, 12345}) == "1234.5,12345\n");
    CHECK(fd::detail::parse_table("1234.5").values(0) == 1234.5);
    CHECK(fd::detail::format_obj(tetrahedron()).starts_with("v 0 0 0\nv 1.5 0 0\n"));
    std::locale::global(before);
}

TEST_CASE("a failed write leaves the old file whole and nothing else") {
    const Scratch scratch;
    const fs::path path = scratch.file("result", "old");
    // A limit on the size of files stops a write halfway, as a full disk does.
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{100, before.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    std::string message;
    setrlimit(RLIMIT_FSIZE, &small);
    try {
        fd::atomic_write(path, std::string(1000, 'x'));
    } catch (const fd::OutputError& error) {
        message = error.what();
    }
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);
    CHECK(message.ends_with("result: File too large"));
    CHECK(fd::read_text(path) == "old");
    CHECK(std::distance(fs::directory_iterator(scratch / "."), {}) == 1);

    CHECK_REFUSED(fd::atomic_write(scratch / "none/a", ""), "No such file", fd::OutputError);
    CHECK_REFUSED(fd::atomic_write(scratch / ".", ""), "not a regular file", fd::OutputError);
}

TEST_CASE("a write follows a link, and steps around what a killed one left") {
    const Scratch scratch;
    const fs::path left = scratch.file("result.partial0", "half");
    fs::create_symlink(scratch.file("result", "old"), scratch / "link");
    fd::atomic_write(scratch / "link", "new");
    CHECK(fd::read_text(scratch / "result") == "new");
    CHECK(fd::read_text(left) == "half");
}

TEST_CASE("what other programs could not open is not written") {
    const Scratch scratch;
    const fs::path path = scratch / "a.vtu";
    const fd::Table ones = fd::Table::Ones(4, 1);
    const double nan = std::nan("");
    fd::Surface surface = tetrahedron();
    CHECK_REFUSED(fd::write_vtu(path, surface, {{"u", nan * ones}}), "\"u\" is", fd::OutputError);
    CHECK_REFUSED(fd::write_vtu(path, surface, {{"u", ones.topRows(3)}}), "3 rows",
                  fd::OutputError);
    CHECK_REFUSED(fd::write_vtu(path, surface, {{"u", ones}, {"u", ones}}), "own", fd::OutputError);
    for (const char* name : {"\xB5m", "a\1", "\xE2\x88", "\xED\xA0\x80"}) {
        CHECK_REFUSED(fd::write_vtu(path, surface, {{name, ones}}), "UTF-8", fd::OutputError);
    }
    CHECK_REFUSED(fd::write_pvd(path, {{nan, "a.vtu"}}), "the time of a.vtu", fd::OutputError);
    CHECK_REFUSED(fd::write_vti(path, {.counts = {0, 1, 1}}, {}), "count", fd::InputError);
    CHECK_REFUSED(fd::write_mesh(scratch / "a.off", surface), "extension", fd::OutputError);
    surface.faces(0, 0) = 4;
    CHECK_REFUSED(fd::write_mesh(scratch / "a.stl", surface), "names a node", fd::OutputError);
    surface.positions(2, 1) = nan;
    CHECK_REFUSED(fd::write_mesh(scratch / "a.obj", surface), "in row 2", fd::OutputError);
    CHECK(fs::is_empty(scratch / "."));
}

// other_readers.py sets the folder, and opens these files with VTK and meshio.
TEST_CASE("samples of every written format") {
    const Scratch scratch;
    const char* chosen = std::getenv("FERRODROP_SAMPLES");
    const fs::path folder = chosen != nullptr ? chosen : scratch / ".";
    const std::string name = "<µ> & \"a\", 'b'";
    fd::Surface surface = tetrahedron();
    surface.positions.row(0) << 1e-300, 1.0 / 3, -0.0;
    for (const char* file : {"drop.obj", "drop.stl", "drop.ply"}) {
        fd::write_mesh(folder / file, surface);
    }
    const fd::Table extremes{{1e-300}, {-1e300}, {5e-324}, {0.1}};
    const fs::path frame = folder / (name + ".vtu");
    fd::write_vtu(frame, surface, {{name, extremes}, {"position", surface.positions}});
    fd::write_pvd(folder / "drop.pvd", {{1e-300, name + ".vtu"}, {1.0 / 3, name + ".vtu"}});
    const fd::Grid grid{{-1, 1e-300, 0.1}, {0.5, 1.0 / 3, 2}, {2, 3, 4}};
    fd::write_vti(folder / "grid.vti", grid, {{name, grid.points()}});
    fd::atomic_write(folder / "table.csv",
                     fd::csv_row({name, "b"}) + fd::csv_row({1e-300, 1.0 / 3}));
    CHECK(same(fd::read_mesh(frame).surface, surface));
}
