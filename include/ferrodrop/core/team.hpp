/// Processes that work on one problem, such as the ranks of MPI. All that they tell each other
/// begins with one exchange, so that an error on one of them can reach the others wherever they
/// wait.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/declare.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

using Packet = std::vector<double>;

namespace detail {

/// Some rows of a table, row by row.
inline Packet packed(const Eigen::Ref<const Table>& table, const std::vector<int>& rows) {
    Packet packet;
    packet.reserve(rows.size() * table.cols() + 1);
    for (const int row : rows) {
        for (Index c = 0; c < table.cols(); ++c) {
            packet.push_back(table(row, c));
        }
    }
    return packet;
}

}  // namespace detail

/// A load or a policy declares `knows_ranks` if it is right on one
/// member's share of the drops, or refuses such a share.
template <class Part>
concept KnowsRanks = FERRODROP_SAYS(Part, knows_ranks);

/// `mpi_team` in simulation/spread/mpi_team.hpp makes one.
struct Team {
    int rank = 0;
    int size = 1;
    /// Every member gives a packet of any length, and gets those of all, by rank.
    std::function<std::vector<Packet>(Packet)> exchange = [](Packet own) {
        return std::vector<Packet>{std::move(own)};
    };

    /// Every member gives a packet for each, and gets those that are for itself. Without it,
    /// `exchange` serves, and each member then receives all.
    std::function<std::vector<Packet>(std::vector<Packet>)> deliver{};

    /// How many calls of `together` are under way.
    std::shared_ptr<int> depth = std::make_shared<int>(0);

    /// The delivery, for use within `together`.
    std::vector<Packet> send(std::vector<Packet> packets) const {
        if (size == 1) {
            return packets;
        }
        if (deliver) {
            // No member that has failed will take part.
            gather({});
            return deliver(std::move(packets));
        }
        std::vector<Packet> own;
        for (int to = 0; to < size; ++to) {
            if (std::vector<Packet> all = gather(std::move(packets[to])); to == rank) {
                own = std::move(all);
            }
        }
        return own;
    }

    /// The exchange, for use within `together`.
    std::vector<Packet> gather(Packet own) const { return checked(std::move(own), Fault::none); }

    /// The same bits on every member.
    Packet totals(const Packet& own) const {
        Packet sums(own.size());
        for (const Packet& part : gather(own)) {
            std::ranges::transform(sums, part, sums.begin(), std::plus{});
        }
        return sums;
    }
    double total(double own) const { return size == 1 ? own : totals({own})[0]; }
    double largest(double own) const {
        return size == 1 ? own : std::ranges::max(gather({own}))[0];
    }
    double least(double own) const { return -largest(-own); }

    bool any(bool own) const { return total(own ? 1 : 0) > 0; }

    /// The packets of all members, one after another.
    Packet joined(Packet own) const {
        Packet all;
        for (const Packet& part : gather(std::move(own))) {
            all.insert(all.end(), part.begin(), part.end());
        }
        return all;
    }

    /// Every member does the work, which may gather. If it throws on any of them, all throw the
    /// error of the lowest such rank. Calls may nest, and work that catches an error must do so
    /// around one of them.
    template <std::invocable Work>
    std::invoke_result_t<Work> together(const Work& work) const {
        if (size == 1) {
            return work();
        }
        const Level level(*depth);
        try {
            try {
                if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
                    work();
                    gather({});
                } else {
                    auto result = work();
                    gather({});
                    return result;
                }
            } catch (const std::exception& error) {
                const std::string message = error.what();
                checked({message.begin(), message.end()}, fault_of(error));
                throw;
            }
        } catch (const Agreed& agreed) {
            if (agreed.depth < *depth) {
                throw;
            }
            raise(agreed);
        }
    }

private:
    enum class Fault {
        none,
        other,
        input,
        mesh,
        run,
        convergence,
        contact,
        pinch_off,
        node_limit,
        front,
        output
    };
    static constexpr int kinds_of_fault = 16;

    struct Level {
        explicit Level(int& count) : calls(count) { ++calls; }
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;
        ~Level() { --calls; }

        int& calls;
    };

    /// It is no std::exception, so that nothing within the work catches it.
    struct Agreed {
        Fault fault;
        /// Of the call that it ends.
        int depth;
        std::string message;
    };

    std::vector<Packet> checked(Packet own, Fault fault) const {
        own.push_back(fault == Fault::none ? 0 : static_cast<int>(fault) + kinds_of_fault * *depth);
        std::vector<Packet> all = exchange(std::move(own));
        std::optional<Agreed> outermost;
        for (Packet& packet : all) {
            const auto code = static_cast<int>(packet.back());
            packet.pop_back();
            if (code != 0 && (!outermost || code / kinds_of_fault < outermost->depth)) {
                outermost = {static_cast<Fault>(code % kinds_of_fault),
                             code / kinds_of_fault,
                             {packet.begin(), packet.end()}};
            }
        }
        if (outermost) {
            // NOLINTNEXTLINE(hicpp-exception-baseclass)
            throw Agreed(*outermost);
        }
        return all;
    }

    static Fault fault_of(const std::exception& error) {
        const std::array<std::pair<const void*, Fault>, 9> kinds{
            {{dynamic_cast<const MeshError*>(&error), Fault::mesh},
             {dynamic_cast<const InputError*>(&error), Fault::input},
             {dynamic_cast<const ConvergenceError*>(&error), Fault::convergence},
             {dynamic_cast<const ContactError*>(&error), Fault::contact},
             {dynamic_cast<const PinchOffError*>(&error), Fault::pinch_off},
             {dynamic_cast<const NodeLimitError*>(&error), Fault::node_limit},
             {dynamic_cast<const FrontError*>(&error), Fault::front},
             {dynamic_cast<const OutputError*>(&error), Fault::output},
             {dynamic_cast<const RunError*>(&error), Fault::run}}};
        for (const auto& [match, fault] : kinds) {
            if (match != nullptr) {
                return fault;
            }
        }
        return Fault::other;
    }

    [[noreturn]] static void raise(const Agreed& agreed) {
        switch (agreed.fault) {
            case Fault::mesh:
                throw MeshError(agreed.message);
            case Fault::input:
                throw InputError(agreed.message);
            case Fault::convergence:
                throw ConvergenceError(agreed.message);
            case Fault::contact:
                throw ContactError(agreed.message);
            case Fault::pinch_off:
                throw PinchOffError(agreed.message);
            case Fault::node_limit:
                throw NodeLimitError(agreed.message);
            case Fault::front:
                throw FrontError(agreed.message);
            case Fault::output:
                throw OutputError(agreed.message);
            case Fault::run:
                throw RunError(agreed.message);
            default:
                throw Error(agreed.message);
        }
    }
};

}  // namespace ferrodrop
