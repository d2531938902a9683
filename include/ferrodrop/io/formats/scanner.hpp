/// Steps through the words or bytes of a file, and names the place of any fault.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/strings.hpp"

namespace ferrodrop::detail {

template <class T>
concept StoredNumber = std::integral<T> || std::floating_point<T>;

class Scanner {
public:
    explicit Scanner(std::string_view source, Index line = 1, std::string_view extent = "file")
        : rest_(source), size_(source.size()), line_(line), extent_(extent) {}

    /// From here on, numbers are stored as bytes in this order.
    void use_binary(std::endian order) {
        binary_ = true;
        swapped_ = order != std::endian::native;
    }
    [[nodiscard]] bool binary() const { return binary_; }
    [[nodiscard]] Index line_number() const { return line_; }
    [[nodiscard]] std::string_view rest() const { return rest_; }

    template <Printable... Parts>
    [[noreturn]] void fail(const Parts&... cause) const {
        throw InputError(binary_ ? text("byte ", size_ - rest_.size(), ": ", cause...)
                                 : text("line ", line_, ": ", cause...));
    }

    /// Skips spaces and line ends, and tells whether nothing is left.
    bool done() {
        for (; !rest_.empty() && is_space(rest_.front()); rest_.remove_prefix(1)) {
            line_ += Index{rest_.front() == '\n' && rest_.size() > 1};
        }
        return rest_.empty();
    }

    std::string_view take(std::size_t count, std::string_view what) {
        if (count > rest_.size()) {
            ended(what);
        }
        const std::string_view taken = rest_.substr(0, count);
        line_ += binary_ ? 0 : std::count(taken.begin(), taken.end(), '\n');
        rest_.remove_prefix(count);
        return taken;
    }

    /// Moves past the next `mark`, and returns what came before it.
    std::string_view take_through(std::string_view mark) {
        const std::string_view before = take(rest_.find(mark), mark);
        take(mark.size(), mark);
        return before;
    }

    /// The rest of this line, up to any `comment` mark.
    Scanner line(char comment = '\n') {
        std::string_view content = take_until(rest_, '\n');
        return Scanner(take_until(content, comment), line_++, "line");
    }

    /// The next line that holds more than a comment.
    Scanner filled_line(std::string_view what, char comment = '\n') {
        while (!done()) {
            if (Scanner next = line(comment); !next.done()) {
                return next;
            }
        }
        ended(what);
    }

    std::string_view word(std::string_view what) {
        if (done()) {
            ended(what);
        }
        return take(std::find_if(rest_.begin(), rest_.end(), is_space) - rest_.begin(), what);
    }

    void expect(std::string_view keyword) {
        if (const std::string_view found = word(keyword); !same_word(found, keyword)) {
            fail("expected ", keyword, ", but found ", cited(found));
        }
    }

    /// The next number: a word, or in a binary file the bytes of a Stored.
    template <StoredNumber Stored = double>
    double number(std::string_view what) {
        if (!binary_) {
            const std::string_view found = word(what);
            const auto value = to_number(found);
            if (!value) {
                fail("expected ", what, ", but found ", cited(found));
            }
            return *value;
        }
        std::array<char, sizeof(Stored)> bytes{};
        std::memcpy(bytes.data(), take(bytes.size(), what).data(), bytes.size());
        if (swapped_) {
            std::reverse(bytes.begin(), bytes.end());
        }
        return static_cast<double>(std::bit_cast<Stored>(bytes));
    }

    [[nodiscard]] std::int64_t whole(double value, std::string_view what) const {
        if (!is_whole(value)) {
            fail(what, " must be a whole number, but is ", value);
        }
        return static_cast<std::int64_t>(value);
    }

    template <StoredNumber Stored = std::int32_t>
    std::int64_t integer(std::string_view what) {
        return whole(number<Stored>(what), what);
    }

    /// Parsers allocate as they read, never from a count: a false one meets the end of the file.
    template <StoredNumber Stored = std::int32_t>
    std::int64_t count(std::string_view what) {
        const std::int64_t value = integer<Stored>(what);
        if (value < 0) {
            fail(what, " must not be negative, but is ", value);
        }
        return value;
    }

    [[nodiscard]] double coordinate(double value) const {
        if (!std::isfinite(value)) {
            fail("a coordinate must be a finite number, but is ", value);
        }
        return value;
    }

    template <StoredNumber Stored = double>
    Vec3 point() {
        Vec3 position;
        for (double& value : position) {
            value = coordinate(number<Stored>("a coordinate"));
        }
        return position;
    }

private:
    [[noreturn]] void ended(std::string_view what) const {
        fail("the ", extent_, " is cut short: expected ", what);
    }

    std::string_view rest_;
    std::size_t size_;
    Index line_;
    std::string_view extent_;
    bool binary_ = false;
    bool swapped_ = false;
};

/// A type in which a file stores numbers.
struct NumberType {
    std::string_view name, alias;
    double (Scanner::*read)(std::string_view what);
};

/// By the names of PLY and VTK, in any case.
inline std::optional<NumberType> number_type(std::string_view name) {
    constexpr std::array<NumberType, 10> types{{
        {"int8", "char", &Scanner::number<std::int8_t>},
        {"uint8", "uchar", &Scanner::number<std::uint8_t>},
        {"int16", "short", &Scanner::number<std::int16_t>},
        {"uint16", "ushort", &Scanner::number<std::uint16_t>},
        {"int32", "int", &Scanner::number<std::int32_t>},
        {"uint32", "uint", &Scanner::number<std::uint32_t>},
        {"int64", "long", &Scanner::number<std::int64_t>},
        {"uint64", "ulong", &Scanner::number<std::uint64_t>},
        {"float32", "float", &Scanner::number<float>},
        {"float64", "double", &Scanner::number<double>},
    }};
    const std::string brief =
        name.starts_with("unsigned_") ? text("u", name.substr(9)) : text(name);
    const auto found = std::ranges::find_if(types, [&](const NumberType& type) {
        return same_word(brief, type.name) || same_word(brief, type.alias);
    });
    return found == types.end() ? std::nullopt : std::optional(*found);
}

}  // namespace ferrodrop::detail
