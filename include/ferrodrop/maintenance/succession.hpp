/// Carries out an incision, and keeps the books: ids, mixtures, volumes and the event.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/upkeep.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/surgery.hpp"
#include "ferrodrop/mesh/common/symmetry.hpp"

namespace ferrodrop::detail {

template <Operable M>
class Succession {
public:
    /// Pieces below `least_radius` are removed, but never the largest.
    Succession(const M& mesh, const Upkeep& upkeep, const Incision& incision, double least_radius)
        : mesh_(mesh), upkeep_(upkeep) {
        const std::vector<int>& drop = mesh.drops().of_node;
        parents_ = {drop[incision.node]};
        if (incision.is_gap() && drop[incision.across] != parents_[0]) {
            parents_ = {std::min(parents_[0], drop[incision.across]),
                        std::max(parents_[0], drop[incision.across])};
        }
        event_ = {upkeep.time, incision.is_gap() ? Event::Kind::merge : Event::Kind::split,
                  middle_of(mesh, incision), incision.width};
        const std::vector<Moments> drops = drop_moments(mesh);
        for (const int parent : parents_) {
            volume_ += drops[parent].volume;
            pooled_.volume += upkeep.origin(parent).volume;
            pooled_.nodes = std::max(pooled_.nodes, upkeep.origin(parent).nodes);
            pooled_.leak = std::max(pooled_.leak, std::abs(upkeep.origin(parent).leak));
            pooled_.parting = pooled_.parting || upkeep.origin(parent).parting;
            event_.before.push_back(mesh.drops().id(parent));
        }
        pieces_ = pieces_after(mesh, incision);
        if (pieces_.empty()) {
            throw MeshError("nothing would be left of the drop");
        }
        divides_ = pieces_.size() > 1;
        const double largest = std::ranges::max(pieces_, {}, &Piece<M>::volume).volume;
        std::erase_if(pieces_, [&](const Piece<M>& piece) {
            return piece.volume < std::min(largest, 4 * pi / 3 * std::pow(least_radius, 3));
        });
        double followed = 0;
        for (Piece<M>& piece : pieces_) {
            kept_volume_ += piece.volume;
            followed += volume(piece.drop);
            for (int round = 0; round < 2 && !incision.is_gap() && !incision.wall; ++round) {
                piece.drop = swollen(piece, incision.opening);
            }
        }
        const auto lines = std::ranges::count(whole_lines(mesh), parents_[0], &LinePiece::drop);
        if (pieces_[0].torn) {
            event_.kind = Event::Kind::tear;
        } else if (!incision.is_gap() && pieces_.size() == 1 &&
                   std::ssize(whole_lines(pieces_[0].drop)) < lines) {
            event_.kind = Event::Kind::detach;
        } else if (incision.wall) {
            event_.kind = Event::Kind::wet;
        }
        if (incision.wall) {
            const Vec3 x = keeps_axis(mesh) ? Vec3(0, 0, 0) : event_.place;
            event_.place = {x.x(), x.y(), *incision.wall};
        }
        event_.removed = incision.is_gap() || (incision.wall && !pieces_[0].torn)
                             ? 0
                             : std::max(0.0, volume_ - followed);
    }

