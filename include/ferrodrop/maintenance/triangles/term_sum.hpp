/// Adds up the terms of a mesh energy on threads. Each part of the terms has its own sums, and the
/// parts depend on the mesh alone, so the bits do not depend on the threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "ferrodrop/maintenance/triangles/mesh_terms.hpp"

namespace ferrodrop::detail {

/// An energy with its gradient at each node, both in units of exp(scale).
struct alignas(64) MeshEnergy {
    double value = 0;
    Vectors gradient;
    double scale = 0;

    /// `slope` is the derivative of `energy` by the term's value.
    void add(const MeshTerm& term, double energy, double slope) {
        value += energy;
        for (int k = 0; k < (term.is_edge() ? 2 : 3); ++k) {
            put(gradient, term.nodes[k], at(gradient, term.nodes[k]) + slope * term.gradient[k]);
        }
    }

    void rescale(double to) {
        value *= std::exp(scale - to);
        gradient *= std::exp(scale - to);
        scale = to;
    }
};

class TermSum {
public:
    TermSum(Index terms, Index nodes)
        : terms_(terms),
          parts_(std::clamp<Index>(terms / 3000, 1, 8), MeshEnergy{0, Vectors(nodes, 3)}) {}

    /// add(sum, t) adds term t to a sum.
    template <std::invocable<MeshEnergy&, Index> Add>
    MeshEnergy operator()(const Add& add) {
        const Index count = std::ssize(parts_);
        parallel_for(count, 1, [&](Index p) {
            MeshEnergy& part = parts_[p];
            part.value = part.scale = 0;
            part.gradient.setZero();
            for (Index t = p * terms_ / count; t < (p + 1) * terms_ / count; ++t) {
                add(part, t);
            }
        });
        MeshEnergy sum = parts_.front();
        for (Index p = 1; p < count; ++p) {
            if (parts_[p].scale > sum.scale) {
                sum.rescale(parts_[p].scale);
            }
            const double unit = std::exp(parts_[p].scale - sum.scale);
            sum.value += unit * parts_[p].value;
            sum.gradient += unit * parts_[p].gradient;
        }
        return sum;
    }

private:
    Index terms_;
    std::vector<MeshEnergy> parts_;
};

}  // namespace ferrodrop::detail
