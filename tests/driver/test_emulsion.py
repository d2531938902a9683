"""Emulsions in a periodic cell."""
import csv
import math
import os
import subprocess
import unittest

from support import DRIVER, DriverTest, files, rows

COARSE = ["--level", "2", "--split", "0"]
CROWD = ["--fraction", "0.15", "--count", "6", "--mu", "3", "--bm", "1", "--lambda", "2",
         "--field-axis", "0", "1", "0", "--shear", "0.2", *COARSE, "--every", "0.25"]


def means(folder):
    with open(folder / "rheology.csv", newline="") as file:
        return {row["quantity"]: float(row["mean"]) for row in csv.DictReader(file)}


class Emulsion(DriverTest):
    def test_a_lattice_of_spheres_has_its_viscosity_and_permeability(self):
        self.simulate("--fraction", 0.3, "--mu", 20, "--bm", 0, "--lambda", 20, "--shear", 0.1,
                      "--t-end", 0)
        (row,) = rows(self.out / "series.csv")
        self.assertAlmostEqual(row["viscosity"], 1.71203159, delta=1e-3)
        self.assertAlmostEqual(row["bz"], 2.07665541, delta=1e-3)
        self.assertAlmostEqual(means(self.out)["permeability"], 2.07665541, delta=1e-3)

    def test_laboratory_units_give_the_moduli_in_pascals(self):
        # Palierne's moduli at lambda = 1, with tau = 0.01 s and gamma/R = 100 Pa.
        fraction, omega = 0.005, 0.5
        self.simulate("--fraction", fraction, "--radius", "10 um", "--tension", "1 mN/m",
                      "--viscosity", "1 Pa s", "--outer-viscosity", "1 Pa s", "--shear", "1 1/s",
                      "--shear-omega", "50 rad/s", "--strength", "0 mT",
                      "--t-end", "0.3 s", "--every", "5 ms", *COARSE)
        s = 1j * omega
        exact = 100 * s * (1 + 5 * fraction * 28 / (80 + 175 * s))
        found = means(self.out)
        self.assertAlmostEqual(found["storage_modulus_Pa"] / exact.real, 1, delta=0.02)
        self.assertAlmostEqual(found["loss_modulus_Pa"] / exact.imag, 1, delta=3e-4)

    def test_laboratory_units_give_the_viscosity_in_pascal_seconds(self):
        self.simulate("--fraction", 0.002, "--radius", "10 um", "--tension", "1 mN/m",
                      "--lambda", 1, "--outer-viscosity", "3 Pa s", "--shear", "0.3 1/s",
                      "--strength", "0 mT", "--t-end", "1 s", *COARSE)
        # Taylor's viscosity.
        self.assertAlmostEqual(means(self.out)["viscosity_Pa_s"], 3 * (1 + 1.75 * 0.002),
                               delta=1e-4)

    def test_a_random_emulsion_resumes_with_its_bits_on_any_threads(self):
        self.simulate(*CROWD, "--t-end", 1, "--threads", 1, says="the mean viscosity is")
        halves = self.scratch / "halves"
        for end in (0.5, 1):
            self.simulate(*CROWD, "--t-end", end, "--resume", "--threads", 2, out=halves)
        self.assertEqual(files(halves), files(self.out))
        self.assertEqual(len(rows(self.out / "drops.csv")), 6 * 5)

    def test_the_means_may_be_taken_again_from_another_time(self):
        self.simulate("--fraction", 0.1, "--bm", 0, "--lambda", 1, "--shear", 0.2, *COARSE,
                      "--t-end", 2, "--every", 0.5)
        self.simulate("--resume", "--average-from", 1.5)
        last = [row["n1"] for row in rows(self.out / "series.csv")[-2:]]
        self.assertAlmostEqual(means(self.out)["n1"], sum(last) / 2, delta=1e-9)

    def test_a_drop_that_nearly_meets_its_image_is_an_endless_chain(self):
        self.simulate("--box", 5, 5, 2.1, "--bm", 0, "--lambda", 1, "--t-end", 0)
        (row,) = rows(self.out / "series.csv")
        self.assertEqual((row["chain_max"], row["chain_endless"]), (1, 1))

    def test_a_dilute_cell_has_the_equilibrium_of_free_space(self):
        case = ["equilibrium", "--mu", 5, "--bm", 3]
        self.call(*case, "--out", self.scratch / "free")
        self.call(*case, "--box", 60, "--out", self.out)
        self.assertAlmostEqual(rows(self.out / "equilibrium.csv")[0]["a"],
                               rows(self.scratch / "free" / "equilibrium.csv")[0]["a"], delta=1e-3)

    def test_what_cannot_repeat_is_refused(self):
        for more, cause in ((["--box", 4, "--floor", -2], "periodic cell"),
                            (["--box", 4, "--gradient", 0.1], "uniform"),
                            (["--box", 4, "--surface", "spectral"], "triangles"),
                            (["--box", 1.9], "image"),
                            (["--fraction", 0.6], "at most 0.5"),
                            (["--box", 4, "--count", 30], "too dense"),
                            (["--count", 3], "--fraction")):
            with self.subTest(more):
                self.simulate("--mu", 2, "--bm", 1, "--lambda", 1, "--t-end", 1, *more, status=2,
                              says=cause)
                self.assertFalse(self.out.exists())

    @unittest.skipUnless(os.environ.get("FERRODROP_MPIEXEC"), "needs MPI")
    def test_ranks_write_what_one_process_does(self):
        self.simulate(*CROWD, "--t-end", 1)
        shared = self.scratch / "shared"
        for ranks, end in ((2, 0.5), (3, 1)):
            subprocess.run([os.environ["FERRODROP_MPIEXEC"], "-n", str(ranks), DRIVER, "run",
                            *CROWD, "--t-end", str(end), "--resume", "--out", shared], check=True,
                           timeout=200)
        self.assertEqual(files(shared).keys(), files(self.out).keys())
        for name in ("series.csv", "drops.csv"):
            for row, exact in zip(rows(shared / name), rows(self.out / name), strict=True):
                for column in row.keys() - {"evaluations", "lag", "tilt"}:
                    self.assertTrue(math.isclose(row[column], exact[column], rel_tol=2e-3,
                                                 abs_tol=5e-3), (name, column, row, exact))


if __name__ == "__main__":
    unittest.main()
