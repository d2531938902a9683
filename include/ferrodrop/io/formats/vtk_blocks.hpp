/// The binary arrays of VTK's XML files: raw or base64, whole or in blocks that zlib compressed.
/// Compressed ones need FERRODROP_ZLIB to be defined and zlib to be linked.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#ifdef FERRODROP_ZLIB
#include <zlib.h>
#endif

#include "ferrodrop/io/formats/scanner.hpp"
#include "ferrodrop/io/read_text.hpp"

namespace ferrodrop::detail {

/// Bytes from raw data or from base64, which may be padded after any part (RFC 4648).
class EncodedBytes {
public:
    EncodedBytes(std::string_view source, bool base64) : rest_(source), base64_(base64) {}

    std::string take(std::size_t count) {
        if (count > rest_.size() + ready_.size()) {
            cut_short();
        }
        if (!base64_) {
            ready_ = rest_.substr(0, count);
            rest_.remove_prefix(count);
        }
        while (ready_.size() < count) {
            decode_group();
        }
        std::string taken = std::move(ready_);
        ready_ = taken.substr(count);
        taken.resize(count);
        return taken;
    }

private:
    [[noreturn]] static void cut_short() { throw InputError("a binary array is cut short"); }

    void decode_group() {
        constexpr std::string_view alphabet =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        std::uint32_t bits = 0;
        int digits = 0;
        for (int read = 0; read < 4; rest_.remove_prefix(1)) {
            if (rest_.empty() || rest_.front() == '<') {
                cut_short();
            }
            const std::size_t digit = alphabet.find(rest_.front());
            if (digit != std::string_view::npos && digits == read) {
                bits |= digit << (18 - 6 * digits++);
            } else if (rest_.front() != '=' && !is_space(rest_.front())) {
                throw InputError(text("an array in base64 holds ", cited(rest_.substr(0, 1))));
            }
            read += is_space(rest_.front()) ? 0 : 1;
        }
        for (int k = 0; k + 1 < digits; ++k) {
            ready_ += static_cast<char>(bits >> (16 - 8 * k));
        }
    }

    std::string_view rest_;
    bool base64_;
    std::string ready_;
};

/// Appends the `size` bytes that a block of zlib holds.
inline void inflate_onto([[maybe_unused]] std::string& out, [[maybe_unused]] std::string_view block,
                         [[maybe_unused]] std::size_t size) {
#ifdef FERRODROP_ZLIB
    // Deflate gains at most this factor, so a false size allocates nothing.
    constexpr std::size_t largest_ratio = 1032;
    uLongf made = size;
    const bool possible = size <= largest_ratio * block.size();
    out.resize(out.size() + (possible ? size : 0));
    if (!possible ||
        ::uncompress(reinterpret_cast<Bytef*>(out.data() + out.size() - size), &made,
                     reinterpret_cast<const Bytef*>(block.data()), block.size()) != Z_OK ||
        made != size) {
        throw InputError("a compressed array is damaged, or has another size than it announces");
    }
#else
    throw InputError(
        "its arrays are compressed; compile with -DFERRODROP_ZLIB and link with -lz, or save the "
        "file without compression");
#endif
}

/// Unpacks the arrays of one file, which together may grow to the size of the largest file.
class VtkBlocks {
public:
    std::endian order = std::endian::little;
    bool wide_headers = false;
    std::string_view compressor;

    std::string unpack(EncodedBytes bytes) {
        if (compressor.empty()) {
            return bytes.take(allowed(header_entry(bytes)));
        }
        if (compressor != "vtkZLibDataCompressor") {
            throw InputError(text("the compressor ", cited(compressor),
                                  " is not read; save the file with ZLib or with none"));
        }
        const std::size_t blocks = header_entry(bytes);
        const std::size_t full = header_entry(bytes);
        const std::size_t last = header_entry(bytes);
        const auto size_of = [&](std::size_t k) {
            return k + 1 == blocks && last > 0 ? last : full;
        };
        std::vector<std::size_t> packed;
        while (packed.size() < blocks) {
            allowed(size_of(packed.size()));
            packed.push_back(header_entry(bytes));
        }
        std::string out;
        for (std::size_t k = 0; k < blocks; ++k) {
            inflate_onto(out, bytes.take(allowed(packed[k])), size_of(k));
        }
        return out;
    }

private:
    std::size_t header_entry(EncodedBytes& bytes) {
        const std::string stored = bytes.take(allowed(wide_headers ? 8 : 4));
        Scanner entry(stored);
        entry.use_binary(order);
        return wide_headers ? entry.count<std::uint64_t>("a size")
                            : entry.count<std::uint32_t>("a size");
    }

    std::size_t allowed(std::size_t size) {
        if (size > left_) {
            throw InputError(text("its arrays would unpack to more than the limit of ",
                                  max_file_size >> 20, " MiB"));
        }
        left_ -= size;
        return size;
    }

    std::size_t left_ = max_file_size;
};

}  // namespace ferrodrop::detail
