// A running simulation, whatever its surface. It needs no folder.
#pragma once

#include <filesystem>
#include <memory>

#include "ferrodrop/io/checkpoint.hpp"

#include "records/rows.hpp"
#include "settings/monitor.hpp"
#include "settings/run_settings.hpp"

namespace driver {

class Running {
public:
    virtual ~Running() = default;

    virtual double time() const = 0;
    virtual long nodes() const = 0;
    // Those at the start.
    virtual int drops() const = 0;
    virtual const std::vector<fd::Event>& events() const = 0;
    // One step, at most to `end`. If it throws ferrodrop::RunError, the state is as it was.
    virtual void step(double end) = 0;
    // The same towards an output, which a step may pass.
    virtual void step_towards(double time, fd::Every every) = 0;
    // With --accuracy, it also brings the coarser run to this time.
    virtual Snapshot snapshot() = 0;
    virtual void save(const std::filesystem::path& checkpoint, fd::Notes notes) const = 0;
};

}  // namespace driver
