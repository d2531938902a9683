/// Drops one by one, in the form in which they travel between the members of a Team.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop::detail {

struct Parcel {
    Identity identity;
    Origin origin;
    Surface surface;
    /// A row for each node.
    Table values;

    FERRODROP_API void append_to(Packet& packet) const;
};

/// Reads the numbers of a packet from its start.
class PacketReader {
public:
    /// The packet must outlive it.
    explicit PacketReader(const Packet& packet)
        : next_(packet.data()), end_(next_ + packet.size()) {}

    bool done() const { return next_ == end_; }
    double number() { return *next_++; }
    int whole() { return static_cast<int>(number()); }

    /// It stands there as its rows, its columns and its numbers.
    Table table() {
        const Index rows = whole();
        Table values(rows, whole());
        std::copy_n(std::exchange(next_, next_ + values.size()), values.size(), values.data());
        return values;
    }

    std::vector<int> list() {
        const Table values = table();
        return {values.data(), values.data() + values.size()};
    }

    FERRODROP_API Parcel parcel();

private:
    const double *next_, *end_;
};

inline void append_table(Packet& packet, const Table& values) {
    packet.insert(packet.end(),
                  {static_cast<double>(values.rows()), static_cast<double>(values.cols())});
    packet.insert(packet.end(), values.data(), values.data() + values.size());
}

inline void append_list(Packet& packet, const std::vector<int>& list) {
    packet.insert(packet.end(), {static_cast<double>(list.size()), 1});
    packet.insert(packet.end(), list.begin(), list.end());
}

/// The nodes of each keep their order.
FERRODROP_API std::vector<Surface> surfaces_of(const Surface& whole, const Drops& drops);

/// One for each drop of the mesh. `values` has a row for each node.
FERRODROP_API std::vector<Parcel> parcels_of(const TriangleMesh& mesh,
                                             const std::vector<Origin>& origins,
                                             const Table& values);

/// What the drops of a run have in common.
struct Kinship {
    explicit Kinship(const TriangleMesh& mesh)
        : geometry(mesh.geometry()),
          lattice(mesh.lattice()),
          founders(mesh.drops().founders()),
          next_id(mesh.drops().family ? mesh.drops().family->next_id : founders) {}

    Geometry geometry;
    std::shared_ptr<const Lattice> lattice;
    int founders, next_id;
};

/// Parcels as one surface.
struct Unpacked {
    FERRODROP_API Unpacked(const std::vector<Parcel>& parcels, const Kinship& kin);

    Surface surface;
    std::shared_ptr<const Family> family;
    std::vector<Origin> origins;
    Table values;
};

/// All that a solved state has at its nodes, side by side.
FERRODROP_API Table node_values(const State<TriangleMesh>& state);

