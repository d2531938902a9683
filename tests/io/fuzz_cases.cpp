#include "fuzz/read_any.hpp"
#include "support/scratch.hpp"

TEST_CASE("the fuzzer's seeds are read, and its findings are handled") {
    for (const auto& entry :
         std::filesystem::directory_iterator(FERRODROP_TEST_DATA "/../fuzz/cases")) {
        const std::filesystem::path& path = entry.path();
        CAPTURE(path);
        const bool accepted = fuzz::read_any(path.extension().string(), fd::read_bytes(path));
        CHECK(accepted != path.filename().string().starts_with("refused"));
    }
}
