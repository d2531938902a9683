// Temporary files, and what the tests of io share.
#pragma once

#include <cstdlib>
#include <doctest/doctest.h>
#include <filesystem>
#include <fstream>
#include <string>

#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"

#include "support/checks.hpp"

namespace io_test {

namespace fs = std::filesystem;

#ifdef FERRODROP_ZLIB
inline constexpr bool has_zlib = true;
#else
inline constexpr bool has_zlib = false;
#endif

class Scratch {
public:
    Scratch() {
        std::string pattern = fs::temp_directory_path() / "ferrodrop-XXXXXX";
        REQUIRE(mkdtemp(pattern.data()) != nullptr);
        folder_ = pattern;
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() { fs::remove_all(folder_); }

    fs::path operator/(const std::string& name) const { return folder_ / name; }

    [[nodiscard]] fs::path file(const std::string& name, const std::string& bytes) const {
        std::ofstream(folder_ / name, std::ios::binary) << bytes;
        return folder_ / name;
    }

private:
    fs::path folder_;
};

inline fd::MeshFile mesh_from(const std::string& name, const std::string& bytes) {
    return fd::read_mesh(Scratch().file(name, bytes));
}

inline double volume(const fd::Surface& surface) {
    double sum = 0;
    for (fd::Index f = 0; f < surface.faces.rows(); ++f) {
        sum += fd::detail::face_corners(surface, f, fd::at(surface.positions, 0)).determinant();
    }
    return sum / 6;
}

inline bool same(const fd::Surface& a, const fd::Surface& b) {
    return a.positions.rows() == b.positions.rows() && a.faces.rows() == b.faces.rows() &&
           a.positions == b.positions && a.faces == b.faces;
}

inline fd::Surface tetrahedron() {
    return {fd::Vectors{{0, 0, 0}, {1.5, 0, 0}, {0, 2, 0}, {0, 0, -4}},
            fd::Faces{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}};
}

inline fd::Surface unit_sphere(int level) {
    fd::Surface sphere = fd::detail::unit_icosphere(level);
    fd::orient_outward(sphere);
    return sphere;
}

inline std::string replaced(std::string source, const std::string& from, const std::string& to) {
    for (auto at = source.find(from); at != std::string::npos;
         at = source.find(from, at + to.size())) {
        source.replace(at, from.size(), to);
    }
    return source;
}

// ASCII text as UTF-16 without a byte-order mark.
inline std::string utf16(const std::string& ascii, bool big_endian) {
    std::string wide;
    for (const char c : ascii) {
        wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return wide;
}

}  // namespace io_test
