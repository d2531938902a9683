// `ferrodrop sweep`: a grid of runs. Rank 0 hands the next case to whichever core or rank is free;
// cases run in child processes, so it can run one itself and still answer at once.
#include "cli/sweep.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <map>
#include <sys/wait.h>
#include <thread>

#include "ferrodrop/core/parallel.hpp"

#include "cli/case_process.hpp"
#include "cli/interrupts.hpp"
#include "cli/ranks.hpp"
#include "cli/sweep_ledger.hpp"

namespace driver {
namespace {

// Rank 0 sends the number of a case, or this. A rank answers each case with its status, and sends
// this first if it has been asked to stop.
constexpr int stop_message = -1;

void pause_briefly() {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

// Ranks usually fill the cores themselves, so they take more than one thread only when told to.
int threads_of(const Options& options, const Ranks& ranks) {
    const bool told = options.has("threads") || std::getenv("OMP_NUM_THREADS") != nullptr;
    if (ranks.size() > 1 && !told) {
        return 1;
    }
    return options.whole("threads", 1, 4096, ferrodrop::thread_count());
}

// The other ranks, as rank 0 sees them. However it leaves, they are sent home.
class Crew {
public:
    explicit Crew(const Ranks& ranks) : ranks_(ranks) {}
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;
    ~Crew() {
        dismiss();
        while (busy()) {
            collect([](int /*index*/, int /*status*/) {});
            pause_briefly();
        }
    }

    bool busy() const { return !cases_.empty(); }

    void hand_out(SweepLedger& ledger) {
        for (int rank = 1; rank < ranks_.size() && ledger.waiting() > 0; ++rank) {
            if (!cases_.contains(rank)) {
                ranks_.send(rank, cases_[rank] = ledger.next());
            }
        }
    }

    template <std::invocable<int, int> Record>
    void collect(const Record& record) {
        while (const std::optional<Ranks::Message> message = ranks_.receive()) {
            if (message->number == stop_message) {
                interrupt_requested = 1;
            } else {
                record(cases_.extract(message->rank).mapped(), message->number);
            }
        }
    }

    void dismiss() {
        for (int rank = 1; rank < ranks_.size() && !dismissed_; ++rank) {
            ranks_.send(rank, stop_message);
        }
        dismissed_ = true;
    }

private:
    const Ranks& ranks_;
    // The case of each busy rank.
    std::map<int, int> cases_;
    bool dismissed_ = false;
};

int lead_sweep(const Options& options, const Ranks& ranks, Monitor& monitor) {
    Crew crew(ranks);
    if (ranks.size() > 1 && options.has("jobs")) {
        options.refuse("jobs", "does not apply under MPI, where each rank runs one case at a time");
    }
    const int threads = threads_of(options, ranks);
    const int most_jobs = options.whole("jobs", 1, 4096, ranks.size() > 1 ? 1 : threads);
    SweepLedger ledger(options, monitor);
    const int jobs = std::clamp(ledger.waiting(), 1, most_jobs);
    std::map<int, CaseProcess> running;
    for (;; pause_briefly()) {
        crew.collect([&ledger](int index, int status) { ledger.record(index, status); });
        for (auto job = running.begin(); job != running.end();) {
            const std::optional<int> status = job->second.ended();
            if (status) {
                ledger.record(job->first, *status);
            }
            job = status ? running.erase(job) : std::next(job);
        }
        if (interrupt_requested != 0) {
            crew.dismiss();
            for (const auto& job : running) {
                job.second.interrupt();
            }
        } else {
            while (std::ssize(running) < jobs && ledger.waiting() > 0) {
                const int index = ledger.next();
                running.try_emplace(index, ledger.grid()[index], std::max(1, threads / jobs));
            }
            crew.hand_out(ledger);
        }
        if (running.empty() && !crew.busy()) {
            return ledger.close();
        }
    }
}

// The options are read only once a case arrives: by then rank 0 has checked them.
void follow_sweep(const Options& options, const Ranks& ranks) {
    std::optional<CaseProcess> running;
    for (bool dismissed = false; !dismissed || running; pause_briefly()) {
        if (const std::optional<Ranks::Message> order = ranks.receive()) {
            dismissed = order->number == stop_message;
            try {
                if (!dismissed) {
                    running.emplace(SweepGrid(options)[order->number], threads_of(options, ranks));
                }
            } catch (const ferrodrop::Error& error) {
                tell(ferrodrop::strings::text("rank ", ranks.rank(), ": ", error.what()));
                ranks.send(0, stop_message);
                ranks.send(0, W_EXITCODE(case_interrupted, 0));
            }
        }
        if (const std::optional<int> status = running ? running->ended() : std::nullopt) {
            if (interrupt_requested != 0) {
                ranks.send(0, stop_message);
            }
            ranks.send(0, *status);
            running.reset();
        } else if (running && (dismissed || interrupt_requested != 0)) {
            running->interrupt();
        }
    }
}

int sweep(const Options& options, const Ranks& ranks, Monitor& monitor) {
    catch_interrupts();
    // A launcher that ignores this signal would have the cases' statuses thrown away.
    std::signal(SIGCHLD, SIG_DFL);
    if (ranks.rank() == 0) {
        return lead_sweep(options, ranks, monitor);
    }
    follow_sweep(options, ranks);
    return 0;
}

}  // namespace

Command sweep_command(const std::vector<std::string>& words) {
    return {"sweep", "Run every combination of lists such as --bm 5,10,20.", sweep_options(),
            [words](const Options& options, Monitor& monitor) {
                return as_task(
                    words, [&](RollCall& roll) { return sweep(options, Ranks(roll), monitor); });
            }};
}

}  // namespace driver
