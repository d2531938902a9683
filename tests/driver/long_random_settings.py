"""Seeded random runs across all surfaces and options. Each ends, or stops with a true cause."""
import concurrent.futures
import math
import os
import re
import subprocess
import unittest

from random_settings import Settings
from support import DRIVER, DriverTest, rows

RUNS = 300
# Each cause, with what the last row of the series must show if it is true.
TRUE_CAUSES = {
    "about to come into contact|a source of the field": lambda text, last: (
        text.count("[[drop]]") > 1
        or re.search("floor|ceiling|dipole|cylinder|block|fraction", text)),
    "its own image": lambda text, last: "fraction" in text and "merge" in text,
    # The force of a lagging magnetisation along a cone draws a jet from it.
    "pinch off|it is a sheet": lambda text, last: (
        last["a"] > 2.5 * last["c"] or ("relaxation-time" in text and last["cutoff"] == 1)),
    "more than the limit of": lambda text, last: last["nodes"] > 1000,
    "spectral": lambda text, last: last["a"] > 1.3 * last["c"],
    "tension is about to vanish": lambda text, last: last["surfactant_max"] > 1.05,
    # The flow must have swept the field aside. `check` also has a finer mesh confirm it.
    "front": lambda text, last: any(
        last[f"{name}_min"] < 0.5 * last[f"{name}_max"]
        for name, key in (("surfactant", "elasticity"), ("charge", "charge-time")) if key in text),
}
# These end the physics. The other causes are limits of the method.
EVENTS = "into contact|a source of the field|its own image|pinch off|tension is about to vanish"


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
