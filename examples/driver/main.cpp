// The ferrodrop driver: reads the command line, and turns errors into messages and exit statuses.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/version.hpp"

#include "commands.hpp"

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

void declare(CLI::App& app, const driver::Command& command) {
    CLI::App* sub = app.add_subcommand(command.name, command.help);
    sub->footer(table_help(command));
    for (const OptionSpec& spec : all_options(command)) {
        if (spec.kind == OptionSpec::Kind::flag) {
            sub->add_flag(spelled(spec))->description(spec.help);
        } else {
            const int values = 1 + static_cast<int>(std::ranges::count(spec.placeholder, ' '));
            sub->add_option(spelled(spec))
                ->description(spec.help)
                ->option_text(spec.placeholder)
                ->expected(values);
        }
    }
}

driver::Options given_options(const CLI::App& sub, const driver::Command& command) {
    driver::Options options;
    for (const OptionSpec& spec : all_options(command)) {
        if (const CLI::Option* option = sub.get_option(spelled(spec)); option->count() > 0) {
            options.set(spec.name, {option->results(), spelled(spec)});
        }
    }
    return options;
}

// GCC's OpenMP lets a waiting thread spin for milliseconds, which slows a run severalfold when
// other programs share the cores. It reads its setting before main, hence the new start.
void restart_with_short_spins([[maybe_unused]] char** argv) {
#if defined(_OPENMP) && defined(__linux__) && !defined(__clang__)
    if (std::getenv("GOMP_SPINCOUNT") == nullptr && std::getenv("OMP_WAIT_POLICY") == nullptr) {
        std::error_code unknown;
        const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", unknown);
        if (!unknown && ::setenv("GOMP_SPINCOUNT", "5000", 0) == 0) {
            ::execv(self.c_str(), argv);
        }
    }
#endif
}

int fail(const char* message, int status) {
    std::cerr << "ferrodrop: error: " << message << '\n';
    return status;
}

}  // namespace

int main(int argc, char** argv) {
    restart_with_short_spins(argv);
#ifdef __GLIBC__
    // Each solve frees arrays that the next needs again, and fresh pages are slow to come.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
    // A file-size limit then fails the write, which is reported, instead of killing the process.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        CLI::App app{"Magnetic fluid droplets in Stokes flow.", "ferrodrop"};
        app.set_version_flag("--version", "ferrodrop " + std::string(ferrodrop::version));
        app.require_subcommand(1);
        const std::vector<driver::Command> commands = driver::commands();
        for (const driver::Command& command : commands) {
            declare(app, command);
        }
        try {
            app.parse(argc, argv);
        } catch (const CLI::ParseError& error) {
            return app.exit(error) == 0 ? 0 : bad_input;
        }
        const CLI::App& sub = *app.get_subcommands().front();
        const driver::Command& command =
            *std::ranges::find(commands, sub.get_name(), &driver::Command::name);
        return command.execute(driver::prepared(command, given_options(sub, command)));
    } catch (const ferrodrop::InputError& error) {
        return fail(error.what(), bad_input);
    } catch (const std::bad_alloc&) {
        return fail("out of memory; use fewer nodes", failed_run);
    } catch (const std::exception& error) {
        return fail(error.what(), failed_run);
    }
}
