// The progress line and the messages between its updates, on standard error.
#pragma once

#include <chrono>
#include <cmath>
#include <iostream>
#include <string>
#include <unistd.h>

#include "ferrodrop/core/errors.hpp"

namespace driver {

inline void tell(const std::string& message) {
    std::cerr << "ferrodrop: " + message + "\n";
}

class Stopwatch {
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

// A terminal gets one line that is redrawn; a log gets a line now and then.
class Progress {
public:
    Progress(double start, double end) : end_(end), shown_time_(start) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { end_line(); }

    void update(double time, long nodes) {
        const double seconds = since_shown_.seconds();
        if (seconds < (terminal_ ? 0.2 : 10) && time < end_ && pace_ > 0) {
            return;
        }
        // The recent pace counts most, since steps grow dearer as nodes are added.
        const double pace = seconds / (time - shown_time_);
        pace_ = pace_ > 0 && terminal_ ? 0.8 * pace_ + 0.2 * pace : pace;
        std::cerr << ferrodrop::detail::text(
            terminal_ ? "\r" : "", "t = ", time, " of ", end_, ", ", nodes, " nodes, ",
            duration(pace_ * (end_ - time)), " left", terminal_ ? "\033[K" : "\n");
        open_line_ = terminal_;
        shown_time_ = time;
        since_shown_ = {};
    }

    void say(const std::string& message) {
        end_line();
        tell(message);
    }

private:
    static std::string duration(double seconds) {
        using ferrodrop::detail::text;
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

    double end_;
    double shown_time_;
    double pace_ = 0;
    Stopwatch since_shown_;
    bool terminal_ = ::isatty(STDERR_FILENO) != 0;
    bool open_line_ = false;
};

}  // namespace driver
