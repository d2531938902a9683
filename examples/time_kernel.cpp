// Times a kernel of one's own with every summation: time_kernel --benchmark_filter=/2562
#include <ferrodrop/benchmark.hpp>

namespace fd = ferrodrop;

// q/r^2.
struct InverseSquare {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return pair.template inverse_power<2>() * charge;
    }
};

int main(int argc, char** argv) {
    fd::add_timed_kernel("InverseSquare", InverseSquare{}, 12);
    return fd::time_kernels(argc, argv);
}
