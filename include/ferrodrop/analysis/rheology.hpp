/// What each drop adds to the stress of an emulsion (Batchelor, 1970). With n drops per volume, the
/// bulk stress gains n times the mean stresslet, and an antisymmetric part from the torque.
#pragma once

#include <vector>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/operators/algebra/rigid_projector.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

/// In units of gamma R^2, about the drop's centroid. F is the force per area of all loads.
struct DropStress {
    /// The symmetric part without trace of the integral of -x F + 2 (lambda - 1) u n.
    Mat3 stresslet = Mat3::Zero();
    /// The share of it in which F is the magnetic or electric force.
    Mat3 magnetic = Mat3::Zero();
    /// The integral of x cross F, which the drop passes on to the outer fluid.
    Vec3 torque = Vec3::Zero();
};

namespace detail {

/// A solution knows its lambda by the speed of its ripples, wherever it has a tension.
template <Mesh M>
void require_solved_with(const PerDrop& lambda, const M& mesh, const Solution& solution) {
    if (solution.ripple_speed.size() != mesh.size()) {
        return;
    }
    const Scalars given = lambda.at_nodes(mesh.drops(), "lambda");
    for (Index i = 0; i < counted_nodes(mesh); ++i) {
        const double own = solution.tension[i] / (2 * solution.ripple_speed[i]) - 1;
        if (std::abs(own - given[i]) > 1e-6 * (1 + own)) {
            throw InputError(text("lambda is given as ", given[i], ", but the solution has ", own));
        }
    }
}

}  // namespace detail

/// `lambda` must be the one that the solution was found with.
/// @throws InputError if the solution belongs to another mesh.
template <Mesh M>
std::vector<DropStress> drop_stresses(const M& mesh, const Solution& solution,
                                      const PerDrop& lambda) {
    detail::require_one_each(solution.velocity.rows(), mesh.size());
    // A uniform pressure and a rigid motion add only quadrature error, which lambda would multiply.
    const auto less_pressure = [&](const Vectors& force) -> Vectors {
        return force - drop_means(mesh, dots(force, mesh.normals())).asDiagonal() * mesh.normals();
    };
    const Vectors force = less_pressure(total_traction(solution, mesh));
    const Vectors maxwell = solution.maxwell_stress.size() > 0
                                ? less_pressure(solution.maxwell_stress)
                                : Vectors(Vectors::Zero(mesh.size(), 3));
    const Vectors strain =
        solution.velocity - detail::RigidProjector(mesh).project(solution.velocity);
    const std::vector<double> viscosity = lambda.of_drops(mesh.drops(), "lambda");
    const std::vector<Moments> shapes = drop_moments(mesh);
    std::vector<DropStress> drops(shapes.size());
    for (Index i = 0; i < mesh.size(); ++i) {
        const int d = mesh.drops().of_node[i];
        const Vec3 arm = mesh.weights()[i] * (at(mesh.positions(), i) - shapes[d].centroid);
        const Vec3 viscous = 2 * (viscosity[d] - 1) * mesh.weights()[i] * at(strain, i);
        drops[d].stresslet +=
            detail::outer(viscous, at(mesh.normals(), i)) - detail::outer(arm, at(force, i));
        drops[d].magnetic += detail::outer(-arm, at(maxwell, i));
        drops[d].torque += arm.cross(at(force, i));
    }
    // The line and the base of a drop on a wall bear singular forces.
    for (const LinePiece& piece : line_of(mesh)) {
        drops[piece.drop].stresslet.setConstant(NAN);
        drops[piece.drop].magnetic.setConstant(NAN);
        drops[piece.drop].torque.setConstant(NAN);
    }
    for (DropStress& drop : drops) {
        for (Mat3* tensor : {&drop.stresslet, &drop.magnetic}) {
            const Mat3 t = *tensor;
            *tensor = detail::from_entries<Mat3>([&](int k) {
                return (t(k / 3, k % 3) + t(k % 3, k / 3)) / 2 -
                       (k % 4 == 0 ? (t(0, 0) + t(1, 1) + t(2, 2)) / 3 : 0);
            });
        }
    }
    return drops;
}

/// What the drops add to the stress on the plates that drive the flow `along` (across.x - rest),
/// times the volume. It has their stresslets, their torques, and the moment of the forces on them.
/// Times the rate of shear, it is the work that the plates do on account of the drops.
/// @throws InputError if the solution was found with another lambda.
template <Mesh M>
double shear_stress(const M& mesh, const Solution& solution, const PerDrop& lambda,
                    const Vec3& along = Vec3::UnitX(), const Vec3& across = Vec3::UnitY(),
                    double rest = 0) {
    detail::require_solved_with(lambda, mesh, solution);
    const std::vector<DropStress> stresses = drop_stresses(mesh, solution, lambda);
    const std::vector<DropMeasures> drops = measure_drops(mesh, solution);
    double stress = 0;
    const Context context(mesh);
    for (int d = 0; d < std::ssize(drops) && context.owns_drop(d); ++d) {
        stress += across.dot(stresses[d].stresslet * along) +
                  stresses[d].torque.dot(along.cross(across)) / 2 -
                  (across.dot(drops[d].moments.centroid) - rest) * along.dot(drops[d].force);
    }
    return context.team().total(stress);
}

/// The angle from the flow to the long axis in the plane of a shear, in (-pi/2, pi/2]. It is 0 for
/// a shape that is round in that plane.
inline double tilt(const Moments& shape, const Vec3& along = Vec3::UnitX(),
                   const Vec3& across = Vec3::UnitY()) {
    using detail::operator*;
    const Vec3 spread = shape.covariance * along;
    const double sine = 2 * across.dot(spread);
    const double cosine = along.dot(spread) - across.dot(shape.covariance * across);
    const double rounding = 1e-9 * along.dot(spread);
    return std::atan2(std::abs(sine) < rounding ? 0 : sine,
                      std::abs(cosine) < rounding ? 0 : cosine) /
           2;
}

}  // namespace ferrodrop
