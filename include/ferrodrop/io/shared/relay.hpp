/// One file from the members of a Team. Each makes its own pieces, and the first member passes them
/// on to the file as they come, so it never holds all.
#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "ferrodrop/core/team.hpp"
#include "ferrodrop/io/atomic_write.hpp"

namespace ferrodrop::detail {

/// All members call `produce` together. Only what the first one writes goes to the file.
inline void write_together(const Team& team, const std::filesystem::path& path,
                           const std::function<void(const ByteSink&)>& produce) {
    team.together([&] {
        if (team.rank == 0) {
            atomic_stream(path, produce);
        } else {
            produce([](std::string_view /*bytes*/) {});
        }
    });
}

/// Writes pieces in their order. `makers` has the member that makes each, and `at_once` of them
/// travel together.
inline void relay(const Team& team, const ByteSink& write, const std::vector<int>& makers,
                  std::size_t at_once, const std::function<std::string(std::size_t piece)>& make) {
    const auto numbers_for = [](std::size_t bytes) {
        return (bytes + sizeof(double) - 1) / sizeof(double);
    };
    for (std::size_t first = 0; first < makers.size(); first += at_once) {
        const std::size_t end = std::min(makers.size(), first + at_once);
        std::vector<Packet> packets(team.size);
        Packet& own = packets[0];
        for (std::size_t piece = first; piece < end; ++piece) {
            if (makers[piece] == team.rank) {
                const std::string bytes = make(piece);
                const std::size_t start = own.size() + 1;
                own.resize(start + numbers_for(bytes.size()) + 1);
                own[start - 1] = static_cast<double>(bytes.size());
                std::memcpy(&own[start], bytes.data(), bytes.size());
            }
        }
        packets = team.send(std::move(packets));
        std::vector<std::size_t> next(team.size);
        for (std::size_t piece = first; piece < end && team.rank == 0; ++piece) {
            const double* const from = &packets[makers[piece]][next[makers[piece]]];
            const auto size = static_cast<std::size_t>(from[0]);
            write({reinterpret_cast<const char*>(from + 1), size});
            next[makers[piece]] += numbers_for(size) + 2;
        }
    }
}

}  // namespace ferrodrop::detail
