// Every Kernel of the library, and one with an exponential, with every summation and size.
#include "ferrodrop/benchmark.hpp"
#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/magnetic.hpp"
#include "ferrodrop/kernel/stokes.hpp"

namespace fd = ferrodrop;

// q exp(-decay r)/r.
struct Yukawa {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;
    double decay = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        const T distance = dot(pair.r, pair.r) * pair.inverse_distance;
        return (fd::exp(T(-decay) * distance) * pair.inverse_distance) * charge;
    }
};

int main(int argc, char** argv) {
    fd::add_timed_kernel("Monopole", fd::Monopole{}, 11);
    fd::add_timed_kernel("Dipole", fd::Dipole{}, 19);
    fd::add_timed_kernel("CurrentKernel", fd::CurrentKernel{}, 28);
    fd::add_timed_kernel("Stokeslet", fd::Stokeslet{}, 28);
    fd::add_timed_kernel("NormalStokeslet", fd::NormalStokeslet{}, 31);
    fd::add_timed_kernel("Stresslet", fd::Stresslet{}, 31);
    fd::add_timed_kernel("CapillaryKernel", fd::CapillaryKernel{}, 54);
    fd::add_timed_kernel("Yukawa", Yukawa{}, 15);
    return fd::time_kernels(argc, argv);
}
