#include "ferrodrop/io/csv_row.hpp"

#include "support/scratch.hpp"

using namespace io_test;
using namespace std::string_literals;

namespace {

fd::NumberTable table_from(const std::string& bytes) {
    return fd::read_table(Scratch().file("table.csv", bytes));
}

using Words = std::vector<std::string>;

}  // namespace

TEST_CASE("text is decoded to UTF-8 with plain line ends") {
    CHECK(fd::decode_text("\xEF\xBB\xBFx\r\ny\rz\n\x1A") == "x\ny\nz\n");
    CHECK(fd::decode_text("\xFF\xFE\xB5\0\x12\x22\x3D\xD8\xA7\xDC"s) == "µ−💧");
    CHECK(fd::decode_text("\0\0\xFE\xFF\0\1\xF4\xA7"s) == "💧");
    CHECK(fd::decode_text("10 \xB5m") == "10 \xB5m");
    CHECK(fd::decode_text("").empty());
    CHECK_REFUSED(fd::decode_text("\xFF\xFEx\0y"s), "byte 4: the UTF-16", fd::InputError);
    CHECK_REFUSED(fd::decode_text("ab\ncd\0"s), "line 2: holds a zero byte", fd::InputError);
}

TEST_CASE("a table reads the same however it was saved") {
    const std::string clean = "t,H,aspect\n0,130,1.5\n0.25,-2,1e-3\n";
    const std::string semicolons = replaced(replaced(clean, ",", ";"), ".", ",");
    for (const std::string& bytes : {
             clean,
             "\xEF\xBB\xBF" + clean,
             "\xFF\xFE" + utf16(clean, false),
             "\xFE\xFF" + utf16(clean, true),
             utf16(clean, false),
             replaced(clean, "\n", "\r\n"),
             replaced(clean, "\n", "\r"),
             replaced(clean, "\n", ",,\n\n,,,\n"),
             replaced(clean, ",", " , "),
             replaced(clean, ",", "   "),
             replaced(clean, ",", "\t"),
             replaced(clean, ",", "\t\t"),
             replaced(clean, "-2", "−2"),
             replaced(clean, "1e-3", "+1.0D-03 # late"),
             semicolons,
             "sep=;\n" + semicolons,
             replaced(semicolons, ";", " "),
             replaced(semicolons, ";", "\t"),
             "Drop 3, measured on 2024-05-01\n\n" + clean,
             "Drop 3 in 20 % glycerol\n" + replaced(clean, ",", " "),
             "# " + replaced(clean, ",", " "),
             replaced(clean, "aspect\n", "aspect\n# field on\n"),
             "\"t\",\"H\",\"aspect\"\n\"0\",\"130\",\"1,5\"\n\"0,25\",\"-2\",\"0,001\""s,
             "run,t,H,aspect,note\nA,0,130,1.5\nB,0.25,-2,1e-3,\"blurred, dark\"\n"s,
         }) {
        CAPTURE(bytes);
        const fd::NumberTable table = table_from(bytes);
        REQUIRE(table.names == Words{"t", "H", "aspect"});
        REQUIRE(table.values.rows() == 2);
        CHECK(table.values == fd::Table{{0, 130, 1.5}, {0.25, -2, 1e-3}});
    }
}

TEST_CASE("a table keeps its lines, names and units") {
    const fd::NumberTable bare = table_from("\n1 2\n# pause\n3 4");
    CHECK(bare.lines == std::vector<fd::Index>{2, 4});
    CHECK_FALSE(bare.column("t"));
    for (const char* header : {"t (ms) H [Oe] h\n", "t(ms)\tH [Oe]\th\n", "t H h\nms Oe []\n",
                               "t\tH\th\nms\tOe\n", "t (ms)\t\tH (Oe)\th\n"}) {
        CAPTURE(std::string(header));
        const fd::NumberTable table = table_from(header + "1\t2\t3\n"s);
        CHECK(table.names == Words{"t", "H", "h"});
        CHECK(table.units == Words{"ms", "Oe", ""});
        CHECK(table.column("T") == 0);
        CHECK(table.column("h") == 2);
    }
    CHECK_REFUSED(table_from("t,t\n1,2").column("t"), "two columns", fd::InputError);
}

