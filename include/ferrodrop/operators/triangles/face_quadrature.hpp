/// The integral of a kernel under a round window over one curved face, however near the target is.
/// The face is quartered until each piece is smaller than its distance, unless the target is a
/// corner.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/triangles/curved_face.hpp"

namespace ferrodrop::detail {

/// Any Kernel as its matrix times a weight, so that the rule is compiled only once.
struct KernelMatrix {
    template <Kernel K>
    explicit KernelMatrix(const K& kernel)
        : inputs(K::inputs),
          outputs(K::outputs),
          evaluate([matrix = MatrixOf<K>{kernel}](const Pair<Pack>& pair, const Pack& weight,
                                                  Pack* entries) {
              std::ranges::copy(matrix(pair, Tuple<Pack, 1>{weight}).items, entries);
          }) {}

    int inputs;
    int outputs;
    /// The entries are laid out as by MatrixOf.
    std::function<void(const Pair<Pack>&, const Pack&, Pack*)> evaluate;
    /// A piece of a face is integrated as a whole if its size times this is less than its distance.
    double separation = 1;
    /// Whether the layer is singular at the crease of a contact line. A node there then stands for
    /// the strip beside it, and sees the other face from within that strip.
    bool singular_at_crease = false;
};

/// A curved face, with what each target asks of it.
struct SizedFace : CurvedFace {
    SizedFace() = default;
    SizedFace(const TriangleMesh& mesh, const std::array<int, 3>& nodes)
        : CurvedFace(mesh, nodes),
          middle(position(1.0 / 3, 1.0 / 3)),
          size(std::sqrt(
              std::max({sides[0].squaredNorm(), sides[1].squaredNorm(), sides[2].squaredNorm()}))) {
    }

    Vec3 middle;
    double size = 0;
};

/// They serve all targets and all kernels.
inline const std::vector<SizedFace>& sized_faces(const TriangleMesh& mesh) {
    return mesh.memo().get([&] {
        std::vector<SizedFace> faces(mesh.faces().rows());
        parallel_for(std::ssize(faces), 1024,
                     [&](Index f) { faces[f] = {mesh, corners(mesh.faces(), f)}; });
        return faces;
    });
}

class FaceQuadrature {
public:
    /// For each entry: its integrals with l_c, and then with 4 l_c l_(c+1).
    using Integrals = std::array<Pack, 6>;

    /// The kernel must outlive it.
    FaceQuadrature(const KernelMatrix& kernel, const Vec3& target, const Vec3& normal,
                   double radius)
        : kernel_(kernel),
          target_(target),
          normal_(packed(normal)),
          radius_(radius),
          entries_(kernel.inputs * kernel.outputs),
          integrals_(entries_.size()) {}

    /// The lanes are still to be summed.
    const std::vector<Integrals>& integrate(const SizedFace& face) {
        std::ranges::fill(integrals_, Integrals{0, 0, 0, 0, 0, 0});
        const std::array corners{Place{0, 0, 1}, Place{1, 0, 0}, Place{0, 1, 0}};
        for (int c = 0; c < 3; ++c) {
            if (face.corners[c] == target_) {
                add_corner(face, corners[c], corners[(c + 1) % 3], corners[(c + 2) % 3]);
                return integrals_;
            }
        }
        if (is_far(face.middle, face.size)) {
            add_whole(face, corners, 1);
        } else {
            add_quarters(face, corners, 0.5);
        }
        return integrals_;
    }

    /// The windowed kernel times a weight for one source, in every lane.
    const std::vector<Pack>& sample(const Vec3& source, const Vec3& normal, double weight) {
        evaluate(packed(source - target_), packed(normal), weight);
        return entries_;
    }

private:
    /// Barycentric coordinates, in the order l_1, l_2, l_0.
    using Place = Vec3;

    /// Radon's seven points of degree 5, padded to fill whole packs.
    static constexpr int points = 8;
    static constexpr double near_side = 0.470142064105115;
    static constexpr double near_corner = 0.101286507323456;
    static constexpr std::array<double, points> rule_s{
        near_side,   near_side,           1 - 2 * near_side, near_corner,
        near_corner, 1 - 2 * near_corner, 1.0 / 3,           1.0 / 3};
    static constexpr std::array<double, points> rule_t{
        near_side,           1 - 2 * near_side, near_side, near_corner,
        1 - 2 * near_corner, near_corner,       1.0 / 3,   1.0 / 3};
    static constexpr std::array<double, points> rule_weights{0.132394152788506,
                                                             0.132394152788506,
                                                             0.132394152788506,
                                                             0.125939180544827,
                                                             0.125939180544827,
                                                             0.125939180544827,
                                                             0.225,
                                                             0};

