// Warns, once for each cause, where a measured magnetisation curve does not bear out a result.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "settings/magnetisation_settings.hpp"
#include "settings/monitor.hpp"

namespace driver {

class CurveWatch {
public:
    // The monitor must outlive it.
    CurveWatch(const MagnetisationSettings& settings, Monitor& monitor)
        : doubts_(settings.doubts()), monitor_(monitor) {
        if (doubts_) {
            warn(doubts_->offset());
        }
    }

    // `field` is that of a solution, in `unit` times H0. Of a series of shapes, the strongest
    // fields should come first: on its way through zero, any field is far below the first row.
    template <ferrodrop::Mesh M>
    void look_at(const M& mesh, const ferrodrop::Vectors& field, double unit = 1) {
        if (!doubts_) {
            return;
        }
        const ferrodrop::Scalars inside = unit * ferrodrop::fields_in_drops(mesh, field);
        strongest_ = std::max(strongest_, inside.maxCoeff());
        std::optional<std::string> doubt = doubts_->far_below(strongest_);
        for (ferrodrop::Index d = 0; d < inside.size() && !doubt; ++d) {
            doubt = doubts_->gap(inside[d]);
        }
        if (doubt) {
            warn(doubt);
            doubts_.reset();
        }
    }

private:
    void warn(const std::optional<std::string>& doubt) {
        if (doubt) {
            monitor_.say("warning: " + *doubt);
        }
    }

    std::optional<ferrodrop::CurveDoubts> doubts_;
    Monitor& monitor_;
    double strongest_ = 0;
};

}  // namespace driver
