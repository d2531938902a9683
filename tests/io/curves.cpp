#include <random>

#include "ferrodrop/analysis/curve_doubts.hpp"
#include "ferrodrop/io/read_magnetisation.hpp"

#include "support/scratch.hpp"

using namespace io_test;
using namespace std::string_literals;

namespace {

fd::MagnetisationFile curve_from(const std::string& bytes) {
    return fd::read_magnetisation(Scratch().file("curve.txt", bytes));
}

// Langevin's law, with the susceptibility 3 and the saturation 30.
double true_magnetisation(double h) {
    return std::copysign(30 * fd::detail::langevin_function(0.3 * std::abs(h)), h);
}

fd::CurveDoubts doubts_of(const std::vector<double>& fields, double offset = 0) {
    std::vector<double> values(fields.size());
    std::ranges::transform(fields, values.begin(),
                           [&](double h) { return true_magnetisation(h) + offset; });
    return {fields, values};
}

}  // namespace

TEST_CASE("a curve's columns and units are found wherever the file states them") {
    for (const std::string& head : {
             "H (Oe),M (emu/cc)\n"s,
             "H,M\nOe,emu/cc\n"s,
             "H_Oe,M_emu_cc\n"s,
             "Applied field [Oe],Volume magnetization [emu/cc]\n"s,
             "Feld (Oe),Magnetisierung (emu/cc)\n"s,
             "# H in Oe, M in emu/cc\nH,M\n"s,
             "# M in emu/cc and the field in Oe, at T = 300 K\nH,M\n"s,
             "# units: Oe, emu/cc\nH,M\n"s,
             "# Ms = 30 kA/m\n# H (Oe) M (emu/cc)\n"s,
             "Sample,A7\nRange,0,5000\nDate,2024,5,1\nH (Oe),M (emu/cc)\n"s,
             "[Header]\n300,1\nFIELD,H,1e4\n[Data]\nH (Oe),M (emu/cc)\n"s,
         }) {
        CAPTURE(head);
        const fd::MagnetisationFile file = curve_from(head + "10,2.5\n20,4\n40,6\n");
        CHECK(file.curve.fields == std::vector<double>{10, 20, 40});
        CHECK(file.curve.values == std::vector<double>{2.5, 4, 6});
        CHECK(file.field_unit.name == "Oe");
        CHECK(file.unit.size == 1e3);
        CHECK(file.curve.changes.empty());
    }
    const fd::MagnetisationFile wide = curve_from(
        "Moment (emu),M err (kA/m),M (kA/m),h (mm),Field (mT),M/H\n"
        "1,0.1,2,9,5,#DIV/0!\n1,0.1,,9,6,\n2,0.1,4,9,7,0.6\n");
    CHECK(wide.curve.fields == std::vector<double>{5, 7});
    CHECK(wide.curve.values == std::vector<double>{2, 4});
    CHECK(curve_from("H,M\nOe,A/mm\n1,2\n3,4\n").unit.name == "A/mm");
}

TEST_CASE("what is no magnetisation curve is refused with the cause") {
    for (const auto& [bytes, cause] : std::vector<std::pair<const char*, const char*>>{
             {"H (Oe),Moment (emu)\n1,2\n3,4\n", "per volume"},
             {"H (A/m),B (T)\n1,2\n3,4\n", "no column named M"},
             {"H,M up,M down\n1,2,3\n3,4,5\n", "could be the magnetisation"},
             {"# H in Oe\n# H in mT\nH,M\n1,2\n3,4\n", "by line 2"},
             {"H,M\n1,2\n2,1\n3,4\n", "5 different fields"},
             {"H,M\n1,-1\n2,-2\n3,-3\n4,-3.5\n5,-4\n6,-4.2\n", "must not fall"},
             {"H,M\n0,0\n1,3\n2,5.9\n3,0.85\n4,11\n6,15\n8,18\n12,21.7\n20,25\n", "mend"},
             {"T (K),H,M\n300,1,1\n300,2,2\n250,1,1.2\n250,2,2.4\n", "one temperature"},
         }) {
        CAPTURE(std::string(bytes));
        CHECK_REFUSED(curve_from(bytes), cause, fd::InputError);
    }
}

