#include "records/fit_figure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;

// Maps values, with a margin, to the pixels from `from` to `to`.
class Axis {
public:
    Axis(double least, double most, double from, double to) : from_(from), to_(to) {
        const double margin = most > least ? 0.05 * (most - least) : 1;
        low_ = least - margin;
        high_ = most + margin;
    }

    double operator()(double value) const {
        return from_ + (to_ - from_) * (value - low_) / (high_ - low_);
    }
    double from() const { return from_; }
    double to() const { return to_; }

    // Multiples of 1, 2 or 5 times a power of ten, some tens of pixels apart.
    std::vector<double> ticks(double pixels) const {
        const double least = (high_ - low_) * pixels / std::abs(to_ - from_);
        const double power = std::pow(10, std::floor(std::log10(least)));
        const double step = power * (least <= 2 * power ? 2 : (least <= 5 * power ? 5 : 10));
        std::vector<double> values;
        for (int i = 0; i < 30 && (std::ceil(low_ / step) + i) * step <= high_; ++i) {
            values.push_back((std::ceil(low_ / step) + i) * step);
        }
        return values;
    }

private:
    double from_, to_, low_, high_;
};

std::string svg_line(double x1, double y1, double x2, double y2, std::string_view colour) {
    return text("<path d='M", x1, " ", y1, "L", x2, " ", y2, "' stroke='", colour, "'/>\n");
}

std::string svg_label(double x, double y, std::string_view words, std::string_view more = "") {
    return text("<text x='", x, "' y='", y, "' ", more, ">", words, "</text>\n");
}

std::string svg_panel(const Axis& x, const Axis& y, std::string_view name) {
    std::string svg;
    for (const double tick : x.ticks(55)) {
        svg += svg_line(x(tick), y.from(), x(tick), y.to(), "#eee");
    }
    for (const double tick : y.ticks(22)) {
        svg += svg_line(x.from(), y(tick), x.to(), y(tick), "#eee");
        svg += svg_label(x.from() - 6, y(tick) + 4, text(tick), "text-anchor='end'");
    }
    return svg +
           text("<path d='M", x.from(), " ", y.from(), "H", x.to(), "V", y.to(), "H", x.from(),
                "Z' fill='none' stroke='#444'/>\n") +
           svg_label(-(y.from() + y.to()) / 2, 20, name, "transform='rotate(-90)'");
}

std::string svg_point(double x, const Axis& y, double value, double error, bool used) {
    const char* colour = used ? "#1f5fa8" : "#aaa";
    return svg_line(x, y(value - error), x, y(value + error), colour) +
           text("<circle cx='", x, "' cy='", y(value), "' r='2.5' fill='", colour, "'/>\n");
}

// Names each field of a recording that is held long enough for its label.
std::string svg_fields(const fd::Measurements& data, const Axis& x, const Axis& y) {
    std::string svg;
    for (fd::Index first = 0, last = 1; last < data.size(); ++last) {
        if (data.fields[last] != data.fields[first] || last + 1 == data.size()) {
            const double left = x(data.times[first]);
            if (const double right = x(data.times[last]); right - left > 75) {
                svg += svg_line(left, y.from(), left, y.to(), "#bbb");
                svg += svg_label((left + right) / 2, y.to() - 6, text(data.fields[first], " A/m"),
                                 "fill='#666'");
            }
            first = last;
        }
    }
    return svg;
}

}  // namespace

std::string fit_figure(const fd::Measurements& data, const fd::DropFit& fit,
                       const std::string& title) {
    const std::vector<double>& places = data.steady() ? data.fields : data.times;
    const Eigen::Map<const fd::Scalars> measured(data.aspects.data(), data.size());
    const Eigen::Array<bool, Eigen::Dynamic, 1> used = fit.aspects.array().isFinite();
    const fd::Scalars fitted = used.select(fit.aspects, measured);
    const fd::Scalars residuals = (measured - fitted).cwiseQuotient(fit.errors);
    const double reach = residuals.cwiseAbs().maxCoeff() + 1;
    const Axis x(std::ranges::min(places), std::ranges::max(places), 80, 740);
    const Axis y((measured - fit.errors).cwiseMin(fitted).minCoeff(),
                 (measured + fit.errors).cwiseMax(fitted).maxCoeff(), 380, 56);
    const Axis below(-reach, reach, 530, 395);

    std::string svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='600' font-size='13' "
        "font-family='sans-serif' text-anchor='middle'>\n"
        "<rect width='760' height='600' fill='white'/>\n" +
        svg_label(410, 24, title, "font-size='14'") +
        svg_panel(x, y, data.averaged ? "semi-axes / R" : "length / width") +
        svg_panel(x, below, "(data − fit) / error") +
        svg_line(x.from(), below(0), x.to(), below(0), "#c8402a") +
        svg_label(410, 568, data.steady() ? "H (A/m)" : "t (s)") +
        svg_label(
            410, 590,
            used.all() ? "points: data; line: fit" : "points: data (grey: left out); line: fit",
            "fill='#666'") +
        (data.steady() ? "" : svg_fields(data, x, y));
    for (const double tick : x.ticks(55)) {
        svg += svg_label(x(tick), 547, text(tick));
    }
    std::vector<fd::Index> order(data.size());
    std::iota(order.begin(), order.end(), 0);
    if (data.steady()) {
        std::ranges::sort(order, {}, [&](fd::Index i) {
            return data.averaged ? std::abs(places[i]) : (places[i] < 0 ? -fitted[i] : fitted[i]);
        });
    }
    std::vector<std::string> curves(data.averaged ? 2 : 1);
    for (const fd::Index i : order) {
        svg += svg_point(x(places[i]), y, measured[i], fit.errors[i], used[i]);
        if (used[i]) {
            svg += svg_point(x(places[i]), below, residuals[i], 1, true);
            curves[i % curves.size()] += text(x(places[i]), ",", y(fitted[i]), " ");
        }
    }
    for (const std::string& curve : curves) {
        svg += text("<polyline points='", curve,
                    "' fill='none' stroke='#c8402a' stroke-width='1.5'/>\n");
    }
    return svg + "</svg>\n";
}

}  // namespace driver