    static Tuple<Pack, 3> packed(const Vec3& v) { return {v.x(), v.y(), v.z()}; }

    /// With s = r/radius the window is (1 - s^2)^4 (1 + 4 s^2). A source at the target is left out.
    void evaluate(Tuple<Pack, 3> r, const Tuple<Pack, 3>& normal, Pack weight) {
        r[0] = dot(r, r).where_zero(2 * radius_, r[0]);
        const Pack squared = dot(r, r);
        const Pack rest = max(1 - squared * (1 / (radius_ * radius_)), 0);
        kernel_.evaluate({r, normal, normal_, inverse_sqrt(squared)},
                         weight * power<4>(rest) * (5 - 4 * rest), entries_.data());
    }

    /// Duffy's rule for a target at a: Gauss's four points along four rays from it.
    void add_corner(const CurvedFace& face, const Place& a, const Place& b, const Place& c) {
        constexpr std::array nodes{0.069431844202974, 0.330009478207572, 0.669990521792428,
                                   0.930568155797026};
        constexpr std::array weights{0.173927422568727, 0.326072577431273, 0.326072577431273,
                                     0.173927422568727};
        for (int first = 0; first < 16; first += Pack::width) {
            Pack s = 0, t = 0, weight = 0;
            for (int lane = 0; lane < Pack::width; ++lane) {
                const int ray = (first + lane) / 4;
                const int along = (first + lane) % 4;
                const Place place = a + nodes[along] * (b - a + nodes[ray] * (c - b));
                s.set(lane, place.x());
                t.set(lane, place.y());
                weight.set(lane, nodes[along] * weights[along] * weights[ray]);
            }
            add_points(face, s, t, weight);
        }
    }

    bool is_far(const Vec3& middle, double size) const {
        return power<2>(kernel_.separation * size) < (middle - target_).squaredNorm();
    }

    /// `scale` is the piece's size over the face's.
    void add_whole(const CurvedFace& face, const std::array<Place, 3>& piece, double scale) {
        const auto& [a, b, c] = piece;
        for (int first = 0; first < points; first += Pack::width) {
            const Pack p = Pack::load(&rule_s[first]);
            const Pack q = Pack::load(&rule_t[first]);
            add_points(face, a.x() + p * (b.x() - a.x()) + q * (c.x() - a.x()),
                       a.y() + p * (b.y() - a.y()) + q * (c.y() - a.y()),
                       scale * scale / 2 * Pack::load(&rule_weights[first]));
        }
    }

    /// Each has this scale.
    void add_quarters(const SizedFace& face, const std::array<Place, 3>& piece, double scale) {
        const auto& [a, b, c] = piece;
        const Place ab = (a + b) / 2;
        const Place bc = (b + c) / 2;
        const Place ca = (c + a) / 2;
        for (const std::array<Place, 3>& quarter :
             {std::array{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {bc, ca, ab}}) {
            const Place middle = (quarter[0] + quarter[1] + quarter[2]) / 3;
            if (is_far(face.position(middle.x(), middle.y()), scale * face.size) || scale < 1e-5) {
                add_whole(face, quarter, scale);
            } else {
                add_quarters(face, quarter, scale / 2);
            }
        }
    }

    [[gnu::flatten]] void add_points(const CurvedFace& face, Pack s, Pack t, Pack weight) {
        const auto [x, y, z] = std::array{face.coordinate(0, s, t), face.coordinate(1, s, t),
                                          face.coordinate(2, s, t)};
        const Tuple<Pack, 3> area =
            cross(Tuple<Pack, 3>{x[1], y[1], z[1]}, Tuple<Pack, 3>{x[2], y[2], z[2]});
        const Pack inverse = inverse_sqrt(dot(area, area));
        evaluate(Tuple<Pack, 3>{x[0], y[0], z[0]} - packed(target_), inverse * area,
                 weight * inverse * dot(area, area));
        const Pack u = 1 - s - t;
        const Integrals shapes{u, s, t, 4 * u * s, 4 * s * t, 4 * t * u};
        for (std::size_t e = 0; e < entries_.size(); ++e) {
            for (std::size_t k = 0; k < shapes.size(); ++k) {
                integrals_[e][k] += entries_[e] * shapes[k];
            }
        }
    }

    const KernelMatrix& kernel_;
    Vec3 target_;
    Tuple<Pack, 3> normal_;
    double radius_;
    std::vector<Pack> entries_;
    std::vector<Integrals> integrals_;
};

}  // namespace ferrodrop::detail
