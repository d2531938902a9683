/// The algorithm as Langins, Stikuts and Cēbers published it. Its one addition is the cut-off at
/// tips, without which node addition never ends.
#pragma once

#include "ferrodrop/integrator/euler.hpp"
#include "ferrodrop/maintenance/active_stabilization.hpp"
#include "ferrodrop/maintenance/add_nodes.hpp"
#include "ferrodrop/maintenance/flip_edges.hpp"
#include "ferrodrop/maintenance/keep_volume.hpp"
#include "ferrodrop/maintenance/passive_stabilization.hpp"
#include "ferrodrop/maintenance/stop_at_contact.hpp"
#include "ferrodrop/physics/flow/stokes_flow.hpp"
#include "ferrodrop/physics/loads/surface_tension.hpp"
#include "ferrodrop/physics/magnetic/magnetic_load.hpp"
#include "ferrodrop/physics/magnetic/tip_cutoff.hpp"
#include "ferrodrop/simulation/simulation.hpp"

namespace ferrodrop {

struct PaperScheme {
    /// The node-addition threshold. 0 keeps the node count.
    double split = 0.2;
    /// The cut-off at tips.
    double min_edge = default_min_edge;
    Index max_nodes = default_max_nodes;

    TriangleMesh prepare(const TriangleMesh& mesh) const { return mesh.with(Geometry::flat); }

    auto model(const Fluid& fluid, const AnyField& field) const {
        return Model{StokesFlow{fluid.lambda}, CurvatureFreeTension{fluid.gamma},
                     MagneticLoad{fluid.mu, fluid.bond, field, Magnetostatics{RegularizedMethod{}},
                                  fluid.magnetisation},
                     TipCutoff{min_edge}};
    }

    Euler<> integrator() const { return {}; }

    auto maintenance() const {
        return Maintenance{PassiveStabilization{},
                           AddNodes{split, min_edge, max_nodes},
                           FlipEdges{},
                           ActiveStabilization{},
                           KeepVolume{},
                           StopAtContact{min_edge}};
    }
};

}  // namespace ferrodrop
