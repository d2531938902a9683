/// A Mesh of one drop, x(theta, phi) = sum of c_lm Y_lm(theta, phi) over degrees l <= p. Its nodes
/// are a Gauss grid that is fine enough to form loads without aliasing.
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/mesh/spectral/basis.hpp"
#include "ferrodrop/mesh/spectral/mirrors.hpp"

namespace ferrodrop {

class SpectralMesh {
public:
    /// `resolution()` and `coefficients()` of a mesh give it back bit for bit.
    /// @throws MeshError if the surface is degenerate or inside out.
    FERRODROP_API SpectralMesh(const Resolution& resolution, Vectors coefficients);

    Index size() const { return data_->positions.rows(); }
    const Vectors& positions() const { return data_->positions; }
    const Vectors& normals() const { return data_->normals; }
    const Scalars& weights() const { return data_->weights; }
    const Curvatures& curvatures() const { return data_->curvatures; }
    /// Half the shortest wavelength that the degree resolves.
    const Scalars& spacing() const { return data_->spacing; }
    const Drops& drops() const { return data_->drops; }

    const Resolution& resolution() const { return basis_->resolution; }
    int degree() const { return resolution().degree; }
    /// A row for each harmonic.
    const Vectors& coefficients() const { return data_->coefficients; }
    /// The point of the unit sphere that each node is the image of.
    const Vectors& directions() const { return basis_->nodes.directions(); }
    /// Whether turning the sphere about z turns the surface alike, to rounding error.
    bool axisymmetric() const { return data_->axisymmetric; }

    const std::vector<detail::Mirror>& mirrors() const { return data_->mirrors; }

    /// The surface at any polar angle and azimuth of the unit sphere.
    Vec3 position(double theta, double phi) const {
        return detail::overlaps(coefficients(), basis_->harmonics.at(theta, phi));
    }

    FERRODROP_API Vectors gradient(const Scalars& f) const;

    /// The surface of this degree that is nearest to the given nodes.
    /// @throws InputError if they break a promise of axial symmetry.
    FERRODROP_API SpectralMesh moved(const Vectors& to) const;

    /// The same series, cut off or padded with zeros.
    SpectralMesh with(const Resolution& other) const {
        auto to = std::make_shared<const detail::Basis>(other);
        return {to, to->harmonics.adopt(basis_->harmonics, coefficients())};
    }

    const detail::Basis& basis() const { return *basis_; }
    /// Where operators keep what they build once per geometry.
    const Memo& memo() const { return data_->memo; }

private:
    struct Data {
        Vectors coefficients;
        Vectors positions;
        Vectors normals;
        Vectors theta_gradient;
        Vectors phi_gradient;
        Scalars weights;
        Scalars spacing;
        Curvatures curvatures;
        Drops drops;
        bool axisymmetric = false;
        std::vector<detail::Mirror> mirrors;
        Memo memo;
    };

    FERRODROP_API SpectralMesh(std::shared_ptr<const detail::Basis> basis, Vectors coefficients);

    /// The few longitudes of an axial mesh would drop or alias any other shape without a word.
    FERRODROP_API void require_axisymmetric(const Vectors& x) const;

    /// dx/dphi = z x (x - centre)
    FERRODROP_API bool turns_with_sphere(Vectors series) const;

    /// The fundamental forms, in the orthonormal frame of the unit sphere.
    FERRODROP_API void measure(Data& data) const;

