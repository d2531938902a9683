/// A solved state that may be steady, with the equations around it and without the type of its
/// Mesh. Newton's method, the continuation and the modes work on this alone.
///
/// They speak in the `sizes` of a Dynamics. Nodes move only as the policy steers them, and in the
/// frame of the shape, so a steady state is one in which a run would leave them where they are.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/integrator/dynamics.hpp"
#include "ferrodrop/simulation/steady/bodies.hpp"

namespace ferrodrop::detail {

class Candidate;
using Point = std::shared_ptr<const Candidate>;

class Candidate {
public:
    struct Response {
        /// The sizes of the rates, without what `essential` takes out.
        Scalars residual;
        /// Where the state lies along its branch: the coordinate, and then Bodies::features.
        Scalars place;
    };

    explicit Candidate(Bodies shape) : bodies(std::move(shape)) {}
    virtual ~Candidate() = default;

    /// The sizes without what no motion changes: the volumes, the means of conserved fields, and a
    /// drift along which all stays the same.
    virtual Scalars essential(Scalars sizes) const = 0;
    /// The change of the unknowns that has about these sizes.
    virtual Scalars steered(const Scalars& sizes) const = 0;
    /// What an implicit step of this length leaves of the change of these sizes.
    virtual std::function<Scalars(const Scalars& sizes)> relaxed(double time) const = 0;
    /// It costs a solve, as `stepped` does. The change must be small.
    virtual Response after(const Scalars& change, double other_coordinate) const = 0;
    /// The largest change of a curvature times the spacing, to first order.
    virtual double bending(const Scalars& change) const = 0;
    /// The share of a change that closes no gap by too much.
    virtual double safe_share(const Scalars& change) const = 0;
    /// A Mesh that does not wear out is maintained only if the step may be the `last`.
    virtual Point stepped(const Scalars& change, double other_coordinate, bool last) const = 0;

    /// The derivative by the angle about z, and `azimuthal_part`, of each block at the nodes.
    virtual Scalars turned(const Scalars& sizes) const = 0;
    virtual std::optional<Scalars> waves(const Scalars& sizes, int n) const = 0;

    /// ln(1 + parameter/unit).
    double coordinate() const { return now.place[0]; }

    Bodies bodies;
    Dynamics dynamics{};
    Response now{};
    /// Where the sizes of each block at the nodes begin.
    std::vector<Index> nodal_blocks{};
    /// The mean ripple speed, and the share of it below which a velocity is the mesh's error.
    double speed = 0, noise = 0;
    /// The axes about which all drops may turn without any change.
    std::vector<int> free_axes{};
    /// The distance to the nearest wall or source.
    double room = 0;
    /// Whether the policies have changed the nodes in the step that led here.
    bool remeshed = false;
};

}  // namespace ferrodrop::detail
