// A small Mesh of a user's own, written from the manual with public names only: drops that
// stay spheres, with nodes on a Fibonacci lattice.
#pragma once

#include <cmath>
#include <vector>

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/io/checkpoint.hpp"

namespace own {

namespace fd = ferrodrop;

class Spheres {
public:
    static constexpr int each = 300;

    // A row for each drop: its centre and its radius.
    explicit Spheres(const fd::Table& balls)
        : balls_(balls),
          positions_(each * balls.rows(), 3),
          normals_(size(), 3),
          weights_(size()),
          curvatures_(size(), 2),
          drops_{static_cast<int>(balls.rows()), {}} {
        for (fd::Index i = 0; i < size(); ++i) {
            // The second half mirrors the first, so that the mean of the nodes is the centre.
            const int k = static_cast<int>(i % (each / 2));
            const double z = 1 - (2.0 * k + 1) / each;
            const double turn = k * fd::pi * (3 - std::sqrt(5.0));
            const double ring = std::sqrt(1 - z * z);
            const double radius = balls(i / each, 3);
            normals_.row(i) = (i % each == k ? 1 : -1) *
                              fd::Vec3(ring * std::cos(turn), ring * std::sin(turn), z);
            positions_.row(i) = balls.row(i / each).head(3) + radius * normals_.row(i);
            weights_[i] = 4 * fd::pi * radius * radius / each;
            curvatures_.row(i).setConstant(1 / radius);
            drops_.of_node.push_back(static_cast<int>(i / each));
        }
        spacing_ = weights_.cwiseSqrt();
    }

    fd::Index size() const { return positions_.rows(); }
    const fd::Vectors& positions() const { return positions_; }
    const fd::Vectors& normals() const { return normals_; }
    const fd::Scalars& weights() const { return weights_; }
    const fd::Curvatures& curvatures() const { return curvatures_; }
    const fd::Scalars& spacing() const { return spacing_; }
    const fd::Drops& drops() const { return drops_; }
    const fd::Table& balls() const { return balls_; }

    // That of the linear part of f, which is all that a uniform field needs.
    fd::Vectors gradient(const fd::Scalars& f) const {
        fd::Vectors slopes(size(), 3);
        for (fd::Index d = 0; d < balls_.rows(); ++d) {
            slopes.middleRows(d * each, each).rowwise() = 3 / (each * balls_(d, 3)) *
                                                          f.segment(d * each, each).transpose() *
                                                          normals_.middleRows(d * each, each);
        }
        return fd::tangential(*this, slopes);
    }

    Spheres moved(const fd::Vectors& to) const {
        fd::Table balls = balls_;
        for (fd::Index d = 0; d < balls.rows(); ++d) {
            balls.row(d).head(3) = to.middleRows(d * each, each).colwise().mean();
        }
        return Spheres(balls);
    }

private:
    fd::Table balls_;
    fd::Vectors positions_, normals_;
    fd::Scalars weights_, spacing_;
    fd::Curvatures curvatures_;
    fd::Drops drops_;
};

template <fd::Kernel K, fd::Summation S>
fd::Layer single_layer(const Spheres& mesh, const K& kernel, const S& summation) {
    const fd::Cloud cloud{mesh.positions(), mesh.normals()};
    return {mesh.size(), K::inputs,
            [sum = summation.prepare(kernel, cloud, cloud), weights = mesh.weights()](
                const fd::Table& density) { return sum(weights.asDiagonal() * density); }};
}

}  // namespace own

template <>
struct ferrodrop::StoredMesh<own::Spheres> {
    static constexpr std::string_view kind = "spheres";

    static void store(StoredTables& stored, const own::Spheres& mesh) {
        stored.tables["mesh/balls"] = mesh.balls();
    }
    static own::Spheres load(const StoredTables& stored) {
        return own::Spheres(stored.table("mesh/balls", -1, 4));
    }
};
