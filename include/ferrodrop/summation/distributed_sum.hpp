/// Spreads each sum over MPI ranks. Every rank holds the whole problem and takes a share of the
/// meetings between blocks of points; the shares are then added up.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <memory>
#include <mpi.h>

#include "ferrodrop/summation/default_sum.hpp"
#include "ferrodrop/summation/fast/find_multipole.hpp"

namespace ferrodrop {
namespace detail {

inline void require_mpi_success(int code) {
    if (code != MPI_SUCCESS) {
        throw RunError(text("MPI failed with the code ", code, " in a distributed sum"));
    }
}

inline std::uint64_t fingerprint(std::uint64_t key, const Eigen::Ref<const Table>& table) {
    for (const double value : table.reshaped()) {
        key = std::rotl(key, 7) + std::bit_cast<std::uint64_t>(value) + 1;
    }
    return key;
}

/// Shares of different problems would add up to nonsense without any other sign.
inline void require_same_on_all_ranks(std::uint64_t key, MPI_Comm ranks) {
    std::array<std::uint64_t, 2> bits{key, ~key};
    require_mpi_success(MPI_Allreduce(MPI_IN_PLACE, bits.data(), 2, MPI_UINT64_T, MPI_BOR, ranks));
    if ((bits[0] & bits[1]) != 0) {
        throw InputError(
            "the ranks of a distributed sum hold different points or strengths; run "
            "the same program with the same input and seeds on each");
    }
}

/// MPI_Allreduce may round differently on each rank, and their solvers would then part ways.
inline void add_over_ranks(Table& values, int rank, MPI_Comm ranks) {
    constexpr Index most = std::numeric_limits<int>::max();
    for (Index done = 0; done < values.size(); done += most) {
        double* first = values.data() + done;
        const auto count = static_cast<int>(std::min(most, values.size() - done));
        require_mpi_success(MPI_Reduce(rank == 0 ? MPI_IN_PLACE : first,
                                       rank == 0 ? first : nullptr, count, MPI_DOUBLE, MPI_SUM, 0,
                                       ranks));
        require_mpi_success(MPI_Bcast(first, count, MPI_DOUBLE, 0, ranks));
    }
}

inline PairSum share_of_sum(const PairLoops& loops, const Cloud& sources, const Cloud& targets,
                            double tolerance, int part, int parts) {
    if (const auto whole = find_multipole(loops, sources, targets, tolerance)) {
        const auto share = std::make_shared<Multipole>(*whole);
        share->keep_share(part, parts);
        return [share](const Table& strengths) { return (*share)(strengths); };
    }
    DirectSum share(loops, sources, targets, true);
    share.keep_share(part, parts);
    return share;
}

inline PairSum distributed_sum(const PairLoops& loops, const Cloud& sources, const Cloud& targets,
                               double tolerance, MPI_Comm ranks) {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (started == 0 || ended != 0) {
        throw InputError("a distributed sum works only between MPI_Init and MPI_Finalize");
    }
    int rank = 0;
    int size = 1;
    require_mpi_success(MPI_Comm_rank(ranks, &rank));
    require_mpi_success(MPI_Comm_size(ranks, &size));
    auto key = std::bit_cast<std::uint64_t>(tolerance);
    for (const Cloud* cloud : {&sources, &targets}) {
        key = fingerprint(fingerprint(key, cloud->positions()), cloud->normals());
    }
    return [=, share = share_of_sum(loops, sources, targets, tolerance, rank, size)](
               const Table& strengths) {
        require_same_on_all_ranks(fingerprint(key, strengths), ranks);
        Table values = share(strengths);
        add_over_ranks(values, rank, ranks);
        return values;
    };
}

}  // namespace detail

/// DefaultSum on several ranks, which must all make the same calls. They all get the same bits,
/// which differ from those on another number of ranks by rounding.
struct DistributedSum {
    MPI_Comm ranks = MPI_COMM_WORLD;
    double tolerance = DefaultSum{}.tolerance;  ///< With 0, every sum is direct.

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return detail::distributed_sum(detail::pair_loops(kernel), sources, targets,
                                       detail::paying_tolerance(tolerance, sources, targets),
                                       ranks);
    }
};

}  // namespace ferrodrop
