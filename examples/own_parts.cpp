// A solver assembled by hand, with a Kernel, a Field, a load, a policy and an Integrator of one's
// own.
#include <ferrodrop/ferrodrop.hpp>
#include <iostream>

namespace fd = ferrodrop;

// A Kernel: the screened potential exp(-r/length)/r, written once for numbers and SIMD packs.
struct Screened {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;
    double length;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return fd::exp(T(-1 / length) / pair.inverse_distance) * pair.inverse_distance * charge;
    }
};

// A load: the pressure of a screened repulsion between the parts of the surface.
struct ScreenedCharge {
    double strength;

    template <fd::Mesh M>
    fd::Scalars operator()(const M& mesh, double /*time*/) const {
        return -strength * (fd::single_layer(mesh, Screened{0.5}) * fd::Scalars::Ones(mesh.size()));
    }
};

// A Field: it rises along z. One that varies in space takes the position first.
struct RisingField {
    double rise_time;

    fd::Vec3 operator()(double time) const { return {0, 0, std::tanh(time / rise_time)}; }
};

// A maintenance policy: keeps the drop at the origin.
struct Recentre {
    template <fd::Mesh M>
    M operator()(const M& mesh, fd::Upkeep& /*upkeep*/) const {
        return mesh.moved(mesh.positions().rowwise() - fd::moments(mesh).centroid.transpose());
    }
};

// An Integrator: Heun's method, with steps in proportion to the finest spacing.
struct Heun {
    static constexpr int order = 2;

    fd::Advance advance(const fd::Dynamics& now, double limit, fd::StepHistory& /*past*/) const {
        const double size = std::min(limit, 5 * now.spacing.minCoeff());
        const fd::Scalars ahead = now.rates_at(now.values + size * now.rates, now.time + size);
        return {now.values + size / 2 * (now.rates + ahead), size};
    }
};

int main() {
    const fd::Model model{fd::StokesFlow{5, fd::WielandtDeflation{}, fd::Gmres{.tolerance = 1e-7}},
                          fd::SurfaceTension{},
                          fd::MagneticLoad{10, 5, RisingField{2}},
                          fd::AmbientFlow{fd::ShearFlow{0.02}},
                          ScreenedCharge{0.05},
                          fd::TipCutoff{}};
    fd::Simulation drop{
        fd::icosphere(3), model, Heun{},
        fd::Maintenance{fd::Remesh{}, fd::KeepVolume{}, fd::StopAtContact{}, Recentre{}}};
    drop.run_until(20, fd::Every{5}, [](const auto& now) {
        std::cout << now.time << ' ' << fd::semi_axes(now.mesh).transpose() << '\n';
    });
}
