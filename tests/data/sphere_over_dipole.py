"""Reference values for a unit sphere with Langevin's law above a dipole, whose field at the centre
is 1. It shares nothing with the library: the potential inside is the polynomial of least energy,
and the one outside is a series of multipoles."""
import numpy as np
import numpy.typing as npt
from numpy.polynomial.legendre import Legendre, leggauss

Array = npt.NDArray[np.float64]


def gradients(degree: int, r: Array, c: Array) -> tuple[Array, Array, Array]:
    """The radial and polar slopes of each r^n P_k(2 r^2 - 1) P_n(c), and its n."""
    radial, polar, orders = [], [], []
    for n in range(degree + 1):
        for k in range(n == 0, (degree - n) // 2 + 1):
            wave, profile, s = Legendre.basis(n), Legendre.basis(k), 2 * r * r - 1
            radial.append((n * profile(s) + 4 * r * r * profile.deriv()(s)) * r**(n - 1) * wave(c))
            polar.append(-r**(n - 1) * profile(s) * np.sqrt(1 - c * c) * wave.deriv()(c))
            orders.append(n)
    return np.array(radial).T, np.array(polar).T, np.array(orders)


def solve(mu: float, s: float, distance: float, degree: int) -> None:
    knee = 3 * (mu - 1) / s

    def susceptibility(h: Array) -> Array:
        return np.asarray(s * (1 / np.tanh(knee * h) - 1 / (knee * h)) / h)

    cosines, around = leggauss(2 * degree + 4)
    radii, outward = leggauss(degree + 6)
    radii = (radii + 1) / 2
    r, c = (grid.ravel() for grid in np.meshgrid(radii, cosines))
    weights = np.pi * np.outer(around, outward * radii**2).ravel()
    radial, polar, orders = gradients(degree, r, c)
    n = np.arange(1, degree + 1)
    traces = 1.0 * (orders == n[:, None])
    applied = -(n + 1) * (-1.0)**n * distance**(1.0 - n) / 2
    # On the sphere, the mode n has Bn = (2 n + 1) applied - (n + 1) psi.
    outer = traces.T @ ((4 * np.pi * (n + 1) / (2 * n + 1))[:, None] * traces)
    h = np.ones_like(r)
    for _ in range(60):
        stiff = (weights * (1 + susceptibility(h)))[:, None]
        psi = np.linalg.solve(radial.T @ (stiff * radial) + polar.T @ (stiff * polar) + outer,
                              traces.T @ (4 * np.pi * applied))
        h = np.hypot(radial @ psi, polar @ psi)

    def load(c: Array) -> Array:
        normal, along = (slopes @ psi for slopes in gradients(degree, np.ones_like(c), c)[:2])
        x = knee * np.hypot(normal, along)
        work = s / knee * (x + np.log((1 - np.exp(-2 * x)) / (2 * x)))
        return np.asarray(work + (susceptibility(x / knee) * normal)**2 / 2)

    print(mu, s, distance, "force", 2 * np.pi * around @ (load(cosines) * cosines),
          "moment", 4 * np.pi * (applied[0] - traces[0] @ psi),
          "top and bottom", load(np.array([1.0, -1.0])))


if __name__ == "__main__":
    solve(2, 0.0125, 3, 18)
    solve(3, 0.5, 2, 34)
    solve(10, 2, 3, 26)