TEST_CASE("a damaged table is refused with its place, also in the first row") {
    for (const auto& row : std::vector<std::array<const char*, 2>>{
             {"", "table.csv: is empty"},
             {"t,H\n", "no rows of numbers"},
             {"1,2,3\n4,5\n", "line 2: has 2 numbers, but line 1 has 3"},
             {"1,2,3\n4,nan,6\n", "line 2, column 2: \"nan\" is not a finite"},
             {"1,2,3\n4,,6\n", "line 2, column 2: an empty cell"},
             {"1,2,x\n4,5,6\n", "line 1, column 3: \"x\""},
             {"O 2\n4 5\n", "line 1, column 1: \"O\""},
             {"t,H\nn/a,2\n4,5\n", "line 2, column 1: \"n/a\""},
             {"t,H\n1,2\n#N/A,5\n", "line 3, column 1: \"#N/A\""},
             {"1,2\n3,4\nmean,3\n", "line 3, column 1"},
             {"1,5;2\n1.234;3\n", "mixes decimal points and commas"},
             {"t,H\n0,5,130\n1,5,170\n", "has 3 cells, but the header names 2"},
         }) {
        CHECK_REFUSED(table_from(row[0]), row[1], fd::InputError);
    }
}

TEST_CASE("a file that cannot be read is refused with the reason") {
    const Scratch scratch;
    CHECK_REFUSED(fd::read_text(scratch / "none"), "none: cannot be read: No such", fd::InputError);
    CHECK_REFUSED(fd::read_text(scratch / "."), "Is a directory", fd::InputError);
    CHECK_REFUSED(table_from(std::string(1000001, '1')), "bytes at most", fd::InputError);
    fs::resize_file(scratch.file("huge.obj", ""), fd::detail::max_file_size + 1);
    CHECK_REFUSED(fd::read_mesh(scratch / "huge.obj"), "limit of 1024 MiB", fd::InputError);
}

TEST_CASE("rows of CSV keep names as text and numbers to the last bit") {
    CHECK(fd::csv_row({"mu", "a \"b\", c"s, "=1+1", 100000, 1e5, 0.1, 1e-300}) ==
          "mu,\"a \"\"b\"\", c\",\"'=1+1\",100000,100000,0.1,1e-300\n");
    CHECK_REFUSED(fd::csv_row({std::nan("")}), "nan", fd::OutputError);

    fd::Table values = support::random_table(200, 2, 1);
    std::string file = fd::csv_row({"say \"a\"", "b, c"});
    for (int i = 0; i < values.rows(); ++i) {
        values(i, 1) = std::ldexp(values(i, 1), 10 * i - 1050);
        file += fd::csv_row({values(i, 0), values(i, 1)});
    }
    CHECK(table_from(file).values == values);
    CHECK(table_from(file).names == Words{"say \"a\"", "b, c"});
}

TEST_CASE("every reader knows a Git LFS pointer") {
    const std::string pointer =
        "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 48\n";
    for (const char* name : {"a.obj", "a.stl", "a.ply", "a.vtu"}) {
        CHECK_REFUSED(mesh_from(name, pointer), "Git LFS pointer", fd::InputError);
    }
    CHECK_REFUSED(table_from(pointer), "Git LFS pointer", fd::InputError);
    CHECK_REFUSED(fd::read_text(Scratch().file("a.toml", pointer)), "Git LFS", fd::InputError);
}

TEST_CASE("an instrument's header block holds no rows, but a first table is not taken for one") {
    for (const char* block : {"[Header]\n5,7\nINFO,1,2\n[Data]\n", "gain 3\n10,20\n***DATA***\n",
                              "range,0,5\nsteps,1,2,3\n"}) {
        CHECK(table_from(block + "t,H\n1,2\n3,4\n"s).values == fd::Table{{1, 2}, {3, 4}});
    }
    CHECK_REFUSED(table_from("t,H\n1,2\nData\nt,H\n3,4\n"), "line 3", fd::InputError);
}
