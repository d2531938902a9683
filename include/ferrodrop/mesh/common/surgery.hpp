/// What a Mesh needs for its drops to split and merge.
#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <vector>

#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

/// Where the surface is to be built anew.
struct Incision {
    /// A node at the narrowest place, and one across the gap. At a neck the latter is -1.
    Index node = 0;
    Index across = -1;
    /// The thickness of the neck or the gap there.
    double width = 0;
    /// The surface is cut back until the neck or the gap is at least this wide.
    double opening = 0;
    /// The z of a wall, if the gap is to that. The drop then comes to wet it, or to leave it if the
    /// node is one of its contact line.
    std::optional<double> wall{};
    /// Whether to take a thin part for a sheet, even if it looks like a neck.
    bool as_sheet = false;

    bool is_gap() const { return across >= 0; }
};

/// A drop that an incision leaves.
template <Mesh M>
struct Piece {
    M drop;
    /// What lay on its side of the cut. The closed ends hold a little more or less.
    double volume = 0;
    /// Where a cut through a neck has left its end.
    Vec3 stump = Vec3::Zero();
    /// Whether a hole has opened through a sheet of it.
    bool torn = false;
};

/// `pieces_after` gives what becomes of the one or two drops at an incision, and `with_drops` puts
/// new drops after those that it keeps. Both throw a MeshError that says why they cannot.
template <class M>
concept Operable =
    Mesh<M> && requires(const M& mesh, const Incision& incision, const std::vector<int>& kept,
                        const std::vector<M>& added, std::shared_ptr<const Family> family) {
        { pieces_after(mesh, incision) } -> std::same_as<std::vector<Piece<M>>>;
        { with_drops(mesh, kept, added, family) } -> std::same_as<M>;
    };

/// The middle of the neck or the gap.
template <Mesh M>
Vec3 middle_of(const M& mesh, const Incision& incision) {
    return at(mesh.positions(), incision.node) + (incision.is_gap() ? 0.5 : -0.5) * incision.width *
                                                     at(facing_normals(mesh), incision.node);
}

namespace detail {

/// Everything this near to the middle is cut away, so that a cut goes right round a neck and a
/// bridge between two tips is wider than a neck that would break.
inline double cleared_radius(const Incision& incision) {
    return (incision.is_gap() ? 1.3 : 0.9) * incision.opening;
}

/// A thin place whose rim is wider than this is a sheet, and not a neck.
inline double widest_neck(const Incision& incision) {
    return 3 * incision.opening;
}

/// The cubic from a to b that leaves a along the unit vector `out` and reaches b along `in`. It is
/// close to a circular arc, if there is one.
class Fillet {
public:
    Fillet(const Vec3& a, const Vec3& out, const Vec3& b, const Vec3& in) : a_(a), b_(b) {
        const double turn = std::acos(std::clamp(out.dot(in), -1.0, 1.0));
        const double speed = distance(a, b) / std::pow(std::cos(turn / 4), 2);
        out_ = speed * out;
        in_ = speed * in;
    }

    Vec3 operator()(double s) const {
        const double t = 1 - s;
        return t * t * ((1 + 2 * s) * a_ + s * out_) + s * s * ((1 + 2 * t) * b_ - t * in_);
    }

    /// Roughly.
    double length() const { return (out_.norm() + 3 * distance(a_, b_)) / 3.3; }

private:
    Vec3 a_, b_, out_, in_;
};

}  // namespace detail
}  // namespace ferrodrop
