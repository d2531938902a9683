// What must happen before any library starts and before main. It is compiled without optimisation,
// so that it has none of the instructions that it looks for.
#include <array>
#include <csignal>
#include <cstring>
#include <unistd.h>

#if defined(__linux__) && defined(__GLIBC__)
#include <alloca.h>
#include <climits>
#include <sys/auxv.h>

namespace {

void say(const char* words) {
    [[maybe_unused]] const auto written = ::write(STDERR_FILENO, words, std::strlen(words));
}

[[noreturn]] void refuse_processor(const char* lacking) {
    say("ferrodrop: error: this program was built for another processor, and this one lacks ");
    say(lacking);
    say("; build it on this machine, or with -DFERRODROP_NATIVE=OFF\n");
    ::_exit(1);
}

// The usual differences are named at once. Any other shows when its first instruction comes.
void check_processor() {
    std::signal(SIGILL, [](int /*signal*/) { refuse_processor("an instruction that it uses"); });
#ifdef __AVX__
    __builtin_cpu_init();
#define FERRODROP_REQUIRE(feature) \
    (__builtin_cpu_supports(feature) ? void() : refuse_processor(feature))
    FERRODROP_REQUIRE("avx");
#ifdef __AVX2__
    FERRODROP_REQUIRE("avx2");
#endif
#ifdef __FMA__
    FERRODROP_REQUIRE("fma");
#endif
#ifdef __AVX512F__
    FERRODROP_REQUIRE("avx512f");
#endif
#ifdef __AVX512VBMI2__
    FERRODROP_REQUIRE("avx512vbmi2");
#endif
#endif
}

bool sets(const char* entry, const char* name) {
    const std::size_t length = std::strlen(name);
    return std::strncmp(entry, name, length) == 0 && entry[length] == '=';
}

// OpenMP reads its environment as it is loaded, so changing that takes a new start. It must come
// first: once OpenMP has bound this thread to a core, the new program would have only that core.
// - GCC's waiting threads spin for milliseconds, which slows a run severalfold on shared cores.
// - With binding, every case of a sweep would take the first place.
void restart_for_openmp(int argc, char** argv, char** environment) {
    const bool sweep = argc > 1 && std::strcmp(argv[1], "sweep") == 0;
    int count = 0;
    while (environment[count] != nullptr) {
        ++count;
    }
    auto* wanted = static_cast<const char**>(alloca((count + 2) * sizeof(char*)));
    int kept = 0;
    bool spins_chosen = false;
    for (char** entry = environment; *entry != nullptr; ++entry) {
        spins_chosen =
            spins_chosen || sets(*entry, "GOMP_SPINCOUNT") || sets(*entry, "OMP_WAIT_POLICY");
        if (!sweep || !(sets(*entry, "OMP_PROC_BIND") || sets(*entry, "OMP_PLACES") ||
                        sets(*entry, "GOMP_CPU_AFFINITY") || sets(*entry, "KMP_AFFINITY"))) {
            wanted[kept++] = *entry;
        }
    }
    wanted[kept] = spins_chosen ? nullptr : "GOMP_SPINCOUNT=5000";
    wanted[kept + 1] = nullptr;
    std::array<char, PATH_MAX> self;
    const auto length = ::readlink("/proc/self/exe", self.data(), self.size() - 1);
    // Started as an argument of the loader, the program is not /proc/self/exe.
    if ((kept < count || !spins_chosen) && length > 0 && ::getauxval(AT_BASE) != 0) {
        self[length] = '\0';
        ::execve(self.data(), argv, const_cast<char**>(wanted));
    }
}

void start_up(int argc, char** argv, char** environment) {
    check_processor();
#ifdef _OPENMP
    constexpr bool threaded = true;
#else
    constexpr bool threaded = false;
#endif
    if (threaded) {
        restart_for_openmp(argc, argv, environment);
    }
}

// The loader calls these before the initialisers of all libraries.
[[gnu::used, gnu::section(".preinit_array")]] void (*const first_call)(int, char**,
                                                                       char**) = start_up;

}  // namespace
#endif
