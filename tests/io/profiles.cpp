#include <complex>
#include <random>

#include "ferrodrop/io/read_profile.hpp"

#include "support/scratch.hpp"

using namespace io_test;

namespace {

using Point = std::complex<double>;

// An egg about z, or a spheroid if it has no taper, for angles from the lower pole.
std::vector<Point> egg(double width, double length, double taper, double end, int steps) {
    std::vector<Point> points;
    for (int k = 0; k <= steps; ++k) {
        const double t = end * k / steps;
        points.emplace_back(width * std::sin(t) * (1 + taper * std::cos(t)), -length * std::cos(t));
    }
    return points;
}

// Each point goes to `place + turn * point`, and then to the nearest multiple of a pixel, if any.
fd::ProfileFile traced(const std::vector<Point>& points, double pixel, Point place = 0,
                       Point turn = 1, const std::string& header = "r,z") {
    std::string bytes = header + "\n";
    for (const Point point : points) {
        const Point at = place + turn * point;
        for (const auto& [value, end] : {std::pair{at.real(), ','}, {at.imag(), '\n'}}) {
            fd::strings::append_number(bytes,
                                       pixel > 0 ? pixel * std::round(value / pixel) : value);
            bytes += end;
        }
    }
    return fd::read_profile_file(Scratch().file("outline.csv", bytes));
}

double sharpest(const fd::AxisymmetricMesh& mesh) {
    return fd::total_curvature(mesh).maxCoeff();
}

}  // namespace

TEST_CASE("a smooth profile is taken as it is") {
    for (const int steps : {8, 30, 500}) {
        for (const double length : {0.2, 1.0, 8.0}) {
            const std::vector<Point> points = egg(1, length, 0.3, fd::pi, steps);
            const fd::Profile table =
                fd::Profile::NullaryExpr(steps + 1, 2, [&](fd::Index k, fd::Index j) {
                    return j == 0 ? points[k].real() : points[k].imag();
                });
            const fd::ProfileFile file = traced(points, 0);
            CHECK(file.changes.empty());
            CHECK(file.mesh.profiles() == fd::from_profile(table).profiles());
        }
    }
}

TEST_CASE("the stairs of pixels are smoothed, in halves and in whole outlines") {
    std::mt19937 random(3);
    const auto between = [&](double a, double b) { return std::lerp(a, b, random() / 0x1p32); };
    for (int trial = 0; trial < 24; ++trial) {
        const bool whole = trial % 2 == 1;
        const double pixel = trial % 3 == 0 ? 0.65 : 1;
        const double width = between(25, 120);
        const double length = width * between(0.6, 3);
        const double taper = trial % 4 < 2 ? 0 : 0.2;
        // Every pixel of the edge, or points that were clicked.
        const int steps = trial < 16 ? 2000 : 50;
        const fd::ProfileFile file =
            whole ? traced(egg(width, length, taper, 2 * fd::pi, 2 * steps), pixel,
                           {between(300, 400), 400}, std::polar(1.0, between(-0.2, 0.2)), "X,Y")
                  : traced(egg(width, length, taper, fd::pi, steps), pixel, {0, between(0, 9)});
        const fd::AxisymmetricMesh exact = traced(egg(width, length, taper, fd::pi, 200), 0).mesh;
        CAPTURE(trial);
        CHECK_FALSE(file.changes.empty());
        CHECK(fd::length_over_width(file.mesh) == near(fd::length_over_width(exact), 0.01));
        CHECK(fd::moments(file.mesh).radius() == near(fd::moments(exact).radius(), 0.003));
        CHECK(sharpest(file.mesh) == near(sharpest(exact), 0.15));
    }
}

TEST_CASE("a whole outline keeps a waist, and needs an axis") {
    std::vector<Point> dumbbell = egg(1, 2, 0, 2 * fd::pi, 300);
    for (Point& point : dumbbell) {
        point.real(point.real() * (0.3 + 0.375 * point.imag() * point.imag()));
    }
    const std::vector<Point> half(dumbbell.begin(), dumbbell.begin() + 151);
    const double volume = fd::moments(traced(half, 0).mesh).volume;
    CHECK(fd::moments(traced(dumbbell, 0, {5, 5}).mesh).volume == near(volume, 1e-4));
    CHECK(fd::moments(traced(dumbbell, 0.01, {5, 5}).mesh).volume == near(volume, 0.01));

    const std::vector<Point> outline = egg(40, 70, 0.3, 2 * fd::pi, 60);
    CHECK_REFUSED(traced(outline, 0, 0, {0, 1}, "X,Y"), "name the column along", fd::MeshError);
    CHECK(traced(outline, 0, 0, {0, 1}, "z,r").mesh.poles().second == near(70, 1e-3));
    CHECK_REFUSED(traced(egg(40, 60, 0, 2, 500), 1), "from pole to pole", fd::MeshError);
}
