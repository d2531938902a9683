// The options of a problem, with their help.
#include <algorithm>

#include "settings/problem_settings.hpp"

namespace driver {

std::vector<OptionSpec> problem_options(const std::vector<OptionSpec>& own) {
    using Kind = OptionSpec::Kind;
    std::vector<OptionSpec> specs{
        permeability_option(),
        bond_option(),
        {"lambda", "L", "Viscosity of the drop over that of the outer fluid."},
        {"out", "DIR", "Folder for the results.", Kind::path},
        {"gravity", "BO", "Gravity along -z, as (rho_drop - rho_outer) g R^2/gamma."},
        {"field-tension", "C",
         "The surface tension is 1 + C h^2 in an applied field of the size h."},
        {"axes", "A B C",
         "Start from this ellipsoid, rescaled to unit radius (default: a sphere)."},
        {"mesh", "FILE",
         "Start from an OBJ, STL, PLY, OFF, MSH, VTK, VTP or VTU file, or CSV points.", Kind::path},
        {"faces", "FILE", "The faces of a CSV pair.", Kind::path},
        {"profile", "FILE", "Start from a table r,z: from pole to pole, or a whole outline.",
         Kind::path},
        {"keep-coordinates", "",
         "Keep the size and the place of --mesh or --profile, in units of R.", Kind::flag},
        {"noise", "EPS", "Add a smooth random ripple of this height to the start."},
        {"seed", "N", "Seed of the ripple and of the places of --count (default 1)."},
        {"surface", "KIND", "triangles (the default), spectral, or axisymmetric about z."},
        {"accuracy", "TOL",
         "Relative error wanted in a, b and c; sets every resolution, and adds an estimate to each "
         "row."},
        {"level", "L",
         "Fineness of the triangles: 3 (the default) is 642 nodes on a sphere, 4 is 2562."},
        {"degree", "P", "First degree of the spectral surface (default 12)."},
        {"scheme", "KIND",
         "For triangles: accurate (the default), or paper for the published algorithm."},
        {"split", "EPS", "Node-addition threshold (default 0.2); 0 keeps the node count."},
        {"min-edge", "H", "Smallest edge, the cut-off at tips (default 0.025; axisymmetric 3e-4)."},
        {"max-nodes", "N",
         "Stop if the shape needs more nodes (default 40000, or four times the start's)."},
        {"tolerance", "TOL",
         "Error per step over the node spacing (default 1e-3); of the shape if spectral (1e-6) or "
         "axisymmetric (1e-7)."},
        {"supplied", "KIND", "Set by Python if the field, the load or both are callables."},
        {"overwrite", "", "Replace the results in DIR.", Kind::flag},
    };
    specs.insert(specs.begin() + 3, own.begin(), own.end());
    for (const std::vector<OptionSpec>& more :
         {magnetisation_options(), surroundings_options(), box_options(), wetting_options(),
          contact_options(), surface_options(), drop_options(), field_options(), grid_options()}) {
        specs.insert(specs.end(), more.begin(), more.end());
    }
    std::ranges::copy(laboratory_options(specs), std::back_inserter(specs));
    return specs;
}

}  // namespace driver
