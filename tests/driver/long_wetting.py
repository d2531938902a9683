"""Seeded settings in which wetting meets other features give the same drops on both surfaces."""
import concurrent.futures
import math
import os
import random
import unittest

from support import DriverTest, rows

RUNS = 24


def settings_of(seed):
    chance = random.Random(seed)

    def between(low, high):
        return float(f"{math.exp(chance.uniform(math.log(low), math.log(high))):.3g}")

    def often(share):
        return chance.random() < share

    angle = round(chance.uniform(35, 145))
    values = {"mu": between(2, 8), "bm": between(2, 12), "lambda": between(0.03, 30),
              "contact-angle": angle, "gravity": between(0.3, 2), "floor": 0}
    if often(0.2):
        values["pinned"] = True
    else:
        values["slip-length"] = between(1e-4, 1e-3)
        if often(0.3):
            values |= {"advancing": angle + 3, "receding": angle - 3}
    end = round(2 * (1 + values["lambda"]), 2)
    values |= {"t-end": end, "every": end}
    tables = []
    if often(0.15):
        values |= {"ceiling": between(1.1, 1.5), "bridge": True, "lambda": 1, "t-end": 3,
                   "every": 3}
    elif often(0.3):
        values["contact"] = "repel"
        tables += [("drop", {"centre": [0, 0, 0]}), ("drop", {"centre": [0, 0, 3], "radius": 0.5})]
    if often(0.4):
        tables += [("dipole", {"centre": [0, 0, -3], "moment": [0, 0, between(3, 12)]})]
    if often(0.3):
        values["saturation"] = between(1, 6)
    if often(0.3):
        values |= {"elasticity": between(0.1, 0.3), "coverage": between(0.2, 0.6),
                   "peclet": between(0.3, 20)}

    def lines(table):
        return "".join(f"{key} = {str(value).lower()}\n" for key, value in table.items())

    return lines(values) + "".join(f"[[{name}]]\n{lines(table)}" for name, table in tables)


class Wetting(DriverTest):
    def last_row(self, seed, surface):
        settings, out = self.scratch / f"{seed}.toml", self.scratch / f"{seed}{surface}"
        settings.write_text(settings_of(seed))
        finer = ["--tolerance", 1e-5] * (surface == "axisymmetric")
        self.simulate("--config", settings, "--surface", surface, *finer, "--threads", 1, out=out)
        return rows(out / "series.csv")[-1]

    def both(self, seed):
        return [self.last_row(seed, surface) for surface in ("triangles", "axisymmetric")]

    def test_triangles_and_rings_agree(self):
        with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
            for seed, found in enumerate([pool.submit(self.both, seed) for seed in range(RUNS)]):
                with self.subTest(settings=settings_of(seed)):
                    ours, theirs = found.result()
                    for name in ("a", "c", "z", "top", "wetted_area"):
                        self.assertAlmostEqual(ours[name] / theirs[name], 1, delta=0.01, msg=name)


if __name__ == "__main__":
    unittest.main()
