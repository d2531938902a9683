#include "jobs/team_run.hpp"

#include <string>

#include "jobs/running.hpp"
#include "options/settings_file.hpp"

namespace driver {
namespace {

enum class Order { dismiss, start, step, snapshot, save };

// A packet is the order, its number, and its text.
void give(const fd::Team& team, Order order, double number = 0, const std::string& words = "") {
    fd::Packet packet{static_cast<double>(order), number};
    packet.insert(packet.end(), words.begin(), words.end());
    team.exchange(std::move(packet));
}

class Leader final : public Running {
public:
    Leader(const fd::Team& team, std::unique_ptr<Running> own)
        : team_(team), own_(std::move(own)) {}

    double time() const override { return own_->time(); }
    long nodes() const override { return own_->nodes(); }
    int drops() const override { return own_->drops(); }
    const std::vector<fd::Event>& events() const override { return own_->events(); }

    void step(double end) override {
        give(team_, Order::step, end);
        own_->step(end);
    }

    Snapshot snapshot() override {
        give(team_, Order::snapshot);
        return own_->snapshot();
    }

    void save(const std::filesystem::path& checkpoint, fd::Notes notes) const override {
        give(team_, Order::save);
        own_->save(checkpoint, std::move(notes));
    }

private:
    const fd::Team& team_;
    std::unique_ptr<Running> own_;
};

}  // namespace

std::unique_ptr<Running> start_leading(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint) {
    const fd::Team* const team = monitor.team();
    if (team == nullptr) {
        return start_running(settings, monitor, checkpoint);
    }
    if (!settings.can_spread() || std::ssize(settings.drops) < team->size) {
        monitor.say(fd::strings::text("warning: only one of the ", team->size,
                                      " ranks works, since a run is divided by its ",
                                      "[[drop]] tables, at least one for each rank, and only on "
                                      "accurate triangles that stop at necks and gaps, without "
                                      "walls, saturation, --field-tension, surfactant or charge"));
        return start_running(settings, monitor, checkpoint);
    }
    const std::string lines = settings.text();
    give(*team, Order::start, static_cast<double>(lines.size()), lines + checkpoint.string());
    return std::make_unique<Leader>(*team, start_running_on(*team, settings, monitor, checkpoint));
}

void follow(const fd::Team& team) {
    Silence silence;
    std::unique_ptr<Running> own;
    while (true) {
        const fd::Packet packet = team.exchange({})[0];
        try {
            switch (static_cast<Order>(packet[0])) {
                case Order::dismiss:
                    return;
                case Order::start: {
                    const auto cut = packet.begin() + 2 + static_cast<long>(packet[1]);
                    RunSettings settings(
                        parse_settings(std::string(packet.begin() + 2, cut), "", run_options()));
                    own = start_running_on(team, settings, silence, std::string(cut, packet.end()));
                    break;
                }
                case Order::step:
                    own->step(packet[1]);
                    break;
                case Order::snapshot:
                    own->snapshot();
                    break;
                case Order::save:
                    own->save({}, {});
            }
        } catch (const fd::Error&) {
            // Rank 0 has the same error, and decides what follows.
            continue;
        }
    }
}

void dismiss(const fd::Team& team) {
    give(team, Order::dismiss);
}

}  // namespace driver
