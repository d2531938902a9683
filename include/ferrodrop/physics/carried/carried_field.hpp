/// Fields that the surface carries along, such as a surfactant, a charge or a dye.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop {

/// What is known at one node.
struct Place {
    Vec3 position, normal;
    double time;
    /// The id of its drop.
    int drop;
    /// k1 + k2.
    double curvature;
    /// The magnetic or electric field just inside.
    Vec3 field;
    double tension;
    /// Of the fluid. Only a field's rate can know it: for a load it is NaN.
    Vec3 velocity;
    const std::map<std::string, Carried>& carried;
    Index node;

    /// The value of a carried field.
    double operator[](const std::string& name) const {
        const auto found = carried.find(name);
        if (found == carried.end()) {
            throw InputError("the model carries no field named '" + name + "'");
        }
        return found->second.values[node];
    }
};

/// formula(place) at each node.
template <Mesh M>
Scalars at_places(const std::function<double(const Place&)>& formula, const M& mesh, double time,
                  const Forcing& forcing, const Vectors& velocity = {}) {
    const Scalars curvature = total_curvature(mesh);
    return detail::tabulate(mesh.size(), [&](Index i) {
        return formula({at(mesh.positions(), i), at(mesh.normals(), i), time,
                        mesh.drops().id(mesh.drops().of_node[i]), curvature[i],
                        at(forcing.field, i), forcing.tension[i],
                        velocity.size() > 0 ? at(velocity, i) : Vec3(NAN, NAN, NAN),
                        forcing.carried, i});
    });
}

/// A field c that obeys Dc/Dt + c div u = diffusivity Laplacian c + rate, where D/Dt follows the
/// fluid. Give it to a Model as one of its loads, or let a load list it in `carried()`.
struct CarriedField {
    std::string name;
    /// Its value at each point of the start shape. Without one it starts at 0.
    std::function<double(const Vec3&)> start{};
    std::function<double(const Place&)> rate{};
    double diffusivity = 0;
    /// An amount per area thins as the surface stretches, and its total is kept. Any other field,
    /// such as a label or a temperature, has no term c div u.
    bool per_area = true;
    /// Errors are measured against this, or against the largest value if that is more.
    double scale = 1;
    /// If the rate pulls the field back fast, about how fast, so that steps can be longer than
    /// that.
    double stiffness = 0;
    /// A run ends with a FrontError once this share of the scale changes from node to node.
    double front_limit = 0.02;

    std::vector<CarriedField> carried() const { return {*this}; }

    template <Mesh M>
    void add_to(Forcing& /*forcing*/, const M& /*mesh*/, double /*time*/,
                WarmStarts& /*warm*/) const {}

    template <Mesh M>
    Scalars start_on(const M& mesh) const {
        return detail::tabulate(
            mesh.size(), [&](Index i) { return start ? start(at(mesh.positions(), i)) : 0.0; });
    }
};

/// The values of carried fields at the nodes, by name.
using FieldValues = std::map<std::string, Scalars>;

/// A load or a model that may have fields.
template <class T>
concept Carries = requires(const T& part) {
    { part.carried() } -> std::convertible_to<std::vector<CarriedField>>;
};

namespace detail {

/// For code that solves a model but advances only the shape.
inline void require_no_fields(const Forcing& forcing, std::string_view who) {
    for (const auto& [name, field] : forcing.carried) {
        if (!field.derived) {
            throw InputError(text(who, " cannot carry the field '", name, "'"));
        }
    }
}

inline void require_valid(const std::vector<CarriedField>& fields) {
    for (const CarriedField& field : fields) {
        if (field.name.empty() || std::ranges::count(fields, field.name, &CarriedField::name) > 1) {
            throw InputError(text("each carried field needs a name of its own, which '", field.name,
                                  "' is not"));
        }
        require_non_negative(field.diffusivity, "the diffusivity of a carried field");
        require_non_negative(field.stiffness, "the stiffness of a carried field");
        require_positive(field.scale, "the scale of a carried field");
        require_positive(field.front_limit, "the front limit of a carried field");
    }
}

}  // namespace detail
}  // namespace ferrodrop
