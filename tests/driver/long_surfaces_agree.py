"""Seeded settings in which features meet give the same tables on triangles and on rings."""
import concurrent.futures
import math
import os
import random
import subprocess
import unittest

from support import DRIVER, DriverTest, rows

RUNS = 60
# Columns of one kind share their scale: the largest size that any of them has in the run on rings.
KINDS = ["a b c length width thickness", "volume", "energy", "max_curvature", "vx vy vz",
         "fx fy fz", "sxx sxy sxz syy syz mxx mxy mxz myy myz tx ty tz", "surfactant_total",
         "surfactant_min surfactant_max", "moment_x moment_y moment_z", "applied_field"]
# These are held to the drop's own size, and a gap to itself.
PLACES = "x y z bottom top".split()
# They describe the mesh, or an axis that an oblate drop does not have.
UNCOMPARED = "t id neighbour nodes quality evaluations cutoff lag".split()


def settings_of(seed):
    chance = random.Random(seed)

    def between(low, high):
        return float(f"{math.exp(chance.uniform(math.log(low), math.log(high))):.3g}")

    def often(share):
        return chance.random() < share

    values = {"mu": between(2, 12), "bm": between(1.5, 7), "lambda": between(0.3, 5),
              "contact": "repel" if often(0.7) else "stop"}
    end = round(between(1, 3) * (1 + values["lambda"]), 2)
    values |= {"t-end": end, "every": end / 2, "min-edge": 0.025}
    tables, top, bottom = [("drop", {"radius": 1})], 1, -1
    if often(0.8):
        radius, gap = between(0.05, 0.9), between(0.08, 0.4)
        z = round((1 + gap + radius) * (-1 if often(0.4) else 1), 4)
        top, bottom = max(top, z + radius), min(bottom, z - radius)
        tables += [("drop", {"centre": [0, 0, z], "radius": radius,
                             "mu": between(2, 12), "lambda": between(0.2, 20),
                             "gamma": between(0.7, 1.5)})]
    floor = round(bottom - between(0.1, 0.4), 4)
    if often(0.5):
        values |= {"floor": floor, "gravity": between(0.2, 1.5)}
        if often(0.3):
            values["ceiling"] = round(top + between(0.3, 1), 4)
    if often(0.5):
        # Its field at the drop is a good share of the uniform one.
        depth = round(between(0.3, 1.2) - floor, 3)
        moment = between(0.1, 0.4) * (depth + bottom)**3 * (1 if "floor" in values else 0.5)
        tables += [("dipole", {"centre": [0, 0, -depth], "moment": [0, 0, round(moment, 5)]})]
    if often(0.4):
        values["saturation"] = between(1, 6)
    if often(0.4):
        values |= {"elasticity": between(0.1, 0.3), "coverage": between(0.2, 0.6),
                   "peclet": between(0.3, 20)}

    def lines(table):
        return "".join(f"{key} = {value!r}\n" for key, value in table.items())

    return lines(values) + "".join(f"[[{name}]]\n{lines(table)}" for name, table in tables)


def largest_difference(triangles, rings):
    """Over the tables of two folders, as (share of the scale, where)."""
    worst = (0, "")
    for path in sorted(rings.glob("series*.csv")):
        exact, found = rows(path), rows(triangles / path.name)
        scales = {name: max(abs(row.get(other, 0)) for row in exact for other in kind.split())
                  for kind in KINDS for name in kind.split() if name in exact[0]}
        scales |= {name: exact[0]["a"] for name in PLACES}
        # A large drop barely feels a small one, and its mesh leaves a speed of a few 1e-6.
        scales |= {name: max(scales.get(name, 0), 3e-4 * exact[0]["a"])
                   for name in ("vx", "vy", "vz")}
        for ours, theirs in zip(found, exact, strict=True):
            # After a contact the last rows are at its time.
            for name in ["t"] if ours["t"] != theirs["t"] else sorted(set(ours) - set(UNCOMPARED)):
                scale = abs(theirs[name]) if name in ("t", "gap") else scales[name]
                # A force that is zero by symmetry is rounding error on both.
                share = abs(ours[name] - theirs[name]) / max(scale, 1e-9)
                worst = max(worst, (share, f"{name} of {path.name} at t = {theirs['t']}: "
                                           f"{ours[name]} against {theirs[name]}"))
    return worst


class SurfacesAgree(DriverTest):
    def run_case(self, seed):
        config = self.scratch / f"{seed}.toml"
        config.write_text(settings_of(seed))
        return [subprocess.run([DRIVER, "run", "--config", config, "--threads", "1", "--surface",
                                surface, "--out", self.scratch / f"{seed}{surface}", *more],
                               capture_output=True, text=True, timeout=1200)
                for surface, *more in (["triangles"], ["axisymmetric", "--tolerance", "1e-8"])]

    def test_triangles_and_rings_agree_or_warn(self):
        warned = 0
        with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
            for seed, pair in enumerate(pool.map(self.run_case, range(RUNS))):
                with self.subTest(seed=seed):
                    said = settings_of(seed) + pair[0].stderr + pair[1].stderr
                    for done in pair:
                        if done.returncode != 0:
                            self.assertRegex(done.stderr, "into contact|a source of the field")
                    if "warning" in said:
                        warned += 1
                        continue
                    share, where = largest_difference(self.scratch / f"{seed}triangles",
                                                      self.scratch / f"{seed}axisymmetric")
                    print(f"{seed}: {share:.4f} in {where}")
                    self.assertLess(share, 0.02, said + where)
        self.assertLessEqual(warned, RUNS / 10)


if __name__ == "__main__":
    unittest.main()
