"""The summary and the animation of a run or of an equilibrium."""
import importlib
from typing import Any

from . import drawing
from .drawing import Axes, Figure, plt
from .files import Array, Folder, Shape, Table, np

SYMBOLS = {"mu": "μ", "bm": "Bm", "lambda": "λ", "omega": "ω", "shear": "shear Ca",
           "extension": "extensional Ca", "couette": "Couette Ca", "gravity": "Bo",
           "conductivity": "S", "charge-time": "τ", "elasticity": "E", "coverage": "x",
           "peclet": "Pe"}


class Scene:
    """At most `count` shapes of a folder, and the views and colours that suit them."""

    def __init__(self, folder: Folder, count: int) -> None:
        if not folder.shapes:
            raise ValueError("there are no shapes to draw")
        chosen = np.unique(np.linspace(0, len(folder.shapes) - 1, count).round().astype(int))
        self.shapes: list[Shape] = [folder.shapes[i] for i in chosen]
        self.settings = folder.settings
        self.field = self.settings.get("field", "constant")
        if self.settings.get("supplied") in ("field", "both"):
            self.field = "given"
        # The frames of equilibria are numbered by their row, and all have the field of t = 0.
        self.steady = "equilibrium" in folder.tables
        turning = self.field in ("rotating", "averaged")
        self.views = [drawing.FROM_ABOVE, drawing.OBLIQUE] if turning else [drawing.FROM_THE_SIDE]
        self.magnetic = float(self.settings.get("bm", 0)) > 0
        if "shear" in self.settings and not self.magnetic:
            self.views = [drawing.FROM_ABOVE]
        self.walls = [float(self.settings[name]) for name in ("floor", "ceiling")
                      if name in self.settings]
        if self.walls:
            lines = ("contact-angle" in self.settings
                     and self.settings.get("surface") != "axisymmetric")
            self.views = [drawing.FROM_ABOVE] * (turning or lines) + [drawing.UPRIGHT]
        self.event_times = folder.events["t"]
        self.lineage = drawing.lineage_tones(folder.events)
        # A carried field takes the place of the drops' own colours.
        self.carried = next((name for name in ("surfactant", "charge")
                             if name in self.shapes[0].data), "")
        if self.carried:
            values = np.concatenate([shape.data[self.carried] for shape in self.shapes])
            self.scale = (plt.cm.ScalarMappable(drawing.colors.CenteredNorm(), "coolwarm")
                          if self.carried == "charge" else plt.cm.ScalarMappable(cmap="plasma"))
            self.scale.norm.autoscale(values)

    def title(self) -> str:
        hidden = ["omega"] * (self.field != "rotating") + ["mu", "bm"] * (not self.magnetic)
        symbols = SYMBOLS | ({"mu": "Q"} if "conductivity" in self.settings else {})
        values = [f"{symbol} = {float(self.settings[name]):.4g}" for name, symbol in symbols.items()
                  if name in self.settings and name not in hidden]
        uniform = self.magnetic and self.field != "none"
        return ", ".join(values + [f"{self.field} field"] * uniform)

    def window(self, view: Array) -> Array:
        """It shows the walls too, where they are seen from the side."""
        corners = drawing.reach(self.shapes, view)
        margin = 0.04 * np.ptp(corners, axis=0).max()
        for z in self.walls if view is drawing.UPRIGHT else []:
            corners[:, 1] = min(corners[0, 1], z - margin), max(corners[1, 1], z + margin)
        return corners

    def draw(self, axes: Axes, shape: Shape, view: Array, window: Array) -> None:
        """The first view also has the time and the direction of the field."""
        tones = (self.scale.to_rgba(shape.data[self.carried])[:, :3] if self.carried
                 else drawing.drop_tones(shape, self.lineage))
        drawing.draw_surface(axes, shape, view, window, tones=tones)
        for z in self.walls if view is drawing.UPRIGHT else []:
            beyond = window[int(z > shape.vertices[0, 2]), 1]
            axes.axhspan(z, beyond, color="#b9cbd6", linewidth=0)
        if shape is self.shapes[0] and view is not drawing.OBLIQUE:
            right, up = ("xyz"[k] for k in view[:2].argmax(axis=1))
            axes.text(0, 0, f"{up} ↑ {right} →", color="0.4", fontsize=7, va="top",
                      transform=axes.transAxes)
        if view is not self.views[0]:
            return
        if self.field in ("constant", "rotating") and self.magnetic and not (
                shape.drops.any() or self.walls):
            angle = 0.0 if self.steady else shape.time * float(self.settings.get("omega", 0))
            drawing.draw_field(axes, np.array([np.cos(angle), np.sin(angle)]), 1.0)
        if len(self.shapes) > 1:
            axes.set_title(f"row {shape.time:.0f}" if self.steady else f"t = {shape.time:.4g}")


