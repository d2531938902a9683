// What a host program, such as Python, gives a run beside its settings.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ferrodrop/field/field.hpp"

namespace driver {

struct Supplied {
    // From the positions, the normals and the time to one or three columns of force per area.
    using Load = std::function<ferrodrop::Table(const ferrodrop::Vectors&,
                                                const ferrodrop::Vectors&, double)>;

    // It takes the place of the uniform field.
    std::optional<ferrodrop::AnyField> field;
    Load load;

    // As the setting `supplied` records it.
    std::string kind() const {
        if (field) {
            return load ? "both" : "field";
        }
        return load ? "load" : "none";
    }
};

}  // namespace driver
