// The libFuzzer target for the format that FERRODROP_FUZZ names, such as ".obj".
#include <cstdlib>

#include "read_any.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    const char* format = std::getenv("FERRODROP_FUZZ");
    fuzz::read_any(format != nullptr ? format : ".obj", {bytes, size});
    return 0;
}
