/// Makes one rising curve of the loops and the noise of a measured magnetisation.
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/linkage.hpp"

namespace ferrodrop {

struct TidyCurve {
    std::vector<double> fields, values;
    /// A sentence for each thing that was done to the rows. Show them with any result.
    std::vector<std::string> changes{};
    /// A sentence for each sign that the result is not the fluid's true curve.
    std::vector<std::string> warnings{};
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <span>
#include <utility>

#include "ferrodrop/analysis/smoothing_spline.hpp"

namespace ferrodrop::detail {

struct CurveRow {
    double field, value;
    bool operator==(const CurveRow&) const = default;
};
using CurveRows = std::vector<CurveRow>;

inline bool rises_from_origin(const CurveRows& rows) {
    CurveRow before{0, 0};
    for (const CurveRow& row : std::span(rows).subspan(rows[0] == before ? 1 : 0)) {
        if (row.field <= before.field || row.value < before.value) {
            return false;
        }
        before = row;
    }
    return true;
}

inline double percent(double share) {
    return std::round(1e4 * share) / 100;
}

/// The nearest values that never fall, by pooling adjacent violators.
inline std::vector<double> levelled(const std::vector<double>& values) {
    std::vector<std::pair<double, std::size_t>> pools;
    for (double mean : values) {
        std::size_t count = 1;
        for (; !pools.empty() && pools.back().first > mean; pools.pop_back()) {
            const auto [other, others] = pools.back();
            mean = (mean * count + other * others) / (count + others);
            count += others;
        }
        pools.emplace_back(mean, count);
    }
    std::vector<double> level;
    for (const auto& [mean, count] : pools) {
        level.insert(level.end(), count, std::max(mean, 0.0));
    }
    return level;
}

class CurveSmoother {
public:
    explicit CurveSmoother(CurveRows rows) : rows_(std::move(rows)) {
        for (const CurveRow& row : rows_) {
            top_ = std::max(top_, std::abs(row.value));
        }
        // The k of M = top H/(H + k), through the weakest field that gives half of the top.
        double weakest = HUGE_VAL;
        for (const auto& [field, value] : rows_) {
            if (field != 0 && std::abs(field) < weakest && 2 * std::abs(value) > top_) {
                weakest = std::abs(field);
                knee_ = weakest * std::max(top_ / std::abs(value) - 1, 0.02);
            }
        }
        if (knee_ == 0) {
            throw InputError("the magnetisation does not grow with the field");
        }
    }

    TidyCurve result() && {
        for (const CurveRows& branch : branches()) {
            fit(branch);
        }
        const double scatter = std::sqrt(squares_ / std::ssize(strengths_)) / top_;
        if (worst_ > std::max(0.08, strengths_.size() > 100 ? 5 * scatter : 0) * top_ ||
            scatter > 0.08) {
            throw InputError(text("the row (", stray_.field, ", ", stray_.value, ") lies ",
                                  percent(worst_ / top_),
                                  " % of the largest magnetisation off the smooth curve through "
                                  "the others; mend it, and keep one curve in a file"));
        }
        sample();
        level();
        (scatter > 0.02 ? curve_.warnings : curve_.changes)
            .push_back(text("Smoothed the rows into a curve of ", curve_.fields.size(),
                            " points, about which they scatter by ", percent(scatter),
                            " % of the largest magnetisation."));
        return std::move(curve_);
    }

private:
    static constexpr std::size_t fewest = 5;
    /// Places that are closer than this are one field of the instrument's programme.
    static constexpr double resolution = 0.04;

    /// Linear in a weak field and logarithmic in a strong one, so that the curve bends evenly.
    double place(double field) const { return std::asinh(field / knee_); }

    /// The stretches between the turning points of the field. Its jitter does not turn it.
    std::vector<CurveRows> sweeps() const {
        const auto [least, most] = std::ranges::minmax(rows_, {}, &CurveRow::field);
        const double turn = 0.2 * (place(most.field) - place(least.field));
        std::vector<CurveRows> all;
        auto start = rows_.begin();
        auto farthest = start;
        int direction = 0;
        for (auto row = start; row != rows_.end(); ++row) {
            const double step = place(row->field) - place(farthest->field);
            if (direction * step < -turn) {
                all.emplace_back(start, farthest + 1);
                start = farthest;
            }
            if (direction * step > 0 || std::abs(step) > turn) {
                direction = step > 0 ? 1 : -1;
                farthest = row;
            }
        }
        all.emplace_back(start, rows_.end());
        return all;
    }

    std::size_t different_fields(const CurveRows& rows) const {
        std::set<long> places;
        for (const CurveRow& row : rows) {
            places.insert(std::lround(place(row.field) / resolution));
        }
        return places.size();
    }

