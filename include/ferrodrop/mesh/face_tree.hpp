/// A hierarchy of boxes around faces, which finds the faces near a box or a ray in log N steps.
#pragma once

#include <Eigen/Geometry>
#include <algorithm>
#include <concepts>
#include <vector>

#include "ferrodrop/mesh/closed_surface.hpp"

namespace ferrodrop::detail {

class FaceTree {
public:
    using Box = Eigen::AlignedBox3d;

    explicit FaceTree(const Surface& surface) {
        for (int f = 0; f < surface.faces.rows(); ++f) {
            Box box;
            for (int corner = 0; corner < 3; ++corner) {
                box.extend(at(surface.positions, surface.faces(f, corner)));
            }
            // The margin keeps faces that touch within rounding together.
            const double margin = 1e-12 * box.sizes().maxCoeff();
            box.min().array() -= margin;
            box.max().array() += margin;
            leaves_.push_back({box, f});
        }
        build(0, static_cast<int>(leaves_.size()));
    }

    /// Calls visit(face) for each face whose box passes `reaches`.
    template <std::predicate<const Box&> Reaches, std::invocable<int> Visit>
    void for_each_face(const Reaches& reaches, const Visit& visit) const {
        for (int n = 0; n < std::ssize(nodes_);) {
            const Node& node = nodes_[n];
            const bool reached = reaches(node.box);
            for (int k = node.first; reached && node.is_leaf() && k < node.last; ++k) {
                if (reaches(leaves_[k].box)) {
                    visit(leaves_[k].face);
                }
            }
            n = reached ? n + 1 : node.after;
        }
    }

    /// Calls visit(f, g), with f < g, for faces whose boxes meet, until it returns true.
    template <std::predicate<int, int> Visit>
    [[nodiscard]] bool any_pair(const Visit& visit) const {
        return std::any_of(leaves_.begin(), leaves_.end(), [&](const Leaf& leaf) {
            bool done = false;
            for_each_face([&](const Box& box) { return !done && box.intersects(leaf.box); },
                          [&](int other) { done = leaf.face < other && visit(leaf.face, other); });
            return done;
        });
    }

private:
    struct Leaf {
        Box box;
        int face;
    };
    /// Nodes are stored depth first; `after` is the first one outside this one's subtree.
    struct Node {
        Box box;
        int first;
        int last;
        int after;
        [[nodiscard]] bool is_leaf() const { return last - first <= 6; }
    };

    void build(int first, int last) {
        Box box;
        Box centres;
        for (int k = first; k < last; ++k) {
            box.extend(leaves_[k].box);
            centres.extend(leaves_[k].box.center());
        }
        const std::size_t n = nodes_.size();
        nodes_.push_back({box, first, last, 0});
        if (!nodes_[n].is_leaf()) {
            Index axis = 0;
            centres.sizes().maxCoeff(&axis);
            const int middle = first + (last - first) / 2;
            std::nth_element(leaves_.begin() + first, leaves_.begin() + middle,
                             leaves_.begin() + last, [axis](const Leaf& a, const Leaf& b) {
                                 return a.box.center()[axis] < b.box.center()[axis];
                             });
            build(first, middle);
            build(middle, last);
        }
        nodes_[n].after = static_cast<int>(nodes_.size());
    }

    std::vector<Leaf> leaves_;
    std::vector<Node> nodes_;
};

}  // namespace ferrodrop::detail
