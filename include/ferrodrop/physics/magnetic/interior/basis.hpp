/// Smooth functions in one drop: polynomials in the frame of its second moments, and a bump
/// 1/sqrt(r^2 + width^2) wherever it has finer features.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/linear/dense/principal_axes.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop::detail {

/// What the functions may do around the z axis.
enum class Waves {
    any,
    /// They depend on r and z alone.
    none,
    /// They are such functions times 1, x and y.
    first
};

class InteriorBasis {
public:
    struct Bump {
        Vec3 centre;
        double width;
    };

    FERRODROP_API InteriorBasis(const Moments& drop, int degree, std::vector<Bump> bumps,
                                Waves waves);

    int degree() const { return degree_; }

    /// A column for each function. The constant one is left out.
    FERRODROP_API Table values(const Vectors& points) const;
    /// The same for their gradients, with the rows of all x components, then y, then z. Those of a
    /// point are multiplied by its factor.
    FERRODROP_API Table slopes(const Vectors& points, const Scalars& factors) const;

private:
    /// The functions of space, or those of the plane y = 0 that are even in x. With factors, their
    /// slopes.
    FERRODROP_API Table plain(const Vectors& points, const Scalars& factors = {}) const;

    Vec3 centre_;
    /// It maps the ellipsoid with the drop's second moments to the unit ball.
    Mat3 to_ball_;
    int degree_;
    /// The degrees of the Legendre polynomials in each product.
    std::vector<std::array<int, 3>> terms_;
    std::vector<Bump> bumps_;
    Waves waves_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API InteriorBasis::InteriorBasis(const Moments& drop, int degree, std::vector<Bump> bumps,
                                           Waves waves)
    : centre_(drop.centroid),
      to_ball_(
          PrincipalAxes(drop.covariance).mapped([](double v) { return 1 / std::sqrt(5 * v); })),
      degree_(degree),
      bumps_(std::move(bumps)),
      waves_(waves) {
    for (int i = 0; i <= degree; ++i) {
        for (int j = 0; i + j <= degree; ++j) {
            for (int k = i + j == 0 ? 1 : 0; i + j + k <= degree; ++k) {
                if (waves == Waves::any || (i % 2 == 0 && j == 0)) {
                    terms_.push_back({i, j, k});
                }
            }
        }
    }
}

FERRODROP_API Table InteriorBasis::plain(const Vectors& points, const Scalars& factors) const {
    using Column = Eigen::ArrayXd;
    const Index count = points.rows();
    const Index polynomials = std::ssize(terms_);
    const bool sloped = factors.size() > 0;
    Table all((sloped ? 3 : 1) * count, polynomials + std::ssize(bumps_));
    const auto part = [&](Index f, int c) { return all.col(f).segment(c * count, count).array(); };

    const Vectors inside =
        tabulate(count, [&](Index q) { return to_ball_ * (at(points, q) - centre_); });
    std::array<std::vector<Column>, 3> legendre;
    std::array<std::vector<Column>, 3> derivative;
    for (int c = 0; c < 3; ++c) {
        std::vector<Column>& p = legendre[c] = {Column::Ones(count), inside.col(c)};
        derivative[c] = {Column::Zero(count), p[0]};
        for (int n = 1; n < degree_; ++n) {
            p.emplace_back((2 * n + 1.0) / (n + 1) * p[1] * p[n] - n / (n + 1.0) * p[n - 1]);
            derivative[c].emplace_back(derivative[c][n - 1] + (2 * n + 1.0) * p[n]);
        }
    }
    parallel_for(polynomials, 32, [&](Index f) {
        const auto [i, j, k] = terms_[f];
        const auto& [x, y, z] = legendre;
        part(f, 0) = x[i] * y[j] * z[k];
        for (int c = 0; c < 3 && sloped; ++c) {
            part(f, c) = factors.array() * (to_ball_(0, c) * derivative[0][i] * y[j] * z[k] +
                                            to_ball_(1, c) * x[i] * derivative[1][j] * z[k] +
                                            to_ball_(2, c) * x[i] * y[j] * derivative[2][k]);
        }
    });
    parallel_for(std::ssize(bumps_), 32, [&](Index b) {
        Bump bump = bumps_[b];
        const auto offset = [&](int c) { return points.col(c).array() - bump.centre[c]; };
        all.col(polynomials + b).setZero();
        for (int images = waves_ == Waves::any ? 1 : 2; images > 0; --images) {
            const Column height = (offset(0).square() + offset(1).square() + offset(2).square() +
                                   bump.width * bump.width)
                                      .sqrt()
                                      .inverse();
            if (!sloped) {
                part(polynomials + b, 0) += height;
            }
            for (int c = 0; c < 3 && sloped; ++c) {
                part(polynomials + b, c) -= factors.array() * height.cube() * offset(c);
            }
            bump.centre[0] *= -1;
        }
    });
    return all;
}

/// The points, turned about z into the plane y = 0.
inline Vectors on_meridian(const Vectors& points) {
    return tabulate(points.rows(), [&](Index q) {
        return Vec3(std::hypot(points(q, 0), points(q, 1)), 0, points(q, 2));
    });
}

FERRODROP_API Table InteriorBasis::values(const Vectors& points) const {
    Table all = plain(waves_ == Waves::any ? points : on_meridian(points));
    if (waves_ == Waves::first) {
        // Each function, and the constant one, times x and times y.
        const Index round = all.cols();
        all.conservativeResize(Eigen::NoChange, 3 * round + 2);
        for (Index k = 0; k < 2 * round + 2; ++k) {
            all.col(round + k) = points.col(k % 2);
            if (k < 2 * round) {
                all.col(round + k).array() *= all.col(k / 2).array();
            }
        }
    }
    return all;
}

FERRODROP_API Table InteriorBasis::slopes(const Vectors& points, const Scalars& factors) const {
    if (waves_ == Waves::any) {
        return plain(points, factors);
    }
    const Index count = points.rows();
    const Vectors meridian = on_meridian(points);
    Table all = plain(meridian, factors);
    const Index round = all.cols();
    const auto part = [&](Index f, Index c) {
        return all.col(f).segment(c * count, count).array();
    };
    const Vectors outward =
        scaled(tabulate(count, [&](Index q) { return 1 / (meridian(q, 0) + 1e-300); }), points);
    for (Index f = 0; f < round; ++f) {
        part(f, 1) = part(f, 0) * outward.col(1).array();
        part(f, 0) *= outward.col(0).array();
    }
    if (waves_ == Waves::first) {
        const Table heights = scaled(factors, plain(meridian));
        all.conservativeResize(Eigen::NoChange, 3 * round + 2);
        all.rightCols(2).setZero();
        for (Index k = 0; k < 2 * round + 2; ++k) {
            for (Index c = 0; c < 3 && k < 2 * round; ++c) {
                part(round + k, c) = part(k / 2, c) * points.col(k % 2).array();
            }
            part(round + k, k % 2) +=
                Eigen::ArrayXd::Map(k < 2 * round ? &heights(0, k / 2) : factors.data(), count);
        }
    }
    return all;
}

}  // namespace ferrodrop::detail
#endif