    /// The new mesh. Only if there is one is the Upkeep changed.
    M result(Upkeep& upkeep) {
        const Drops& old = mesh_.drops();
        Family family{{}, old.founders(), old.family ? old.family->next_id : old.founders()};
        std::vector<int> kept;
        std::vector<Origin> origins;
        for (int drop = 0; drop < old.count; ++drop) {
            if (std::ranges::count(parents_, drop) == 0) {
                kept.push_back(drop);
                family.drops.push_back(old.identity(drop));
                origins.push_back(upkeep.origin(drop));
            }
        }
        const bool stays_itself = parents_.size() == 1 && pieces_.size() == 1;
        std::vector<M> added;
        for (const Piece<M>& piece : pieces_) {
            const double share = piece.volume / kept_volume_;
            added.push_back(with_volumes(piece.drop, {share * volume_}));
            family.drops.push_back(stays_itself ? old.identity(parents_[0])
                                                : child(family.next_id++));
            origins.push_back({share * pooled_.volume, pooled_.nodes, pooled_.leak,
                               pieces_.size() > 1 || pooled_.parting});
            event_.after.push_back(family.drops.back().id);
            event_.volumes.push_back(share * volume_);
        }
        M all = with_drops(mesh_, kept, added, std::make_shared<const Family>(std::move(family)));
        // Trimming an edge, or filling a crevice or the film before a contact line, changes no
        // connection.
        if (!stays_itself || divides_ || euler_number(all) != euler_number(mesh_) ||
            whole_lines(all).size() != whole_lines(mesh_).size()) {
            upkeep.events.push_back(event_);
        }
        upkeep.origins = std::move(origins);
        upkeep.reconnected = upkeep.rebuilt = true;
        return all;
    }

private:
    /// Gives the fluid that was cut away back to the stump, where it would have gone.
    static M swollen(const Piece<M>& piece, double opening) {
        const M& drop = piece.drop;
        // The end of a ridge is too fine for that.
        if (std::ranges::any_of(line_of(drop), [&](const LinePiece& line) {
                return distance(line.position, piece.stump) < opening;
            })) {
            return drop;
        }
        const Scalars window = tabulate(drop.size(), [&](Index i) {
            return std::exp(-(at(drop.positions(), i) - piece.stump).squaredNorm() /
                            (4 * opening * opening));
        });
        const double height = std::clamp((piece.volume - volume(drop)) / drop.weights().dot(window),
                                         -opening / 50, opening / 7);
        return drop.moved(tabulate(drop.size(), [&](Index i) {
            return at(drop.positions(), i) + height * window[i] * at(drop.normals(), i);
        }));
    }

    /// Where there are faces, Euler's number. It changes with each handle and each contact line.
    static Index euler_number(const M& mesh) {
        if constexpr (requires { mesh.faces(); }) {
            return mesh.size() - (mesh.faces().rows() + std::ssize(line_of(mesh))) / 2;
        } else {
            return 0;
        }
    }

    Identity child(int id) const {
        Identity born{id, event_.before};
        for (const int parent : parents_) {
            for (const auto& [founder, share] : mesh_.drops().identity(parent).mixture) {
                born.mixture[founder] += share * upkeep_.origin(parent).volume / pooled_.volume;
            }
        }
        return born;
    }

    const M& mesh_;
    const Upkeep& upkeep_;
    std::vector<int> parents_;
    std::vector<Piece<M>> pieces_;
    Origin pooled_;
    /// Of the parents, and of the pieces that are followed.
    double volume_ = 0, kept_volume_ = 0;
    /// Whether there were several pieces, before the smallest were removed.
    bool divides_ = false;
    Event event_;
};

/// Tries ever wider openings, and then takes a neck for a sheet.
/// @throws Failure, a ContactError or a PinchOffError, with the cause of the first failure.
template <std::derived_from<NarrowPlaceError> Failure, Operable M>
M operated(const M& mesh, Upkeep& upkeep, const Incision& incision, double least_radius = 0) {
    if (const Context context(mesh); context.is_shared()) {
        // The members first agree on who does it.
        upkeep.rebuilt |=
            context.owns(incision.node) || (incision.is_gap() && context.owns(incision.across));
        return mesh;
    }
    std::string cause;
    constexpr std::array widenings{1.0, 1.25, 1.6};
    for (std::size_t k = 0; k < (incision.is_gap() || incision.wall ? 1 : 2) * widenings.size();
         ++k) {
        Incision wider = incision;
        wider.opening *= widenings[k % widenings.size()];
        wider.as_sheet = k >= widenings.size();
        try {
            return Succession<M>(mesh, upkeep, wider, least_radius).result(upkeep);
        } catch (const MeshError& error) {
            cause = cause.empty() ? error.what() : cause;
        }
    }
    const Vec3 x = middle_of(mesh, incision);
    throw Failure(
        text(incision.is_gap() || incision.wall ? "a gap at drop " : "a thin part of drop ",
             mesh.drops().id(mesh.drops().of_node[incision.node]), " is down to ", incision.width,
             " at t = ", upkeep.time, ", near ", coordinates(x),
             incision.is_gap() || incision.wall ? ", and cannot be closed: "
                                                : ", and cannot be cut: ",
             cause),
        NarrowPlace{{x.x(), x.y(), x.z()}, incision.width});
}

}  // namespace ferrodrop::detail
