/// Which member of a Team has which drops. It follows from the positions alone, so a resumed run
/// finds the division that it had.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop::detail {

/// All that a member knows of a drop that is far from its own.
struct DropOutline {
    Vec3 centre, half_sides;
    /// Of the ball around that centre.
    double radius;
    double nodes;
    /// It needs the shapes of the drops within this gap.
    double margin;
};

/// Drops need each other's shapes within two edges or within `reach`, and a step at most halves a
/// gap.
FERRODROP_API DropOutline outline_of(const Surface& drop, double reach);

class Division {
public:
    FERRODROP_API Division(std::vector<DropOutline> drops, const Lattice* lattice, int members);

    int owner(int drop) const { return owners_[drop]; }

    /// The other members that need a copy of it, in their order. One that is left without a drop
    /// gets a copy of the first, so that it has a mesh.
    FERRODROP_API std::vector<int> borrowers(int drop) const;

private:
    /// Cuts across the longest side, so that each member gets about as many nodes.
    FERRODROP_API void bisect(const Vectors& places, std::span<int> drops, int first, int members);

    std::vector<DropOutline> drops_;
    int members_;
    PointTree centres_;
    double largest_radius_, largest_margin_;
    std::vector<int> owners_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
namespace ferrodrop::detail {

FERRODROP_API DropOutline outline_of(const Surface& drop, double reach) {
    const Vectors& x = drop.positions;
    Bounds bounds;
    for (Index i = 0; i < x.rows(); ++i) {
        bounds.add(at(x, i));
    }
    DropOutline outline{bounds.centre(), bounds.high - bounds.centre(), 0,
                        static_cast<double>(x.rows()), 2 * reach};
    for (Index f = 0; f < drop.faces.rows(); ++f) {
        const auto [a, b, c] = corners(drop.faces, f);
        outline.margin = std::max(outline.margin, 4 * distance(at(x, a), at(x, b)));
        for (const int node : {a, b, c}) {
            outline.radius = std::max(outline.radius, distance(at(x, node), outline.centre));
        }
    }
    return outline;
}

FERRODROP_API Division::Division(std::vector<DropOutline> drops, const Lattice* lattice,
                                 int members)
    : drops_(std::move(drops)),
      members_(members),
      centres_(tabulate(std::ssize(drops_), [&](Index d) { return drops_[d].centre; }), lattice),
      largest_radius_(std::ranges::max(drops_, {}, &DropOutline::radius).radius),
      largest_margin_(std::ranges::max(drops_, {}, &DropOutline::margin).margin),
      owners_(drops_.size()) {
    const Vectors places = tabulate(std::ssize(drops_), [&](Index d) {
        const Vec3& x = drops_[d].centre;
        if (lattice == nullptr) {
            // Places are rounded, lest drops in one plane change their owners at every step.
            return from_entries<Vec3>([&](int c) { return std::floor(x[c] + 1 / pi); });
        }
        // A shear would carry the drops through any cut across the flow.
        const bool is_sheared = lattice->carried()(0, 1) != 0 || lattice->gradient()(0, 1) != 0;
        const Vec3 inside = x - lattice->cell_of(x);
        return Vec3(is_sheared ? 0 : inside.x(), inside.y(), inside.z());
    });
    std::vector<int> order(drops_.size());
    std::iota(order.begin(), order.end(), 0);
    bisect(places, order, 0, std::min(members, static_cast<int>(order.size())));
}

FERRODROP_API void Division::bisect(const Vectors& places, std::span<int> drops, int first,
                                    int members) {
    if (members == 1) {
        for (const int drop : drops) {
            owners_[drop] = first;
        }
        return;
    }
    Bounds bounds;
    double nodes = 0;
    for (const int drop : drops) {
        bounds.add(at(places, drop));
        nodes += drops_[drop].nodes;
    }
    // Sides that are about as long must not take turns.
    const Vec3 sides = bounds.high - bounds.low;
    const int axis = static_cast<int>(
        std::ranges::find_if(sides, [&](double side) { return side >= 0.8 * sides.maxCoeff(); }) -
        sides.begin());
    std::ranges::sort(drops, {}, [&](int drop) { return std::pair{places(drop, axis), drop}; });
    const int lower = members / 2;
    Index cut = 0;
    for (double taken = 0;
         cut < lower || (cut < std::ssize(drops) - (members - lower) &&
                         (taken + drops_[drops[cut]].nodes / 2) * members < nodes * lower);
         ++cut) {
        taken += drops_[drops[cut]].nodes;
    }
    bisect(places, drops.first(cut), first, lower);
    bisect(places, drops.subspan(cut), first + lower, members - lower);
}

FERRODROP_API std::vector<int> Division::borrowers(int drop) const {
    const DropOutline& own = drops_[drop];
    std::vector<int> ranks;
    centres_.for_each_near(
        own.centre, own.radius + largest_radius_ + largest_margin_,
        [&](int near, const Vec3& offset) {
            const DropOutline& other = drops_[near];
            const Vec3 apart = from_entries<Vec3>([&](int c) {
                return std::max(0.0, std::abs(offset[c]) - own.half_sides[c] - other.half_sides[c]);
            });
            const double gap = std::max(apart.norm(), offset.norm() - own.radius - other.radius);
            if (owners_[near] != owners_[drop] && gap < std::max(own.margin, other.margin)) {
                ranks.push_back(owners_[near]);
            }
        });
    for (auto idle = static_cast<int>(drops_.size()); idle < members_ && drop == 0; ++idle) {
        ranks.push_back(idle);
    }
    std::ranges::sort(ranks);
    ranks.erase(std::unique(ranks.begin(), ranks.end()), ranks.end());
    return ranks;
}

}  // namespace ferrodrop::detail
#endif
