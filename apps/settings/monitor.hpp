// How a job speaks to whoever started it: the command line, or a host program.
#pragma once

#include <chrono>
#include <string>

#include "ferrodrop/core/team.hpp"

namespace driver {

struct Supplied;

class Monitor {
public:
    virtual ~Monitor() = default;

    // A remark or a warning, as one line.
    virtual void say(const std::string& message) = 0;
    // A result, in whole lines.
    virtual void report(const std::string& lines) = 0;
    // At the start of a run and after each step.
    virtual void progress(double time, double end, long nodes) = 0;
    // Whether a run should save its state and stop.
    virtual bool interrupted() const = 0;
    // The ranks that wait in `follow` to share a run, if there are any. This process is rank 0.
    virtual const ferrodrop::Team* team() const { return nullptr; }
    virtual const Supplied* supplied() const { return nullptr; }
};

class Silence final : public Monitor {
    void say(const std::string& /*message*/) override {}
    void report(const std::string& /*lines*/) override {}
    void progress(double /*time*/, double /*end*/, long /*nodes*/) override {}
    bool interrupted() const override { return false; }
};

class Stopwatch {
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

}  // namespace driver
