#include <random>

#include "ferrodrop/io/read_measurements.hpp"

#include "support/scratch.hpp"

using namespace io_test;
using namespace std::string_literals;

namespace {

fd::MeasurementFile measured(const std::string& bytes, const fd::MeasurementLayout& layout = {}) {
    return fd::read_measurements(Scratch().file("table.txt", bytes), layout);
}

// Every table here holds 1 and 2 Oe, with the aspect ratios 1.1 and 1.4.
void check_drop(const fd::MeasurementFile& file) {
    REQUIRE(file.data.size() == 2);
    CHECK(file.data.fields[0] == near(250 / fd::pi, 1e-9));
    CHECK(file.data.fields[1] == near(500 / fd::pi, 1e-9));
    CHECK(file.data.aspects == std::vector{1.1, 1.4});
    CHECK(file.assumptions.empty());
}

}  // namespace

TEST_CASE("a unit that the file states anywhere is used") {
    for (const std::string bytes : {
             "field (Oe)   aspect ratio\n1            1.1\n2            1.4\n",
             "# H (Oe),aspect\n# drop 3\n1,1.1\n2,1.4\n",
             "H (Oe),aspect\n\ndrop 3, rising\n1,1.1\n2,1.4\n",
             "# field in Oe\nH,aspect\n1,1.1\n2,1.4\n", "H,aspect\n1,1.1\n2,1.4\n# H in oersted\n",
             "H,aspect\n1 Oe,1.1\n2 Oe,1.4\n", "H,unit,aspect\n1,Oe,1.1\n2,Oe,1.4\n",
             "H (Oe),aspect,remarks\n1,1.1,ok\n2,1.4,3\n",
             "B (\xB5T),aspect\n100,1.1\n200,1.4\n",                           // Windows-1252
             "\"H..Oe.\" \"aspect\"\n\"1\" 1 1.1\n\"2\" 2 1.4\n",              // R's write.table
             "\"\",\"H..Oe.\",\"aspect\"\n\"1\",1,1.1\n\"2\",2,1.4\n",         // R's write.csv
             "Field\tAspect\nOe\t\nrising\tdrop 3\n1\t1.1\n2\t1.4\n--\t--\n",  // Origin
         }) {
        CAPTURE(bytes);
        check_drop(measured(bytes));
        CHECK(measured(bytes).data.steady());
    }
    // Tracker leaves the first velocity blank.
    check_drop(measured("drop\nH (Oe)\taspect\tv_{x}\n1\t1.1\t\n2\t1.4\t0.1\n"));
}

TEST_CASE("a unit that is not stated is assumed aloud") {
    const fd::MeasurementFile file = measured("0 100 1.1\n1 200 1.4\n");
    REQUIRE(file.assumptions.size() == 2);
    CHECK(file.assumptions[0].starts_with("the time is in s"));
    CHECK(file.assumptions[1].starts_with("the field is in A/m"));
    check_drop(measured("1 1.1\n2 1.4\n", {.field_unit = "Oe"}));
}

TEST_CASE("clock times count from the first row, also past midnight") {
    for (const auto& [first, second] : {std::pair{"10:15:00", "10:16:30"},
                                        {"23:59:00", "00:00:30"},
                                        {"01:00.5", "02:30.5"},
                                        {"2024-02-29T23:59:00", "2024-03-01T00:00:30"}}) {
        const auto file = measured("t,H (Oe),aspect\n"s + first + ",1,1.1\n" + second + ",2,1.4\n");
        check_drop(file);
        CHECK(file.data.times == std::vector{0.0, 90.0});
    }
}

