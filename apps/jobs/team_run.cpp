#include "jobs/team_run.hpp"

#include <string>

#include "ferrodrop/io/shared/shared_vtu.hpp"

#include "jobs/problem.hpp"
#include "options/settings_file.hpp"

namespace driver {
namespace {

enum class Order { dismiss, search, start, step, step_towards, snapshot, frame, save };

// A packet is the order, its numbers, and its text.
void give(const fd::Team& team, Order order, fd::Packet packet = {},
          const std::string& words = "") {
    packet.insert(packet.begin(), static_cast<double>(order));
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
        give(team_, Order::step, {end});
        own_->step(end);
    }

    void step_towards(double time, fd::Every every) override {
        give(team_, Order::step_towards, {time, every.interval});
        own_->step_towards(time, every);
    }

    Snapshot snapshot() override {
        give(team_, Order::snapshot);
        Snapshot shot = own_->snapshot();
        if (shot.picture.drops.membership) {
            shot.call_for_frame = [this] { give(team_, Order::frame); };
        }
        return shot;
    }

    void save(const std::filesystem::path& checkpoint, fd::Notes notes) const override {
        give(team_, Order::save);
        own_->save(checkpoint, std::move(notes));
    }

private:
    const fd::Team& team_;
    std::unique_ptr<Running> own_;
};

// Null if one rank does all the work.
const fd::Team* team_for(const ProblemSettings& settings, Monitor& monitor) {
    const fd::Team* const team = monitor.team();
    if (team == nullptr) {
        return nullptr;
    }
    const auto drops = settings.surface == "triangles" ? settings.count() : 1;
    const bool may_multiply = settings.surface == "triangles" && settings.contacts.splits();
    if (drops < team->size) {
        using fd::strings::text;
        monitor.say(text("warning: only ",
                         drops == 1 ? text("one of the ", team->size, " ranks works")
                                    : text(drops, " of the ", team->size, " ranks work"),
                         may_multiply ? " at first" : "",
                         ", since ranks divide the drops among them, and only those on triangles"));
    }
    return drops > 1 || may_multiply ? team : nullptr;
}

}  // namespace

std::unique_ptr<Running> start_leading(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint) {
    const fd::Team* const team = team_for(settings, monitor);
    if (team == nullptr) {
        return problem_of(settings)->running(settings, monitor, checkpoint);
    }
    const std::string lines = settings.text();
    give(*team, Order::start, {static_cast<double>(lines.size())}, lines + checkpoint.string());
    return std::make_unique<Leader>(
        *team, problem_of(settings, team)->running(settings, monitor, checkpoint));
}

SteadyResult lead_search(EquilibriumSettings& settings, Monitor& monitor) {
    const fd::Team* const team = team_for(settings, monitor);
    if (team != nullptr) {
        give(*team, Order::search, {settings.from_sphere ? 1.0 : 0.0}, settings.text());
    }
    return problem_of(settings, team)->steady(settings, monitor);
}

void follow(const fd::Team& team) {
    Silence silence;
    std::unique_ptr<Running> own;
    Picture picture;
    while (true) {
        const fd::Packet packet = team.exchange({})[0];
        try {
            switch (static_cast<Order>(packet[0])) {
                case Order::dismiss:
                    return;
                case Order::search: {
                    EquilibriumSettings settings(parse_settings(
                        std::string(packet.begin() + 2, packet.end()), "", equilibrium_options()));
                    settings.from_sphere = packet[1] != 0;
                    problem_of(settings, &team)->steady(settings, silence);
                    break;
                }
                case Order::start: {
                    const auto cut = packet.begin() + 2 + static_cast<long>(packet[1]);
                    RunSettings settings(
                        parse_settings(std::string(packet.begin() + 2, cut), "", run_options()));
                    own = problem_of(settings, &team)
                              ->running(settings, silence, std::string(cut, packet.end()));
                    break;
                }
                case Order::step:
                    own->step(packet[1]);
                    break;
                case Order::step_towards:
                    own->step_towards(packet[1], {packet[2]});
                    break;
                case Order::snapshot:
                    picture = own->snapshot().picture;
                    break;
                case Order::frame: {
                    const Picture last = std::exchange(picture, {});
                    fd::write_shared_vtu({}, last.drops, last.surface, last.data);
                    break;
                }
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
