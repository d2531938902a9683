/// The container of a checkpoint: named tables and texts, with a format version and a checksum.
/// docs/reference/checkpoints.md gives the layout.
#pragma once

#include <bit>
#include <boost/crc.hpp>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// The arrays of a checkpoint, by name.
struct StoredTables {
    std::map<std::string, Table> tables;

    /// @throws InputError if it is missing or has another shape; -1 allows any size.
    const Table& table(const std::string& name, Index rows, Index columns) const {
        const auto found = tables.find(name);
        if (found == tables.end() || (rows >= 0 && found->second.rows() != rows) ||
            (columns >= 0 && found->second.cols() != columns)) {
            throw InputError(detail::text("the checkpoint's table '", name,
                                          "' is missing or has the wrong size"));
        }
        return found->second;
    }

    /// A column that checkpoints of release 0.1.0 do not have.
    Table table_or_zeros(const std::string& name, Index rows) const {
        return tables.contains(name) ? table(name, rows, 1) : Table::Zero(rows, 1);
    }
};

namespace detail {

struct Archive : StoredTables {
    static constexpr std::string_view magic = "ferrodrop state\n";
    /// Format 2 has the same layout, and more tables, without which a run would go on wrongly.
    static constexpr std::uint64_t format = 2;

    std::map<std::string, std::string> texts;

    std::string encode() const {
        std::string bytes(magic);
        const auto word = [&](std::uint64_t value) {
            for (int shift = 0; shift < 64; shift += 8) {
                bytes += static_cast<char>(value >> shift);
            }
        };
        const auto string = [&](const std::string& value) {
            word(value.size());
            bytes += value;
        };
        word(format);
        word(texts.size());
        for (const auto& [name, value] : texts) {
            string(name);
            string(value);
        }
        word(tables.size());
        for (const auto& [name, values] : tables) {
            string(name);
            word(values.rows());
            word(values.cols());
            for (Index i = 0; i < values.size(); ++i) {
                word(std::bit_cast<std::uint64_t>(values(i)));
            }
        }
        word(checksum(bytes));
        return bytes;
    }

    /// @throws InputError if the bytes are not a whole checkpoint of a known format.
    static Archive decode(std::string_view bytes) {
        if (!bytes.starts_with(magic) || bytes.size() < magic.size() + 16) {
            throw InputError("this is not a ferrodrop checkpoint");
        }
        const std::string_view body = bytes.substr(0, bytes.size() - 8);
        Reader reader{body.substr(magic.size())};
        if (Reader{bytes.substr(body.size())}.word() != checksum(body)) {
            throw InputError("the checkpoint is damaged or cut short: its checksum does not match");
        }
        if (const std::uint64_t found = reader.word(); found < 1 || found > format) {
            throw InputError(text("the checkpoint has format ", found,
                                  ", but this version reads 1 to ", format,
                                  "; use a newer ferrodrop"));
        }
        Archive archive;
        for (std::uint64_t left = reader.word(); left > 0; --left) {
            const std::string name = reader.string();
            archive.texts[name] = reader.string();
        }
        for (std::uint64_t left = reader.word(); left > 0; --left) {
            const std::string name = reader.string();
            archive.tables[name] = reader.table();
        }
        return archive;
    }

    static std::uint64_t checksum(std::string_view bytes) {
        boost::crc_32_type crc;
        crc.process_bytes(bytes.data(), bytes.size());
        return crc.checksum();
    }

private:
    struct Reader {
        std::string_view rest;

        void require(bool fits) const {
            if (!fits) {
                throw InputError(text("the checkpoint is damaged: an entry is larger than the ",
                                      rest.size(), " bytes that are left"));
            }
        }
        std::string_view take(std::uint64_t count) {
            require(count <= rest.size());
            const std::string_view taken = rest.substr(0, count);
            rest.remove_prefix(count);
            return taken;
        }
        std::uint64_t word() {
            const std::string_view bytes = take(8);
            std::uint64_t value = 0;
            for (int k = 0; k < 8; ++k) {
                value |= std::uint64_t{static_cast<unsigned char>(bytes[k])} << (8 * k);
            }
            return value;
        }
        std::string string() { return std::string(take(word())); }
        Table table() {
            const std::uint64_t rows = word();
            const std::uint64_t columns = word();
            require(rows < (1U << 31) && columns < (1U << 31) && rows * columns <= rest.size() / 8);
            Table values(static_cast<Index>(rows), static_cast<Index>(columns));
            for (Index i = 0; i < values.size(); ++i) {
                values(i) = std::bit_cast<double>(word());
            }
            return values;
        }
    };
};

}  // namespace detail
}  // namespace ferrodrop
