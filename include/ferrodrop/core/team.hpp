/// Processes that work on one problem, such as the ranks of MPI. All that they tell each other goes
/// through one exchange, so that an error on one of them can reach the others wherever they wait.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <exception>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/core/declare.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

using Packet = std::vector<double>;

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
    double total(double own) const { return totals({own})[0]; }

    bool any(bool own) const { return total(own ? 1 : 0) > 0; }

    /// Every member does the work, which may gather. If it throws on any of them, all throw the
    /// error of the lowest such rank. Calls must not nest.
    template <std::invocable Work>
    std::invoke_result_t<Work> together(const Work& work) const {
        try {
            try {
                auto result = work();
                gather({});
                return result;
            } catch (const std::exception& error) {
                const std::string message = error.what();
                checked({message.begin(), message.end()}, fault_of(error));
                throw;
            }
        } catch (const Agreed& agreed) {
            raise(agreed);
        }
    }

private:
    enum class Fault { none, other, input, mesh, run, convergence, contact, pinch_off, node_limit };

    /// It is no std::exception, so that nothing within the work catches it.
    struct Agreed {
        Fault fault;
        std::string message;
    };

    std::vector<Packet> checked(Packet own, Fault fault) const {
        own.push_back(static_cast<int>(fault));
        std::vector<Packet> all = exchange(std::move(own));
        for (Packet& packet : all) {
            const auto reported = static_cast<Fault>(packet.back());
            packet.pop_back();
            if (reported != Fault::none) {
                // NOLINTNEXTLINE(hicpp-exception-baseclass)
                throw Agreed{reported, {packet.begin(), packet.end()}};
            }
        }
        return all;
    }

    static Fault fault_of(const std::exception& error) {
        const std::array<std::pair<const void*, Fault>, 7> kinds{
            {{dynamic_cast<const MeshError*>(&error), Fault::mesh},
             {dynamic_cast<const InputError*>(&error), Fault::input},
             {dynamic_cast<const ConvergenceError*>(&error), Fault::convergence},
             {dynamic_cast<const ContactError*>(&error), Fault::contact},
             {dynamic_cast<const PinchOffError*>(&error), Fault::pinch_off},
             {dynamic_cast<const NodeLimitError*>(&error), Fault::node_limit},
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
            case Fault::run:
                throw RunError(agreed.message);
            default:
                throw Error(agreed.message);
        }
    }
};

}  // namespace ferrodrop
