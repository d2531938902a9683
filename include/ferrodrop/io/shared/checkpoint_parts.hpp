/// The checkpoint of drops that are shared: an archive with the notes, and then an ordinary
/// checkpoint for each member. Each of them follows its length.
#pragma once

#include <cstdint>
#include <istream>
#include <string>
#include <string_view>

#include "ferrodrop/io/formats/archive.hpp"

namespace ferrodrop::detail {

class CheckpointParts {
public:
    static constexpr std::string_view magic = "ferrodrop parts\n";
    /// The note of a part that says which of its drops are its own, and who owns the others.
    static constexpr const char* share_note = "share";

    /// The length of a part, in text so that it has no byte order.
    static std::string heading(std::size_t bytes) { return text(bytes, "\n"); }

    /// It moves past the magic, if that is there.
    static bool begins(std::istream& in) {
        std::string first(magic.size(), ' ');
        return in.read(first.data(), std::ssize(first)) && first == magic;
    }

    /// The stream must have passed the magic, and outlive it.
    /// @throws InputError, as do its members, if it is damaged.
    explicit CheckpointParts(std::istream& in) : in_(in) {
        const std::streamoff start = in.tellg();
        end_ = in.seekg(0, std::ios::end).tellg();
        in.seekg(start);
        head_ = Archive::decode(next());
        const double count = head_.table("parts", 1, 1)(0);
        require(count >= 1 && count <= static_cast<double>(end_));
        count_ = static_cast<int>(count);
    }

    const Archive& head() const { return head_; }
    int count() const { return count_; }

    std::string next() {
        std::string bytes(next_length(), ' ');
        require(in_.read(bytes.data(), std::ssize(bytes)).good());
        return bytes;
    }
    void skip() { in_.seekg(next_length(), std::ios::cur); }

private:
    std::streamoff next_length() {
        std::streamoff length = -1;
        require(in_ >> length && in_.get() == '\n' && length >= 0 && length <= end_ - in_.tellg());
        return length;
    }

    static void require(bool holds) {
        if (!holds) {
            throw InputError("the checkpoint is damaged or cut short: a part of it is missing");
        }
    }

    std::istream& in_;
    std::streamoff end_;
    Archive head_;
    int count_ = 0;
};

}  // namespace ferrodrop::detail
