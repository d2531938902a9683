/// How a checkpoint holds each Mesh.
#pragma once

#include "ferrodrop/io/stored_lineage.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"
#include "ferrodrop/mesh/several/several.hpp"
#include "ferrodrop/mesh/spectral/spectral_mesh.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/triangles/periodic_sum.hpp"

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
        if (mesh.first()) {
            archive.tables["mesh/first positions"] = mesh.first()->positions;
        }
        if (mesh.lattice()) {
            archive.tables["mesh/cell"] = mesh.lattice()->carried();
            archive.tables["mesh/cell flow"] = mesh.lattice()->gradient();
        }
        detail::store_family(archive, mesh.drops());
    }
    static TriangleMesh load(const StoredTables& archive) {
        if (archive.tables.contains("mesh/first positions")) {
            const Vectors positions = archive.table("mesh/positions", -1, 3);
            const TriangleMesh first =
                wetting_mesh({archive.table("mesh/first positions", positions.rows(), 3),
                              archive.table("mesh/faces", -1, 3).unaryExpr(&detail::whole)});
            return first.with_family(detail::stored_family(archive, first.drops().count))
                .moved(positions);
        }
        const TriangleMesh plain{
            archive.table("mesh/positions", -1, 3),
            archive.table("mesh/faces", -1, 3).unaryExpr(&detail::whole),
            archive.table("mesh/flat", 1, 1)(0) != 0 ? Geometry::flat : Geometry::curved};
        return plain.with_family(detail::stored_family(archive, plain.drops().count))
            .in(lattice_in(archive));
    }

private:
    static std::shared_ptr<const Lattice> lattice_in(const StoredTables& archive) {
        if (!archive.tables.contains("mesh/cell")) {
            return nullptr;
        }
        const auto lattice = std::make_shared<const Lattice>(archive.table("mesh/cell", 3, 3),
                                                             archive.table("mesh/cell flow", 3, 3),
                                                             detail::periodic_sum);
        detail::require_positive(lattice->volume(), "the volume of the stored cell");
        return lattice;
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

/// The first drop is stored as it would be alone, and the tables of drop k under "mesh/k/".
template <Mesh M>
struct StoredMesh<Several<M>> {
    static constexpr std::string_view kind = StoredMesh<M>::kind;

    static void store(StoredTables& archive, const Several<M>& mesh) {
        for (int d = 0; d < mesh.drops().count; ++d) {
            StoredTables own;
            StoredMesh<M>::store(own, mesh.drop(d));
            for (auto& [name, table] : own.tables) {
                archive.tables[prefix(d) + name] = std::move(table);
            }
        }
    }

    static Several<M> load(const StoredTables& archive) {
        std::vector<M> each{StoredMesh<M>::load(archive)};
        while (true) {
            const std::string start = prefix(static_cast<int>(each.size()));
            StoredTables own;
            for (auto next = archive.tables.lower_bound(start);
                 next != archive.tables.end() && next->first.starts_with(start); ++next) {
                own.tables[next->first.substr(start.size())] = next->second;
            }
            if (own.tables.empty()) {
                return Several<M>(std::move(each));
            }
            each.push_back(StoredMesh<M>::load(own));
        }
    }

private:
    static std::string prefix(int drop) {
        return drop == 0 ? "" : detail::text("mesh/", drop, "/");
    }
};

template <>
struct StoredMesh<AxisymmetricMesh> {
    static constexpr std::string_view kind = "axisymmetric";

    static void store(StoredTables& archive, const AxisymmetricMesh& mesh) {
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            archive.tables[detail::text("mesh/rings/", drop)] = mesh.profiles()[drop];
            for (int side = 0; side < 2; ++side) {
                if (const std::optional<double> wall = mesh.ends()[drop][side]) {
                    archive.tables[wall_name(drop, side)] = Table::Constant(1, 1, *wall);
                }
            }
        }
        detail::store_family(archive, mesh.drops());
    }

    static AxisymmetricMesh load(const StoredTables& archive) {
        std::vector<Profile> drops;
        std::vector<WallEnds> ends;
        for (int drop = 0; archive.tables.contains(detail::text("mesh/rings/", drop)); ++drop) {
            drops.emplace_back(archive.table(detail::text("mesh/rings/", drop), -1, 2));
            WallEnds& walls = ends.emplace_back();
            for (int side = 0; side < 2; ++side) {
                if (archive.tables.contains(wall_name(drop, side))) {
                    walls[side] = archive.table(wall_name(drop, side), 1, 1)(0);
                }
            }
        }
        return AxisymmetricMesh(
            drops, detail::stored_family(archive, static_cast<int>(drops.size())), ends);
    }

private:
    static std::string wall_name(int drop, int side) {
        return detail::text(side == 0 ? "mesh/floor/" : "mesh/ceiling/", drop);
    }
};

}  // namespace ferrodrop
