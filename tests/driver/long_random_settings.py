"""Seeded random runs across all surfaces and options. Each ends, or stops with a true cause."""
import concurrent.futures
import math
import os
import random
import re
import subprocess
import unittest

from support import DRIVER, DriverTest, rows

RUNS = 300
# Each cause, with what the last row of the series must show if it is true.
TRUE_CAUSES = {
    "about to come into contact|a source of the field": lambda text, last: (
        text.count("[[drop]]") > 1 or re.search("floor|ceiling|dipole|fraction", text)),
    "pinch off|it is a sheet": lambda text, last: last["a"] > 2.5 * last["c"],
    "more than the limit of": lambda text, last: last["nodes"] > 1000,
    "spectral": lambda text, last: last["a"] > 1.3 * last["c"],
    "tension is about to vanish": lambda text, last: last["surfactant_max"] > 1.05,
    # The flow must have swept the field aside. `check` also has a finer mesh confirm it.
    "front": lambda text, last: any(
        last[f"{name}_min"] < 0.5 * last[f"{name}_max"]
        for name, key in (("surfactant", "elasticity"), ("charge", "charge-time")) if key in text),
}
# These end the physics. The other causes are limits of the method.
EVENTS = "about to come into contact|a source of the field|pinch off|tension is about to vanish"


