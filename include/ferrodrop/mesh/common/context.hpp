/// Where a load or a policy works: between which walls, beside which drops, and with which other
/// processes. A part that asks its Context need not know where it runs, since a serial run is a
/// team of one.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/wall.hpp"
#include "ferrodrop/mesh/search/neighbours.hpp"

namespace ferrodrop {

/// A Forcing or an Upkeep.
template <class Given>
concept KnowsWalls = std::same_as<decltype(Given::walls), std::vector<Wall>>;

/// What it is made from must outlive it.
template <Mesh M>
class Context {
public:
    template <KnowsWalls Given>
    Context(const M& mesh, const Given& given) : mesh_(mesh), walls_(&given.walls) {}
    /// Without walls.
    explicit Context(const M& mesh) : mesh_(mesh) {}

    const std::vector<Wall>& walls() const {
        static const std::vector<Wall> none;
        return walls_ != nullptr ? *walls_ : none;
    }

    /// From each node to the nearest wall. The wedge at a contact line is no gap.
    Scalars wall_gaps() const {
        Scalars gaps = ferrodrop::wall_gaps(walls(), mesh_.positions());
        if constexpr (MayWet<M>) {
            // A wedge of three degrees has this slope.
            constexpr double flattest = 0.05;
            const Scalars to_line = line_distances(mesh_);
            for (Index i = 0; i < gaps.size(); ++i) {
                gaps[i] = gaps[i] < flattest * to_line[i] ? gaps[i] : HUGE_VAL;
            }
        }
        return gaps;
    }

    /// @throws InputError if this member may lack a drop that lies within `reach` of its own.
    void require_reach(double reach) const {
        if (is_shared() && reach > membership().reach) {
            throw InputError(detail::text("a part looks ", reach, " beyond each drop, but ranks ",
                                          "know their neighbours only within ", membership().reach,
                                          "; give the SpreadMesh that reach"));
        }
    }

    /// The search for what lies within `reach` of this member's drops.
    Neighbours<M> neighbours(double reach) const {
        require_reach(reach);
        return Neighbours<M>(mesh_);
    }

    /// Whether other processes hold some of the drops.
    bool is_shared() const { return mesh_.drops().membership != nullptr; }

    /// Every member must ask it for the same sums.
    const Team& team() const {
        static const Team alone;
        return is_shared() ? membership().team : alone;
    }

    /// What is not owned is a copy of another member's, and must not be counted.
    bool owns_drop(int drop) const { return !is_shared() || drop < membership().own_drops; }
    bool owns(Index node) const { return owns_drop(mesh_.drops().of_node[node]); }

    /// The integral over this member's own drops, which is its share of an energy.
    double own_integral(const Scalars& f) const {
        double sum = 0;
        for (Index i = 0; i < mesh_.size(); ++i) {
            sum += owns(i) ? mesh_.weights()[i] * f[i] : 0;
        }
        return sum;
    }

    /// That of all the drops of the run.
    Vec3 centroid() const {
        Packet sums(4);
        const std::vector<Moments> drops = drop_moments(mesh_);
        for (int d = 0; d < std::ssize(drops) && owns_drop(d); ++d) {
            for (int c = 0; c < 4; ++c) {
                sums[c] += drops[d].volume * (c < 3 ? drops[d].centroid[c] : 1);
            }
        }
        sums = team().totals(sums);
        return Vec3(sums.data()) / sums[3];
    }

private:
    const Membership& membership() const { return *mesh_.drops().membership; }

    const M& mesh_;
    const std::vector<Wall>* walls_ = nullptr;
};

}  // namespace ferrodrop
