"""Seeded settings that combine all surfaces and options."""
import json
import math
import random


class Settings:
    """The options are drawn so that they fit together, and the meshes are coarse."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.values, self.tables, self.units = {}, [], {}
        self.surface = ["triangles", "axisymmetric", "triangles", "spectral", "triangles",
                        "axisymmetric", "triangles", "paper"][seed % 8]
        self.rings = self.surface == "axisymmetric"
        self.refines = self.surface in ("triangles", "axisymmetric")
        for part in (self.resolution, self.fluid, self.field, self.drops, self.surroundings,
                     self.magnets, self.wetting, self.cell, self.lag, self.shorten,
                     self.laboratory):
            part()

    def often(self, share):
        return self.chance.random() < share

    def between(self, low, high):
        return float(f"{self.chance.uniform(low, high):.3g}")

    def decades(self, low, high):
        return float(f"{math.exp(self.chance.uniform(math.log(low), math.log(high))):.3g}")

    def place(self, reach, z):
        return [0 if self.rings else self.between(-reach, reach) for _ in "xy"] + [z]

    def has(self, *names):
        """Whether any of them is an option or a table."""
        return any(name in names for name in [*self.values, *dict(self.tables)])

    def without(self, *names):
        for name in names:
            self.values.pop(name, None)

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
                if self.often(0.25):
                    self.values["saturation-model"] = "mean"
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
        if not self.rings and self.often(0.15):
            self.values["field-axis"] = self.place(1, self.between(0, 1))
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
                                      "strength": self.between(0, 1.1),
                                      "ramp": k > 0 and self.often(0.5)}) for k in range(3)]

    def drops(self):
        self.top = self.bottom = 1.0
        if self.often(0.4 if self.surface != "spectral" else 0.2):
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
        if self.surface != "paper" and self.often(0.3):
            if self.often(0.85):
                self.values["floor"] = round(-self.bottom - self.between(0.2, 1.5), 3)
                if not self.rings and self.often(0.4):
                    self.values["couette"] = self.between(-0.3, 0.3)
            if "floor" not in self.values or self.often(0.4):
                self.values["ceiling"] = round(self.top + self.between(0.2, 1.5), 3)
        elif self.often(0.35):
            flow = "extension" if self.rings or self.often(0.4) else "shear"
            self.values[flow] = self.between(-0.2, 0.2) * (1 if flow == "extension" else 3)
            if flow == "extension":
                # It would carry the drop into an ever stronger field.
                self.without("gradient")
        if self.often(0.1):
            self.values["grid"] = [5, 1, 5]

    def magnets(self):
        """One lies below the drops, and may move away from them or past them."""
        if "conductivity" in self.values or not self.often(0.15):
            return
        magnet = {"centre": self.place(1, round(-self.bottom - self.between(3.5, 5), 3)),
                  "magnetisation": self.place(2, self.between(2, 8))}
        if self.often(0.4):
            magnet["velocity"] = self.place(0.1, self.between(-0.1, 0))
        if self.rings or self.often(0.5):
            hole = {"inner-radius": 1} if self.often(0.3) else {}
            self.tables += [("cylinder", magnet | hole | {"radius": 2, "length": 3})]
        else:
            self.tables += [("block", magnet | {"size": [4, 3, 3]})]

    def wetting(self):
        """The drops start on the floor, or above it."""
        if not self.refines or "conductivity" in self.values or not self.often(0.25):
            return
        self.without("shear", "extension", "axes", "noise", "seed", "ceiling", "grid")
        self.values["contact-angle"] = self.between(30, 150)
        if self.has("drop"):
            self.values["floor"] = self.between(-1.3, -0.6)
        else:
            self.values["floor"] = -1
        line = self.chance.choice(["cox", "cox", "slip", "hysteresis", "pinned"])
        angle = self.values["contact-angle"]
        self.values |= {"cox": {}, "slip": {"slip-length": self.decades(1e-4, 1e-2)},
                        "hysteresis": {"advancing": angle + 10, "receding": angle - 10},
                        "pinned": {"pinned": True}}[line]

    def cell(self):
        """A quarter of the runs on triangles become emulsions, without what cannot repeat."""
        if self.surface != "triangles" or "contact-angle" in self.values or not self.often(0.33):
            return
        self.without("floor", "ceiling", "couette", "gradient", "grid", "axes", "extension")
        self.tables = [table for table in self.tables if table[0] == "step"]
        self.values |= {"fraction": self.between(0.02, 0.25), "shear": self.between(-0.3, 0.3),
                        "count": self.chance.choice([1, 2, 4]), "max-nodes": 8000}
        if self.often(0.3):
            self.values["shear-omega"] = self.decades(0.1, 3)
        if self.values["count"] > 1:
            self.values["seed"] = self.chance.randrange(1000)

    def is_linear(self):
        return not self.has("saturation", "conductivity")

    def lag(self):
        changes = any(name == "step" or "velocity" in row for name, row in self.tables)
        can_lag = "omega" in self.values and self.is_linear() and self.values["mu"] > 1
        if can_lag and not changes and self.often(0.3):
            self.without("grid")
            self.values["relaxation-time"] = self.decades(0.03, 1)

    def shorten(self):
        """A spectral surface is slow near a neighbour, a wall or a magnet."""
        if self.surface == "spectral" and self.has("drop", "cylinder", "block", "floor", "ceiling"):
            self.values |= {"t-end": 0.2, "every": 0.1}

    def laboratory(self):
        """A drop of 1 mm in a ferrofluid, whose unit of time is 1 s."""
        lacks_units = self.has("contact-angle", "relaxation-time", "bias", "gradient", "gravity")
        if self.tables or lacks_units or not self.is_linear() or self.often(0.6):
            return
        outer = self.between(1, 3)
        # Bm = 4 pi mu0 outer R H^2/gamma.
        strength = math.sqrt(self.values.pop("bm") / (16e-7 * math.pi**2 * outer))
        self.values |= {"radius": "1 mm", "tension": "1 mN/m", "outer-viscosity": "1 Pa s",
                        "strength": f"{strength} A/m", "outer-mu": outer}
        if "omega" in self.values:
            self.values["frequency"] = f"{self.values.pop('omega')} rad/s"
        self.units = {"t-end": "s", "every": "s", "floor": "mm", "ceiling": "mm", "min-edge": "mm",
                      "shear": "1/s", "extension": "1/s", "couette": "1/s", "shear-omega": "rad/s"}

    def text(self):
        def line(key, value):
            value = f"{value} {self.units[key]}" if key in self.units else value
            return f"{key} = {json.dumps(value)}\n"

        def lines(values):
            return "".join(line(key, value) for key, value in values.items())

        tables = (f"[[{name}]]\n{lines(row)}" for name, row in self.tables)
        return lines(self.values) + "".join(tables)
