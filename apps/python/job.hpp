// One call from Python: its options and callables, and what it has to say.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "jobs/commands.hpp"
#include "options/settings_file.hpp"
#include "settings/supplied.hpp"

namespace driver {

// It runs in one thread, while another one watches it.
class PythonJob final : public Monitor {
public:
    using Reached = std::tuple<double, double, long>;

    // The keywords are the text of a settings file.
    PythonJob(std::string keywords, std::string config)
        : keywords_(std::move(keywords)), config_(std::move(config)) {}

    Options options_for(const Command& command) {
        Options given = parse_settings(keywords_, "keywords", command.options);
        if (!config_.empty()) {
            given.set("config", {{config_}, "config"});
        }
        return prepared(command, given, *this);
    }

    void say(const std::string& message) override {
        const std::scoped_lock lock(mutex_);
        messages_.push_back(message);
    }
    void report(const std::string& lines) override { say(lines); }
    void progress(double time, double end, long nodes) override {
        const std::scoped_lock lock(mutex_);
        reached_ = {time, end, nodes};
    }
    bool interrupted() const override { return interrupted_; }
    const Supplied* supplied() const override { return &callables; }

    void interrupt() { interrupted_ = true; }
    std::vector<std::string> take_messages() {
        const std::scoped_lock lock(mutex_);
        return std::exchange(messages_, {});
    }
    std::optional<Reached> reached() {
        const std::scoped_lock lock(mutex_);
        return reached_;
    }

    Supplied callables;

private:
    std::string keywords_, config_;
    std::mutex mutex_;
    std::vector<std::string> messages_;
    std::optional<Reached> reached_;
    std::atomic<bool> interrupted_ = false;
};

}  // namespace driver
