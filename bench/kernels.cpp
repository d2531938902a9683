// Every Kernel with every summation and size. To add your own, write it like Yukawa and list it in
// main.
#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/magnetic.hpp"
#include "ferrodrop/kernel/stokes.hpp"

#include "kernel_benchmarks.hpp"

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
    bench::add_kernel("Monopole", fd::Monopole{}, 11);
    bench::add_kernel("Dipole", fd::Dipole{}, 19);
    bench::add_kernel("CurrentKernel", fd::CurrentKernel{}, 28);
    bench::add_kernel("Stokeslet", fd::Stokeslet{}, 28);
    bench::add_kernel("NormalStokeslet", fd::NormalStokeslet{}, 31);
    bench::add_kernel("Stresslet", fd::Stresslet{}, 31);
    bench::add_kernel("CapillaryKernel", fd::CapillaryKernel{}, 54);
    bench::add_kernel("Yukawa", Yukawa{}, 15);

    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 2;
    }
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}