/// A state like this one, with other drops, and with what they have of such values.
FERRODROP_API State<TriangleMesh> with_drops_of(State<TriangleMesh> like, const TriangleMesh& mesh,
                                                std::vector<Origin> origins, const Table& values);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(EMULSION)
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop::detail {

FERRODROP_API void Parcel::append_to(Packet& packet) const {
    packet.push_back(identity.id);
    append_list(packet, identity.parents);
    packet.insert(packet.end(), {origin.volume, static_cast<double>(origin.nodes), origin.leak,
                                 origin.parting ? 1.0 : 0.0});
    for (const Table& table :
         {Table(surface.positions), Table(surface.faces.cast<double>()), values}) {
        append_table(packet, table);
    }
    packet.push_back(static_cast<double>(identity.mixture.size()));
    for (const auto& [founder, share] : identity.mixture) {
        packet.insert(packet.end(), {1.0 * founder, share});
    }
}

FERRODROP_API Parcel PacketReader::parcel() {
    // Braces read from left to right.
    Parcel read{{whole(), list()},
                {number(), whole(), number(), number() != 0},
                {table(), table().cast<int>()},
                table()};
    for (int left = whole(); left > 0; --left) {
        const int founder = whole();
        read.identity.mixture[founder] = number();
    }
    return read;
}

FERRODROP_API std::vector<Surface> surfaces_of(const Surface& whole, const Drops& drops) {
    std::vector<int> nodes(drops.count);
    std::vector<int> faces(drops.count);
    std::vector<int> within;
    for (const int drop : drops.of_node) {
        within.push_back(nodes[drop]++);
    }
    for (Index f = 0; f < whole.faces.rows(); ++f) {
        ++faces[drops.of_node[whole.faces(f, 0)]];
    }
    std::vector<Surface> each;
    each.reserve(drops.count);
    for (int d = 0; d < drops.count; ++d) {
        each.push_back({Vectors(nodes[d], 3), Faces(std::exchange(faces[d], 0), 3)});
    }
    for (Index i = 0; i < whole.positions.rows(); ++i) {
        put(each[drops.of_node[i]].positions, within[i], at(whole.positions, i));
    }
    for (Index f = 0; f < whole.faces.rows(); ++f) {
        const auto [a, b, c] = corners(whole.faces, f);
        each[drops.of_node[a]].faces.row(faces[drops.of_node[a]]++) << within[a], within[b],
            within[c];
    }
    return each;
}

FERRODROP_API std::vector<Parcel> parcels_of(const TriangleMesh& mesh,
                                             const std::vector<Origin>& origins,
                                             const Table& values) {
    const Drops& drops = mesh.drops();
    std::vector<Parcel> parcels;
    for (Surface& surface : surfaces_of(mesh.surface(), drops)) {
        const auto d = static_cast<int>(parcels.size());
        const Index nodes = surface.positions.rows();
        parcels.push_back({drops.identity(d), origins.empty() ? Origin{} : origins[d],
                           std::move(surface), Table(nodes, values.cols())});
    }
    std::vector<Index> next(drops.count);
    for (Index i = 0; i < values.rows(); ++i) {
        parcels[drops.of_node[i]].values.row(next[drops.of_node[i]]++) = values.row(i);
    }
    return parcels;
}

FERRODROP_API Unpacked::Unpacked(const std::vector<Parcel>& parcels, const Kinship& kin) {
    std::vector<Surface> surfaces;
    Family all{{}, kin.founders, kin.next_id};
    for (const Parcel& parcel : parcels) {
        surfaces.push_back(parcel.surface);
        all.drops.push_back(parcel.identity);
        origins.push_back(parcel.origin);
    }
    surface = joined(surfaces);
    family = std::make_shared<const Family>(std::move(all));
    values.resize(surface.positions.rows(), parcels[0].values.cols());
    Index first = 0;
    for (const Parcel& parcel : parcels) {
        values.middleRows(first, parcel.values.rows()) = parcel.values;
        first += parcel.values.rows();
    }
}

/// Calls visit(array) for each of a state's that has rows.
template <std::copy_constructible Visit>
void for_each_filled(State<TriangleMesh>& state, const Visit& visit) {
    const auto if_filled = [&](auto& values) {
        if (values.size() > 0) {
            visit(values);
        }
    };
    for_each_array(if_filled, state.solution);
    if_filled(state.node_velocity);
}

FERRODROP_API Table node_values(const State<TriangleMesh>& state) {
    State<TriangleMesh> copy = state;
    Table all(state.mesh.size(), 0);
    for_each_filled(copy, [&](const auto& values) {
        all.conservativeResize(Eigen::NoChange, all.cols() + values.cols());
        put_columns(all, all.cols() - values.cols(), values);
    });
    return all;
}

FERRODROP_API State<TriangleMesh> with_drops_of(State<TriangleMesh> like, const TriangleMesh& mesh,
                                                std::vector<Origin> origins, const Table& values) {
    Index first = 0;
    for_each_filled(like, [&](auto& own) {
        if (first + own.cols() > values.cols()) {
            throw InputError("the shares of a state do not have the same values");
        }
        own = columns_of(values, first, own.cols());
        first += own.cols();
    });
    like.mesh = mesh;
    like.origins = like.origins.empty() ? std::vector<Origin>() : std::move(origins);
    like.warm_starts.clear();
    like.under_way = nullptr;
    return like;
}

}  // namespace ferrodrop::detail
#endif
