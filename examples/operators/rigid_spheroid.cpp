// A rigid spheroid: its resistance to translation, and the period of Jeffery's orbit in shear.
#include <ferrodrop/operators.hpp>
#include <ferrodrop/operators/spectral_layers.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

// The semi-axis along x. The other two are 1.
constexpr double aspect = 2;

// The force per area f with which the body pushes the fluid has f/2 + D^T f = 0. That leaves its
// resultant open, and the term P f sets it.
template <fd::Mesh M>
bool has_oberbecks_resistance(const M& body, double tolerance) {
    const fd::Layer one = fd::identity(body, 3);
    const fd::Layer traction = fd::adjoint_double_layer(body, fd::Stresslet{}) / (8 * fd::pi);
    const fd::Table push = fd::rigid_velocity(body) * fd::Table{{1, 1, 0, 0, 0, 0}};
    const fd::Table f = fd::Gmres{1e-11}.solve(one / 2 + traction + fd::rigid_part(body), push);

    const fd::Layer flow = fd::single_layer(body, fd::Stokeslet{}) / (8 * fd::pi);
    const fd::Table motion = fd::rigid_motion(body) * flow * f;
    const fd::Table force = fd::force_and_torque(body) * f;

    const double e = std::sqrt(1 - 1 / (aspect * aspect));
    const double l = 2 * std::atanh(e);
    const double scale = 16 * fd::pi * aspect * e * e * e;
    const bool along = agrees("  resistance along the axis", force(0) / motion(0),
                              scale / ((1 + e * e) * l - 2 * e), tolerance);
    const bool across = agrees("  resistance across it", force(1) / motion(1),
                               2 * scale / ((3 * e * e - 1) * l + 2 * e), tolerance);
    return along && across;
}

// A free body in the flow u moves with the rigid part of the w for which w/2 + D w + P w = u. The
// shear is turned instead of the body, so that one operator serves all angles.
template <fd::Mesh M>
bool has_jefferys_period(const M& body, double tolerance) {
    const fd::Layer stresslets = fd::double_layer(body, fd::Stresslet{}) / (8 * fd::pi);
    const fd::Layer system = fd::identity(body, 3) / 2 + stresslets + fd::rigid_part(body);

    constexpr int angles = 24;
    double period = 0;
    for (int k = 0; k < angles; ++k) {
        const double angle = fd::pi * k / angles;
        const fd::Vec3 along{std::cos(angle), std::sin(angle), 0};
        const fd::Vec3 across{-std::sin(angle), std::cos(angle), 0};
        const fd::Table shear = body.positions() * across * along.transpose();
        const fd::Table motion = fd::rigid_motion(body) * fd::Gmres{1e-11}.solve(system, shear);
        period += 2 * fd::pi / angles / std::abs(motion(5));
    }
    return agrees("  period of the orbit", period, 2 * fd::pi * (aspect + 1 / aspect), tolerance);
}

template <fd::Mesh M>
bool is_right(const char* name, const M& body, double tolerance) {
    std::cout << name << '\n';
    const bool resists = has_oberbecks_resistance(body, tolerance);
    return has_jefferys_period(body, tolerance) && resists;
}

int main() {
    const fd::Vec3 axes{aspect, 1, 1};
    const bool triangles = is_right("triangles", fd::ellipsoid(axes, 3), 1e-3);
    return is_right("spectral", fd::spectral_ellipsoid(axes, 20), 1e-8) && triangles ? 0 : 1;
}
