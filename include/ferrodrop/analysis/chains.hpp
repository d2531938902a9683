/// The chains and clusters that drops form.
#pragma once

#include <array>
#include <map>
#include <set>
#include <vector>

#include "ferrodrop/mesh/common/context.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"

namespace ferrodrop {

struct Chain {
    /// Their ids.
    std::vector<int> drops;
    /// Whether it runs through a periodic cell into its own image.
    bool is_endless = false;
};

namespace detail {

/// For each drop of the run, the ids of those that it is linked to, and where their images lie.
template <Mesh M>
std::map<int, std::multimap<int, Vec3>> chain_links(const M& mesh, double gap) {
    const Drops& drops = mesh.drops();
    const Context context(mesh);
    const Neighbours neighbours = context.neighbours(gap);
    // Each drop is linked to itself.
    std::set<std::array<double, 5>> own;
    for (Index i = 0; i < counted_nodes(mesh); ++i) {
        const double id = drops.id(drops.of_node[i]);
        own.insert({id, id, 0, 0, 0});
        if (const auto nearest =
                neighbours.nearest_on_other_drops(i, gap + 2 * mesh.spacing()[i])) {
            const int j = nearest->first;
            const Vec3 shift = image_shift(mesh, i, j, true);
            if (height_over(mesh, at(mesh.positions(), i) - shift, j) < gap) {
                own.insert({id, 1.0 * drops.id(drops.of_node[j]), shift[0], shift[1], shift[2]});
            }
        }
    }
    Packet all;
    for (const std::array<double, 5>& link : own) {
        all.insert(all.end(), link.begin(), link.end());
    }
    all = context.team().joined(std::move(all));
    std::map<int, std::multimap<int, Vec3>> links;
    for (std::size_t k = 0; k < all.size(); k += 5) {
        const auto a = static_cast<int>(all[k]);
        const auto b = static_cast<int>(all[k + 1]);
        links[a].emplace(b, Vec3(&all[k + 2]));
        links[b].emplace(a, -Vec3(&all[k + 2]));
    }
    return links;
}

}  // namespace detail

/// The groups of drops that are linked by gaps narrower than `gap`. A lone drop is a chain too.
template <Mesh M>
std::vector<Chain> chains(const M& mesh, double gap) {
    detail::require_non_negative(gap, "the gap within a chain");
    const Lattice* const lattice = lattice_of(mesh);
    const auto links = detail::chain_links(mesh, gap);
    // Which image of each drop its chain has reached.
    std::map<int, Vec3> images;
    std::vector<Chain> found;
    for (const auto& first : links) {
        if (!images.try_emplace(first.first, Vec3::Zero()).second) {
            continue;
        }
        Chain& chain = found.emplace_back(Chain{{first.first}});
        for (std::size_t k = 0; k < chain.drops.size(); ++k) {
            const int own = chain.drops[k];
            for (const auto& [other, shift] : links.at(own)) {
                const Vec3 image = images[own] + shift;
                if (const auto [known, is_new] = images.try_emplace(other, image); is_new) {
                    chain.drops.push_back(other);
                } else if (!detail::all_zero(detail::cell_of(lattice, image - known->second))) {
                    chain.is_endless = true;
                }
            }
        }
    }
    return found;
}

}  // namespace ferrodrop
