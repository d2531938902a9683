// Warns, once for each cause, where a measured curve or the model of saturation does not bear out a
// result.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/physics/model.hpp"

#include "settings/magnetisation_settings.hpp"
#include "settings/monitor.hpp"

namespace driver {

class SaturationWatch {
public:
    // The monitor must outlive it.
    SaturationWatch(const MagnetisationSettings& settings, Monitor& monitor)
        : doubts_(settings.doubts()),
          is_mean_(settings.law().model() == ferrodrop::SaturationModel::mean),
          monitor_(monitor) {
        if (doubts_) {
            warn(doubts_->offset());
        }
    }

    // The solution's field is in `unit` times H0. Of a series of shapes, the strongest
    // fields should come first: on its way through zero, any field is far below the first row.
    template <ferrodrop::Mesh M>
    void look_at(const M& mesh, const ferrodrop::Solution& solution, double unit = 1) {
        if (solution.saturation_error > poor() && !std::exchange(said_poor_, true)) {
            const long percent = std::lround(100 * solution.saturation_error);
            warn(is_mean_
                     ? ferrodrop::strings::text("--saturation-model mean may err by ", percent,
                                                " % or more, since the field varies within a drop; "
                                                "use --saturation-model exact")
                     : ferrodrop::strings::text("the field inside a saturating drop is poorly "
                                                "resolved, and results may err by ",
                                                percent, " %; use a finer mesh or --accuracy"));
        }
        if (!doubts_) {
            return;
        }
        const ferrodrop::Scalars own = unit * ferrodrop::fields_in_drops(mesh, solution.field);
        const ferrodrop::Packet inside =
            ferrodrop::Context(mesh).team().joined({own.begin(), own.end()});
        strongest_ = std::max(strongest_, std::ranges::max(inside));
        std::optional<std::string> doubt = doubts_->far_below(strongest_);
        for (std::size_t d = 0; d < inside.size() && !doubt; ++d) {
            doubt = doubts_->gap(inside[d]);
        }
        if (doubt) {
            warn(doubt);
            doubts_.reset();
        }
    }

private:
    // The estimate of the mean model tends to be too low, and that of the exact one too high.
    double poor() const { return is_mean_ ? 0.01 : 0.03; }

    void warn(const std::optional<std::string>& doubt) {
        if (doubt) {
            monitor_.say("warning: " + *doubt);
        }
    }

    std::optional<ferrodrop::CurveDoubts> doubts_;
    bool is_mean_;
    bool said_poor_ = false;
    Monitor& monitor_;
    double strongest_ = 0;
};

}  // namespace driver
