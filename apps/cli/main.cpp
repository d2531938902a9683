// The ferrodrop driver: reads the command line, and turns errors into messages and exit statuses.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <iostream>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/version.hpp"

#include "cli/keep_memory.hpp"
#include "cli/launch.hpp"
#include "cli/sweep.hpp"
#include "cli/terminal.hpp"
#include "jobs/commands.hpp"
#include "jobs/team_run.hpp"

namespace {

using driver::OptionSpec;

constexpr int failed_run = 1;
constexpr int bad_input = 2;

std::vector<OptionSpec> all_options(const driver::Command& command) {
    std::vector<OptionSpec> specs = command.options;
    std::erase_if(specs, [](const auto& spec) { return spec.kind == OptionSpec::Kind::table_key; });
    std::ranges::copy(driver::common_options(), std::back_inserter(specs));
    return specs;
}

std::string table_help(const driver::Command& command) {
    std::string help;
    for (const OptionSpec& spec : command.options) {
        if (spec.kind == OptionSpec::Kind::table_key) {
            const std::size_t dot = spec.name.find('.');
            std::string line = "  [[" + spec.name.substr(0, dot) + "]] " +
                               spec.name.substr(dot + 1) + " = " + spec.placeholder;
            line.resize(30, ' ');
            help += line + spec.help + '\n';
        }
    }
    return help.empty() ? help
                        : "Tables, which may be repeated at the end of a settings file:\n" + help;
}

std::string spelled(const OptionSpec& spec) {
    return spec.kind == OptionSpec::Kind::positional ? spec.name : "--" + spec.name;
}

// Those in brackets may be left out.
int value_count(const OptionSpec& spec, bool with_optional = false) {
    const std::string words =
        spec.placeholder.substr(0, with_optional ? std::string::npos : spec.placeholder.find(" ["));
    return spec.kind == OptionSpec::Kind::flag
               ? 0
               : 1 + static_cast<int>(std::ranges::count(words, ' '));
}

// CLI11 would take an option for the value of the one before it, and -.5 for an option.
void check_values(std::vector<std::string>& words, const driver::Command& command) {
    const std::vector<OptionSpec> specs = all_options(command);
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::string name = words[i].substr(0, words[i].find('='));
        const auto spec = std::ranges::find(specs, name, spelled);
        if (spec == specs.end() || !name.starts_with("--")) {
            continue;
        }
        const auto refuse = [&](const std::string& cause) {
            throw ferrodrop::InputError(name + " needs " + spec->placeholder + ", but " + cause +
                                        "; is a shell variable empty?");
        };
        if (words[i] == name + "=") {
            refuse("has nothing after =");
        }
        for (int left = value_count(*spec) - int{name != words[i]};
             left > 0 && i + 1 < words.size(); --left) {
            std::string& value = words[++i];
            if (value.starts_with("--") ||
                (value.empty() && spec->kind == OptionSpec::Kind::path)) {
                refuse("is followed by " + (value.empty() ? "an empty word" : value));
            }
            if (value.starts_with("-.") && spec->kind == OptionSpec::Kind::value) {
                value.insert(1, "0");
            }
        }
    }
}

void declare(CLI::App& app, const driver::Command& command) {
    CLI::App* sub = app.add_subcommand(command.name, command.help);
    sub->footer(table_help(command));
    for (const OptionSpec& spec : all_options(command)) {
        if (spec.kind == OptionSpec::Kind::flag) {
            sub->add_flag(spelled(spec))->description(spec.help);
        } else {
            sub->add_option(spelled(spec))
                ->description(spec.help)
                ->option_text(spec.placeholder)
                ->expected(value_count(spec), value_count(spec, true));
        }
    }
}

driver::Options given_options(const CLI::App& sub, const driver::Command& command) {
    driver::Options options;
    for (const OptionSpec& spec : all_options(command)) {
        if (const CLI::Option* option = sub.get_option(spelled(spec)); option->count() > 0) {
            options.set(spec.name, {option->results(), spelled(spec)});
            // A shell leaves ~ alone in quotes and after an equals sign.
            if (spec.is_path()) {
                options.expand_home(spec.name);
            }
        }
    }
    return options;
}

// Any rank but the first.
int serve(const ferrodrop::Team& team, const driver::Command& command,
          const driver::Options& given) {
    driver::Silence silence;
    try {
        driver::prepared(command, given, silence);
    } catch (const ferrodrop::InputError&) {  // NOLINT(bugprone-empty-catch)
        // Only the threads are set here. Rank 0 reports bad options, and sends the settings.
    }
    driver::follow(team);
    return 0;
}

int execute(const driver::Command& command, const driver::Options& given,
            const ferrodrop::Team* team) {
    if (team != nullptr && team->rank > 0) {
        return serve(*team, command, given);
    }
    driver::Terminal terminal(team);
    return command.execute(driver::prepared(command, given, terminal), terminal);
}

int fail(const char* message, int status) {
    std::cerr << "ferrodrop: error: " << message << '\n';
    return status;
}

}  // namespace

int main(int argc, char** argv) {
    driver::keep_freed_memory();
    // A file-size limit then fails the write, which is reported, instead of killing the process.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        CLI::App app{"Magnetic fluid droplets in Stokes flow.", "ferrodrop"};
        app.set_version_flag("--version", "ferrodrop " + std::string(ferrodrop::version));
        app.require_subcommand(1);
        const std::vector<std::string> typed(argv + std::min(argc, 1), argv + argc);
        const std::vector<driver::Command> commands = {
            driver::run_command(), driver::equilibrium_command(), driver::fit_command(),
            driver::sweep_command(typed)};
        for (const driver::Command& command : commands) {
            declare(app, command);
        }
        std::vector<std::string> words = typed;
        for (const driver::Command& command : commands) {
            if (!words.empty() && words.front() == command.name) {
                check_values(words, command);
            }
        }
        try {
            std::ranges::reverse(words);
            app.parse(words);
        } catch (const CLI::ParseError& error) {
            return app.exit(error) == 0 ? 0 : bad_input;
        }
        const CLI::App& sub = *app.get_subcommands().front();
        const driver::Command& command =
            *std::ranges::find(commands, sub.get_name(), &driver::Command::name);
        const driver::Options given = given_options(sub, command);
        if (command.name != "run" && command.name != "equilibrium") {
            return execute(command, given, nullptr);
        }
        return driver::as_task(typed, [&](driver::RollCall& roll) {
            const driver::Launch launch(roll);
            if (command.name == "run") {
                driver::catch_interrupts();
            }
            return execute(command, given, launch.team());
        });
    } catch (const ferrodrop::InputError& error) {
        return fail(error.what(), bad_input);
    } catch (const std::bad_alloc&) {
        return fail("out of memory; use fewer nodes", failed_run);
    } catch (const std::exception& error) {
        return fail(error.what(), failed_run);
    }
}
