/// Coordinates for shapes: x = c + rho(u) A u on the unit sphere, with A symmetric and rho - 1 free
/// of degrees below 3. Every ellipsoid has rho = 1, so the series of rho is short. The coordinates
/// are the coefficients of c.u + u.A u + rho - 1, whose three parts differ in degree.
#pragma once

#include <array>
#include <cmath>

#include "ferrodrop/linear/dense/principal_axes.hpp"
#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/mesh/spectral/spectral_mesh.hpp"

namespace ferrodrop::detail {

/// The map u -> centre + stretch u.
struct Affine {
    Vec3 centre = Vec3::Zero();
    Mat3 stretch = Mat3::Zero();

    /// The points of which x are the images.
    FERRODROP_API Vectors undo(const Vectors& x) const;
    FERRODROP_API Vectors apply(const Vectors& u) const;
};

/// The root of a symmetric positive matrix.
inline Mat3 matrix_root(const Mat3& square) {
    return PrincipalAxes(square).mapped([](double value) { return std::sqrt(value); });
}

/// The part of a surface of degrees 0 and 1, less any rotation of the sphere.
FERRODROP_API Affine affine_part(const SpectralMesh& mesh);

/// A harmonic of degree 2 or less, written as centre.u + u.stretch u.
struct LowHarmonic : Affine {
    Index index = 0;

    Scalars values(const Vectors& u) const { return dots(u, apply(u)); }
};

FERRODROP_API std::array<LowHarmonic, 9> low_harmonics(const Harmonics& harmonics);

/// Takes the degrees below 3 out of the coordinates.
FERRODROP_API Affine take_affine(const Harmonics& harmonics, Scalars& coordinates);

/// 1 for the coordinates that a mesh can hold, else 0: the factor u costs a degree and an order.
inline Scalars free_coordinates(const Basis& basis) {
    const Resolution& limit = basis.resolution;
    return basis.harmonics.each([&](const Harmonic& h) {
        return h.l < limit.degree && h.m < (limit.axial() ? 1 : limit.order);
    });
}

/// The chart at one surface, which need not be parametrised by it exactly.
class Chart {
public:
    /// @throws BeyondSpectralError unless each ray from the centre meets the surface once.
    FERRODROP_API explicit Chart(const SpectralMesh& mesh);

    /// How far, in radians, the nodes have slid from their rays.
    FERRODROP_API double slip() const;

    FERRODROP_API Scalars coordinates() const;

    /// The rates of the coordinates that give the normal part of a velocity.
    FERRODROP_API Scalars rates(const Vectors& velocity) const;

    /// The velocity of the nodes when the coordinates change at these rates.
    FERRODROP_API Vectors velocity(Scalars rates) const;

    /// The motion that turns the nodes within the ellipsoid, about one axis, so that they keep pace
    /// with a turning shape as far as they can. `rates` become those of what is left.
    FERRODROP_API Vectors keep_pace(int axis, Scalars& rates) const;

private:
    const SphereGrid& grid() const { return mesh_.basis().nodes; }

