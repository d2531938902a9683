/// A hierarchy of boxes around faces, which finds the faces near a box or a ray in log N steps.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "ferrodrop/mesh/search/needle_bound.hpp"

namespace ferrodrop::detail {

class FaceTree {
public:
    /// The surface must outlive the tree.
    explicit FaceTree(const Surface& surface) : surface_(&surface) {
        for (int f = 0; f < surface.faces.rows(); ++f) {
            Bounds box;
            for (int corner = 0; corner < 3; ++corner) {
                box.add(at(surface.positions, surface.faces(f, corner)));
            }
            // The margin keeps faces that touch within rounding together.
            const Vec3 margin = 1e-12 * largest_entry(box.high - box.low) * Vec3(1, 1, 1);
            box = {box.low - margin, box.high + margin};
            leaves_.push_back({box, f, is_thinner(surface, f, 0.03)});
        }
        build(0, static_cast<int>(leaves_.size()));
    }

    /// Calls visit(face) for each face whose box passes `reaches`.
    template <std::predicate<const Bounds&> Reaches, std::invocable<int> Visit>
    void for_each_face(const Reaches& reaches, const Visit& visit) const {
        descend([&](const Node& node) { return reaches(node.box); },
                [&](const Leaf& leaf) {
                    if (reaches(leaf.box)) {
                        visit(leaf.face);
                    }
                });
    }

    /// Calls visit(f, g) for the pairs of faces that may meet, until it returns true.
    template <std::predicate<int, int> Visit>
    [[nodiscard]] bool any_pair(const Visit& visit) const {
        return std::any_of(leaves_.begin(), leaves_.end(), [&](const Leaf& leaf) {
            bool done = false;
            // Needles look only for needles, and from both ends of a pair.
            const auto enters = [&](const Node& node) {
                return !done && node.box.meets(leaf.box) &&
                       (!leaf.needle ||
                        (node.bound >= 0 && bounds_[node.bound].may_meet(*surface_, leaf.face)));
            };
            descend(enters, [&](const Leaf& other) {
                const bool wanted =
                    other.needle ? other.face != leaf.face : !leaf.needle && leaf.face < other.face;
                done =
                    done || (wanted && other.box.meets(leaf.box) && visit(leaf.face, other.face));
            });
            return done;
        });
    }

private:
    struct Leaf {
        Bounds box;
        int face;
        bool needle;
    };
    /// Nodes are stored depth first; `after` is the first one outside this one's subtree.
    struct Node {
        Bounds box;
        int first;
        int last;
        int after;
        /// The index of the bound on its needles, or -1.
        int bound;
        [[nodiscard]] bool is_leaf() const { return last - first <= 6; }
    };

    template <std::predicate<const Node&> Enters, std::invocable<const Leaf&> Visit>
    void descend(const Enters& enters, const Visit& visit) const {
        for (int n = 0; n < std::ssize(nodes_);) {
            const Node& node = nodes_[n];
            const bool entered = enters(node);
            for (int k = node.first; entered && node.is_leaf() && k < node.last; ++k) {
                visit(leaves_[k]);
            }
            n = entered ? n + 1 : node.after;
        }
    }

    int bound_needles(int first, int last) {
        int bound = -1;
        for (int k = first; k < last; ++k) {
            if (!leaves_[k].needle) {
                continue;
            }
            if (bound < 0) {
                bound = static_cast<int>(bounds_.size());
                bounds_.emplace_back(*surface_, leaves_[k].face);
            }
            bounds_.back().add(*surface_, leaves_[k].face);
        }
        return bound;
    }

    void build(int first, int last) {
        Bounds box;
        Bounds centres;
        for (int k = first; k < last; ++k) {
            box.add(leaves_[k].box.low);
            box.add(leaves_[k].box.high);
            centres.add(leaves_[k].box.centre());
        }
        const std::size_t n = nodes_.size();
        nodes_.push_back({box, first, last, 0, bound_needles(first, last)});
        if (!nodes_[n].is_leaf()) {
            const int axis = centres.longest_side();
            const int middle = first + (last - first) / 2;
            std::nth_element(leaves_.begin() + first, leaves_.begin() + middle,
                             leaves_.begin() + last, [axis](const Leaf& a, const Leaf& b) {
                                 return a.box.centre()[axis] < b.box.centre()[axis];
                             });
            build(first, middle);
            build(middle, last);
        }
        nodes_[n].after = static_cast<int>(nodes_.size());
    }

    const Surface* surface_;
    std::vector<NeedleBound> bounds_;
    std::vector<Leaf> leaves_;
    std::vector<Node> nodes_;
};

}  // namespace ferrodrop::detail
