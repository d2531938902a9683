/// A State as the entries of an Archive.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "ferrodrop/io/stored_mesh.hpp"
#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop::detail {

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
    tables["idle steps"] = Table::Constant(1, 1, static_cast<double>(state.idle_steps));
    tables["node velocity"] = state.node_velocity;
    tables["solution/velocity"] = solution.velocity;
    tables["solution/load"] = solution.load;
    tables["solution/load in flow"] = solution.load_in_flow;
    tables["solution/magnetic pull"] = solution.magnetic_pull;
    tables["solution/tension"] = solution.tension;
    tables["solution/ripple speed"] = solution.ripple_speed;
    tables["solution/flow"] = solution.flow;
    tables["solution/field"] = solution.field;
    tables["solution/energy"] = Table::Constant(1, 1, solution.energy);
    tables["solution/moment"] = solution.moment;
    tables["solution/saturation error"] = Table::Constant(1, 1, solution.saturation_error);
    tables["solution/at cutoff"] = Table::Constant(1, 1, solution.at_cutoff ? 1 : 0);
    tables["solution/in contact"] = Table::Constant(1, 1, solution.in_contact ? 1 : 0);
    tables["solution/walls"] = Table::Constant(1, 1, static_cast<double>(solution.walls.size()));
    tables["solution/film pressure"] = solution.films.pressure;
    tables["solution/film tightness"] = solution.films.tightness;
    tables["solution/field charge"] = solution.field_charge;
    tables["solution/pair stress"] = solution.pair_stress;
    tables["solution/traction"] = solution.traction;
    tables["solution/maxwell stress"] = solution.maxwell_stress;
    for (const auto& [name, field] : solution.carried) {
        tables["carried/values/" + name] = field.values;
        tables["carried/source/" + name] = field.source;
        tables["carried/elasticity/" + name] = field.elasticity;
    }
    tables["step memory"] = Scalars::Map(state.step_memory.data(), std::ssize(state.step_memory));
    tables["origins"].resize(std::ssize(state.origins), 2);
    tables["leaks"].resize(std::ssize(state.origins), 1);
    tables["parting"].resize(std::ssize(state.origins), 1);
    for (Index d = 0; d < std::ssize(state.origins); ++d) {
        tables["leaks"](d) = state.origins[d].leak;
        tables["parting"](d) = state.origins[d].parting ? 1 : 0;
        tables["origins"].row(d) << state.origins[d].volume,
            static_cast<double>(state.origins[d].nodes);
    }
    store_events(archive, state.events);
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

/// A table with a row for each node, or with none if it is missing or empty.
inline Table optional_table(const Archive& archive, const std::string& name, Index nodes,
                            Index columns) {
    const auto found = archive.tables.find(name);
    return found == archive.tables.end() || found->second.size() == 0
               ? Table(0, std::max<Index>(columns, 0))
               : archive.table(name, nodes, columns);
}

inline std::map<std::string, Carried> carried_in(const Archive& archive, Index nodes) {
    constexpr std::string_view prefix = "carried/values/";
    std::map<std::string, Carried> fields;
    for (const auto& [key, values] : archive.tables) {
        if (key.starts_with(prefix)) {
            const std::string name = key.substr(prefix.size());
            const Table source = optional_table(archive, "carried/source/" + name, nodes, 1);
            fields[name] = {archive.table(key, nodes, 1), source,
                            optional_table(archive, "carried/elasticity/" + name, nodes, 1),
                            source.size() == 0};
        }
    }
    return fields;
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
    state.idle_steps = whole(archive.table_or_zeros("idle steps", 1)(0));
    state.node_velocity = archive.table("node velocity", nodes, 3);
    Solution& solution = state.solution;
    solution.velocity = archive.table("solution/velocity", nodes, 3);
    solution.load = archive.table("solution/load", nodes, 1);
    solution.load_in_flow = archive.table("solution/load in flow", nodes, 1);
    solution.magnetic_pull = archive.table("solution/magnetic pull", nodes, 1);
    solution.tension = archive.table_or_zeros("solution/tension", nodes);
    solution.ripple_speed = optional_table(archive, "solution/ripple speed", nodes, 1);
    solution.films = {optional_table(archive, "solution/film pressure", nodes, 1),
                      optional_table(archive, "solution/film tightness", nodes, 1)};
    solution.field_charge = optional_table(archive, "solution/field charge", nodes, -1);
    if (archive.tables.contains("solution/pair stress")) {
        solution.pair_stress = archive.table("solution/pair stress", 3, 3);
    }
    solution.traction = optional_table(archive, "solution/traction", nodes, 3);
    solution.maxwell_stress = optional_table(archive, "solution/maxwell stress", nodes, 3);
    if (!archive.tables.contains("solution/maxwell stress") && !solution.magnetic_pull.isZero(0)) {
        // Format 1 lacks it, so it is unknown until the next step.
        solution.maxwell_stress.setConstant(nodes, 3, NAN);
    }
    solution.carried = carried_in(archive, nodes);
    solution.flow = archive.table("solution/flow", nodes, 3);
    solution.field = archive.table("solution/field", nodes, 3);
    solution.energy = archive.table("solution/energy", 1, 1)(0);
    // Older files lack it, so it is unknown until the next step.
    solution.moment = archive.tables.contains("solution/moment")
                          ? Vec3(archive.table("solution/moment", 3, 1).data())
                          : Vec3(NAN, NAN, NAN);
    solution.saturation_error = archive.table_or_zeros("solution/saturation error", 1)(0);
    solution.at_cutoff = archive.table("solution/at cutoff", 1, 1)(0) != 0;
    solution.in_contact = archive.table_or_zeros("solution/in contact", 1)(0) != 0;
    // Only their number is kept, by which a Probe knows that it needs a Domain.
    solution.walls.resize(std::min(whole(archive.table_or_zeros("solution/walls", 1)(0)), 100),
                          {"a wall", [](const Vec3& /*x*/) { return HUGE_VAL; }});
    const Table& memory = archive.table("step memory", -1, 1);
    state.step_memory.assign(memory.data(), memory.data() + memory.size());
    const Table& origins = archive.table("origins", state.mesh.drops().count, 2);
    const Table leaks = archive.table_or_zeros("leaks", origins.rows());
    const Table parting = archive.table_or_zeros("parting", origins.rows());
    for (Index d = 0; d < origins.rows(); ++d) {
        state.origins.push_back({origins(d, 0), whole(origins(d, 1)), leaks(d), parting(d) != 0});
    }
    state.warm_starts = warm_starts_in(archive);
    state.events = stored_events(archive);
    return state;
}

/// The state of an archive, with the step in which it lies.
template <Mesh M>
State<M> restored_with_step(const Archive& archive) {
    State<M> state = restored<M>(archive);
    if (const auto start = archive.texts.find("under way/start"); start != archive.texts.end()) {
        const Table& outputs = archive.table("under way/outputs", 2, 1);
        state.under_way = std::make_shared<const StepUnderWay<M>>(
            StepUnderWay<M>{restored<M>(Archive::decode(start->second)), outputs(0), outputs(1)});
    }
    return state;
}

}  // namespace ferrodrop::detail
