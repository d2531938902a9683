"""What release 0.3 added to the driver. Scripts rely on it: add to it, and never change it."""
import re
import shutil
import subprocess
import unittest

import test_interface as first
import test_interface_0_2 as second
from support import DATA, DRIVER, DriverTest, rows

RUN = """drop-viscosity outer-mu saturation-model relaxation-time field-axis keep-coordinates
    contact-angle advancing receding slip-length pinned bridge box fraction count shear-omega
    chain-gap average-from"""
OPTIONS = {
    "run": RUN,
    "sweep": RUN,
    "equilibrium": f"{first.RUN} {second.RUN} {RUN} vary from",
    "fit": "medium drop-viscosity outer-viscosity tension outer-mu saturation-model",
}
TABLES = {
    "cylinder": "radius length centre axis magnetisation inner-radius velocity",
    "block": "size centre magnetisation velocity",
    "dipole": "velocity",
    "coil": "velocity",
    "step": "ramp",
}

MOMENT = "moment_x moment_y moment_z"
WETTING = "wetted_area angle_min angle_max"
CELL = "viscosity n1 n2 bx by bz chain_mean chain_max chain_endless"
# The new columns of each stored run. The emulsion's checkpoint is in the parts of two ranks.
STORED_RUNS = {
    "wetting": f"{MOMENT} {WETTING} tilt applied_field",
    "rings": f"{MOMENT} {WETTING}",
    "spectral": MOMENT,
    "emulsion": f"{MOMENT} {CELL} tilt shear_stress",
}
LABORATORY = ["--radius", "1 mm", "--tension", "1 mN/m", "--outer-viscosity", "1 Pa s",
              "--drop-viscosity", "1 Pa s", "--mu", 3, "--strength", "100 A/m", "--t-end", 0]


class Interface(DriverTest):
    check_files = first.Interface.check_files

    def check_columns(self, table, names):
        header = (self.out / table).read_text().splitlines()[0].split(",")
        self.assertLessEqual(set(names.split()), set(header), table)

    def first_cells(self, table):
        return {line.split(",")[0] for line in (self.out / table).read_text().splitlines()}

    def test_options(self):
        for command, names in OPTIONS.items():
            said = subprocess.check_output([DRIVER, command, "--help"], text=True)
            listed = re.findall(r"^ +--([a-z-]+)", said, re.MULTILINE)
            self.assertLessEqual(set(names.split()), set(listed), command)

    def test_keys_of_settings_files(self):
        lines = [f"{key} = 1" for key in RUN.split()]
        for table, own in TABLES.items():
            lines += [f"[[{table}]]", *(f"{key} = 1" for key in own.split())]
        (self.scratch / "keys.toml").write_text("\n".join([*lines, "no-such-key = 1"]))
        for command in ("run", "equilibrium"):
            self.call(command, "--config", self.scratch / "keys.toml", status=2,
                      says='"no-such-key"')

    def test_choices(self):
        def check(choices, *arguments):
            said = self.call(*arguments, "no-such-kind", "--out", self.out, status=2)
            self.assertLessEqual(set(choices.split()), set(re.findall("[a-z]+", said)))

        check("exact mean", "run", "--bm", 1, "--saturation", 1, *first.TINY, "--saturation-model")
        check("bm shear extension couette gravity gradient",
              "equilibrium", "--mu", 5, "--bm", 1, "--branch", "--vary")
        check("newtonian kelvin maxwell jeffreys burgers",
              "fit", DATA / "files" / "table_recording.csv", "--radius", 1e-5, "--medium")

    def test_columns_with_units(self):
        self.simulate(*LABORATORY, "--fraction", 0.1, "--shear", "1 1/s", "--level", 2)
        self.check_columns("series.csv", "viscosity_Pa_s n1_Pa by_T shear_stress_J moment_z_A_m2")
        self.check_columns("drops.csv", "chain")
        self.check_files(self.out, {"rheology.csv": "quantity,mean,error,independent_samples"})
        self.assertLessEqual({*CELL.split(), "permeability"}, self.first_cells("rheology.csv"))
        self.simulate(*LABORATORY, "--contact-angle", 90, "--level", 2, "--overwrite")
        self.check_columns("series.csv", "wetted_area_m2")

    def test_files_of_an_equilibrium(self):
        (self.scratch / "one.toml").write_text("[[drop]]")
        self.call("equilibrium", "--config", self.scratch / "one.toml", "--bm", 0, "--gravity", 0.1,
                  "--contact-angle", 90, "--surface", "axisymmetric", "--tolerance", 1e-4,
                  "--min-edge", 0.02, "--branch", "--out", self.out)
        self.check_columns("equilibrium.csv",
                           f"x y z bottom top nodes evaluations gravity {WETTING}")
        self.check_columns("drops.csv", "row id volume z")

    def test_rows_of_a_probe(self):
        self.call("fit", DATA / "files" / "table_recording.csv", "--radius", 1e-5, "--mu", 10,
                  "--tension", 1e-6, "--drop-viscosity", 1e-3, "--medium", "burgers",
                  "--out", self.out)
        self.assertLessEqual({"modulus", "viscosity", "modulus_2", "viscosity_2"},
                             self.first_cells("fit.csv"))

    def test_stored_runs_go_on_like_new_ones(self):
        for name, columns in STORED_RUNS.items():
            with self.subTest(name):
                stored = DATA / "runs" / "0.3.0" / name
                self.simulate("--config", stored / "settings.toml", "--t-end", 0.2, "--overwrite")
                self.check_columns("series.csv", columns)
                resumed = shutil.copytree(stored, self.scratch / name)
                self.simulate("--resume", "--t-end", 0.2, out=resumed)
                old, new = (rows(folder / "series.csv") for folder in (resumed, self.out))
                self.assertEqual([row["t"] for row in old], [0, 0.1, 0.2])
                for column in "volume z a b c moment_y moment_z".split():
                    self.assertAlmostEqual(old[-1][column], new[-1][column], delta=1e-3, msg=column)


if __name__ == "__main__":
    unittest.main()
