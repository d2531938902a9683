// A user's field, load and kernel beside the compiled library. Arrays, meshes and exceptions cross
// between the two in both directions.
#include <ferrodrop/ferrodrop.hpp>
#include <iostream>

namespace fd = ferrodrop;

namespace {

// The library has no compiled loops for it, and calls those of this program.
struct OwnMonopole {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return pair.inverse_distance * charge;
    }
};

// The potential of a uniform charge: 4 pi on the unit sphere.
fd::Scalars own_potential(const fd::TriangleMesh& mesh) {
    return fd::single_layer(mesh, OwnMonopole{}) * fd::Scalars::Ones(mesh.size());
}

}  // namespace

int main() {
    const auto field = [](double /*time*/) -> fd::Vec3 { return {1, 0, 0}; };
    const auto weight = [](const fd::TriangleMesh& mesh, double /*time*/) -> fd::Scalars {
        return -mesh.positions().col(2);
    };
    const fd::AccurateScheme scheme;
    fd::Simulation drop{fd::icosphere(3), scheme.model({.mu = 4, .bond = 0.1}, field).with(weight),
                        scheme.integrator(), scheme.maintenance()};
    drop.run_until(0.5);
    const auto& now = drop.now();
    const fd::Vec3 ratios{fd::moments(now.mesh).centroid.z() / (-0.5 * 4 / 15),
                          now.solution.field(0, 0) / 0.5,
                          own_potential(now.mesh)[0] / (4 * fd::pi)};
    std::cout << "over the exact values: " << ratios.transpose() << '\n';
    try {
        fd::icosphere(-1);
    } catch (const fd::InputError&) {
        return (ratios.array() - 1).abs().maxCoeff() < 5e-3 ? 0 : 1;
    }
    return 1;
}
