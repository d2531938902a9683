// The progress line and the messages between its updates, on standard error.
#pragma once

#include <cmath>
#include <iostream>
#include <optional>
#include <string>
#include <unistd.h>

#include "ferrodrop/core/errors.hpp"

#include "cli/interrupts.hpp"
#include "settings/monitor.hpp"

namespace driver {

inline void tell(const std::string& message) {
    std::cerr << "ferrodrop: " + message + "\n";
}

// A terminal gets one line that is redrawn; a log gets a line now and then.
class Terminal final : public Monitor {
public:
    explicit Terminal(const ferrodrop::Team* team = nullptr) : team_(team) {}
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;
    ~Terminal() override { end_line(); }

    void progress(double time, double end, long nodes) override {
        if (!shown_time_) {
            shown_time_ = time;
            since_shown_ = {};
            return;
        }
        const double seconds = since_shown_.seconds();
        // The first steps are far shorter than the rest, and would announce hours.
        if (seconds < (pace_ == 0 ? 2 : (terminal_ ? 0.2 : 10)) && time < end) {
            return;
        }
        // The recent pace counts most, since steps grow dearer as nodes are added.
        const double pace = seconds / (time - *shown_time_);
        pace_ = pace_ > 0 && terminal_ ? 0.8 * pace_ + 0.2 * pace : pace;
        std::cerr << ferrodrop::strings::text(
            terminal_ ? "\r" : "", "t = ", time, " of ", end, ", ", nodes, " nodes, ",
            duration(pace_ * (end - time)), " left", terminal_ ? "\033[K" : "\n");
        open_line_ = terminal_;
        shown_time_ = time;
        since_shown_ = {};
    }

    void say(const std::string& message) override {
        end_line();
        tell(message);
    }

    void report(const std::string& lines) override { std::cout << lines; }

    bool interrupted() const override { return interrupt_requested != 0; }
    const ferrodrop::Team* team() const override { return team_; }

private:
    static std::string duration(double seconds) {
        using ferrodrop::strings::text;
        if (seconds < 100) {
            return text(std::round(seconds), " s");
        }
        return seconds < 6000 ? text(std::round(seconds / 60), " min")
                              : text(std::round(seconds / 360) / 10, " h");
    }

    void end_line() {
        std::cerr << (open_line_ ? "\n" : "");
        open_line_ = false;
    }

    const ferrodrop::Team* team_;
    std::optional<double> shown_time_;
    double pace_ = 0;
    Stopwatch since_shown_;
    bool terminal_ = ::isatty(STDERR_FILENO) != 0;
    bool open_line_ = false;
};

}  // namespace driver
