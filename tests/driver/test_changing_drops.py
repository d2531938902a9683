"""Runs whose drops split, merge and repel."""
import csv
import math
import signal
import subprocess
import sys
import time
import unittest

import meshio

from support import DATA, DRIVER, DriverTest, dumbbell, files, rows

COARSE = ["--level", 2, "--split", 0.35, "--min-edge", 0.04]
PAIR = """[[drop]]
centre = [0, 0, -1]
gravity = -1

[[drop]]
centre = [0.2, 0, 1]
radius = 0.8
mu = 4
lambda = 2
gravity = 2
"""


def events(folder):
    with open(folder / "events.csv", newline="") as file:
        return list(csv.DictReader(file))


class ChangingDrops(DriverTest):
    def pair(self, *options):
        (self.scratch / "pair.toml").write_text(PAIR)
        return ["--config", self.scratch / "pair.toml", "--mu", 10, "--bm", 8, "--lambda", 1,
                *COARSE, *options]

    def test_a_merged_drop_has_a_new_id_and_the_weight_of_both(self):
        said = self.simulate(*self.pair("--contact", "merge", "--t-end", 4, "--every", 0.5,
                                        "--grid", 3, 1, 3))
        self.assertIn("drops 0 and 1 merged into 2", said)
        (event,) = events(self.out)
        self.assertEqual([event[name] for name in ("kind", "before", "after")],
                         ["merge", "0 1", "2"])
        self.assertAlmostEqual(float(event["width"]) / 0.04, 0.975, delta=0.026)
        drops = rows(self.out / "drops.csv")
        self.assertEqual(list(drops[0])[:9], "t id volume x y z a b c".split())
        for row in rows(self.out / "series.csv"):
            now = [drop for drop in drops if drop["t"] == row["t"]]
            self.assertEqual([drop["id"] for drop in now],
                             [0, 1] if row["t"] < float(event["t"]) else [2])
            self.assertAlmostEqual(sum(drop["volume"] for drop in now) / drops[0]["volume"], 1.512,
                                   delta=1e-9)
        self.assertAlmostEqual(drops[-1]["fz"], 4 * math.pi / 3 * (1 - 2 * 0.512), delta=0.02)
        self.assertLess(rows(self.out / "series_0.csv")[-1]["t"], float(event["t"]))
        frame = meshio.read(self.out / "shape_00008.vtu")
        self.assertEqual(set(frame.point_data["drop"].flat), {2})
        plot = DATA.parent.parent / "examples" / "plot.py"
        subprocess.run([sys.executable, "-B", plot, self.out], check=True, capture_output=True)
        self.assertGreater((self.out / "summary.png").stat().st_size, 10000)

    def test_a_killed_run_resumes_through_its_events_with_the_same_bits(self):
        options = self.pair("--contact", "merge", "--pinch", "split", "--t-end", 4, "--every", 0.5)
        self.simulate(*options)
        other = self.scratch / "other"
        command = [*map(str, [DRIVER, "run", *options, "--out", other, "--resume",
                              "--checkpoint-every", 0])]
        for frame in (1, 3, 6):
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
                while process.poll() is None and not (other / f"shape_{frame:05}.vtu").exists():
                    time.sleep(0.002)
                process.send_signal(signal.SIGKILL)
        subprocess.run(command, check=True, capture_output=True)
        self.assertEqual(files(other), files(self.out))

    def test_drops_that_repel_stay_apart(self):
        self.simulate(*self.pair("--contact", "repel", "--t-end", 3, "--every", 1))
        self.assertEqual(events(self.out), [])
        self.assertTrue(0.04 < rows(self.out / "drops.csv")[-1]["gap"] < 0.12)

    def test_an_extensional_flow_has_its_critical_capillary_number(self):
        # Gallino's branch at lambda = 0.5 ends at 0.1333.
        rings = ["--bm", 0, "--lambda", 0.5, "--surface", "axisymmetric", "--tolerance", 1e-5,
                 "--level", 1, "--every", 20]
        self.simulate(*rings, "--extension", 0.132, "--t-end", 300)
        last, before = rows(self.out / "series.csv")[-1:-3:-1]
        self.assertAlmostEqual(last["a"], before["a"], delta=1e-5)
        self.assertAlmostEqual(last["z"], 0, delta=1e-6)
        self.simulate(*rings, "--extension", 0.1346, "--t-end", 100, "--overwrite")
        self.assertGreater(rows(self.out / "series.csv")[-1]["a"], 1.7)

    def test_a_dumbbell_breaks(self):
        self.simulate("--bm", 0, "--lambda", 1, "--profile", dumbbell(self.scratch / "d.csv", 0.1),
                      "--pinch", "split", *COARSE, "--t-end", 6, "--every", 6)
        self.assertEqual(events(self.out)[0]["kind"], "split")
        first, *pieces = rows(self.out / "drops.csv")
        self.assertGreater(len(pieces), 1)
        self.assertAlmostEqual(sum(drop["volume"] for drop in pieces), first["volume"], delta=1e-9)

    def test_an_error_that_is_not_known_is_infinite(self):
        # The coarser run stops sooner at the gap.
        self.simulate(*self.pair()[:-len(COARSE)], "--t-end", 4, "--every", 0.02,
                      "--accuracy", 0.01, status=1, says="not confirmed")
        self.assertEqual(rows(self.out / "series.csv")[-1]["error"], math.inf)

    def test_what_cannot_work_is_refused(self):
        for options, cause in [
                (["--pinch", "split", "--surface", "spectral"], "refined to its necks"),
                (["--contact", "merge", "--scheme", "paper"], "refined to its necks"),
                (["--contact", "repel", "--split", 0], "refined to its necks"),
                (["--contact", "merge", "--film", 0.01], "thinner than the smallest edge"),
                (["--film", 0.1], "--contact merge or repel"),
                (["--contact", "merge", "--repulsion", 3], "--contact repel"),
                (["--min-radius", 0.1], "--pinch split")]:
            self.simulate("--bm", 0, "--lambda", 1, "--t-end", 1, *options, status=2, says=cause)


if __name__ == "__main__":
    unittest.main()