class Settings:
    """The options are drawn so that they fit together, and the meshes are coarse."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.values, self.tables = {}, []
        self.surface = ["triangles", "axisymmetric", "triangles", "spectral", "triangles",
                        "axisymmetric", "triangles", "paper"][seed % 8]
        self.rings = self.surface == "axisymmetric"
        self.refines = self.surface in ("triangles", "axisymmetric")
        for part in (self.resolution, self.fluid, self.field, self.drops, self.surroundings,
                     self.cell):
            part()

    def often(self, share):
        return self.chance.random() < share

    def between(self, low, high):
        return float(f"{self.chance.uniform(low, high):.3g}")

    def decades(self, low, high):
        return float(f"{math.exp(self.chance.uniform(math.log(low), math.log(high))):.3g}")

    def place(self, reach, z):
        return [0 if self.rings else self.between(-reach, reach) for _ in "xy"] + [z]

    def resolution(self):
        self.values |= {
            "triangles": {"level": 2, "split": 0.35, "min-edge": 0.05, "tolerance": 3e-3},
            "paper": {"scheme": "paper", "level": 2, "split": 0.4, "min-edge": 0.06},
            "spectral": {"surface": "spectral", "degree": 8, "tolerance": 1e-3, "level": 1},
            "axisymmetric": {"surface": "axisymmetric", "tolerance": 1e-4, "min-edge": 0.02,
                             "level": 1}}[self.surface]
        if self.surface != "paper" and self.often(0.1):
            self.values = {"surface": self.surface, "accuracy": 2e-2}
        if self.surface != "spectral":
            self.values["max-nodes"] = 8000 if "accuracy" in self.values else 2500

    def fluid(self):
        viscosity = 0 if self.often(0.05) else self.decades(0.03, 100)
        end = float(f"{self.decades(3, 30) * (1 + viscosity)**0.6:.3g}")
        self.values |= {"mu": self.decades(0.3, 30), "lambda": viscosity, "t-end": end,
                        "every": end / 2, "bm": 0 if self.often(0.15) else self.decades(1, 20)}
        if self.often(0.2):
            self.values |= {"conductivity": self.decades(0.05, 20), "mu": self.decades(0.2, 5),
                            "bm": self.between(0.3, 4)}
            if self.often(0.5):
                self.values["charge-time"] = self.decades(0.03, 3)
        else:
            if self.often(0.2):
                self.values |= {"saturation": self.decades(0.5, 30), "mu": self.decades(1.5, 30)}
            if self.often(0.1):
                self.values["field-tension"] = self.between(-0.1, 0.5)
        if self.often(0.2):
            self.values |= {"elasticity": self.between(0.05, 0.4),
                            "coverage": self.between(0.1, 0.8)}
            if self.often(0.7):
                self.values["peclet"] = self.decades(0.01, 300)

    def field(self):
        kinds = ["constant", "constant", "oscillating"]
        kinds += ["averaged"] * ("charge-time" not in self.values)
        kinds += ["rotating", "rotating", "precessing"] * (not self.rings)
        kind = self.values["field"] = self.chance.choice(kinds)
        if kind not in ("constant", "averaged"):
            self.values["omega"] = self.decades(0.05, 5)
        if kind == "precessing":
            self.values["cone-angle"] = self.between(10, 80)
        if self.often(0.1):
            self.values["bias"] = self.place(0.3, self.between(-0.3, 0.3))
        if self.often(0.1):
            self.values["gradient"] = self.between(-0.05, 0.05)
        if self.often(0.07):
            self.tables += [("dipole", {"centre": self.place(1, -7), "moment": [0, 0, 30]})]
        if self.often(0.07):
            self.tables += [("coil", {"radius": 8, "strength": self.between(-0.4, 0.4)})]
        if self.often(0.1):
            self.tables += [("step", {"time": k * self.values["t-end"] / 3,
                                      "strength": self.between(0, 1.1)}) for k in range(3)]

    def drops(self):
        self.top = self.bottom = 1.0
        if self.surface != "spectral" and self.often(0.4):
            self.top = -1.0
            for k in range(self.chance.choice([2, 2, 3])):
                radius = self.between(0.5, 1)
                middle = round(self.top + radius + (k > 0) * self.between(0.2, 0.8), 3)
                self.top = middle + radius
                self.tables += [("drop", {
                    "centre": self.place(0.4, middle), "radius": radius,
                    "gamma": self.between(0.6, 1.5), "lambda": self.decades(0.2, 5)})]
        elif self.often(0.4):
            length = self.decades(0.4, 3) if self.often(0.8) or not self.refines else 10
            self.values["axes"] = [1, 1 if self.rings else self.between(0.8, 1.2), length]
            self.top = self.bottom = 1.1 * length**(2 / 3)
        if not self.rings and self.often(0.2):
            self.values |= {"noise": 0.02, "seed": self.chance.randrange(1000)}
        if self.refines:
            self.values |= {"pinch": self.chance.choice(["stop", "split"]),
                            "contact": self.chance.choice(["stop", "merge", "repel"])}

    def surroundings(self):
        if self.often(0.3):
            self.values["gravity"] = self.between(-1, 2)
        if self.refines and self.often(0.3):
            if self.often(0.85):
                self.values["floor"] = round(-self.bottom - self.between(0.2, 1.5), 3)
                if not self.rings and self.often(0.4):
                    self.values["couette"] = self.between(-0.3, 0.3)
            if "floor" not in self.values or self.often(0.4):
                self.values["ceiling"] = round(self.top + self.between(0.2, 1.5), 3)
        elif self.often(0.35):
            flow = "extension" if self.rings or self.often(0.4) else "shear"
            self.values[flow] = self.between(-0.2, 0.2) * (1 if flow == "extension" else 3)
        if self.often(0.1):
            self.values["grid"] = [5, 1, 5]

    def cell(self):
        """A third of the runs on triangles become emulsions, without what cannot repeat."""
        if self.surface != "triangles" or not self.often(0.33):
            return
        for name in ("floor", "ceiling", "couette", "gradient", "grid", "axes", "extension"):
            self.values.pop(name, None)
        self.tables = [table for table in self.tables if table[0] == "step"]
        self.values |= {"fraction": self.between(0.02, 0.25), "shear": self.between(-0.3, 0.3),
                        "count": self.chance.choice([1, 2, 4]), "max-nodes": 8000}
        if self.often(0.3):
            self.values["shear-omega"] = self.decades(0.1, 3)
        if self.values["count"] > 1:
            self.values["seed"] = self.chance.randrange(1000)

    def text(self):
        def lines(values):
            return "".join(f"{key} = {value!r}\n" for key, value in values.items())

        tables = (f"[[{name}]]\n{lines(row)}" for name, row in self.tables)
        return lines(self.values) + "".join(tables)


class RandomSettings(DriverTest):
    def run_case(self, seed):
        config = self.scratch / f"{seed}.toml"
        config.write_text(Settings(seed).text())
        threads = str(1 + seed % 2)
        return subprocess.run([DRIVER, "run", "--config", config, "--threads", threads, "--out",
                               self.scratch / str(seed)], capture_output=True, text=True,
                              timeout=600)

    def check(self, seed, done):
        text, folder = Settings(seed).text(), self.scratch / str(seed)
        if done.returncode == 2:
            self.assertIn("at t = 0 the shape needs more than the limit", done.stderr, text)
            return
        self.assertIn(done.returncode, (0, 1), text + done.stderr)
        for table in folder.glob("[sd]*.csv"):
            for row in rows(table):
                self.assertFalse(any(map(math.isnan, row.values())), text)
        first, *_, last = rows(folder / "series.csv") * 2
        self.assertAlmostEqual(last["volume"] / first["volume"], 1, delta=1e-8, msg=text)
        if "surfactant_total" in last:
            self.assertAlmostEqual(last["surfactant_total"] / first["surfactant_total"], 1,
                                   delta=1e-8, msg=text)
        if done.returncode == 0:
            self.assertEqual(last["t"], Settings(seed).values["t-end"])
        else:
            self.assertTrue(any(re.search(cause, done.stderr) and holds(text, last)
                                for cause, holds in TRUE_CAUSES.items()), text + done.stderr)
            if "front" in done.stderr:
                self.check_front(seed, last["t"])

    def check_front(self, seed, time):
        """A front steepens in time, so a finer mesh follows it further. Noise would come sooner."""
        settings = Settings(seed)
        finer = {"level": 3, "split": 0.25, "max-nodes": 20000, "accuracy": 2e-3,
                 "tolerance": settings.values.get("tolerance", 0) / 10}
        settings.values |= {key: value for key, value in finer.items() if key in settings.values}
        settings.values |= {"t-end": 1.02 * time, "every": 1.02 * time}
        config = self.scratch / f"{seed}_finer.toml"
        config.write_text(settings.text())
        done = subprocess.run([DRIVER, "run", "--config", config, "--out", config.with_suffix("")],
                              capture_output=True, text=True, timeout=3600)
        self.assertNotIn("front", done.stderr, settings.text())

    def test_each_run_ends_or_names_a_true_cause(self):
        stopped = limited = 0
        with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
            for seed, run in enumerate([pool.submit(self.run_case, k) for k in range(RUNS)]):
                with self.subTest(seed=seed):
                    self.check(seed, run.result())
                    if run.result().returncode != 0:
                        stopped += 1
                        limited += not re.search(EVENTS, run.result().stderr)
        self.assertLessEqual(stopped, RUNS / 5)
        self.assertLessEqual(limited, RUNS / 15)


if __name__ == "__main__":
    unittest.main()
