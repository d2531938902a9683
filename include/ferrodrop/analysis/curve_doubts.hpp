/// Where a measured magnetisation curve does not bear out a result. The rows are those that
/// `Magnetisation::measured` takes, in units of H0.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/physics/magnetic/saturation.hpp"

namespace ferrodrop {

/// The size of the mean field in each drop, at which its law of magnetisation is taken. `field` is
/// the interior one, `solution.field`.
template <Mesh M>
Scalars fields_in_drops(const M& mesh, const Vectors& field) {
    return detail::mean_fields(mesh, drop_moments(mesh), dots(field, mesh.normals()));
}

/// Each member gives a sentence, if there is a doubt.
class CurveDoubts {
public:
    /// @throws InputError as `Magnetisation::measured` does.
    CurveDoubts(std::vector<double> fields, std::vector<double> values)
        : cubic_(Magnetisation::measured(fields, values).curves({1, {}}, 1)[0]),
          h_(std::move(fields)),
          m_(std::move(values)) {
        if (h_[0] == 0) {
            h_.erase(h_.begin());
            m_.erase(m_.begin());
        }
    }

    /// Continues the first rows to zero field, by a line and by Froehlich's law with an offset.
    std::optional<std::string> offset() const {
        const std::size_t b = well_above(0);
        if (b == h_.size()) {
            return std::nullopt;
        }
        const auto run_per_rise = [&](std::size_t k) { return (h_[k] - h_[0]) / (m_[k] - m_[0]); };
        double miss = m_[0] - h_[0] / run_per_rise(b);
        // The line of a saturating curve passes above the origin anyway, so there the bend counts.
        if (const std::size_t c = well_above(b); miss > 0) {
            const double at_zero =
                c < h_.size() ? std::lerp(run_per_rise(b), run_per_rise(c), h_[b] / (h_[b] - h_[c]))
                              : 0;
            miss =
                at_zero > 0 && m_[b] > m_[0] ? std::clamp(m_[0] - h_[0] / at_zero, 0.0, miss) : 0;
        }
        if (std::abs(miss) <= std::max(0.03 * m_[0], 0.005 * m_.back())) {
            return std::nullopt;
        }
        return strings::text(
            "the first rows of the magnetisation curve do not point at the origin, "
            "but ",
            std::round(1000 * std::abs(miss) / m_.back()) / 10, " % of the largest magnetisation ",
            miss > 0 ? "above" : "below", " it; subtract any offset, or add rows in weaker fields");
    }

    /// Of the strongest field that a drop meets.
    std::optional<std::string> far_below(double field) const {
        return field > 0 && field < h_[0] / 10 ? no_data(field, 0) : std::nullopt;
    }

    /// Whether the rows leave the magnetisation at this field open. The cubic is compared with
    /// Froehlich's law through the nearest rows, in which h/m is linear in h.
    std::optional<std::string> gap(double field) const {
        const std::size_t above = std::ranges::lower_bound(h_, field) - h_.begin();
        const std::size_t a = above == 0 ? 0 : above - 1;
        const std::size_t b = above == 0 ? well_above(0) : above;
        if (field <= 0 || b == h_.size() || m_[a] == 0) {
            return std::nullopt;
        }
        const double ratio =
            std::lerp(h_[a] / m_[a], h_[b] / m_[b], (field - h_[a]) / (h_[b] - h_[a]));
        // Below rows that bend upward, the fault is an offset.
        const double excess = 1 - cubic_(field) * ratio / field;
        return (above == 0 ? excess : std::abs(excess)) > 0.1 ? no_data(field, above)
                                                              : std::nullopt;
    }

private:
    /// Noise would rule a line through rows that are closer.
    std::size_t well_above(std::size_t row) const {
        return std::ranges::lower_bound(h_, 1.45 * h_[row]) - h_.begin();
    }

    std::optional<std::string> no_data(double field, std::size_t above) const {
        using strings::text;
        return text("the field in the drop, ", field, " H0, lies ",
                    above == 0 ? "far below the first row"
                               : text("in a wide gap between the rows at ", h_[above - 1], " H0"),
                    above == 0 ? " of the magnetisation curve, at " : " and ", h_[above],
                    " H0, so its magnetisation is a guess; measure the curve there");
    }

    Magnetisation::Curve cubic_;
    /// Without the origin.
    std::vector<double> h_, m_;
};

}  // namespace ferrodrop
