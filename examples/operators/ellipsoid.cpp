// An ellipsoid: its capacity, its polarisability, and eigenvalues of its double layer.
#include <boost/math/special_functions/ellint_rf.hpp>
#include <ferrodrop/operators.hpp>
#include <ferrodrop/operators/algebra/eigenvalues.hpp>
#include <ferrodrop/operators/spectral_layers.hpp>
#include <ferrodrop/theory/ellipsoid.hpp>

#include "../check.hpp"

namespace fd = ferrodrop;

template <fd::Mesh M>
bool is_right(const char* name, const M& body, const fd::Vec3& axes, double tolerance) {
    std::cout << name << '\n';
    const fd::Gmres solver{.tolerance = 1e-11};
    const fd::Vec3 demagnetising = fd::theory::demagnetizing_factors(axes);
    bool right = true;

    // The charge that has the potential 1.
    const fd::Layer coulomb = fd::single_layer(body, fd::Monopole{}) / (4 * fd::pi);
    const fd::Scalars charge = solver.solve(coulomb, fd::Scalars::Ones(body.size()));
    const fd::Vec3 squares = axes.cwiseAbs2();
    right &=
        agrees("  capacity", body.weights().dot(charge),
               4 * fd::pi / boost::math::ellint_rf(squares[0], squares[1], squares[2]), tolerance);

    // A field along each axis, side by side. The charge is chi Hn.
    const double chi = 4;
    const fd::Layer system = fd::identity(body) - chi * fd::charge_normal_field(body);
    const fd::Table hn = solver.solve(system, body.normals());
    const fd::Mat3 moments = chi * body.positions().transpose() * body.weights().asDiagonal() * hn;
    for (int k = 0; k < 3; ++k) {
        right &=
            agrees("  polarisability", moments(k, k),
                   4 * fd::pi / 3 * axes.prod() * chi / (1 + chi * demagnetising[k]), tolerance);
    }

    // A constant has the eigenvalue -1/2, and each coordinate its demagnetising factor less 1/2.
    const fd::Layer dipoles = fd::double_layer(body, fd::Dipole{}) / (4 * fd::pi);
    const std::vector<fd::Eigenmode> modes = fd::eigenvalues(dipoles, 12);
    for (const double factor : {0.0, demagnetising[0], demagnetising[1], demagnetising[2]}) {
        const auto miss = [&](const fd::Eigenmode& mode) {
            return std::abs(mode.value - (factor - 0.5));
        };
        right &= agrees("  eigenvalue", std::ranges::min(modes, {}, miss).value.real(),
                        factor - 0.5, tolerance);
    }
    return right;
}

int main() {
    const fd::Vec3 axes{1.25, 1, 0.8};
    const bool triangles = is_right("triangles", fd::ellipsoid(axes, 3), axes, 1e-3);
    return is_right("spectral", fd::spectral_ellipsoid(axes, 16), axes, 1e-8) && triangles ? 0 : 1;
}
