/// The ranks of an MPI communicator as a Team.
#pragma once

#include <algorithm>
#include <limits>
#include <mpi.h>
#include <vector>

#include "ferrodrop/core/team.hpp"

namespace ferrodrop {

namespace detail {

inline int mpi_count(double numbers) {
    if (numbers > std::numeric_limits<int>::max()) {
        throw Error("a rank has more numbers to send than MPI can count");
    }
    return static_cast<int>(numbers);
}

/// Team::deliver. Only packets that hold something travel.
inline std::vector<Packet> delivered(std::vector<Packet> own, int rank, MPI_Comm ranks) {
    const auto size = static_cast<int>(own.size());
    Packet counts(size);
    std::ranges::transform(own, counts.begin(),
                           [](const Packet& packet) { return static_cast<double>(packet.size()); });
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DOUBLE, counts.data(), 1, MPI_DOUBLE, ranks);
    std::vector<Packet> received(size);
    received[rank].swap(own[rank]);
    std::vector<MPI_Request> requests;
    constexpr int tag = 7301;
    for (int other = 0; other < size; ++other) {
        if (other != rank && counts[other] > 0) {
            received[other].resize(mpi_count(counts[other]));
            MPI_Irecv(received[other].data(), mpi_count(counts[other]), MPI_DOUBLE, other, tag,
                      ranks, &requests.emplace_back());
        }
        if (!own[other].empty()) {
            MPI_Isend(own[other].data(), mpi_count(static_cast<double>(own[other].size())),
                      MPI_DOUBLE, other, tag, ranks, &requests.emplace_back());
        }
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return received;
}

}  // namespace detail

/// It works between MPI_Init and MPI_Finalize, and calls MPI only from the calling thread.
inline Team mpi_team(MPI_Comm ranks = MPI_COMM_WORLD) {
    int started = 0;
    MPI_Initialized(&started);
    if (started == 0) {
        throw InputError("a team of ranks needs MPI_Init first");
    }
    Team team;
    MPI_Comm_rank(ranks, &team.rank);
    MPI_Comm_size(ranks, &team.size);
    team.exchange = [ranks, rank = team.rank, size = team.size](Packet own) {
        // Most packets are a few numbers, which then travel with their count.
        constexpr int head = 4;
        Packet heads(head * size);
        heads[head * rank] = static_cast<double>(own.size());
        std::copy_n(own.begin(), std::min<std::size_t>(own.size(), head - 1),
                    &heads[head * rank + 1]);
        MPI_Allgather(MPI_IN_PLACE, 0, MPI_DOUBLE, heads.data(), head, MPI_DOUBLE, ranks);
        std::vector<Packet> all(size);
        all[rank] = std::move(own);
        std::vector<MPI_Request> requests;
        for (int from = 0; from < size; ++from) {
            const double* const first = &heads[head * from];
            const int count = detail::mpi_count(first[0]);
            all[from].resize(count);
            if (count < head) {
                std::copy_n(first + 1, count, all[from].begin());
            } else {
                MPI_Ibcast(all[from].data(), count, MPI_DOUBLE, from, ranks,
                           &requests.emplace_back());
            }
        }
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
        return all;
    };
    team.deliver = [ranks, rank = team.rank](std::vector<Packet> own) {
        return detail::delivered(std::move(own), rank, ranks);
    };
    return team;
}

}  // namespace ferrodrop
