/// How a checkpoint holds each Mesh.
#pragma once

#include "ferrodrop/io/stored_lineage.hpp"
#include "ferrodrop/mesh/axisymmetric_mesh.hpp"
#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

/// How a checkpoint holds a Mesh. Specialise it as below, with a `kind` of your own and tables
/// whose names start with "mesh/". `load` must give back the mesh bit for bit.
template <Mesh M>
struct StoredMesh {
    static_assert(!Mesh<M>, "a checkpoint of this Mesh needs a specialisation of StoredMesh");
};

template <>
struct StoredMesh<TriangleMesh> {
    static constexpr std::string_view kind = "triangles";

    static void store(StoredTables& archive, const TriangleMesh& mesh) {
        archive.tables["mesh/positions"] = mesh.positions();
        archive.tables["mesh/faces"] = mesh.faces().cast<double>();
        archive.tables["mesh/flat"] =
            Table::Constant(1, 1, mesh.geometry() == Geometry::flat ? 1 : 0);
        detail::store_family(archive, mesh.drops());
    }
    static TriangleMesh load(const StoredTables& archive) {
        const TriangleMesh plain{
            archive.table("mesh/positions", -1, 3),
            archive.table("mesh/faces", -1, 3).unaryExpr(&detail::whole),
            archive.table("mesh/flat", 1, 1)(0) != 0 ? Geometry::flat : Geometry::curved};
        return plain.with_family(detail::stored_family(archive, plain.drops().count));
    }
};

template <>
struct StoredMesh<SpectralMesh> {
    static constexpr std::string_view kind = "spectral";

    static void store(StoredTables& archive, const SpectralMesh& mesh) {
        const Resolution& r = mesh.resolution();
        archive.tables["mesh/resolution"] =
            Eigen::Vector3i(r.degree, r.quadrature, r.order).cast<double>();
        archive.tables["mesh/coefficients"] = mesh.coefficients();
    }
    static SpectralMesh load(const StoredTables& archive) {
        const Table& r = archive.table("mesh/resolution", 3, 1);
        return SpectralMesh{
            Resolution{detail::whole(r(0)), detail::whole(r(1)), detail::whole(r(2))},
            archive.table("mesh/coefficients", -1, 3)};
    }
};

template <>
struct StoredMesh<AxisymmetricMesh> {
    static constexpr std::string_view kind = "axisymmetric";

    static void store(StoredTables& archive, const AxisymmetricMesh& mesh) {
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            archive.tables[detail::text("mesh/rings/", drop)] = mesh.profiles()[drop];
        }
        detail::store_family(archive, mesh.drops());
    }

    static AxisymmetricMesh load(const StoredTables& archive) {
        std::vector<Profile> drops;
        while (archive.tables.contains(detail::text("mesh/rings/", drops.size()))) {
            drops.emplace_back(archive.table(detail::text("mesh/rings/", drops.size()), -1, 2));
        }
        return AxisymmetricMesh(drops,
                                detail::stored_family(archive, static_cast<int>(drops.size())));
    }
};

}  // namespace ferrodrop
