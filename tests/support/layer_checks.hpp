// Checks of the layers that every surface must pass, against exact results.
#pragma once

#include "ferrodrop/operators.hpp"

#include "support/meshes.hpp"

namespace support {

template <std::invocable<fd::Vec3> Formula>
fd::Table sampled(const fd::Vectors& points, const Formula& formula) {
    fd::Table values;
    for (fd::Index i = 0; i < points.rows(); ++i) {
        const fd::Scalars value = formula(fd::at(points, i));
        values.conservativeResize(points.rows(), value.size());
        values.row(i) = value;
    }
    return values;
}

// Its matrix is neither square nor symmetric.
struct Lopsided {
    static constexpr int inputs = 3;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 3>& v) const {
        return {pair.inverse_distance * dot(pair.source_normal + T(2) * pair.target_normal, v)};
    }
};

// How far <g, A q> is from <A^T g, q>, for the stresslet and for a lopsided kernel.
template <fd::Mesh M>
double adjoint_error(const M& mesh) {
    const fd::Table q = mesh.positions() * random_table(3, 3, 1);
    const fd::Table g = mesh.normals() + q;
    const auto miss = [&](const fd::Layer& layer, const fd::Layer& adjoint, const fd::Table& test) {
        const auto inner = [&](const fd::Table& a, const fd::Table& b) {
            return mesh.weights().dot(a.cwiseProduct(b).rowwise().sum());
        };
        return std::abs(inner(test, layer * q) / inner(adjoint * test, q) - 1);
    };
    return std::max(
        miss(double_layer(mesh, fd::Stresslet{}), adjoint_double_layer(mesh, fd::Stresslet{}), g),
        miss(single_layer(mesh, Lopsided{}), adjoint_double_layer(mesh, Lopsided{}),
             fd::dots(g, mesh.normals())));
}

// On the unit sphere a uniform force, a torque and a pressure have the tractions -f/2, 0 and f/2.
template <fd::Mesh M>
double traction_error(const M& sphere) {
    const fd::Layer traction = adjoint_double_layer(sphere, fd::Stresslet{}) / (8 * fd::pi);
    const fd::Table rigid = fd::rigid_velocity(sphere) * fd::Table{{1, -2, 0.5, 0.3, 0.2, -1}};
    return std::max(largest(traction * rigid + rigid / 2) / largest(rigid),
                    largest(traction * sphere.normals() - sphere.normals() / 2));
}

// The errors at this height over the unit sphere, or under it. The layers are those of the flow
// past a sphere and of a uniform magnetisation, both along z.
struct PotentialErrors {
    double single = 0, twofold = 0, pressure = 0, stress = 0, field = 0, field_gradient = 0;
    double twofold_stress = 0, dipole_field = 0;
};

