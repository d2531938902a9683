/// Writes the list of frames that ParaView plays as an animation.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ferrodrop/io/vtk_xml.hpp"

namespace ferrodrop {

/// One file of an animation, named relative to the folder of the list.
struct Frame {
    double time = 0;
    std::string file;
};

/// Writes atomically and keeps all digits. Throws OutputError, also on NaN.
inline void write_pvd(const std::filesystem::path& path, const std::vector<Frame>& frames) {
    std::string xml;
    for (const auto& [time, file] : frames) {
        if (!std::isfinite(time)) {
            detail::cannot_write(path, detail::text("the time of ", file, " is ", time));
        }
        xml += "<DataSet timestep=\"";
        detail::append_number(xml, time);
        xml += "\" part=\"0\" file=\"" + detail::xml_escaped(path, file) + "\"/>\n";
    }
    atomic_write(path, detail::vtk_file("Collection", "", xml));
}

}  // namespace ferrodrop
