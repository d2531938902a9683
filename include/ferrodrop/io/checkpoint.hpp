/// Saves a simulation's State, from which it can Resume bit for bit.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <utility>

#include "ferrodrop/io/atomic_write.hpp"
#include "ferrodrop/io/formats/archive.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/simulation/state.hpp"

namespace ferrodrop {

/// Texts that the caller keeps with a state, such as the settings of the run.
using Notes = std::map<std::string, std::string>;

namespace detail {

inline int whole(double value) {
    if (!(value >= 0 && value < 2e9) || value != std::floor(value)) {
        throw InputError(text("the checkpoint holds ", value, " where a count belongs"));
    }
    return static_cast<int>(value);
}

}  // namespace detail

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
    }
    static TriangleMesh load(const StoredTables& archive) {
        return {archive.table("mesh/positions", -1, 3),
                archive.table("mesh/faces", -1, 3).unaryExpr(&detail::whole),
                archive.table("mesh/flat", 1, 1)(0) != 0 ? Geometry::flat : Geometry::curved};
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

namespace detail {

template <Mesh M>
Archive archived(const State<M>& state) {
    Archive archive;
    archive.texts["mesh/kind"] = StoredMesh<M>::kind;
    StoredMesh<M>::store(archive, state.mesh);
    auto& tables = archive.tables;
    const Solution& solution = state.solution;
    tables["clock"].resize(3, 1);
    tables["clock"] << state.time, static_cast<double>(state.steps),
        static_cast<double>(state.evaluations);
    tables["tip time"] = Table::Constant(state.tip_time ? 1 : 0, 1, state.tip_time.value_or(0));
    tables["node velocity"] = state.node_velocity;
    tables["solution/velocity"] = solution.velocity;
    tables["solution/load"] = solution.load;
    tables["solution/load in flow"] = solution.load_in_flow;
    tables["solution/magnetic pull"] = solution.magnetic_pull;
    tables["solution/flow"] = solution.flow;
    tables["solution/field"] = solution.field;
    tables["solution/energy"] = Table::Constant(1, 1, solution.energy);
    tables["solution/at cutoff"] = Table::Constant(1, 1, solution.at_cutoff ? 1 : 0);
    tables["step memory"] = Scalars::Map(state.step_memory.data(), std::ssize(state.step_memory));
    tables["origins"].resize(std::ssize(state.origins), 2);
    for (Index d = 0; d < std::ssize(state.origins); ++d) {
        tables["origins"].row(d) << state.origins[d].volume,
            static_cast<double>(state.origins[d].nodes);
    }
    for (const auto& [name, start] : state.warm_starts) {
        for (std::size_t age = 0; age < start.history.size(); ++age) {
            tables[text("warm/", age, "/b/", name)] = start.history[age].b;
            tables[text("warm/", age, "/x/", name)] = start.history[age].x;
        }
    }
    return archive;
}

inline WarmStarts warm_starts_in(const Archive& archive) {
    constexpr std::string_view newest = "warm/0/b/";
    WarmStarts starts;
    for (const auto& [key, shape] : archive.tables) {
        const std::string name = key.substr(std::min(key.size(), newest.size()));
        for (int age = 0;
             key.starts_with(newest) && archive.tables.contains(text("warm/", age, "/b/", name));
             ++age) {
            starts[name].history.push_back(
                {archive.table(text("warm/", age, "/b/", name), shape.rows(), shape.cols()),
                 archive.table(text("warm/", age, "/x/", name), shape.rows(), shape.cols())});
        }
    }
    return starts;
}

template <Mesh M>
State<M> restored(const Archive& archive) {
    const auto kind = archive.texts.find("mesh/kind");
    if (kind == archive.texts.end() || kind->second != StoredMesh<M>::kind) {
        throw InputError(
            text("the checkpoint's surface is not of the kind '", StoredMesh<M>::kind, "'"));
    }
    State<M> state{.mesh = StoredMesh<M>::load(archive)};
    const Index nodes = state.mesh.size();
    const Table& clock = archive.table("clock", 3, 1);
    state.time = clock(0);
    state.steps = whole(clock(1));
    state.evaluations = whole(clock(2));
    if (const Table& tip = archive.table("tip time", -1, 1); tip.size() > 0) {
        state.tip_time = tip(0);
    }
    state.node_velocity = archive.table("node velocity", nodes, 3);
    Solution& solution = state.solution;
    solution.velocity = archive.table("solution/velocity", nodes, 3);
    solution.load = archive.table("solution/load", nodes, 1);
    solution.load_in_flow = archive.table("solution/load in flow", nodes, 1);
    solution.magnetic_pull = archive.table("solution/magnetic pull", nodes, 1);
    solution.flow = archive.table("solution/flow", nodes, 3);
    solution.field = archive.table("solution/field", nodes, 3);
    solution.energy = archive.table("solution/energy", 1, 1)(0);
    solution.at_cutoff = archive.table("solution/at cutoff", 1, 1)(0) != 0;
    const Table& memory = archive.table("step memory", -1, 1);
    state.step_memory.assign(memory.data(), memory.data() + memory.size());
    const Table& origins = archive.table("origins", state.mesh.drops().count, 2);
    for (Index d = 0; d < origins.rows(); ++d) {
        state.origins.push_back({origins(d, 0), whole(origins(d, 1))});
    }
    state.warm_starts = warm_starts_in(archive);
    return state;
}

}  // namespace detail

/// Replaces the file atomically: after a crash or a full disk the old checkpoint is still whole.
/// @throws OutputError
template <Mesh M>
void write_checkpoint(const std::filesystem::path& path, const State<M>& state,
                      const Notes& notes = {}) {
    detail::Archive archive = detail::archived(state);
    for (const auto& [name, note] : notes) {
        archive.texts["notes/" + name] = note;
    }
    atomic_write(path, archive.encode());
}

/// @throws InputError if the file is damaged, of a newer format, or holds another kind of Mesh.
template <Mesh M = TriangleMesh>
State<M> read_checkpoint(const std::filesystem::path& path) {
    return naming_file(
        path, [&] { return detail::restored<M>(detail::Archive::decode(read_bytes(path))); });
}

/// The notes that were written with a checkpoint.
inline Notes read_checkpoint_notes(const std::filesystem::path& path) {
    constexpr std::string_view prefix = "notes/";
    const auto archive =
        naming_file(path, [&] { return detail::Archive::decode(read_bytes(path)); });
    Notes notes;
    for (const auto& [name, note] : archive.texts) {
        if (name.starts_with(prefix)) {
            notes[name.substr(prefix.size())] = note;
        }
    }
    return notes;
}

#ifdef FERRODROP_COMPILED
FERRODROP_INSTANCE FERRODROP_API void write_checkpoint(const std::filesystem::path&,
                                                       const State<TriangleMesh>&, const Notes&);
FERRODROP_INSTANCE FERRODROP_API State<TriangleMesh> read_checkpoint(const std::filesystem::path&);
FERRODROP_INSTANCE FERRODROP_API void write_checkpoint(const std::filesystem::path&,
                                                       const State<SpectralMesh>&, const Notes&);
FERRODROP_INSTANCE FERRODROP_API State<SpectralMesh> read_checkpoint(const std::filesystem::path&);
#endif

}  // namespace ferrodrop