template <fd::Mesh M>
PotentialErrors potential_errors(const M& sphere, double height) {
    using fd::pi;
    fd::Vectors points = random_table(12, 3, 3);
    points = (1 + height) * points.rowwise().normalized();
    const bool outside = height > 0;
    const fd::Vec3 z(0, 0, 1);
    const fd::Mat3 one = fd::Mat3::Identity();
    const auto miss = [&](const auto& kernel, const fd::Table& density, const auto& exact) {
        return largest(fd::potential(points, sphere, kernel) * density - sampled(points, exact));
    };
    // The potential z/r^3 of a dipole, and its derivatives.
    const auto dipole = [&](const fd::Vec3& x) { return x.z() / std::pow(x.norm(), 3); };
    const auto slope = [&](const fd::Vec3& x) -> fd::Vec3 {
        return (z - 3 * x.z() * x / x.squaredNorm()) / std::pow(x.norm(), 3);
    };
    const auto bend = [&](const fd::Vec3& x) -> fd::Mat3 {
        return (15 * x.z() * x * x.transpose() / x.squaredNorm() -
                3 * (x * z.transpose() + z * x.transpose() + x.z() * one)) /
               std::pow(x.norm(), 5);
    };
    const auto number = [](double value) { return fd::Scalars::Constant(1, value); };
    const auto entries = [](const fd::Mat3& matrix) -> fd::Scalars { return matrix.reshaped(); };

    const fd::Table charge = 3 / (4 * pi) * sphere.normals().col(2);
    const fd::Table force = 1.5 / (8 * pi) * z.transpose().replicate(sphere.size(), 1);
    PotentialErrors errors;
    errors.single = miss(fd::Stokeslet{}, force, [&](const fd::Vec3& x) -> fd::Vec3 {
        return outside ? fd::Vec3(0.75 * (z / x.norm() + dipole(x) * x) + slope(x) / 4) : z;
    });
    errors.twofold = miss(fd::Dipole{}, charge, [&](const fd::Vec3& x) {
        return number(outside ? dipole(x) : -2 * x.z());
    });
    errors.pressure = miss(fd::StokesletPressure{}, force, [&](const fd::Vec3& x) {
        return number(outside ? 1.5 * dipole(x) : 0);
    });
    errors.stress = miss(fd::StokesletStress{}, force, [&](const fd::Vec3& x) {
        return entries(outside *
                       (bend(x) / 2 - 4.5 * dipole(x) * x * x.transpose() / x.squaredNorm()));
    });
    errors.field = miss(fd::MonopoleGradient{}, charge,
                        [&](const fd::Vec3& x) -> fd::Vec3 { return outside ? slope(x) : z; });
    errors.dipole_field = miss(fd::DipoleGradient{}, charge, [&](const fd::Vec3& x) -> fd::Vec3 {
        return outside ? slope(x) : fd::Vec3(-2 * z);
    });
    errors.field_gradient = miss(fd::MonopoleHessian{}, charge,
                                 [&](const fd::Vec3& x) { return entries(outside * bend(x)); }) /
                            6;
    // Stresslets of the density n make the flow of a source outside, and a pressure inside.
    errors.twofold_stress =
        miss(fd::StressletStress{}, sphere.normals() / (8 * pi),
             [&](const fd::Vec3& x) {
                 return entries(outside
                                    ? fd::Mat3(2 * (one - 3 * x * x.transpose() / x.squaredNorm()) /
                                               std::pow(x.norm(), 3))
                                    : fd::Mat3(-4 * one));
             }) /
        4;
    return errors;
}

// Of the gradient of the field between two unit spheres on the z axis, the first at the origin and
// the second with twice its charge.
template <fd::Mesh M>
double gap_error(const M& pair, double gap) {
    const fd::Scalars charge =
        1 + (pair.positions().col(2).array() > 1 + gap / 2).template cast<double>();
    const fd::Vectors points{{0, 0, 1 + gap / 2}, {0.01, 0.02, 1 + gap / 5}};
    const auto of_point = [](const fd::Vec3& r) -> fd::Mat3 {
        return (3 * r * r.transpose() / r.squaredNorm() - fd::Mat3::Identity()) /
               std::pow(r.norm(), 3);
    };
    const fd::Table exact = sampled(points, [&](const fd::Vec3& x) -> fd::Scalars {
        return (of_point(x) + 2 * of_point(x - fd::Vec3(0, 0, 2 + gap))).reshaped();
    });
    return largest(fd::potential(points, pair, fd::MonopoleHessian{}) * charge / (4 * fd::pi) -
                   exact) /
           6;
}

// Of the field of the charge z at two nodes of the unit sphere, against its value inside.
template <fd::Mesh M>
double touching_error(const M& sphere) {
    const fd::Table field =
        fd::potential(sphere.positions().middleRows(100, 2), sphere, fd::MonopoleGradient{}) *
        sphere.normals().col(2) * (3 / (4 * fd::pi));
    return largest(field - fd::Table{{0, 0, 1}, {0, 0, 1}});
}

// The error in the motion of the unit sphere under a force and a torque, from a block system.
template <fd::Mesh M>
double mobility_error(const M& sphere) {
    const fd::Layer flow = single_layer(sphere, fd::Stokeslet{}) / (8 * fd::pi);
    const fd::BlockLayer system{{flow + fd::swelling_part(sphere), -fd::rigid_velocity(sphere)},
                                {fd::force_and_torque(sphere), {}}};
    const fd::Table motion{{1, -2, 0.5, 0.3, 0.2, -1}};
    const fd::Table load = motion.cwiseProduct(fd::pi * fd::Table{{6, 6, 6, 8, 8, 8}});
    return largest(system.solve(fd::Gmres{1e-11}, {fd::Table::Zero(sphere.size(), 3), load})[1] -
                   motion) /
           2;
}

}  // namespace support
