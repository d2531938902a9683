// The checked settings of `ferrodrop run`.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/simulation/scheme.hpp"

#include "settings/contact_settings.hpp"
#include "settings/drop_settings.hpp"
#include "settings/field_settings.hpp"
#include "settings/grid_settings.hpp"
#include "settings/laboratory.hpp"
#include "settings/magnetisation_settings.hpp"
#include "settings/supplied.hpp"
#include "settings/surface_settings.hpp"
#include "settings/surroundings.hpp"

namespace driver {

std::vector<OptionSpec> run_options();

struct RunSettings {
    explicit RunSettings(const Options& options) : RunSettings(Laboratory(options)) {}

    // Every setting that the results depend on, as --config reads it.
    std::string text() const { return text(laboratory.new_text()); }
    // The same in the style of these empty lines.
    std::string text(SettingsText lines) const;
    // Throws ferrodrop::InputError if a resumed run would differ from the one saved as `saved`.
    void require_same_run(const RunSettings& saved) const;

    // That of a leaky dielectric has no Bond number, since its field has a load of its own.
    ferrodrop::Fluid fluid() const;

    ferrodrop::AmbientFlow<Flows> ambient() const;
    // Whether the drops can be spread over several ranks.
    bool can_spread() const;

    // Throws ferrodrop::InputError unless it is what the settings expect.
    void take(const Supplied& given);
    // Raises a node limit that was not given, so that the copies of a shape of this size can grow.
    // Throws ferrodrop::InputError if they pass the limit of any start.
    void make_room_for(ferrodrop::Index nodes_each);

    Laboratory laboratory;
    // Empty for the start shape alone, at the origin.
    std::vector<DropSettings> drops;
    MagnetisationSettings magnetisation;
    double bond, mu, lambda;
    FieldSettings field;
    double gravity, field_tension;
    Surroundings around;
    ContactSettings contacts;
    SurfaceSettings physics;
    // What the host program must give, as Supplied::kind says it, and the load that it has given.
    std::string supplied;
    Supplied::Load load;
    std::optional<GridSettings> grid;
    double t_end, every;

    std::vector<double> axes{1, 1, 1};
    std::filesystem::path mesh, faces, profile;
    // Whether the file's shape is neither centred nor rescaled.
    bool keep_coordinates = false;
    double noise;
    int seed;

    std::string surface, scheme;
    // Unset for a mesh file that keeps its nodes.
    std::optional<int> level;
    int degree;
    double split, min_edge, tolerance;
    int max_nodes;
    bool max_nodes_given;
    // If it is set, it decides the resolution instead of level, degree, split, min_edge and
    // tolerance.
    std::optional<double> accuracy;

private:
    explicit RunSettings(const Laboratory& style) : RunSettings(style, style.options()) {}
    RunSettings(Laboratory style, const Options& options);

    void read_resolution(const Options& options);
    void require_symmetry(const Options& options) const;
};

}  // namespace driver
