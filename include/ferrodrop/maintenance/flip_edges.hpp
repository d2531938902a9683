/// The paper's edge flips. The edge between the triangles with far corners c and d, and with
/// circumcentres Oc and Od, flips if |d - c|^2 < |(c - Oc).(d - c)| + |(d - Od).(d - c)|.
#pragma once

#include <cmath>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/editing/mesh_editor.hpp"

namespace ferrodrop {

struct FlipEdges {
    static constexpr bool carries_fields = true;

    /// On a curved surface flips can cycle, so the sweeps are counted.
    int max_sweeps = 20;

    TriangleMesh operator()(const TriangleMesh& mesh, Upkeep& upkeep) const {
        MeshEditor editor(mesh);
        int flips = 0;
        for (int sweep = 0, before = -1; sweep < max_sweeps && flips > before; ++sweep) {
            before = flips;
            editor.edit_edges(
                [&](int a, int b) {
                    // A paraboloid needs five neighbours.
                    return editor.valence(a) > 5 && editor.valence(b) > 5 &&
                           improves(editor, a, b) && editor.can_flip(a, b);
                },
                [&](int a, int b) {
                    for (const int node : {a, b, editor.left(a, b), editor.right(a, b)}) {
                        editor.revisit(node);
                    }
                    editor.flip(a, b);
                    ++flips;
                });
        }
        if (flips == 0) {
            return mesh;
        }
        upkeep.reconnected = true;
        return mesh.reconnected(editor.surface());
    }

private:
    /// From a corner to the circumcentre of the triangle with the sides u and v there.
    static Vec3 to_circumcentre(const Vec3& u, const Vec3& v) {
        const Vec3 normal = u.cross(v);
        return (u.squaredNorm() * v - v.squaredNorm() * u).cross(normal) /
               (2 * normal.squaredNorm());
    }

    static bool improves(const MeshEditor& editor, int first, int second) {
        const Vec3& a = editor.point(first);
        const Vec3& b = editor.point(second);
        const Vec3& c = editor.point(editor.left(first, second));
        const Vec3& d = editor.point(editor.right(first, second));
        const Vec3 diagonal = d - c;
        const double reach = std::abs(to_circumcentre(a - c, b - c).dot(diagonal)) +
                             std::abs(to_circumcentre(a - d, b - d).dot(diagonal));
        const bool folds = (d - a).cross(c - a).dot((c - b).cross(d - b)) <= 0;
        // The margin keeps four nodes on one circle from flipping to and fro.
        return diagonal.squaredNorm() < (1 - 1e-9) * reach && !folds;
    }
};

}  // namespace ferrodrop