TEST_CASE("words that cannot be matched to the columns refuse the file") {
    for (const auto& [bytes, cause] : std::vector<std::pair<const char*, const char*>>{
             {"Feld und Form des Tropfens\n1 1.1\n2 1.4\n", "line 1"},
             {"# first the aspect and then the field\n1.1 1\n1.4 2\n", "line 1"},
             {"H,aspect\n1 Oe,1.1\n2 mT,1.4\n", "use one unit"},
             {"t,H,aspect\n10:15,1,1.1\n10:16,2,1.4\n", "h:min or min:s"},
             {"Zeit,H,aspect\n0,1,1.1\n1,2,1.4\n", "could be a time"},
             {"H (Oe),aspect\n1,1.1\n2,\n3,1.5\n", "line 3"},
         }) {
        CAPTURE(bytes);
        CHECK_REFUSED(measured(bytes), cause, fd::InputError);
    }
}

TEST_CASE("however its parts are put together, a table is read rightly or refused") {
    std::mt19937 random(1);
    const auto one_of = [&](const std::vector<std::string>& choices) {
        return choices[random() % choices.size()];
    };
    int read = 0;
    for (int trial = 0; trial < 2000; ++trial) {
        const std::string gap = one_of({",", ";", "\t", " ", "    ", " | "});
        std::string bytes = one_of({"", "Drop 3\n", "# 2024-05-01, 20 C\n\n"});
        bytes += one_of({"", "# ", "% "});
        bytes += one_of({"H (Oe)", "field [Oe]", "magnetic field (Oe)", "H/Oe", "H_Oe", "H in Oe"});
        bytes += one_of({gap, " ", "   "});
        bytes += one_of({"aspect\n", "aspect ratio\n", "a/b\n"});
        bytes += one_of({"", "\n", "# rising\n", "-----\n"});
        bytes += fd::detail::text("1", gap, "1.1\n2", gap, "1.4\n");
        CAPTURE(bytes);
        try {
            check_drop(measured(bytes));
            ++read;
        } catch (const fd::InputError&) {
            continue;
        }
    }
    CHECK(read > 1600);
}

TEST_CASE("a height does not pass for the field") {
    for (const char* header : {"mu0H (Oe),h,aspect", "B_Oe,H,aspect", "Feld (Oe),h,aspect",
                               "µ0H [Oe],H (px),aspect", "H (Oe),Height,aspect"}) {
        CAPTURE(std::string(header));
        check_drop(measured(header + "\n1,210,1.1\n2,240,1.4\n"s));
    }
    check_drop(measured("# H in Oe\nH,bias (mT),aspect\n1,5,1.1\n2,5,1.4\n"));
    CHECK_REFUSED(measured("H,bias (mT),aspect\n1,5,1.1\n2,5,1.4\n"), "could be the field",
                  fd::InputError);
}

TEST_CASE("TrackMate's spots are read by any of their names, and sorted") {
    const std::string head =
        "LABEL,B,POSITION_T,ELLIPSE_ASPECTRATIO\nLabel,,Time point,Long over short\n"
        "Label,,T,Ratio\n,(Oe),(sec),\n";
    for (const char* aspect : {"ELLIPSE_ASPECTRATIO", "Long over short", "ratio"}) {
        const auto file = measured(head + "ID7,2,0.5,1.4\nID3,1,0,1.1\n", {.aspect = aspect});
        check_drop(file);
        CHECK(file.data.times == std::vector{0.0, 0.5});
    }
    CHECK_REFUSED(measured(head + "ID7,2,1,1.4\nID3,1,0,1.1\nID4,1,0,2\n", {.aspect = "Ratio"}),
                  "track of one drop", fd::InputError);
}

TEST_CASE("frame numbers become times by their interval or their rate") {
    const std::string slices = " ,Slice,AR,H (Oe)\n1,1,1.1,1\n2,3,1.4,2\n";
    for (const char* unit : {"40 ms", "40ms", "0.04 s", "25 fps"}) {
        const auto file = measured(slices, {.time = "Slice", .aspect = "AR", .time_unit = unit});
        check_drop(file);
        CHECK(file.data.times[1] - file.data.times[0] == near(0.08, 1e-14));
    }
    CHECK_REFUSED(measured("t (s),H,aspect\n0,1,1.1\n1,2,1.4\n", {.time_unit = "40 ms"}),
                  "not in 40 ms", fd::InputError);
}
