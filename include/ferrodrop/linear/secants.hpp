/// What a nearly linear map has been seen to do. It improves a rough inverse of the map along those
/// directions (Anderson, 1965).
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/team.hpp"

namespace ferrodrop::detail {

/// The rough inverse must already be part of the map, which is then near the identity.
class Secants {
public:
    struct Secant {
        Scalars shift;
        Scalars effect;
    };

    /// Effects are compared in the sum of `weights` times their squares, over all members of the
    /// team.
    explicit Secants(Scalars weights, Team team = {})
        : weights_(std::move(weights)), team_(std::move(team)) {}

    /// Keeps the effects orthonormal, the newest first, since older ones were taken further away.
    FERRODROP_API void learn(std::vector<Secant> newest);

    /// The shift that has about this effect.
    FERRODROP_API Scalars shift_for(const Scalars& effect) const;

private:
    static constexpr std::size_t most = 80;

    double overlap(const Scalars& a, const Scalars& b) const {
        return team_.total(weights_.cwiseProduct(a).dot(b));
    }

    Scalars weights_;
    Team team_;
    std::vector<Secant> known_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API void Secants::learn(std::vector<Secant> newest) {
    newest.insert(newest.end(), known_.begin(), known_.end());
    known_.clear();
    for (Secant& next : newest) {
        const double whole = overlap(next.effect, next.effect);
        for (const Secant& unit : known_) {
            const double share = overlap(unit.effect, next.effect);
            next.effect -= share * unit.effect;
            next.shift -= share * unit.shift;
        }
        if (const double rest = overlap(next.effect, next.effect);
            rest > 1e-2 * whole && known_.size() < most) {
            known_.push_back({next.shift / std::sqrt(rest), next.effect / std::sqrt(rest)});
        }
    }
}

FERRODROP_API Scalars Secants::shift_for(const Scalars& effect) const {
    Scalars shift = effect;
    for (const Secant& unit : known_) {
        shift += overlap(unit.effect, effect) * (unit.shift - unit.effect);
    }
    return shift;
}

}  // namespace ferrodrop::detail
#endif