    std::shared_ptr<const detail::Basis> basis_;
    std::shared_ptr<const Data> data_;
};

static_assert(Mesh<SpectralMesh>);

/// The ellipsoid with the given semi-axes along x, y and z. Every degree holds it exactly.
inline SpectralMesh spectral_ellipsoid(const Vec3& semi_axes, const Resolution& resolution) {
    for (const double axis : semi_axes) {
        detail::require_positive(axis, "each semi-axis");
    }
    const Resolution full = detail::completed(resolution);
    if (full.axial() && std::abs(semi_axes.x() - semi_axes.y()) > 1e-13 * semi_axes.x()) {
        throw InputError("axial symmetry needs equal semi-axes along x and y");
    }
    const detail::Harmonics harmonics(full.degree, full.order);
    Vectors series = Vectors::Zero(harmonics.size(), 3);
    series(harmonics.index(1, 1), 0) = semi_axes.x();
    series(harmonics.index(1, 1, true), 1) = semi_axes.y();
    series(harmonics.index(1, 0), 2) = semi_axes.z();
    return {full, std::sqrt(4 * pi / 3) * series};
}

inline SpectralMesh spectral_ellipsoid(const Vec3& semi_axes, int degree = 12,
                                       Symmetry symmetry = Symmetry::none) {
    return spectral_ellipsoid(semi_axes, detail::resolution_of(degree, symmetry));
}

inline SpectralMesh spectral_sphere(int degree = 12, Symmetry symmetry = Symmetry::none) {
    return spectral_ellipsoid(Vec3::Ones(), degree, symmetry);
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop {

FERRODROP_API Vectors SpectralMesh::gradient(const Scalars& f) const {
    detail::require_one_each(f.size(), size());
    const detail::SphereGrid& grid = basis_->fine;
    const Table series = grid.coefficients(f);
    const Scalars by_theta = grid.theta_derivative(series);
    const Scalars by_phi = grid.values(grid.harmonics().phi_derivative(series));
    return by_theta.asDiagonal() * data_->theta_gradient +
           by_phi.asDiagonal() * data_->phi_gradient;
}

FERRODROP_API SpectralMesh SpectralMesh::moved(const Vectors& to) const {
    if (to.rows() != size()) {
        throw InputError(detail::text(to.rows(), " positions for ", size(), " nodes"));
    }
    if (resolution().axial()) {
        require_axisymmetric(to);
    }
    Vectors series = basis_->nodes.coefficients(to);
    if (!mirrors().empty()) {
        detail::clear_rounding(basis_->harmonics, series);
    }
    return {basis_, std::move(series)};
}

FERRODROP_API void SpectralMesh::measure(Data& data) const {
    const detail::SphereGrid& grid = basis_->nodes;
    const detail::Harmonics& harmonics = basis_->harmonics;
    const Table series = data.coefficients;
    const Table turned = harmonics.phi_derivative(series);
    const Scalars eigenvalues = harmonics.each([](auto h) { return -h.l * (h.l + 1); });
    const Vectors by_theta = grid.theta_derivative(series);
    const Vectors by_phi = grid.values(turned);
    const Vectors by_both = grid.theta_derivative(turned);
    const Vectors by_phi_twice = grid.values(harmonics.phi_derivative(turned));
    const Vectors laplacian = grid.values(eigenvalues.asDiagonal() * series);
    data.positions = grid.values(series);
    data.normals = data.theta_gradient = data.phi_gradient = Vectors(grid.size(), 3);
    data.weights = data.spacing = Scalars(grid.size());
    data.curvatures.resize(grid.size(), 2);
    for (Index i = 0; i < grid.size(); ++i) {
        const double sine = grid.directions().row(i).head<2>().norm();
        const Vec3 a = at(by_theta, i);
        const Vec3 b = at(by_phi, i) / sine;
        const double area = a.cross(b).norm();
        const Vec3 n = a.cross(b) / area;
        const Vec3 dual_a = b.cross(n) / area;
        const Vec3 dual_b = n.cross(a) / area;
        const double bb = -n.dot(at(by_phi_twice, i)) / (sine * sine);
        const double ab = -n.dot(at(by_both, i)) / sine;
        const double aa = -n.dot(at(laplacian, i)) - bb;
        // The shape operator in the frame whose first axis lies along a.
        const double length = a.norm();
        const double skew = a.dot(b) / (length * length);
        const double along = aa / (length * length);
        const double mixed = (ab - skew * aa) / area;
        const double across = (bb - skew * (2 * ab - skew * aa)) * dual_b.squaredNorm();
        const double spread = std::sqrt(std::pow(along - across, 2) / 4 + mixed * mixed);
        data.curvatures(i, 0) = (along + across) / 2 + spread;
        data.curvatures(i, 1) = (along + across) / 2 - spread;
        data.normals.row(i) = n;
        data.theta_gradient.row(i) = dual_a;
        data.phi_gradient.row(i) = dual_b / sine;
        data.weights[i] = area * grid.weights()[i];
        data.spacing[i] = pi / degree() * area * std::sqrt(2 / (a.squaredNorm() + b.squaredNorm()));
    }
}

FERRODROP_API SpectralMesh::SpectralMesh(const Resolution& resolution, Vectors coefficients)
    : SpectralMesh(std::make_shared<const detail::Basis>(resolution), std::move(coefficients)) {}

FERRODROP_API SpectralMesh::SpectralMesh(std::shared_ptr<const detail::Basis> basis,
                                         Vectors coefficients)
    : basis_(std::move(basis)) {
    if (coefficients.rows() != basis_->harmonics.size()) {
        throw InputError(detail::text(coefficients.rows(), " coefficients were given for ",
                                      basis_->harmonics.size(), " harmonics"));
    }
    auto data = std::make_shared<Data>();
    data->coefficients = std::move(coefficients);
    measure(*data);
    const Vectors arms = data->positions.rowwise() - data->positions.row(0);
    if (!data->curvatures.allFinite() || !(dots(arms, data->normals).dot(data->weights) > 0)) {
        throw MeshError("the spectral surface is degenerate, inside out or not finite");
    }
    data->drops = {1, std::vector<int>(data->positions.rows(), 0)};
    data->axisymmetric = turns_with_sphere(data->coefficients);
    if (!resolution().axial()) {
        data->mirrors = detail::mirrors_of(basis_->harmonics, data->coefficients);
    }
    data_ = std::move(data);
}

FERRODROP_API void SpectralMesh::require_axisymmetric(const Vectors& x) const {
    const detail::SphereGrid& grid = basis_->nodes;
    const Vectors arms = x.rowwise() - x.colwise().mean();
    const double allowed = 1e-7 * arms.cwiseAbs().maxCoeff();
    for (Index i = 0; i < grid.size(); ++i) {
        const Index j = i % grid.longitudes();
        const double c = grid.waves()(j, 1);
        const double s = grid.waves()(j, 2);
        const Vec3 a = at(arms, i - j);
        if ((at(arms, i) - Vec3(c * a[0] - s * a[1], s * a[0] + c * a[1], a[2])).norm() > allowed) {
            throw InputError("the shape is not symmetric about z; use Symmetry::none");
        }
    }
}

FERRODROP_API bool SpectralMesh::turns_with_sphere(Vectors series) const {
    series.row(0).setZero();
    Table excess = basis_->harmonics.phi_derivative(series);
    excess.col(0) += series.col(1);
    excess.col(1) -= series.col(0);
    return excess.norm() <= 1e-11 * series.norm();
}

}  // namespace ferrodrop
#endif
