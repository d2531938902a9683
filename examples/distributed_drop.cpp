// One drop on several MPI ranks: mpirun -np 2 distributed_drop [LEVEL]
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/summation/distributed_sum.hpp>
#include <iostream>

namespace fd = ferrodrop;

// Every rank runs all of this; only the sums are shared.
void simulate(int level, int rank) {
    const fd::DistributedSum sum;
    const fd::Gmres solver{.tolerance = 1e-6};
    const fd::Model model{fd::StokesFlow{7.6, fd::WielandtDeflation{}, solver, sum},
                          fd::SurfaceTension{},
                          fd::MagneticLoad{10, 10, fd::ConstantField{},
                                           fd::Magnetostatics{fd::AdjointMethod{}, solver, sum}},
                          fd::TipCutoff{}};
    fd::Simulation drop{fd::icosphere(level), model, fd::BogackiShampine{}, fd::KeepVolume{}};
    drop.run_until(3, fd::Every{1.5}, [rank](const auto& now) {
        if (rank == 0) {
            std::cout << now.time << ' ' << fd::semi_axes(now.mesh).transpose() << '\n';
        }
    });
}

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::cout.precision(12);
    simulate(argc > 1 ? std::stoi(argv[1]) : 4, rank);
    MPI_Finalize();
}