TEST_CASE("a curve that is only out of order keeps its values") {
    const fd::TidyCurve curve = fd::tidy_curve({4, 2, 2, 1}, {9, 5, 5, 3});
    CHECK(curve.fields == std::vector<double>{1, 2, 4});
    CHECK(curve.values == std::vector<double>{3, 5, 9});
    CHECK(curve.changes.size() == 1);
}

TEST_CASE("noisy loops give the curve within 2 %") {
    std::mt19937 random(5);
    const auto noise = [&] { return std::sqrt(12.0) * (random() / 0x1p32 - 0.5); };
    // The turning points of the field, as shares of the strongest one.
    for (const std::vector<int>& turns : std::vector<std::vector<int>>{
             {0, 1}, {0, 1, 0}, {1, -1}, {1, -1, 1}, {0, 1, -1, 1}, {0, 1, -1, 0}, {0, -1}}) {
        for (const int steps : {20, 60, 400}) {
            const bool both_signs = std::ranges::min(turns) * std::ranges::max(turns) < 0;
            std::vector<double> fields;
            std::vector<double> values;
            for (std::size_t k = 1; k < turns.size(); ++k) {
                const int rise = turns[k] - turns[k - 1];
                const double lag = turns.size() == 2 && !both_signs ? 0 : std::copysign(0.25, rise);
                for (int i = 0; i <= steps * std::abs(rise); ++i) {
                    const double place = turns[k - 1] + std::copysign(1.0 * i / steps, rise);
                    const double h = 2 * std::sinh(6 * place) + 0.01 * noise();
                    fields.push_back(h);
                    values.push_back(true_magnetisation(h - lag) * (1 + 0.003 * noise()) +
                                     0.01 * noise() + (both_signs ? 0.2 : 0));
                }
            }
            CAPTURE(turns.size());
            CAPTURE(turns.back());
            CAPTURE(steps);
            const fd::TidyCurve curve = fd::tidy_curve(fields, values);
            CHECK(curve.warnings.empty());
            CHECK_FALSE(fd::CurveDoubts(curve.fields, curve.values).offset());
            const auto law = fd::Magnetisation::measured(curve.fields, curve.values);
            for (const double h : {1.0, 3.0, 6.0, 20.0, 300.0}) {
                CHECK(law.curves({1, {}}, 1)[0](h) == near(true_magnetisation(h), 0.02));
            }
        }
    }
}

TEST_CASE("a curve is doubted where it has no data, and if it misses the origin") {
    const std::vector<double> fine{0.5, 1, 2, 3, 4, 6, 8, 12, 20, 40, 80, 200, 500};
    for (const double h : {0.1, 0.7, 5.0, 15.0, 30.0, 400.0}) {
        CHECK_FALSE(doubts_of(fine).gap(h));
        CHECK_FALSE(doubts_of(fine).far_below(h));
    }
    CHECK(doubts_of(fine).far_below(0.01));
    CHECK(doubts_of({40, 80, 120}).gap(7));
    CHECK(doubts_of({0.5, 1, 200, 500}).gap(7));
    // Saturation is no offset, however late the rows begin.
    for (int k = 0; k < 40; ++k) {
        const double first = 0.05 * std::pow(1.2, k);
        CAPTURE(first);
        CHECK_FALSE(doubts_of({first, 2 * first, 3 * first, 4 * first, 500}).offset());
    }
    CHECK(doubts_of(fine, 0.7).offset());
    CHECK(doubts_of({2.4, 4.8, 8, 16, 240}, 2).offset());
    CHECK(doubts_of(fine, -0.7).offset());
    CHECK(fd::tidy_curve({0, 1, 2, 4, 8, 16}, {1, 4, 6.9, 12, 19, 24.8}).warnings.size() == 1);
}