def draw_series(panels: list[Axes], series: Table, scene: Scene) -> None:
    t = series["t"]
    for name in "abc":
        panels[0].plot(t, series[name], "--" if name == "c" else "-", label=name)
    panels[0].set_ylabel("semi-axes")
    if f"{scene.carried}_max" in series:
        panels[1].plot(t, series[f"{scene.carried}_max"], t, series[f"{scene.carried}_min"])
        panels[1].set_ylabel(f"most and least {scene.carried}")
    elif scene.field == "rotating" and not scene.shapes[-1].drops.any():
        # A sphere has no long axis, and so no lag.
        long = series["a"] > series["b"] * (1 + 1e-6)
        panels[1].plot(t[long], np.degrees(series["lag"][long]), ".", markersize=3)
        panels[1].set_ylabel("lag behind the field (degrees)")
    else:
        panels[1].plot(t, series["energy"])
        panels[1].set_ylabel("energy")
    panels[2].plot(t, series["max_curvature"])
    panels[2].set_ylabel("largest mean curvature")
    rounded = t[series.get("cutoff", 0 * t) > 0]
    for panel in panels:
        panel.set_xlabel("t")
        for k, time in enumerate(scene.event_times):
            panel.axvline(time, color="0.4", linestyle=":", linewidth=0.8,
                          label=None if k else "event")
        if rounded.size:
            panel.axvspan(rounded[0], t[-1], facecolor="0.92", edgecolor="0.75", zorder=0,
                          label="tips at the cut-off")
    panels[0].legend()


def draw_modes(axes: Axes, modes: Table) -> None:
    axes.axhline(0, color="0.6", linewidth=0.8)
    # Only the modes of a round shape have an n.
    name = "frequency" if np.isnan(modes["n"]).any() else "n"
    axes.plot(modes[name], modes["beta"], "o")
    axes.set(xlabel=f"mode {name}", ylabel="growth rate β")
    if name == "n":
        axes.set_xticks(modes["n"])


def summary(folder: Folder) -> Figure:
    scene = Scene(folder, 5)
    windows = [scene.window(view) for view in scene.views]
    sizes = np.ptp(windows, axis=1)
    # Long shapes stand below each other.
    lines = len(scene.shapes) if sizes[0, 0] > 2.5 * sizes[0, 1] else 1
    columns = len(scene.shapes) // lines
    heights = [lines * (min(2.2 / lines**0.5, 10 / columns * h / w) + 0.3) for w, h in sizes]
    series, modes = folder.tables.get("series"), folder.tables.get("modes")
    heights += [2.7] if series or modes else []
    with plt.rc_context(drawing.STYLE):
        figure = plt.figure(figsize=(10 if series else 6, sum(heights) + 0.3), dpi=110)
        figure.suptitle(scene.title())
        rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        for row, view, window in zip(rows, scene.views, windows):
            panels = row.subplots(lines, columns, squeeze=False)
            for axes, shape in zip(panels.flat, scene.shapes):
                scene.draw(axes, shape, view, window)
            if scene.carried and row is rows[0]:
                row.colorbar(scene.scale, ax=panels, label=scene.carried, shrink=0.8, pad=0.02)
        if series:
            draw_series(rows[-1].subplots(1, 3), series, scene)
        elif modes:
            draw_modes(rows[-1].subplots(), modes)
    return figure


def animation(folder: Folder) -> Any:
    """A FuncAnimation, which a notebook plays."""
    scene = Scene(folder, 200)
    window = scene.window(scene.views[0])
    figure = plt.figure(figsize=(5, 4), dpi=90)
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.9))
    plt.close(figure)

    def draw(shape: Shape) -> None:
        axes.clear()
        with plt.rc_context(drawing.STYLE):
            scene.draw(axes, shape, scene.views[0], window)

    film = importlib.import_module("matplotlib.animation").FuncAnimation(
        figure, draw, scene.shapes, interval=1000 / 15)
    film._repr_html_ = film.to_jshtml
    return film