    SpectralMesh mesh_;
    Affine affine_;
    /// rho u
    Vectors reduced_;
    Scalars rho_;
    /// A u
    Vectors outward_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop::detail {

FERRODROP_API Vectors Affine::undo(const Vectors& x) const {
    const Vectors arms = x.rowwise() - centre.transpose();
    return arms.lazyProduct(Mat3(stretch.inverse().transpose()));
}

FERRODROP_API Vectors Affine::apply(const Vectors& u) const {
    return Vectors(u.lazyProduct(Mat3(stretch.transpose()))).rowwise() + centre.transpose();
}

FERRODROP_API Affine affine_part(const SpectralMesh& mesh) {
    const Harmonics& harmonics = mesh.basis().harmonics;
    const Vectors& series = mesh.coefficients();
    Mat3 square = Mat3::Zero();
    for (int wave = 0; wave < 3; ++wave) {
        const Vec3 column = at(series, harmonics.index(1, wave > 0 ? 1 : 0, wave == 2));
        square += 3 / (4 * pi) * column * column.transpose();
    }
    return {at(series, 0) / std::sqrt(4 * pi), matrix_root(square)};
}

FERRODROP_API std::array<LowHarmonic, 9> low_harmonics(const Harmonics& harmonics) {
    const double unit = std::sqrt(1 / (4 * pi));
    const auto shift = [&](int axis, int m, bool sine) {
        return LowHarmonic{{std::sqrt(3.0) * unit * Vec3::Unit(axis), Mat3::Zero()},
                           harmonics.index(1, m, sine)};
    };
    const auto strain = [&](const Mat3& form, int l, int m, bool sine) {
        return LowHarmonic{{Vec3::Zero(), unit * form}, harmonics.index(l, m, sine)};
    };
    const auto pair = [](int i, int j) {
        Mat3 form = Mat3::Zero();
        form(i, j) = form(j, i) = std::sqrt(15.0) / 2;
        return form;
    };
    return {strain(Mat3::Identity(), 0, 0, false),
            shift(0, 1, false),
            shift(1, 1, true),
            shift(2, 0, false),
            strain((std::sqrt(5.0) * Vec3(-0.5, -0.5, 1)).asDiagonal(), 2, 0, false),
            strain(pair(0, 2), 2, 1, false),
            strain(pair(1, 2), 2, 1, true),
            strain(pair(0, 0) - pair(1, 1), 2, 2, false),
            strain(pair(0, 1), 2, 2, true)};
}

FERRODROP_API Affine take_affine(const Harmonics& harmonics, Scalars& coordinates) {
    Affine affine;
    for (const LowHarmonic& low : low_harmonics(harmonics)) {
        affine.centre += coordinates[low.index] * low.centre;
        affine.stretch += coordinates[low.index] * low.stretch;
        coordinates[low.index] = 0;
    }
    return affine;
}

FERRODROP_API Chart::Chart(const SpectralMesh& mesh)
    : mesh_(mesh),
      affine_(affine_part(mesh)),
      reduced_(affine_.undo(mesh.positions())),
      rho_(reduced_.rowwise().norm()),
      outward_(rho_.cwiseInverse().asDiagonal() *
               Vectors(mesh.positions().rowwise() - affine_.centre.transpose())) {
    if (!(dots(outward_, mesh.normals()).minCoeff() > 0)) {
        throw BeyondSpectralError("part of it is hidden from its centre");
    }
}

FERRODROP_API double Chart::slip() const {
    const Vectors rays = rho_.cwiseInverse().asDiagonal() * reduced_;
    return Scalars((rays - mesh_.directions()).rowwise().norm()).maxCoeff();
}

FERRODROP_API Scalars Chart::coordinates() const {
    const Vectors& u = mesh_.directions();
    const Scalars sum = (dots(u, affine_.apply(u)) + rho_).array() - 1;
    return Scalars(grid().coefficients(sum)).cwiseProduct(free_coordinates(mesh_.basis()));
}

FERRODROP_API Scalars Chart::rates(const Vectors& velocity) const {
    const auto lows = low_harmonics(grid().harmonics());
    const Scalars gain = dots(outward_, mesh_.normals()).cwiseInverse();
    const auto radial = [&](const Vectors& v) -> Scalars {
        return gain.cwiseProduct(dots(v, mesh_.normals()));
    };
    Table tests(mesh_.size(), 9);
    Table motions(mesh_.size(), 9);
    for (int k = 0; k < 9; ++k) {
        tests.col(k) = grid().weights().cwiseProduct(lows[k].values(mesh_.directions()));
        motions.col(k) = radial(lows[k].apply(reduced_));
    }
    // The affine motion is the one that leaves the rate of rho no degrees below 3.
    const Scalars wanted = radial(velocity);
    const Scalars affine = solve_dense(overlaps(tests, motions), overlaps(tests, wanted));
    Scalars result = grid().coefficients(wanted - product(motions, affine));
    for (int k = 0; k < 9; ++k) {
        result[lows[k].index] = affine[k];
    }
    return result;
}

FERRODROP_API Vectors Chart::velocity(Scalars rates) const {
    const Affine affine = take_affine(grid().harmonics(), rates);
    return affine.apply(reduced_) + Scalars(grid().values(rates)).asDiagonal() * outward_;
}

FERRODROP_API Vectors Chart::keep_pace(int axis, Scalars& rates) const {
    // Without it, a shape that is nearly round about the axis would spin its nodes.
    constexpr double ridge = 1e-3;
    const Vectors turning = tabulate(mesh_.size(), [&](Index i) -> Vec3 {
        return affine_.stretch * Vec3(Vec3::Unit(axis).cross(at(reduced_, i)));
    });
    const Scalars effect = this->rates(turning);
    const Scalars weighted = effect.cwiseProduct(
        grid().harmonics().each([](const Harmonic& h) { return h.l > 2 ? h.l : 0; }));
    const double spin = weighted.dot(rates) / (weighted.dot(effect) + ridge);
    rates -= spin * effect;
    return spin * turning;
}

}  // namespace ferrodrop::detail
#endif
