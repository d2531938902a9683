"""The shapes of a folder, with their views, colours and titles."""
from typing import Any

from . import drawing, views
from .drawing import Axes, plt
from .files import Array, Folder, Shape, np
from .units import Measure

SYMBOLS = {"mu": "μ", "bm": "Bm", "lambda": "λ", "omega": "ω", "shear": "shear Ca",
           "extension": "extensional Ca", "couette": "Couette Ca", "gravity": "Bo",
           "conductivity": "S", "charge-time": "τ", "elasticity": "E", "coverage": "x",
           "peclet": "Pe", "fraction": "φ", "shear-omega": "ω of the shear"}


def cell_of(settings: dict[str, Any]) -> Array | None:
    """The edges of the upright box in which the frames of a periodic cell have their drops."""
    if "extension" in settings:
        return None
    if "fraction" in settings:
        return np.full(3, np.cbrt(4 / 3 * np.pi * settings.get("count", 1) / settings["fraction"]))
    return np.array(settings["box"], dtype=float) if "box" in settings else None


class Scene:
    """At most `count` shapes of a folder."""

    def __init__(self, folder: Folder, count: int, view: str | None) -> None:
        if not folder.shapes:
            raise ValueError("there are no shapes to draw")
        self.table = folder.series
        self.is_run = "series" in folder.tables
        #: What changes from one shape to the next.
        self.varied = folder.varied
        rows = np.arange(len(folder.shapes))
        if self.varied and folder.cases:
            rows = np.argsort(self.table[self.varied[0]][folder.rows_of_shapes], kind="stable")
        chosen = rows[np.unique(np.linspace(0, len(rows) - 1, count).round().astype(int))]
        self.shapes: list[Shape] = [folder.shapes[i] for i in chosen]
        self.settings = folder.settings
        self.time, self.length = Measure(self.table, "t"), Measure(self.table, "a")
        self.field = self.settings.get("field", "constant")
        if self.settings.get("supplied") in ("field", "both"):
            self.field = "given"
        self.magnetic = float(self.settings.get("bm", 0)) > 0 or "bm" in self.varied
        self.walls = [float(self.settings[name]) for name in ("floor", "ceiling")
                      if name in self.settings]
        self.views = views.chosen_views(self.shapes, dict.fromkeys(self.varied) | self.settings,
                                        view)
        self.is_crowd = any(len(np.unique(shape.drops)) > 1 for shape in self.shapes)
        self.cell = None if {"fraction", "count"} & {*self.varied} else cell_of(self.settings)
        self.events = folder.events
        self.lineage = drawing.lineage_tones(folder.events)
        # A carried field takes the place of the drops' own colours.
        self.carried = next((name for name in ("surfactant", "charge")
                             if all(name in shape.data for shape in self.shapes)), "")
        if self.carried:
            values = np.concatenate([shape.data[self.carried] for shape in self.shapes])
            self.scale = (plt.cm.ScalarMappable(drawing.colors.CenteredNorm(), "coolwarm")
                          if self.carried == "charge" else plt.cm.ScalarMappable(cmap="plasma"))
            self.scale.norm.autoscale(values)

    def title(self) -> str:
        hidden = ["omega"] * (self.field != "rotating") + ["mu", "bm"] * (not self.magnetic)
        # Without a uniform field, the settings' Bm is that of an arbitrary unit.
        hidden += self.varied + ["bm"] * (self.field == "none")
        symbols = SYMBOLS | ({"mu": "Q"} if "conductivity" in self.settings else {})
        values = [f"{symbol} = {float(self.settings[name]):.4g}" for name, symbol in symbols.items()
                  if name in self.settings and name not in hidden]
        if self.field == "none" and "applied_field" in self.table and not self.varied:
            bonds = self.settings["bm"] * self.table["applied_field"][[0, -1]] ** 2
            first, last = (f"{float(f'{bond:.3g}'):g}" for bond in bonds)
            values.append(f"Bm at the drop = {first}" + f" to {last}" * (last != first))
        if self.length.unit:
            values.append(f"R = {self.length.text(1)}")
        uniform = self.magnetic and self.field != "none"
        return ", ".join(values + [f"{self.field} field"] * uniform)

    def caption(self, shape: Shape) -> str:
        if self.is_run:
            return f"t = {self.time.text(shape.time)}"
        # The time of any other frame is its row.
        return self.values_in(round(shape.time), self.varied)

    def values_in(self, row: int, names: list[str]) -> str:
        values = [self.table[name][row] for name in names]
        return ", ".join(f"{SYMBOLS.get(name, name)} = "
                         + (value if isinstance(value, str) else f"{value:.4g}")
                         for name, value in zip(names, values))

    def window(self, view: Array) -> Array:
        """It shows the walls too, where they are seen from the side."""
        corners = drawing.reach(self.shapes, view)
        margin = 0.04 * np.ptp(corners, axis=0).max()
        if self.cell is not None and self.is_crowd and view is not drawing.OBLIQUE:
            half = abs(view[:2]) @ self.cell / 2 + margin
            corners = np.array([np.minimum(corners[0], -half), np.maximum(corners[1], half)])
        for z in self.walls if views.is_upright(view) else []:
            corners[:, 1] = min(corners[0, 1], z - margin), max(corners[1, 1], z + margin)
        return corners

    def draw(self, axes: Axes, shape: Shape, view: Array, window: Array) -> None:
        """The first view also has the caption and the direction of the field."""
        tones = (self.scale.to_rgba(shape.data[self.carried])[:, :3] if self.carried
                 else drawing.drop_tones(shape, self.lineage))
        drawing.draw_surface(axes, shape, view, window, tones=tones)
        for z in self.walls if views.is_upright(view) else []:
            beyond = window[int(z > shape.vertices[0, 2]), 1]
            axes.axhspan(z, beyond, color="#b9cbd6", linewidth=0)
        if self.is_crowd and view is not drawing.OBLIQUE:
            # The cell, or else a frame that parts these drops from those of the next shape.
            size = np.ptp(window, axis=0) if self.cell is None else abs(view[:2]) @ self.cell
            axes.add_patch(plt.Rectangle(window[0] if self.cell is None else -size / 2, *size,
                                         fill=False, color="0.9" if self.cell is None else "0.55",
                                         zorder=0, clip_on=False))
        if shape is self.shapes[0] and view is not drawing.OBLIQUE:
            right, up = ("xyz"[k] for k in view[:2].argmax(axis=1))
            axes.text(0, 0, f"{up} ↑ {right} →", color="0.4", fontsize=7, va="top",
                      transform=axes.transAxes)
        if view is not self.views[0]:
            return
        seen = view[:2] @ self.field_direction(shape)
        if self.magnetic and seen @ seen > 0.25 and not (shape.drops.any() or self.walls):
            drawing.draw_field(axes, seen / np.linalg.norm(seen), 1.0)
        if len(self.shapes) > 1:
            axes.set_title(self.caption(shape))

    def field_direction(self, shape: Shape) -> Array:
        """It is zero unless the settings alone give it."""
        if self.field == "rotating" and "field-axis" not in self.settings:
            angle = self.is_run * shape.time * float(self.settings.get("omega", 0))
            return np.array([np.cos(angle), np.sin(angle), 0])
        is_plain = self.field == "constant" and "bias" not in self.settings
        return is_plain * views.field_axis(self.settings)
