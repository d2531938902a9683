// Surface physics on a spectral surface.
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

#include "support/surface_cases.hpp"

TEST_CASE("a spectral surface has an exact divergence and Laplacian") {
    CHECK(surface_cases::calculus_error(fd::spectral_sphere(8)) < 1e-10);
}

TEST_CASE("charge and surfactant on a spectral surface follow the reference") {
    surface_cases::check_references(fd::spectral_sphere(12, fd::Symmetry::axial), 1e-4, 1e-4);
}

TEST_CASE("stiff diffusion does not limit the steps of a spectral surface") {
    surface_cases::check_stiff_diffusion(fd::spectral_sphere(8, fd::Symmetry::axial), 1e-5);
}

TEST_CASE("values follow a spectral surface to another parametrisation") {
    const fd::SpectralMesh from = fd::spectral_ellipsoid({1.4, 1, 0.8}, 10);
    const fd::Mat3 turn = Eigen::AngleAxisd(0.7, fd::Vec3(1, 2, 2) / 3).toRotationMatrix();
    const fd::Vectors slid = from.directions() * turn * fd::Vec3(1.4, 1, 0.8).asDiagonal();
    const fd::SpectralMesh to = from.moved(slid).with({.degree = 14});
    const auto values = [](const fd::SpectralMesh& mesh) -> fd::Scalars {
        return mesh.positions().col(0).cwiseProduct(mesh.positions().col(2));
    };
    CHECK((resampled(from, values(from), to) - values(to)).cwiseAbs().maxCoeff() < 1e-9);
}