    /// The rows of the falling and of the rising field, or all as one if they are in no order.
    std::vector<CurveRows> branches() {
        std::vector<CurveRows> all = sweeps();
        if (std::ranges::any_of(all, [&](auto& rows) { return different_fields(rows) < fewest; })) {
            return {rows_};
        }
        // A virgin curve, or another part of a sweep, would tilt the mean to its own side.
        const auto partial = [](const CurveRows& rows) {
            const auto [least, most] = std::minmax(rows.front().field, rows.back().field);
            return std::min(-least, most) < 0.3 * std::max(-least, most);
        };
        if (!std::ranges::all_of(all, partial) && std::erase_if(all, partial) > 0) {
            curve_.changes.emplace_back(
                "Left out the sweeps that cover only one sign of the field, such as a virgin "
                "curve.");
        }
        std::vector<CurveRows> both(2);
        for (const CurveRows& rows : all) {
            CurveRows& branch = both[rows.back().field > rows.front().field ? 1 : 0];
            branch.insert(branch.end(), rows.begin(), rows.end());
        }
        std::erase(both, CurveRows{});
        return both;
    }

    void fit(const CurveRows& rows) {
        if (different_fields(rows) < fewest) {
            throw InputError(text("the rows do not rise from the origin, and it takes ", fewest,
                                  " different fields to smooth them"));
        }
        std::vector<double> places;
        std::vector<double> values;
        for (const auto& [field, value] : rows) {
            places.push_back(place(field));
            values.push_back(value);
            strengths_.push_back(std::abs(field));
        }
        const SmoothingSpline& spline = splines_.emplace_back(places, values);
        for (const CurveRow& row : rows) {
            const double miss = std::abs(row.value - spline(place(row.field)));
            squares_ += miss * miss;
            if (miss > worst_) {
                worst_ = miss;
                stray_ = row;
            }
        }
    }

    /// The mean of M(H) and -M(-H) over the branches, only at fields that were measured.
    void sample() {
        std::ranges::sort(strengths_);
        double before = 0;
        double opening = 0;
        bool folded = false;
        for (const double field : strengths_) {
            const double at = place(field);
            const bool is_last = field == strengths_.back();
            if (at == before || (at < before + resolution && !is_last)) {
                continue;
            }
            before = at;
            std::vector<double> found;
            for (const SmoothingSpline& spline : splines_) {
                for (const int sign : {1, -1}) {
                    if (spline.covers(sign * at, resolution / 2)) {
                        found.push_back(sign * spline(sign * at));
                        folded = folded || sign < 0;
                    }
                }
            }
            const auto [least, most] = std::ranges::minmax(found);
            curve_.fields.push_back(field);
            curve_.values.push_back(std::accumulate(found.begin(), found.end(), 0.0) /
                                    std::ssize(found));
            opening = std::max(opening, (most - least) / top_);
        }
        if (folded || splines_.size() > 1) {
            (opening > 0.2 ? curve_.warnings : curve_.changes)
                .push_back(text(folded ? "Folded the negative fields onto the positive ones, and "
                                         "took the mean of the branches"
                                       : "Took the mean of the rising and the falling field",
                                ", which differ by up to ", percent(opening),
                                " % of the largest magnetisation."));
        }
        const double remanence = (splines_.front()(0) + splines_.back()(0)) / 2;
        if (!folded && splines_[0].covers(0, resolution) && std::abs(remanence) > 0.01 * top_) {
            curve_.warnings.push_back(
                text("The first rows do not point at the origin: without a field the magnetisation "
                     "is ",
                     remanence, ". Subtract any offset, or give both signs of the field."));
        }
    }

    void level() {
        const std::vector<double> level = levelled(curve_.values);
        double change = 0;
        double where = 0;
        for (std::size_t k = 0; k < level.size(); ++k) {
            if (const double own = std::abs(level[k] - curve_.values[k]) / top_; own > change) {
                change = own;
                where = curve_.fields[k];
            }
        }
        if (change > 0.05) {
            throw InputError(
                text("the magnetisation must not fall as the field grows, but does so "
                     "near the field ",
                     where, "; mend that row, or subtract the holder's background"));
        }
        if (percent(change) > 0) {
            (change > 0.01 ? curve_.warnings : curve_.changes)
                .push_back(text("Levelled the curve where it falls, by up to ", percent(change),
                                " % of the largest magnetisation, at the field ", where, "."));
        }
        curve_.values = level;
    }

    CurveRows rows_;
    double top_ = 0, knee_ = 0;
    std::vector<SmoothingSpline> splines_;
    /// Of the rows in use: the sizes of their fields, and how they miss the splines.
    std::vector<double> strengths_;
    double squares_ = 0, worst_ = 0;
    CurveRow stray_{};
    TidyCurve curve_;
};

}  // namespace ferrodrop::detail
#endif
