/// A linear operator between tables, such as an integral over a surface, with its algebra.
#pragma once

#include <any>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop {

/// The size of one density, or of its values: a row for each node and a column for each component.
struct TableShape {
    Index rows;
    int columns;

    Index size() const { return rows * columns; }
    bool operator==(const TableShape&) const = default;
};

namespace detail {

/// One term of a Layer.
struct LayerPart {
    /// It takes several densities side by side.
    LinearMap apply;
    /// What it integrates, for the `joined` of another part.
    std::any integral{};
    /// Gives `own` times this part plus `theirs` times the other as one quicker map, or none.
    std::function<LinearMap(double own, const LayerPart& other, double theirs)> joined{};
};

}  // namespace detail

/// It is cheap to copy, and may outlive the mesh and the kernel that it was made from. Whatever
/// does not fit in size is an InputError.
class Layer {
public:
    /// `apply` is given one density at a time.
    FERRODROP_API Layer(TableShape from, TableShape to, LinearMap apply);
    /// `apply` must take several densities side by side.
    FERRODROP_API Layer(Index nodes, int inputs, LinearMap apply);
    FERRODROP_API Layer(TableShape from, TableShape to, detail::LayerPart part);

    TableShape from() const { return from_; }
    /// A layer that was not told this finds it by a trial.
    FERRODROP_API TableShape to() const;

    /// The density has a row per node and the kernel's inputs as columns. Several densities may
    /// stand side by side; their values then do so too.
    FERRODROP_API Table operator*(const Table& density) const;
    /// The same, which makes a Layer a LinearMap for any solver.
    Table operator()(const Table& density) const { return *this * density; }

    /// Applies the other first.
    FERRODROP_API Layer operator*(const Layer& other) const;
    FERRODROP_API Layer operator*(double factor) const;
    FERRODROP_API Layer operator+(const Layer& other) const;
    Layer operator-(const Layer& other) const { return *this + other * -1.0; }
    Layer operator-() const { return *this * -1.0; }
    Layer operator/(double divisor) const { return *this * (1 / divisor); }
    friend Layer operator*(double factor, const Layer& layer) { return layer * factor; }

    FERRODROP_API static Layer identity(TableShape shape);

    // Out of line, since every formula copies and destroys several.
    FERRODROP_API Layer(const Layer& other);
    FERRODROP_API Layer& operator=(const Layer& other);
    FERRODROP_API ~Layer();

private:
    /// One without a part is a multiple of the identity.
    struct Term {
        double factor;
        std::shared_ptr<const detail::LayerPart> part;
    };

    FERRODROP_API void add(const Term& next);

    TableShape from_;
    std::optional<TableShape> to_;
    std::vector<Term> terms_;
};

