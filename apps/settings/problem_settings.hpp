// The one description of the physics, the start and the surface. A run, an equilibrium and a run on
// ranks all start from it.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/simulation/schemes/scheme.hpp"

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

// Those of every command that solves a problem, with the command's `own` after the first few.
std::vector<OptionSpec> problem_options(const std::vector<OptionSpec>& own);

struct ProblemSettings {
    // `options` are the dimensionless ones of the style, and may have other defaults filled in.
    ProblemSettings(Laboratory style, const Options& options);

    // Together these are every setting but the tolerance, in the order in which a file needs them.
    void add_physics_to(SettingsText& lines) const;
    // Each command keeps the order in which its released files have these lines.
    void add_surface_to(SettingsText& lines, bool level_first = false) const;
    // The grid, and the tables.
    void add_rest_to(SettingsText& lines) const;

    // That of a leaky dielectric or a lagging magnetisation has no Bond number, since those have
    // loads of their own.
    ferrodrop::Fluid fluid() const;

    // How many drops it starts with.
    int count() const {
        return drops.empty() ? (around.box ? around.box->count : 1)
                             : static_cast<int>(drops.size());
    }

    // A periodic cell has none, since it brings its own flow.
    ferrodrop::AmbientFlow<Flows> ambient() const;
    // Whether all that acts, and the places of the drops, are symmetric about z.
    bool is_axial() const;
    // Whether a run keeps that symmetry. One in an averaged field may break it.
    bool stays_axial() const { return is_axial() && field.along_z(); }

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
    // Along a branch, the share of `bond` that acts. Laws and columns keep their unit of the field.
    double field_share = 1;
    FieldSettings field;
    double gravity, field_tension;
    Surroundings around;
    ContactSettings contacts;
    SurfaceSettings physics;
    // What the host program must give, as Supplied::kind says it, and the load that it has given.
    std::string supplied;
    Supplied::Load load;
    std::optional<GridSettings> grid;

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
    // Whether the checkpoint that it starts from was solved with other settings.
    bool is_steered = false;

private:
    void read_resolution(const Options& options);
    void require_symmetry(const Options& options) const;
    void require_wettable(const Options& options) const;
    void require_periodic(const Options& options) const;
};

}  // namespace driver
