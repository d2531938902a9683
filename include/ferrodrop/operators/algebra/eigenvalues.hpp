/// A few extreme eigenvalues of a Layer, by a block Krylov method with thick restarts. A single
/// Krylov vector would find a repeated eigenvalue only once, and symmetric shapes have many.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <random>
#include <vector>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/eigenpairs.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop {

/// The end of a spectrum: by magnitude, or by the real part.
enum class Extreme : std::uint8_t { largest, leftmost, rightmost };

struct EigenOptions {
    Extreme which = Extreme::largest;
    /// The residual of each mode, over the largest magnitude of an eigenvalue.
    double tolerance = 1e-9;
    int max_iterations = 300;
};

struct Eigenmode {
    std::complex<double> value;
    /// The parts of the density, whose squares add up to 1.
    Table real;
    Table imaginary;
};

/// The most extreme first, each as often as it is repeated.
/// @throws InputError unless the layer gives the size that it takes, and has so many eigenvalues.
/// @throws ConvergenceError if they lie too densely at that end.
FERRODROP_API std::vector<Eigenmode> eigenvalues(const Layer& layer, int count,
                                                 const EigenOptions& options = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(DENSE)
namespace ferrodrop {
namespace detail {

/// Orthonormal directions, as columns, and what a layer makes of them.
class KrylovBlock {
public:
    KrylovBlock(const Layer& layer, Index room)
        : layer_(layer), basis_(layer.from().size(), room), images_(basis_.rows(), room) {}

    Index room_left() const { return basis_.cols() - size_; }
    Table basis_times(const Table& y) const { return product(basis_.leftCols(size_), y); }
    Table images_times(const Table& y) const { return product(images_.leftCols(size_), y); }

    std::vector<Eigenpair> ritz_pairs() const {
        return eigenpairs(overlaps(basis_.leftCols(size_), images_.leftCols(size_)));
    }

    /// Adds the part of a direction that is new, if there is one. `known` may be its image.
    void add(Table direction, Table known = {}) {
        const double length = direction.norm();
        for (int pass = 0; pass < 2; ++pass) {
            const Table shares = overlaps(basis_.leftCols(size_), direction);
            direction -= basis_times(shares);
            if (known.size() > 0) {
                known -= images_times(shares);
            }
        }
        const double left = direction.norm();
        if (room_left() == 0 || !(left > 1e-8 * length)) {
            return;
        }
        // Cancellation has cost the carried image its digits.
        if (known.size() == 0 || left < 0.1 * length) {
            known = layer_ * direction.reshaped(layer_.from().rows, layer_.from().columns);
            if (!all_finite(known)) {
                throw ConvergenceError("the layer gives NaN or infinity");
            }
        }
        basis_.col(size_) = flattened(direction) / left;
        images_.col(size_++) = flattened(known) / left;
    }

    /// Keeps the span of the first pairs, up to so many directions.
    void restart(const std::vector<Eigenpair>& pairs, Index most) {
        const KrylovBlock old = *this;
        size_ = 0;
        for (auto pair = pairs.begin(); pair != pairs.end() && size_ < most; ++pair) {
            for (Index c = 0; c < pair->vector.cols(); ++c) {
                add(old.basis_times(pair->vector.col(c)), old.images_times(pair->vector.col(c)));
            }
        }
    }

private:
    Layer layer_;
    Table basis_;
    Table images_;
    Index size_ = 0;
};

/// A x - value x, where x and A x have a column for the real part and one for any imaginary part.
inline Table ritz_residual(std::complex<double> value, const Table& x, Table image) {
    image -= value.real() * x;
    if (x.cols() == 2) {
        image.col(0) += value.imag() * x.col(1);
        image.col(1) -= value.imag() * x.col(0);
    }
    return image;
}

inline double extremity(std::complex<double> value, Extreme which) {
    if (which == Extreme::largest) {
        return std::abs(value);
    }
    return which == Extreme::rightmost ? value.real() : -value.real();
}

}  // namespace detail

FERRODROP_API std::vector<Eigenmode> eigenvalues(const Layer& layer, int count,
                                                 const EigenOptions& options) {
    using detail::text;
    const auto [rows, columns] = layer.from();
    const Index size = rows * columns;
    detail::require_positive(options.tolerance, "the tolerance of the eigenvalues");
    if (layer.to() != layer.from() || count < 1 || count > size) {
        throw InputError(text("a layer from ", detail::size_text(layer.from()), " to ",
                              detail::size_text(layer.to()), " values has no ", count,
                              " eigenvalues"));
    }
    // The spare ones keep the last from competing with its neighbour.
    const Index block = count + 2;
    detail::KrylovBlock space(layer, std::min(size, 5 * block + 40));
    std::minstd_rand engine;
    std::vector<Table> next(block, Table(size, 1));
    for (Table& start : next) {
        std::generate_n(start.data(), size, [&] { return 2.0 * engine() / engine.max() - 1; });
    }
    for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
        for (Table& direction : std::exchange(next, {})) {
            space.add(std::move(direction));
        }
        std::vector<detail::Eigenpair> pairs = space.ritz_pairs();
        const auto sort_by = [&](Extreme which) {
            std::ranges::sort(pairs, {}, [which](const detail::Eigenpair& pair) {
                return -detail::extremity(pair.value, which);
            });
        };
        sort_by(Extreme::largest);
        const double allowed = options.tolerance * std::abs(pairs[0].value);
        sort_by(options.which);
        std::vector<Eigenmode> modes;
        bool converged = true;
        for (auto pair = pairs.begin(); pair != pairs.end() && std::ssize(modes) < block; ++pair) {
            const Table y = pair->vector / pair->vector.norm();
            const Table x = space.basis_times(y);
            const Table residual = detail::ritz_residual(pair->value, x, space.images_times(y));
            for (Index c = 0; c < x.cols(); ++c) {
                if (residual.norm() > allowed) {
                    converged = converged && std::ssize(modes) >= count;
                    next.emplace_back(residual.col(c));
                }
                const double sign = x.cols() == 1 ? 0 : 1 - 2 * c;
                modes.push_back({c == 0 ? pair->value : std::conj(pair->value),
                                 x.leftCols(1).reshaped(rows, columns),
                                 sign * x.rightCols(1).reshaped(rows, columns)});
            }
        }
        if (converged) {
            modes.resize(count);
            return modes;
        }
        if (space.room_left() < std::ssize(next) && size > 5 * block + 40) {
            space.restart(pairs, 2 * block + 15);
        }
    }
    throw ConvergenceError(text("the eigenvalues did not converge in ", options.max_iterations,
                                " iterations, so they lie too densely at that end; ask for fewer, "
                                "or for a looser tolerance"));
}

}  // namespace ferrodrop
#endif