namespace detail {

/// A layer from the nodes of a mesh to so many targets. The sum takes densities side by side.
template <Kernel K>
Layer layer_of(Index nodes, Index targets, LinearMap sum) {
    return {{nodes, K::inputs}, {targets, K::outputs}, LayerPart{std::move(sum)}};
}

/// Under NDEBUG Eigen would not check that a table fits Scalars or Vectors.
inline void require_columns(const Table& table, Index columns, std::string_view name) {
    if (table.cols() != columns) {
        throw InputError(text("the ", name, " are ", table.rows(), " by ", table.cols(),
                              ", but must have one row each and ", columns, " columns"));
    }
}

/// Such as "642 by 3".
inline std::string size_text(TableShape shape) {
    return text(shape.rows, " by ", shape.columns);
}

/// Adds a small matrix at each node, laid out as by MatrixOf, times the density there.
FERRODROP_API void add_diagonal(Table& values, const Table& blocks, const Table& density,
                                int inputs);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop {
namespace detail {

FERRODROP_API void add_diagonal(Table& values, const Table& blocks, const Table& density,
                                int inputs) {
    const Index outputs = blocks.cols() / inputs;
    for (Index column = 0; column < density.cols(); ++column) {
        for (Index o = 0; o < outputs; ++o) {
            double* const to = &values(0, column / inputs * outputs + o);
            const double* const block = &blocks(0, column % inputs * outputs + o);
            const double* const from = &density(0, column);
            for (Index i = 0, rows = density.rows(); i < rows; ++i) {
                to[i] += block[i] * from[i];
            }
        }
    }
}

inline void require_values(const Table& values, TableShape expected, Index sets) {
    if (values.rows() != expected.rows || values.cols() != sets * expected.columns) {
        throw InputError(text("the function of a layer gave ", values.rows(), " by ", values.cols(),
                              " values, but must give ", size_text(expected), " for each density"));
    }
}

inline LinearMap one_at_a_time(TableShape from, TableShape to, LinearMap apply) {
    return [=, apply = std::move(apply)](const Table& densities) {
        if (densities.cols() == from.columns) {
            return apply(densities);
        }
        Table all(to.rows, densities.cols() / from.columns * to.columns);
        for (Index set = 0; set < densities.cols() / from.columns; ++set) {
            const Table values = apply(columns_of(densities, set * from.columns, from.columns));
            require_values(values, to, 1);
            put_columns(all, set * to.columns, values);
        }
        return all;
    };
}

inline void require_shape(TableShape shape) {
    if (shape.rows < 0 || shape.columns < 1) {
        throw InputError(text("a layer needs at least one component, and no negative number of ",
                              "rows, but was given ", size_text(shape)));
    }
}

}  // namespace detail

FERRODROP_API Layer::Layer(TableShape from, TableShape to, LinearMap apply)
    : Layer(from, to, detail::LayerPart{detail::one_at_a_time(from, to, std::move(apply))}) {}

FERRODROP_API Layer::Layer(Index nodes, int inputs, LinearMap apply)
    : Layer({nodes, inputs}, {nodes, inputs}, detail::LayerPart{std::move(apply)}) {
    to_.reset();
}

FERRODROP_API Layer::Layer(TableShape from, TableShape to, detail::LayerPart part)
    : from_(from),
      to_(to),
      terms_{{1, std::make_shared<const detail::LayerPart>(std::move(part))}} {
    detail::require_shape(from);
    detail::require_shape(to);
}

FERRODROP_API Layer::Layer(const Layer& other) = default;
FERRODROP_API Layer& Layer::operator=(const Layer& other) = default;
FERRODROP_API Layer::~Layer() = default;

FERRODROP_API Layer Layer::identity(TableShape shape) {
    Layer one(shape, shape, detail::LayerPart{});
    one.terms_[0].part = nullptr;
    return one;
}

FERRODROP_API TableShape Layer::to() const {
    if (to_) {
        return *to_;
    }
    const Table values = *this * Table(Table::Zero(from_.rows, from_.columns));
    return {values.rows(), static_cast<int>(values.cols())};
}

FERRODROP_API Table Layer::operator*(const Table& density) const {
    const Index sets = detail::count_densities(density, from_.rows, from_.columns);
    Table sum;
    for (const auto& [factor, part] : terms_) {
        Table values = part ? part->apply(density) : density;
        if (to_) {
            detail::require_values(values, *to_, sets);
        }
        if (sum.cols() > 0) {
            sum += factor * values;
        } else {
            sum = std::move(values);
            sum *= factor;
        }
    }
    return sum;
}

FERRODROP_API Layer Layer::operator*(const Layer& other) const {
    if (const TableShape between = other.to(); between != from_) {
        throw InputError(
            detail::text("in a product of layers the right one gives ", detail::size_text(between),
                         " values, but the left one takes ", detail::size_text(from_)));
    }
    // A multiple of the identity leaves the terms of the other free to join those of a later sum.
    const auto is_number = [](const Layer& a) { return a.terms_.size() == 1 && !a.terms_[0].part; };
    if (is_number(*this) || is_number(other)) {
        return is_number(other) ? *this * other.terms_[0].factor : other * terms_[0].factor;
    }
    return {other.from_, to(), detail::LayerPart{[*this, other](const Table& density) {
                return *this * (other * density);
            }}};
}

FERRODROP_API Layer Layer::operator*(double factor) const {
    detail::require_finite(factor, "the factor of a layer");
    Layer scaled = *this;
    for (Term& term : scaled.terms_) {
        term.factor *= factor;
    }
    return scaled;
}

FERRODROP_API Layer Layer::operator+(const Layer& other) const {
    Layer sum = *this;
    sum.to_ = to();
    if (const TableShape theirs = other.to(); from_ != other.from_ || sum.to_ != theirs) {
        using detail::size_text;
        throw InputError(detail::text("a layer from ", size_text(from_), " to ",
                                      size_text(*sum.to_), " values cannot be added to one from ",
                                      size_text(other.from_), " to ", size_text(theirs)));
    }
    for (const Term& term : other.terms_) {
        sum.add(term);
    }
    return sum;
}

FERRODROP_API void Layer::add(const Term& next) {
    const auto joined = [](const Term& a, const Term& b) {
        return a.part && b.part && a.part->joined ? a.part->joined(a.factor, *b.part, b.factor)
                                                  : LinearMap{};
    };
    for (Term& term : terms_) {
        if (term.part == next.part) {
            term.factor += next.factor;
            return;
        }
        if (LinearMap both = joined(term, next); both || (both = joined(next, term))) {
            term = {1,
                    std::make_shared<const detail::LayerPart>(detail::LayerPart{std::move(both)})};
            return;
        }
    }
    terms_.push_back(next);
}

}  // namespace ferrodrop
#endif
